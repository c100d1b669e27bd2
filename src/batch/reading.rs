use std::sync::Arc;

use rotfeat_core::anatomy::ReadOptions;
use rotfeat_formats::OpenOptions;

use super::edits::Edits;
use crate::dataset::rig_file::RigFile;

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
