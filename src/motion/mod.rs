//! A clip once its skeleton is understood, in the output's conventions.

pub(crate) mod contacts;
mod export;
mod frames;
mod pieces;
mod pose;
mod read;

pub use frames::Motion;
pub(crate) use pieces::{FRAMES_AT_ONCE, in_pieces};
pub(crate) use read::root_path;
