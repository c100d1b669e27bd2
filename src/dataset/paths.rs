//! Where a dataset's files are.

use std::path::{Path, PathBuf};

use rotfeat_formats::is_attribute_twin;
use walkdir::WalkDir;

pub(crate) const INDEX_FILE: &str = "clips.parquet";
pub(crate) const STATS_FILE: &str = "stats.parquet";
pub(crate) const LABELS_FILE: &str = "labels.parquet";
pub(crate) const PLAN_FILE: &str = "plan.json";
pub(crate) const RIGS_FILE: &str = "rigs.json";
pub(crate) const FRAMES_FOLDER: &str = "frames";

/// What follows a clip's id in its mirrored copy's.
pub(crate) const MIRROR_SUFFIX: &str = ".mirror";

/// Whether a folder holds a dataset, finished or not.
pub(crate) fn is_dataset(folder: &Path) -> bool {
    folder.join(INDEX_FILE).is_file() || frames_files(folder).next().is_some()
}

/// A clip's frames file, below the dataset.
pub(crate) fn frames_path(clip: &str) -> String {
    format!("{FRAMES_FOLDER}/{clip}.parquet")
}

/// Each visible `.parquet` file below a dataset's `frames/`, with its clip id, in order.
pub(crate) fn frames_files(dataset: &Path) -> impl Iterator<Item = (String, PathBuf)> + use<> {
    let frames = dataset.join(FRAMES_FOLDER);
    WalkDir::new(&frames).sort_by_file_name().into_iter().flatten().filter_map(move |entry| {
        let parts: Vec<_> = entry
            .path()
            .strip_prefix(&frames)
            .ok()?
            .iter()
            .map(|part| part.to_string_lossy())
            .collect();
        let id = parts.join("/").strip_suffix(".parquet")?.to_owned();
        (!entry.file_type().is_dir() && !is_attribute_twin(entry.path()))
            .then(|| (id, entry.into_path()))
    })
}
