//! What a dataset was made with, beyond the options in its footers: the files that those name, and
//! what was picked from the folders. The metadata of clips.parquet holds it, for `--like`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rotfeat_core::base::options::FilePath;
use rotfeat_core::base::{Error, Result, hash};
use rotfeat_frames::stored;
use serde::{Deserialize, Serialize};

use super::paths::INDEX_FILE;
use super::predictions::ParquetFile;

const KEY: &str = "rotfeat.sources";

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Sources {
    /// By the option that names each.
    pub files: BTreeMap<String, PinnedFile>,
    pub target: Option<PinnedTarget>,
    pub formats: Vec<String>,
    pub takes: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct PinnedFile {
    /// As it was given, and made absolute.
    pub name: FilePath,
    path: FilePath,
    hash: String,
}

/// What was made of the file of `--retarget`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct PinnedTarget {
    /// As the footers have it.
    pub name: String,
    /// Of the file and of any others that it needs.
    pub source_hash: String,
    pub rig: stored::Rig,
    pub rig_fingerprint: String,
}

impl Sources {
    /// A dataset of 0.2.0 or before has none.
    pub(crate) fn read(dataset: &Path) -> Result<Self> {
        let index = ParquetFile::open(&dataset.join(INDEX_FILE))?;
        let damaged = |cause| {
            Error::new(format!("its metadata is damaged ({cause}); run extract again"))
                .in_file(&index.path)
        };
        index
            .value(KEY)
            .map_or(Ok(Self::default()), |json| serde_json::from_str(json).map_err(damaged))
    }

    /// The key and the value for the metadata, unless there is nothing to say.
    pub(super) fn to_metadata(&self) -> Option<(&'static str, String)> {
        let is_empty = self.files.is_empty() && self.formats.is_empty() && self.takes.is_empty();
        (!is_empty).then(|| (KEY, serde_json::to_string(self).expect("sources serialise")))
    }
}

impl PinnedFile {
    pub(crate) fn of(name: &Path) -> Option<Self> {
        let path = FilePath(std::path::absolute(name).ok()?);
        Some(Self { name: FilePath(name.into()), path, hash: hash::of_file(name).ok()? })
    }

    /// Where it was, where its name leads from here, and then in and beside `dataset`.
    fn places(&self, dataset: &Path) -> [PathBuf; 5] {
        let (file, beside) = (self.path.file_name().unwrap_or_default(), dataset.join(".."));
        [
            self.path.0.clone(),
            self.name.0.clone(),
            dataset.join(file),
            beside.join(&*self.name),
            beside.join(file),
        ]
    }

    /// A file that has its content.
    pub(crate) fn find(&self, dataset: &Path) -> Option<PathBuf> {
        self.places(dataset)
            .into_iter()
            .find(|path| hash::of_file(path).is_ok_and(|hash| hash == self.hash))
    }

    /// A file where it might be, whatever that holds.
    pub(crate) fn find_namesake(&self, dataset: &Path) -> Option<PathBuf> {
        self.places(dataset).into_iter().find(|path| path.is_file())
    }
}
