//! Frames files: one clip's features in Parquet, with a footer that says what they mean.
//!
//! This crate is an inner part of `rotfeat`. Nothing in it is promised, and any release may change
//! it. Depend on `rotfeat` instead.

mod checksum;
mod column_reader;
mod footer;
mod frames_file;
mod metadata;
mod moments;
mod pages;
mod parquet_ids;
mod rig;
mod schema;
mod skeleton_id;
mod statistics;
pub mod stored;
mod thrift;

pub use checksum::ChecksummedFile;
pub use column_reader::{FramesFile, read_normalised};
pub use footer::{KEY as FOOTER_KEY, stored_nodes};
pub use frames_file::write_frames;
pub use metadata::Chunk;
pub use moments::{Moment, Moments};
pub use pages::Compression;
pub use rig::{named_numbers, rig_hints, stored_rig};
pub use schema::schema;
pub use skeleton_id::{skeleton_id, whole_skeleton_id};
pub use statistics::Statistics;
