//! The dataset on disk. This is the only crate that knows Parquet.
//!
//! This crate is an inner part of `rotfeat`. Nothing in it is promised, and any release may change
//! it. Depend on `rotfeat` instead.

mod checksum;
mod folder;
mod footer;
pub mod footer_source;
mod frames_file;
pub mod index;
mod json_file;
mod metadata;
mod moments;
mod numbers;
pub mod own_files;
mod pages;
mod paths;
pub mod plan_file;
pub mod predictions;
mod record_batch;
pub mod rig_file;
mod schema;
mod skeleton_id;
mod split;
pub mod stats;
pub mod stored;
mod table;
mod thrift;
pub mod windows;

pub use checksum::ChecksummedFile;
pub use folder::{DatasetFolder, write_whole};
pub use footer::stored_nodes;
pub use frames_file::write_frames;
pub use pages::Compression;
pub use paths::{PLAN_FILE, RIGS_FILE, frames_files, frames_path, is_dataset};
pub use record_batch::record_batch;
pub use skeleton_id::whole_skeleton_id;
pub use split::{Split, SplitBy, SplitShares};
