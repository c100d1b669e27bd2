//! What `restore` did.

use rotfeat_core::base::Warning;
use rotfeat_core::features::FeatureSet;
use rotfeat_core::features::restore::{Method, Residual};
use serde::Serialize;

use crate::batch::Failure;
use crate::commands::outcome::{Notices, Outcome};
use crate::writers::Written;

#[derive(Serialize)]
pub(crate) struct RestoreResult {
    pub written: usize,
    pub failed: usize,
    pub frames: usize,
    pub pruned: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub despiked: Option<usize>,
    /// The clips that `--cuts` does not list.
    pub not_in_cuts: usize,
    pub output: String,
    /// What the output's users may need to know.
    pub advice: Vec<String>,
    pub(super) warnings: Vec<Warning>,
    pub clips: Vec<RestoredClip>,
    pub(super) errors: Vec<Failure>,
}

impl Outcome for RestoreResult {
    fn notices(&self) -> Notices {
        let clips = self.clips.iter().map(|clip| (&clip.written.file, &clip.written));
        Notices::of_written(clips, &self.warnings, &self.errors)
    }
}

#[derive(Serialize)]
pub(crate) struct RestoredClip {
    #[serde(flatten)]
    pub written: Written,
    #[serde(flatten)]
    pub read: ColumnsRead,
}

/// What a clip's poses were made from.
#[derive(Clone, Serialize)]
pub(crate) struct ColumnsRead {
    pub from: Method,
    pub features: FeatureSet,
    pub columns: Vec<String>,
    /// The file's other columns, but for `clip` and `frame`.
    pub unused_columns: Vec<String>,
    #[serde(skip)]
    pub is_prediction: bool,
    pub residual: Option<Residual>,
}
