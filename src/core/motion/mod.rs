//! A clip once its skeleton is understood, in the output's conventions.

mod blocks;
pub mod contacts;
pub(crate) mod jumps;
mod pieces;
mod pose;
mod read;
mod root_motion;
mod rotations;
mod visits;
mod whole;

pub use blocks::MotionBlocks;
pub(crate) use pieces::{FRAMES_AT_ONCE, in_pieces};
pub(crate) use read::{map_root_path, root_path};
pub use root_motion::RootMotion;
pub(crate) use visits::{Cursor, Part};
pub use whole::Motion;
