//! The dataset on disk. This is the only module that knows Parquet.

mod checksum;
mod folder;
mod footer;
mod frames_file;
pub(crate) mod index;
mod json_file;
pub(crate) mod lender;
mod metadata;
mod moments;
mod numbers;
pub(crate) mod own_files;
mod pages;
mod paths;
pub(crate) mod plan_file;
pub(crate) mod predictions;
pub(crate) mod rig_file;
mod skeleton_id;
mod split;
pub(crate) mod stats;
mod table;
mod thrift;
pub(crate) mod windows;

pub(crate) use checksum::ChecksummedFile;
pub(crate) use folder::{Folder, write_whole};
pub(crate) use footer::stored_nodes;
pub(crate) use frames_file::write_frames;
pub(crate) use pages::Compression;
pub(crate) use paths::{PLAN_FILE, RIGS_FILE, frames_files, frames_path, is_dataset};
pub(crate) use skeleton_id::whole_skeleton_id;
pub(crate) use split::{Split, SplitBy, SplitShares};
