//! The dataset on disk. This is the only module that knows Parquet.

mod checksum;
mod folder;
mod footer;
mod frames_file;
pub(crate) mod index;
mod metadata;
mod moments;
mod pages;
mod paths;
pub(crate) mod plan_file;
pub(crate) mod predictions;
mod split;
pub(crate) mod stats;
mod table;
mod thrift;

pub(crate) use checksum::ChecksummedFile;
pub(crate) use folder::{Folder, write_whole};
pub(crate) use footer::{skeleton_id, stored_nodes};
pub(crate) use frames_file::write_frames;
pub(crate) use pages::Compression;
pub(crate) use paths::{PLAN_FILE, frames_files, frames_path, is_dataset};
pub(crate) use split::{Split, SplitBy, SplitShares};
