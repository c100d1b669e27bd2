//! What the first pass keeps of a clip.

use std::ops::Range;
use std::sync::Arc;

use rotfeat_core::anatomy::Anatomy;
use rotfeat_core::base::{Error, Result, Warning, round_to};
use rotfeat_core::clip::Clip;
use rotfeat_core::direction::{Direction, DirectionSettings, Track, mirror_image};
use rotfeat_formats::Source;

use super::cuts::Cut;
use super::duplicates::Signature;
use super::failure::Failure;
use super::find::Input;
use super::labelling::ClipOrigin;
use super::pipeline::Pipeline;
use super::rig_pool::{PoolKey, RunRig};
use crate::dataset::labels::ClipLabels;

pub(crate) struct SurveyedClip {
    /// The file's; then the take's label if it has several, and the cut's if it is one.
    pub id: String,
    pub input: Input,
    /// Its place among the file's takes.
    pub take: usize,
    pub take_name: Option<String>,
    pub(super) cut: Option<Cut>,
    /// As the first pass decoded it, while there is room.
    pub decoded: Option<Clip>,
    pub source_hash: String,
    pub encoding: &'static str,
    /// Of the whole take.
    pub anatomy: Anatomy,
    /// Those of the file that it is made from.
    pub frames: Range<usize>,
    /// How many it has after its edits.
    pub frames_made: usize,
    pub rig: Arc<RunRig>,
    pub(super) pool: PoolKey,
    pub track: Track,
    pub signature: Option<Signature>,
    pub labels: ClipLabels,
    pub(super) run_warnings: Vec<Warning>,
}

impl SurveyedClip {
    pub(super) fn origin(&self) -> ClipOrigin<'_> {
        let (take_name, cut) = (self.take_name.as_deref(), self.cut.as_ref());
        ClipOrigin { id: &self.id, file_id: &self.input.id, take_name, cut }
    }

    /// What follows its take's id in its own, if it is a cut.
    pub(crate) fn cut_label(&self) -> Option<&str> {
        self.cut.as_ref().map(|cut| &*cut.label)
    }

    /// Of the clip itself, without its mirror image.
    pub(crate) fn clearance_deg(&self, direction: Direction) -> f64 {
        self.track.approach(direction.unit()).clearance_deg()
    }

    /// Seconds from the start of the file.
    pub(crate) fn time(&self, frame: f64) -> f64 {
        (self.frames.start as f64 + frame) / self.anatomy.source_fps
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
    pub(crate) fn reopen(&self, pipeline: &Pipeline) -> Result<Source> {
        let source = pipeline.open_input(&self.input.path)?;
        if source.hash == self.source_hash {
            Ok(source)
        } else {
            Err(Error::new("the file changed during this run; run the command again"))
        }
    }
}
