//! Files in `frames/` that are not part of this run, and that a loader would read all the same.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use rotfeat_core::base::{Code, Result, Warning, words};
use rotfeat_frames::ChecksummedFile;

use super::settings::Settings;
use crate::batch::find::Input;
use crate::batch::{Failure, Survey};
use crate::dataset::{DatasetFolder, frames_path};
use crate::output::{EarlierFile, Ownership};

/// Deletes those that rotfeat wrote, if `prune`; gives their number, and warns of the rest.
pub(super) fn sweep(
    folder: &DatasetFolder,
    settings: &Settings,
    survey: &Survey,
    prune: bool,
) -> Result<(usize, Vec<Warning>)> {
    let files =
        folder.frames_files().map(|(clip, _)| EarlierFile { name: frames_path(&clip), clip });
    let ownership = |file: &EarlierFile| {
        ChecksummedFile::open(&folder.path_of(&file.clip))
            .map_or(Ownership::Unknown, |_| Ownership::Ours)
    };
    let run = survey.run_clips(&settings.files, settings.directions.mirror, prune);
    let stale = run.sweep(files.collect(), &ownership, &|file| {
        folder.remove_frames(&folder.path_of(&file.clip))
    })?;
    let other_ids = earlier_base(&stale.ours, &settings.files.inputs).map(|base| {
        format!(
            "; some are this run's clips under different ids, and --base {} would keep the old ids",
            base.display()
        )
    });
    Ok((stale.pruned, stale.warnings(&other_ids.unwrap_or_default())))
}

/// A clip that fails keeps the file that an earlier run gave it.
pub(super) fn outdated_files(failures: &[Failure], folder: &DatasetFolder) -> Option<Warning> {
    let kept = failures.iter().filter(|failure| folder.path_of(&failure.clip).is_file());
    let files = words::list(kept.map(|failure| frames_path(&failure.clip)), 3);
    let message = format!(
        "clips that failed still have files from an earlier run, which the index does not list: \
         {files}"
    );
    (!files.is_empty()).then(|| Warning::new(Code::StaleFiles, message))
}

/// The base below which one of this run's files would get a stale file's id.
fn earlier_base(stale: &[EarlierFile], inputs: &[Input]) -> Option<PathBuf> {
    stale.first()?;
    let mut by_name: HashMap<_, Vec<PathBuf>> = HashMap::new();
    for input in inputs {
        by_name
            .entry(input.absolute.file_stem())
            .or_default()
            .push(input.absolute.with_extension(""));
    }
    let base = stale.iter().find_map(|file| {
        let id = Path::new(&file.clip);
        let file = by_name.get(&id.file_name())?.iter().find(|file| file.ends_with(id))?;
        file.ancestors().nth(id.components().count())
    })?;
    let here = std::env::current_dir().unwrap_or_default();
    Some(base.strip_prefix(here).map_or(base.to_owned(), |below| Path::new(".").join(below)))
}
