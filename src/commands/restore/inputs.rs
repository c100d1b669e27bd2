//! The Parquet files that the arguments name, and the ids that they may hold.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use rotfeat_core::base::{Error, Result};
use rotfeat_formats::is_attribute_twin;

use crate::batch::Failure;
use crate::batch::find::expand;
use crate::dataset::{frames_files, frames_path, index, is_dataset};

/// Each file once, and a failure for each argument that names none.
pub(crate) fn find(arguments: &[PathBuf]) -> (Vec<PathBuf>, Vec<Failure>) {
    let (mut files, mut failures) = (Vec::new(), Vec::new());
    for argument in arguments {
        let found = expand(argument).and_then(|paths| {
            paths.iter().map(|path| parquet_files(path)).collect::<Result<Vec<_>>>()
        });
        match found {
            Ok(found) => files.extend(found.concat()),
            Err(error) => failures.push(Failure::of_path(argument, error)),
        }
    }
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    (files, failures)
}

/// The file itself; or a dataset's listed clips; or every Parquet file in a folder.
fn parquet_files(path: &Path) -> Result<Vec<PathBuf>> {
    let files: Vec<PathBuf> = if !path.is_dir() {
        vec![path.to_owned()]
    } else if let Some(listed) = index::read(path)? {
        listed
            .iter()
            .map(|index::Listing { clip, .. }| {
                check_id(clip).map(|()| path.join(frames_path(clip)))
            })
            .collect::<Result<_>>()?
    } else if is_dataset(path) {
        frames_files(path).map(|(_, file)| file).collect()
    } else {
        let is_parquet = |file: &PathBuf| {
            file.extension().is_some_and(|extension| extension == "parquet") && file.is_file()
        };
        walkdir::WalkDir::new(path)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(|entry| {
                entry.depth() == 0
                    || !entry.file_name().as_encoded_bytes().starts_with(b".")
                    || entry.path().is_file()
            })
            .flatten()
            .map(|entry| entry.into_path())
            .filter(|file| is_parquet(file) && !is_attribute_twin(file))
            .collect()
    };
    if files.is_empty() {
        Err(Error::new(
            "no Parquet files were found here; pass a dataset folder or a file of predictions",
        ))
    } else {
        Ok(files)
    }
}

/// An id comes from inside a file, so it is trusted no further than a plain relative path.
pub(super) fn check_id(id: &str) -> Result<()> {
    let is_plain = |part: &str| {
        let names_a_drive = cfg!(windows) && part.contains(':');
        !(matches!(part, "" | "." | "..") || part.contains('\0') || names_a_drive)
    };
    if id.split(['/', '\\']).all(is_plain) {
        Ok(())
    } else {
        Err(Error::new(format!(
            "column clip: the id `{id}` could point outside the output folder; use a plain name"
        )))
    }
}
