//! The first pass: each clip's anatomy and track, which is all that choosing directions needs.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::failure::{Failure, refuse_warnings};
use super::find::{Input, InputFiles};
use super::progress::{Progress, map_with_progress};
use crate::anatomy::{Anatomy, ReadOptions, sides};
use crate::base::{Error, Result, Warning, round_to, sort_by};
use crate::clip::Clip;
use crate::dataset::skeleton_id;
use crate::direction::{
    Direction, DirectionSettings, Plan, PointFile, Track, Tracks, mirror_image, track_point,
};
use crate::formats::{self, Source};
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
    /// The file's, and the take's name if it has several.
    pub id: String,
    pub input: Input,
    /// Its place among the file's takes.
    pub take: usize,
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

    pub(crate) fn failure(&self, error: Error) -> Failure {
        Failure::new(&self.id, &self.input.path, error)
    }

    /// Opens the clip's file again, for it and any other takes of that file.
    pub(crate) fn reopen(&self) -> Result<Source> {
        let source = formats::open(&self.input.path)?;
        match source.hash == self.source_hash {
            true => Ok(source),
            false => Err(Error::new("it changed during this run; run again")),
        }
    }

    pub(crate) fn load(&self, source: &Source, scale: f64) -> Result<Motion> {
        Motion::with_anatomy(&source.clip(self.take)?, self.anatomy.clone(), scale)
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
        let survey =
            |input: &Input, source: &Source, take: usize, id: &str| -> Result<SurveyedClip<T>> {
                let clip = source.clip(take)?;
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
                let skeleton = skeleton_id(&body, &Vec::from_iter(1..body.len()));
                let skeleton = (skeletons
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .entry((skeleton.clone(), body[0].name.clone())))
                .or_insert_with(|| {
                    Arc::new(SkeletonInfo {
                        id: skeleton,
                        names: body.names().map(Into::into).collect(),
                    })
                })
                .clone();
                Ok(SurveyedClip {
                    id: id.into(),
                    input: input.clone(),
                    take,
                    source_hash: source.hash.clone(),
                    encoding: clip.encoding,
                    extra: extra(&clip, &anatomy)?,
                    anatomy,
                    skeleton,
                    track,
                })
            };
        let survey_file = |input: &Input| match formats::open(&input.path) {
            Ok(source) => (source.clip_ids(&input.id).iter().enumerate())
                .map(|(take, id)| {
                    survey(input, &source, take, id)
                        .map_err(|error| Failure::new(id, &input.path, error))
                })
                .collect(),
            Err(error) => vec![Err(input.failure(error))],
        };
        let results =
            map_with_progress(progress, "reading", &found.inputs, |input| input.bytes, survey_file);
        let mut done =
            Self { clips: Vec::with_capacity(results.len()), failures: found.failures.clone() };
        for result in results.into_iter().flatten() {
            result.map_or_else(|failure| done.failures.push(failure), |clip| done.clips.push(clip));
        }
        sort_by(&mut done.clips, |a, b| a.id.cmp(&b.id));
        Ok(done)
    }
}

impl<T> Survey<T> {
    pub(crate) fn tracks(&self, mirror: bool) -> Tracks<'_> {
        Tracks::new(self.clips.iter().map(|clip| &clip.track), mirror)
    }

    /// The plan, and each clip's group in it.
    pub(crate) fn plan(&self, settings: &DirectionSettings) -> (Plan, Vec<usize>) {
        let ids: Vec<&str> = self.clips.iter().map(|clip| clip.id.as_str()).collect();
        let plan = Plan::choose(&ids, &self.tracks(settings.mirror), settings);
        let group_of = plan.group_of_each_clip();
        let groups = ids.iter().map(|id| group_of[id]).collect();
        (plan, groups)
    }
}
