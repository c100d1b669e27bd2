//! What the first pass keeps of a clip.

use std::sync::Arc;

use rotfeat_core::anatomy::Anatomy;
use rotfeat_core::base::{Error, Result, Warning, round_to};
use rotfeat_core::clip::Clip;
use rotfeat_core::direction::{Direction, DirectionSettings, Track, mirror_image};
use rotfeat_core::motion::Motion;
use rotfeat_formats::{self as formats, Source};

use super::cuts::Cut;
use super::failure::Failure;
use super::find::Input;
use super::reading::Reading;
use super::rig_pool::{PoolKey, RunRig};

pub(crate) struct SurveyedClip<T> {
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
    pub anatomy: Anatomy,
    pub rig: Arc<RunRig>,
    pub(super) pool: PoolKey,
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
    pub(crate) fn reopen(&self, reading: &Reading) -> Result<Source> {
        let source = formats::open(&self.input.path, &reading.open)?;
        match source.hash == self.source_hash {
            true => Ok(source),
            false => Err(Error::new("it changed during this run; run again")),
        }
    }

    pub(crate) fn load(&self, source: &Source, reading: &Reading) -> Result<Motion> {
        reading.edits.motion(&source.clip(self.take)?, self.anatomy.clone())
    }
}
