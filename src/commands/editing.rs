//! The options that `extract` and `convert` share, named as their flags are.

use std::path::PathBuf;
use std::sync::Arc;

use rotfeat_core::base::Result;

use super::options::{AutoOr, given};
use crate::batch::find::InputFiles;
use crate::batch::{Cuts, Edits, Reading, RunTarget};

#[derive(Debug, Clone, Default)]
pub(crate) struct EditOptions {
    pub skip_last: Option<AutoOr<usize>>,
    pub cuts: Option<PathBuf>,
    pub retarget: Option<PathBuf>,
    pub height: Option<f64>,
    pub scale: Option<f64>,
    pub ground: bool,
    pub fps: Option<f64>,
}

impl EditOptions {
    pub(super) fn resolve(&self, files: &mut InputFiles, reading: &Reading) -> Result<Edits> {
        let edits = self.without_cuts(reading)?;
        Ok(Edits {
            cuts: self
                .cuts
                .as_deref()
                .map(|path| Cuts::read(path, files))
                .transpose()?
                .map(Arc::new),
            ..edits
        })
    }

    pub(crate) fn without_cuts(&self, reading: &Reading) -> Result<Edits> {
        let target =
            self.retarget.as_deref().map(|name| RunTarget::open(name, reading)).transpose()?;
        let Self { height, scale, ground, fps, .. } = *self;
        let options =
            rotfeat_core::edit::EditOptions { retarget: None, height, scale, ground, fps };
        Ok(Edits {
            skip_last: self
                .skip_last
                .map(|_| given(&self.skip_last))
                .filter(|&frames| frames != Some(0)),
            list: options.edits(target.as_ref().map(|run| &run.target))?,
            target: target.map(Arc::new),
            cuts: None,
            height,
        })
    }
}
