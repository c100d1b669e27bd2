//! What `convert` did.

use std::path::Path;

use rotfeat_core::base::{Code, Warning};
use serde::Serialize;

use super::sink::Written;
use crate::batch::find::InputFiles;
use crate::batch::{Failure, Survey};
use crate::commands::outcome::{Notices, Outcome};

#[derive(Default, Serialize)]
pub(crate) struct ConvertResult {
    pub written: usize,
    pub failed: usize,
    pub frames: usize,
    /// What was seen and not read, as `extract` counts it.
    pub hidden_folders: usize,
    pub other_formats: usize,
    pub not_in_cuts: usize,
    pub output: String,
    pub warnings: Vec<Warning>,
    clips: Vec<Written>,
    pub errors: Vec<Failure>,
}

impl ConvertResult {
    pub(super) fn new(output: &Path, files: &InputFiles, survey: &Survey) -> Self {
        Self {
            hidden_folders: files.hidden_folders,
            other_formats: files.other_formats,
            not_in_cuts: survey.not_in_cuts,
            output: output.display().to_string(),
            errors: survey.failures.clone(),
            ..Self::default()
        }
    }

    pub(super) fn add_clips(&mut self, clips: Vec<Written>) {
        (self.written, self.failed) = (clips.len(), self.errors.len());
        self.frames = clips.iter().map(|clip| clip.frames).sum();
        self.clips = clips;
    }
}

impl Outcome for ConvertResult {
    fn notices(&self) -> Notices {
        let mut notices = Notices::new([], &self.warnings, &self.errors);
        for clip in &self.clips {
            // A mirrored copy repeats its original's warnings, and fails as it does.
            let own = clip
                .warnings
                .iter()
                .filter(|warning| !clip.mirrored || warning.is(Code::UnpairedJoints));
            notices.clip_warnings.extend(own.map(|warning| (clip.path.clone(), warning.clone())));
        }
        notices.errors.dedup_by_key(|error| error.to_string());
        notices
    }
}
