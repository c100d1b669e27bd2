//! `convert . --to bvh` must not take, on a second run, what the first wrote for more clips.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use rotfeat_formats::read_bytes;

use super::table::format_of;
use super::writer::OutputFormat;
use crate::dataset::MIRROR_SUFFIX;
use crate::output::Records;

pub(crate) struct EarlierOutput {
    /// Its real path, if it exists.
    folder: Option<PathBuf>,
    extension: &'static str,
    records: Records,
}

impl EarlierOutput {
    pub(crate) fn in_folder(output: &Path, format: &OutputFormat) -> Self {
        Self {
            folder: output.canonicalize().ok(),
            extension: format.extension,
            records: Records::default(),
        }
    }

    /// Which of the files that were found below the folder `top` are output. Any other clip in
    /// the output folder is the user's, and so is every clip if the search began in there.
    pub(crate) fn among(&self, top: &Path, files: &[&Path]) -> Vec<bool> {
        // The output of `--join` is no folder, but one file.
        if let Some(joined) = self.folder.as_ref().filter(|path| path.is_file()) {
            let is_joined = |file: &&Path| file.canonicalize().is_ok_and(|real| real == *joined);
            return files.iter().map(is_joined).collect();
        }
        let below_top = self
            .folder
            .as_ref()
            .and_then(|folder| folder.strip_prefix(top.canonicalize().ok()?).ok());
        let Some(output) =
            below_top.filter(|below| below.file_name().is_some()).map(|below| top.join(below))
        else {
            return vec![false; files.len()];
        };
        let outside = Vec::from_iter(files.iter().filter(|file| !file.starts_with(&output)));
        let stems: HashSet<&OsStr> = outside.iter().filter_map(|file| file.file_stem()).collect();
        let place = |file: &&&Path| {
            Some(output.join(file.strip_prefix(top).ok()?).with_extension(self.extension))
        };
        let places: HashSet<PathBuf> = outside.iter().filter_map(place).collect();
        let is_output = |file: &Path| {
            places.contains(file)
                || !self.records.entries(file).is_empty()
                || is_from_a_release(file, &stems)
        };
        files
            .iter()
            .map(|file| !outside.is_empty() && file.starts_with(&output) && is_output(file))
            .collect()
    }
}

/// Releases up to 0.2.0 kept no record. Their files are named for a clip, or are in a folder that is.
fn is_from_a_release(file: &Path, clip_stems: &HashSet<&OsStr>) -> bool {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let folders = file.ancestors().skip(1).take(2).filter_map(Path::file_name);
    let mut names = folders.chain([OsStr::new(stem.trim_end_matches(MIRROR_SUFFIX))]);
    names.any(|name| clip_stems.contains(name))
        && format_of(file).is_some_and(|format| {
            read_bytes(file).is_ok_and(|bytes| (format.is_our_own)(file, &bytes))
        })
}
