//! A dataset on disk: its folder and its tables, and reading any Parquet file.

pub(crate) mod feature_file;
mod folder;
pub(crate) mod footer_source;
pub(crate) mod index;
mod json_file;
pub(crate) mod labels;
mod mirrored_words;
pub(crate) mod numbers;
pub(crate) mod own_files;
mod paths;
pub(crate) mod plan_file;
pub(crate) mod predictions;
mod quality;
mod record_batch;
pub(crate) mod rig_file;
pub(crate) mod sources;
mod split;
pub(crate) mod stats;
mod table;
pub(crate) mod windows;

pub(crate) use folder::{DatasetFolder, Tables};
pub(crate) use paths::{
    INDEX_FILE, MIRROR_SUFFIX, PLAN_FILE, RIGS_FILE, frames_files, frames_path, is_dataset,
};
pub(crate) use record_batch::record_batch;
pub(crate) use split::{Split, SplitBy, Splitter};
