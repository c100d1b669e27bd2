//! The options of a command that looks at clips as `extract` would see them.

use std::path::PathBuf;

use rotfeat_core::base::Result;
use rotfeat_core::base::options::FilePath;
use rotfeat_core::direction::DirectionSettings;
use serde::{Deserialize, Serialize};

use crate::batch::Pipeline;
use crate::batch::find::InputFiles;
use crate::recipe::{DirectionOptions, InputOptions};

#[derive(Debug, Clone, clap::Args, Serialize, Deserialize)]
pub(crate) struct IdOptions {
    /// The folder that clip ids are relative to; by default the deepest folder that contains every
    /// input
    #[arg(long, value_name = "DIR", help_heading = "Reading")]
    pub base: Option<FilePath>,
}

#[derive(Debug, Clone, clap::Args, Serialize, Deserialize)]
pub(crate) struct ClipOptions {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    ids: IdOptions,
    #[command(flatten)]
    directions: DirectionOptions,
}

/// [`ClipOptions`], checked and looked up.
pub(super) struct Setup {
    pub files: InputFiles,
    pub pipeline: Pipeline,
    pub directions: DirectionSettings,
}

impl ClipOptions {
    pub(super) fn resolve(&self, paths: &[PathBuf]) -> Result<Setup> {
        let directions = self.directions.resolve()?;
        let pipeline = Pipeline::new(&self.input)?;
        let files = pipeline.find(paths, self.ids.base.as_deref())?;
        Ok(Setup { files, pipeline, directions })
    }
}
