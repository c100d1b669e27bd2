//! Telling what rotfeat wrote from a user's file of the same name, which is never replaced.

use std::path::Path;

use rotfeat_core::base::{Error, Result};

use super::paths::{INDEX_FILE, LABELS_FILE, PLAN_FILE, RIGS_FILE, STATS_FILE};
use super::predictions::ParquetFile;
use super::{json_file, labels, plan_file, rig_file};
use crate::output::is_vacant;

pub(crate) fn not_ours(path: &Path) -> Error {
    Error::new(
        "this file already exists, and rotfeat did not write it or it has been changed; move it, \
         or write somewhere else",
    )
    .in_file(path)
}

/// A damaged file counts as ours: it is of no use to anyone.
pub(crate) fn is_foreign_frames_file(path: &Path) -> bool {
    ParquetFile::open(path)
        .is_ok_and(|file| !file.is_extracted() && matches!(file.footer(), Ok(None)))
}

/// Whether a table may be replaced: it is not there, it is damaged, or `is_ours` says so.
fn is_replaceable(path: &Path, is_ours: impl Fn(&ParquetFile) -> bool) -> bool {
    let is_damaged = |bytes: Vec<u8>| bytes.is_empty() || bytes.starts_with(b"PAR1");
    match ParquetFile::open(path) {
        Ok(file) => file.writer().starts_with("parquet-rs") && is_ours(&file),
        Err(_) => !path.is_file() || std::fs::read(path).is_ok_and(is_damaged),
    }
}

/// An error if a dataset's folder has a labels.parquet that is the user's own.
pub(crate) fn check_labels(folder: &Path) -> Result<()> {
    let path = folder.join(LABELS_FILE);
    let is_ours = !path.is_dir() && is_replaceable(&path, |file| file.value(labels::KEY).is_some());
    if is_ours { Ok(()) } else { Err(not_ours(&path).wrong_call()) }
}

/// The names of the user's own JSON files in a dataset's folder, which a run works around.
///
/// # Errors
/// If the dataset cannot do without a file's name. A plan that is being followed stands in for ours.
pub(super) fn to_keep(folder: &Path, follows_plan: bool) -> Result<Vec<&'static str>> {
    for (name, column) in [(INDEX_FILE, "direction_kind"), (STATS_FILE, "scale")] {
        let path = folder.join(name);
        if !is_replaceable(&path, |file| file.has(column)) {
            return Err(not_ours(&path).wrong_call());
        }
    }
    let plan = folder.join(PLAN_FILE);
    let is_our_plan = is_vacant(&plan)
        || !plan.is_file()
        || json_file::read_text(&plan, "plan").is_ok_and(|text| {
            serde_json::from_str(&text).is_ok_and(|stored| plan_file::to_text(&stored) == text)
        });
    if !is_our_plan && !follows_plan {
        return Err(not_ours(&plan).wrong_call());
    }
    let are_our_rigs = rig_file::check_replaceable(&folder.join(RIGS_FILE)).is_ok();
    Ok([(PLAN_FILE, is_our_plan), (RIGS_FILE, are_our_rigs)]
        .into_iter()
        .filter(|(_, is_ours)| !is_ours)
        .map(|(name, _)| name)
        .collect())
}
