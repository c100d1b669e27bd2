//! The first pass: each clip's anatomy and track, which is all that choosing directions needs.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::find::{Input, InputFiles};
use super::{Failure, Progress, refuse_warnings};
use crate::anatomy::{Anatomy, ReadOptions, sides};
use crate::base::parallel::map_heaviest_first;
use crate::base::{Result, Warning, round_to};
use crate::clip::Clip;
use crate::dataset::skeleton_id;
use crate::direction::{
    Direction, DirectionSettings, Plan, PointFile, Track, Tracks, mirror_image, track_point,
};
use crate::formats;
use crate::motion::{Motion, root_path};

/// How a run reads its clips.
#[derive(Debug, Clone)]
pub(crate) struct Reading {
    pub options: ReadOptions,
    pub strict: bool,
    /// Whether a skeleton must have sides that pair.
    pub mirror: bool,
}

/// What clips with one skeleton share.
#[derive(Debug)]
pub(crate) struct SkeletonInfo {
    pub id: String,
    /// The root's, then the joints'.
    pub names: Vec<String>,
}

pub(crate) struct SurveyedClip<T> {
    pub input: Input,
    pub source_hash: String,
    pub encoding: &'static str,
    pub anatomy: Anatomy,
    pub skeleton: Arc<SkeletonInfo>,
    pub track: Track,
    /// Whatever else the caller wanted of the open clip.
    pub extra: T,
}

impl<T> SurveyedClip<T> {
    /// Of the clip itself, without its mirror image.
    pub(crate) fn clearance_deg(&self, direction: Direction) -> f64 {
        self.track.approach(direction.unit()).clearance_deg()
    }

    /// Seconds from the start of the file.
    pub(crate) fn time(&self, frame: f64) -> f64 {
        (self.anatomy.skipped_frames.value as f64 + frame) / self.anatomy.source_fps
    }

    /// The clearance of its group's direction on the clip or its mirror image, and any warning.
    pub(crate) fn check(
        &self,
        direction: Direction,
        mirrored: bool,
        settings: &DirectionSettings,
    ) -> (f64, Option<Warning>) {
        let approach = self.track.approach(if mirrored {
            mirror_image(direction.unit())
        } else {
            direction.unit()
        });
        let clearance_deg = approach.clearance_deg();
        (
            round_to(clearance_deg, 4),
            direction.warning(clearance_deg, self.time(approach.frame), settings),
        )
    }

    /// Reads the clip again, whole.
    pub(crate) fn load(&self, scale: f64) -> Result<Motion> {
        let mut source = formats::open(&self.input.path)?;
        if source.hash != self.source_hash {
            return Err(crate::Error::new("it changed during this run; run again"));
        }
        Motion::with_anatomy(&(source.takes.remove(0).clip)()?, self.anatomy.clone(), scale)
    }
}

pub(crate) struct Survey<T = ()> {
    /// In order of id.
    pub clips: Vec<SurveyedClip<T>>,
    pub failures: Vec<Failure>,
}

impl<T: Send> Survey<T> {
    pub(crate) fn run(
        found: &InputFiles,
        reading: &Reading,
        progress: &dyn Progress,
        extra: impl Fn(&Clip, &Anatomy) -> Result<T> + Sync,
    ) -> Result<Self> {
        reading.options.check()?;
        let (point_file, skeletons) = (Arc::new(PointFile::default()), Mutex::new(HashMap::new()));
        let survey = |input: &Input| -> Result<SurveyedClip<T>> {
            let formats::Source { hash: source_hash, mut takes } = formats::open(&input.path)?;
            let clip = (takes.remove(0).clip)()?;
            let anatomy = Anatomy::of(&clip, &reading.options)?;
            refuse_warnings(reading.strict, &anatomy.warnings)?;
            let space = anatomy.file_space(&clip, 1.0);
            let body = space.body();
            if reading.mirror {
                sides::counterparts(&body)?;
            }
            let mut track =
                Track::new(root_path(&clip, &space, anatomy.skipped_frames.value, |root| {
                    track_point(root.rot)
                })?);
            track.store_in(&point_file);
            let id = skeleton_id(&body, &Vec::from_iter(1..body.len()));
            let skeleton = (skeletons
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entry((id.clone(), body[0].name.clone())))
            .or_insert_with(|| {
                Arc::new(SkeletonInfo { id, names: body.names().map(Into::into).collect() })
            })
            .clone();
            Ok(SurveyedClip {
                input: input.clone(),
                source_hash,
                encoding: clip.encoding,
                extra: extra(&clip, &anatomy)?,
                anatomy,
                skeleton,
                track,
            })
        };
        progress.start("reading", found.inputs.iter().map(|input| input.bytes).sum());
        let results = map_heaviest_first(
            &found.inputs,
            |input| input.bytes,
            |input| {
                let result = survey(input);
                progress.advance(input.bytes);
                result
            },
        );
        let mut done =
            Self { clips: Vec::with_capacity(results.len()), failures: found.failures.clone() };
        for (input, result) in found.inputs.iter().zip(results) {
            match result {
                Ok(clip) => done.clips.push(clip),
                Err(error) => done.failures.push(input.failure(error)),
            }
        }
        Ok(done)
    }
}

impl<T> Survey<T> {
    pub(crate) fn tracks(&self, mirror: bool) -> Tracks<'_> {
        Tracks::new(self.clips.iter().map(|clip| &clip.track), mirror)
    }

    /// The plan, and each clip's group in it.
    pub(crate) fn plan(&self, settings: &DirectionSettings) -> (Plan, Vec<usize>) {
        let ids: Vec<&str> = self.clips.iter().map(|clip| clip.input.id.as_str()).collect();
        let plan = Plan::choose(&ids, &self.tracks(settings.mirror), settings);
        let group_of = plan.group_of_each_clip();
        let groups = ids.iter().map(|id| group_of[id]).collect();
        (plan, groups)
    }
}
