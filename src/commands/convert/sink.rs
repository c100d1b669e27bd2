//! What each output format of `convert` does, and the folder that it writes to.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use rotfeat_core::base::{Error, Result, Warning};
use rotfeat_formats::read_bytes;
use serde::Serialize;

use crate::batch::{Item, SurveyedClip};
use crate::dataset::{Split, own_files, write_whole};

pub(super) trait Sink: Sync {
    /// What a clip, or its mirrored copy, is called in the output.
    fn name(&self, id: &str, mirrored: bool) -> String;
    fn write(&self, job: &Job) -> Result<Written>;
    /// Writes what is about all the clips.
    fn finish(&self, _clips: &[Written]) -> Result<Vec<Warning>> {
        Ok(Vec::new())
    }
}

/// One clip, or its mirrored copy.
pub(super) struct Job<'a> {
    pub known: &'a SurveyedClip,
    pub item: &'a Item<'a>,
    pub strict: bool,
}

#[derive(Serialize)]
pub(crate) struct Written {
    pub clip: String,
    pub path: String,
    pub file: String,
    pub frames: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub split: Option<Split>,
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub mirrored: bool,
    /// Each column's sum, and the sum of its squares, where the format has statistics.
    #[serde(skip)]
    pub sums: Vec<[f64; 2]>,
}

impl Job<'_> {
    pub(super) fn written(
        &self,
        clip: String,
        file: &Path,
        frames: usize,
        warnings: Vec<Warning>,
    ) -> Written {
        let (path, file) =
            (self.known.input.path.display().to_string(), file.display().to_string());
        Written {
            clip,
            path,
            file,
            frames,
            split: None,
            warnings,
            mirrored: self.item.mirrored,
            sums: Vec::new(),
        }
    }
}

pub(crate) struct Folder {
    pub path: PathBuf,
    /// The real paths of the run's own input.
    inputs: HashSet<PathBuf>,
    force: bool,
}

impl Folder {
    pub(crate) fn new<'a>(
        path: &Path,
        inputs: impl Iterator<Item = &'a Path>,
        force: bool,
    ) -> Self {
        Self { path: path.to_owned(), inputs: inputs.flat_map(Path::canonicalize).collect(), force }
    }

    /// The path of a file in it, unless writing there would cost the user one.
    pub(super) fn claim(&self, name: &str, is_ours: &dyn Fn(&[u8]) -> bool) -> Result<PathBuf> {
        let path = self.path.join(name);
        let fault = match () {
            _ if self.force || own_files::is_vacant(&path) => return Ok(path),
            _ if path.canonicalize().is_ok_and(|real| self.inputs.contains(&real)) => {
                "it is an input of this run"
            }
            _ if read_bytes(&path).is_ok_and(|bytes| is_ours(&bytes)) => return Ok(path),
            _ => "it is already there, and rotfeat did not write it",
        };
        Err(Error::new(format!("{fault}; choose another -o, or give --force")).in_file(&path))
    }

    pub(crate) fn write(
        &self,
        name: &str,
        bytes: &[u8],
        is_ours: &dyn Fn(&[u8]) -> bool,
    ) -> Result<PathBuf> {
        let path = self.claim(name, is_ours)?;
        write_whole(&path, bytes).map(|()| path)
    }
}
