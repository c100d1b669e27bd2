//! Finding each AMC file's skeleton. A run lists a folder, and parses a skeleton, only once.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rotfeat_core::base::{Error, Result, hash, words};

use super::asf::{self, Asf};
use crate::encoding::to_narrow;
use crate::file::{folder_of, is_attribute_twin, read_bytes};

type ByPath<T> = Mutex<HashMap<PathBuf, Result<Arc<T>>>>;

#[derive(Default)]
pub struct Skeletons {
    names_in: ByPath<Vec<PathBuf>>,
    parsed: ByPath<(String, Asf)>,
}

fn once<T>(known: &ByPath<T>, path: &Path, make: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
    let mut known = known.lock().unwrap_or_else(PoisonError::into_inner);
    known.entry(path.to_owned()).or_insert_with(|| make().map(Arc::new)).clone()
}

impl Skeletons {
    /// The file's hash, and its skeleton.
    pub(super) fn read(&self, path: &Path) -> Result<Arc<(String, Asf)>> {
        let parse =
            |bytes: Vec<u8>| Ok((hash::hex_digest(&bytes), asf::parse(&to_narrow(bytes)?.0)?));
        once(&self.parsed, path, || parse(read_bytes(path)?)).map_err(|error| error.in_file(path))
    }

    /// The ASF whose stem is the longest that begins the motion's, up to a `_`; else the only one.
    pub(super) fn beside(&self, motion: &Path) -> Result<PathBuf> {
        let folder = folder_of(motion);
        let names = once(&self.names_in, folder, || skeletons_in(folder))?;
        let stem = |path: &Path| {
            path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase() + "_"
        };
        let own = stem(motion);
        let by_name = names
            .iter()
            .filter(|name| own.starts_with(&stem(name)))
            .max_by_key(|&name| (stem(name).len(), name));
        match (by_name, &names[..]) {
            (Some(name), _) | (None, [name]) => Ok(motion.with_file_name(name)),
            (None, []) => Err(Error::new(
                "there is no .asf skeleton in this file's folder; put it there, or pass it with \
                 --asf",
            )),
            (None, _) => Err(Error::new(format!(
                "none of the {} in this file's folder has a matching name; choose one with --asf",
                words::count(names.len(), "skeleton")
            ))),
        }
    }
}

fn skeletons_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries =
        folder.read_dir().map_err(|cause| Error::io("list the folder", folder, &cause))?;
    let is_skeleton = |name: &PathBuf| {
        name.extension().is_some_and(|found| found.eq_ignore_ascii_case("asf"))
            && !is_attribute_twin(name)
    };
    Ok(entries.flatten().map(|entry| entry.file_name().into()).filter(is_skeleton).collect())
}
