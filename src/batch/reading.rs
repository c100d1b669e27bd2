use std::sync::Arc;

use super::edits::Edits;
use crate::anatomy::ReadOptions;
use crate::dataset::rig_file::RigFile;
use crate::formats::OpenOptions;

/// How a run reads its clips.
#[derive(Clone, Default)]
pub(crate) struct Reading {
    pub open: OpenOptions,
    pub options: ReadOptions,
    pub rig_file: Option<Arc<RigFile>>,
    /// Patterns; with none, every take is read.
    pub takes: Vec<String>,
    pub edits: Edits,
    pub strict: bool,
}
