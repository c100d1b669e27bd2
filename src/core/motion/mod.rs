//! A clip once its skeleton is understood, in the output's conventions.

pub mod contacts;
mod frames;
mod pieces;
mod pose;
mod read;

pub use frames::Motion;
pub(crate) use pieces::{FRAMES_AT_ONCE, in_pieces};
pub use read::root_path;
