//! Files in `frames/` that are not part of this run, and that a loader would read all the same.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use rotfeat_core::base::{Code, Result, Warning, words};
use rotfeat_frames::ChecksummedFile;

use super::settings::Settings;
use crate::batch::find::Input;
use crate::batch::{Failure, Survey, ids_of_copies};
use crate::dataset::{DatasetFolder, frames_path};

/// Deletes those that rotfeat wrote, if `prune`; gives their number, and warns of the rest.
pub(super) fn sweep(
    folder: &DatasetFolder,
    settings: &Settings,
    survey: &Survey,
    prune: bool,
) -> Result<(usize, Vec<Warning>)> {
    let (inputs, mirror) = (&settings.files.inputs, settings.directions.mirror);
    let clips = survey.clips.iter().map(|clip| &clip.id);
    let clips = clips.chain(survey.failures.iter().map(|failure| &failure.clip));
    let ids: HashSet<String> = clips.flat_map(|id| ids_of_copies(id, mirror)).collect();
    // A mistyped folder must not get its clips' files deleted.
    let prune = prune && settings.files.failures.is_empty();
    let failed: HashSet<&str> =
        survey.failures.iter().map(|failure| failure.clip.as_str()).collect();
    // A file that cannot be opened does not tell which takes it has.
    let is_failed_take =
        |id: &str| id.match_indices('/').any(|(end, _)| failed.contains(&id[..end]));
    let link_of = |id: &str| {
        let mut links = settings.files.dangling.iter();
        links.find(|(below, _)| Path::new(id).starts_with(below)).map(|(_, link)| link)
    };
    let stale = folder.frames_files().filter(|(id, _)| !ids.contains(id) && !is_failed_take(id));
    let (unlisted, stale): (Vec<_>, Vec<_>) = stale.partition(|(id, _)| link_of(id).is_some());
    let (mut ours, others): (Vec<_>, Vec<_>) =
        stale.into_iter().partition(|(_, path)| ChecksummedFile::open(path).is_some());
    let names =
        |files: &[(String, PathBuf)]| words::list(files.iter().map(|(id, _)| frames_path(id)), 3);
    let pruned = if prune { ours.len() } else { 0 };
    ours.drain(..pruned).try_for_each(|(_, path)| folder.remove_frames(&path))?;

    let mut warnings = Vec::new();
    if !ours.is_empty() {
        let other_ids = earlier_base(&ours, inputs).map_or(String::new(), |base| {
            format!(
                "; they include this run's clips under other ids, which --base {} would give again",
                base.display()
            )
        });
        let message = format!(
            "{} of an earlier run would be read with this one: {}; --prune deletes them{other_ids}",
            words::count(ours.len(), "file"),
            names(&ours)
        );
        warnings.push(Warning::new(Code::StaleFiles, message));
    }
    if let Some(link) = unlisted.first().and_then(|(id, _)| link_of(id)) {
        let message = format!(
            "the link {} leads nowhere, so {} that may come from behind it stay, unlisted: {}; mount its disk, or remove the link",
            link.display(),
            words::count(unlisted.len(), "file"),
            names(&unlisted)
        );
        warnings.push(Warning::new(Code::StaleFiles, message));
    }
    if !others.is_empty() {
        let message = format!(
            "{} damaged, or not written by rotfeat, would be read with the dataset: {}; move them away",
            words::count(others.len(), "file"),
            names(&others)
        );
        warnings.push(Warning::new(Code::StaleFiles, message));
    }
    Ok((pruned, warnings))
}

/// A clip that fails keeps the file that an earlier run gave it.
pub(super) fn outdated_files(failures: &[Failure], folder: &DatasetFolder) -> Option<Warning> {
    let kept = failures.iter().filter(|failure| folder.path_of(&failure.clip).is_file());
    let files = words::list(kept.map(|failure| frames_path(&failure.clip)), 3);
    let message = format!(
        "clips that failed keep their earlier files, which the index does not list: {files}"
    );
    (!files.is_empty()).then(|| Warning::new(Code::StaleFiles, message))
}

/// The base below which one of this run's files would get a stale file's id.
fn earlier_base(stale: &[(String, PathBuf)], inputs: &[Input]) -> Option<PathBuf> {
    let mut by_name: HashMap<_, Vec<PathBuf>> = HashMap::new();
    for input in inputs {
        by_name
            .entry(input.absolute.file_stem())
            .or_default()
            .push(input.absolute.with_extension(""));
    }
    let base = stale.iter().find_map(|(id, _)| {
        let id = Path::new(id);
        let file = by_name.get(&id.file_name())?.iter().find(|file| file.ends_with(id))?;
        file.ancestors().nth(id.components().count())
    })?;
    let here = std::env::current_dir().unwrap_or_default();
    Some(base.strip_prefix(here).map_or(base.to_owned(), |below| Path::new(".").join(below)))
}
