//! The largest clip that is read. Each limit is far above real use, and docs/reading.md lists them.

use std::ops::RangeInclusive;

use crate::base::{Error, Result, words::thousands};

pub const JOINTS: usize = 10_000;
pub const DEPTH: usize = 2_000;
pub const CHANNELS_PER_JOINT: usize = 64;
/// Of a name or a number.
pub const TOKEN_BYTES: usize = 1_024;
/// Of the text above `HIERARCHY`.
pub const TITLE_BYTES: usize = 65_536;
pub const FILE_BYTES: u64 = 8 << 30;
/// Joints times frames, which is what memory follows.
pub const POSES: usize = 1_000_000_000;
/// The same, where resampling makes more than `GROWTH` frames of each.
const MADE_POSES: usize = 10_000_000;
const GROWTH: usize = 8;
pub const FPS: RangeInclusive<f64> = 1e-3..=1e6;

/// The error for `what` being past `limit`.
pub fn exceeded(what: &str, limit: usize) -> Error {
    Error::new(format!(
        "{what} exceeds the limit of {}; check that the file is not damaged, or split it",
        thousands(limit)
    ))
}

pub fn check_poses(joints: usize, frames: usize) -> Result<()> {
    // The root's f64 path and its headings weigh about as much as four joints.
    match (joints + 4).saturating_mul(frames) {
        ..=POSES => Ok(()),
        _ => Err(exceeded("the number of joints times frames", POSES)),
    }
}

/// For frames that are made from `given` ones. A small file must not fill the memory.
pub fn check_made_poses(joints: usize, frames: usize, given: usize) -> Result<()> {
    if (joints + 4).saturating_mul(frames) > MADE_POSES && frames / GROWTH > given {
        Err(exceeded("the number of joints times frames", MADE_POSES))
    } else {
        check_poses(joints, frames)
    }
}
