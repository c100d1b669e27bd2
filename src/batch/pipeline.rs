//! The options for reading and editing, checked, and with the files that they name read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rotfeat_core::anatomy::ReadOptions;
use rotfeat_core::base::{Error, Result};
use rotfeat_core::clip::LentPoses;
use rotfeat_formats::humanml3d::Normalisation;
use rotfeat_formats::smpl::{BodyModels, SmplOptions};
use rotfeat_formats::{OpenOptions, Source};

use super::editing::Editing;
use super::find::{self, InputFiles};
use super::labelling::Labelling;
use super::walk::{FolderWalk, OutputTest};
use crate::dataset::rig_file::RigFile;
use crate::recipe::ReadingOptions;

pub(crate) type Opener = fn(&Path, &OpenOptions) -> Result<Source>;

/// How a run gets from its files to the motions that it writes or shows.
#[derive(Clone, Default)]
pub(crate) struct Pipeline {
    pub open: OpenOptions,
    /// For inputs that are in none of the formats, as motions from memory are.
    pub opener: Option<Opener>,
    pub options: ReadOptions,
    pub rig_file: Option<Arc<RigFile>>,
    /// Of the file that `--rest` names.
    pub rest: Option<Arc<LentPoses>>,
    /// Those to take from folders.
    pub formats: Vec<String>,
    /// Patterns; with none, every take is read.
    pub takes: Vec<String>,
    /// Whether those two are a dataset's, and so count only where they match something.
    pub inherits_formats: bool,
    pub inherits_takes: bool,
    pub editing: Editing,
    pub labelling: Labelling,
    pub strict: bool,
    /// Whether the first pass takes each clip's signature.
    pub finds_duplicates: bool,
}

impl Pipeline {
    /// It reads every take, and edits nothing.
    pub(crate) fn reading(reading: &ReadingOptions) -> Result<Self> {
        let options = reading.overrides()?;
        let normalisation = match (&reading.mean, &reading.std) {
            (Some(mean), Some(std)) => Some(Arc::new(Normalisation::read([mean, std])?)),
            (None, None) => None,
            _ => return Err(Error::new("--mean and --std must be used together").wrong_call()),
        };
        let open = OpenOptions {
            strip_namespaces: reading.strip_namespaces,
            asf: reading.asf.as_deref().map(Path::to_owned),
            fps: reading.source_fps,
            span: reading.span.unwrap_or_default(),
            smpl: SmplOptions {
                models: reading
                    .body_model
                    .as_deref()
                    .map(BodyModels::at)
                    .transpose()?
                    .map(Arc::new),
                family: reading.smpl_family,
                hands: reading.smpl_hands,
                has_given_fps: reading.source_fps.is_some(),
            },
            normalisation,
            may_stay_on_disk: true,
            ..OpenOptions::default()
        };
        let rig_file = reading.rig.as_deref().map(RigFile::read).transpose()?.map(Arc::new);
        Ok(Self { open, options, rig_file, strict: reading.strict, ..Self::default() })
    }

    pub(super) fn open_input(&self, path: &Path) -> Result<Source> {
        self.opener.unwrap_or(rotfeat_formats::open)(path, &self.open)
    }

    pub(crate) fn walk(&self) -> Result<FolderWalk> {
        FolderWalk::new(&self.formats, self.inherits_formats)
    }

    /// The files that `paths` name, less those that `--cuts` does not list.
    pub(crate) fn find(&self, paths: &[PathBuf], base: Option<&Path>) -> Result<InputFiles> {
        self.find_but(paths, base, None)
    }

    /// The same, less those in folders that `is_output` picks.
    pub(crate) fn find_but(
        &self,
        paths: &[PathBuf],
        base: Option<&Path>,
        is_output: Option<OutputTest>,
    ) -> Result<InputFiles> {
        let mut files = find::clips(paths, base, self.walk()?, is_output)?;
        files.match_cuts(self.editing.trim.cuts.as_deref())?;
        Ok(files)
    }
}
