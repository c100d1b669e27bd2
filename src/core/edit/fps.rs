//! `--fps`: another frame rate.

use std::sync::Arc;

use fearless_simd::{dispatch, prelude::*};

use super::list::Edit;
use super::{EditOptions, Target};
use crate::base::options::check_range;
use crate::base::{Error, Result};
use crate::clip::{Tile, Transform, limits};
use crate::motion::{Motion, in_pieces};
use crate::rotation::slerp;
use crate::simd::{self, LANES, Lane, Quats};

/// A new frame that falls this little after the clip's end, in frames, is still made.
const ROUNDING_FRAMES: f64 = 1e-9;

pub(super) struct Resample(f64);

pub(super) fn edit(options: &EditOptions, _: Option<&Arc<Target>>) -> Result<Option<Resample>> {
    check_range("--fps", options.fps, limits::FPS)?;
    Ok(options.fps.map(Resample))
}

impl Edit for Resample {
    fn apply(&self, motion: Motion) -> Result<Motion> {
        motion.resampled(self.0)
    }
}

/// Where the frames at a new rate fall among the old ones.
pub struct Resampling {
    /// How many there are.
    pub frames: usize,
    old_frames: usize,
    old_fps: f64,
    fps: f64,
}

/// The old frames on either side of a new one, and the share of the way between them.
#[derive(Clone, Copy)]
pub struct Between {
    pub before: usize,
    pub after: usize,
    pub share: f64,
}

impl Resampling {
    /// An error if that many frames of `nodes` joints are past the limits.
    pub fn new(nodes: usize, old_frames: usize, old_fps: f64, fps: f64) -> Result<Self> {
        let steps = (old_frames - 1) as f64 * fps / old_fps + ROUNDING_FRAMES;
        let frames = (steps as usize).saturating_add(1);
        limits::check_made_poses(nodes, frames, old_frames).map_err(|_| {
            Error::new(format!(
                "--fps {fps} gives {frames} frames, too many to hold; ask for a lower rate"
            ))
        })?;
        Ok(Self { frames, old_frames, old_fps, fps })
    }

    /// A frame past the end stands for the last.
    #[inline]
    pub fn place(&self, frame: usize) -> Between {
        let place = frame.min(self.frames - 1) as f64 * self.old_fps / self.fps;
        let last = self.old_frames - 1;
        let before = (place as usize).min(last);
        Between { before, after: (before + 1).min(last), share: place - before as f64 }
    }
}

impl Motion {
    /// The motion at another rate, from its first frame on: slerp for rotations, linear for
    /// translations. Nothing is filtered, so frames that fall on the old ones keep their values.
    ///
    /// # Errors
    /// If `fps` is no usable rate, or would give more frames than fit in memory.
    pub fn resampled(self, fps: f64) -> Result<Self> {
        if !limits::FPS.contains(&fps) {
            return Err(Error::new("--fps must be between 0.001 and 1,000,000").wrong_call());
        }
        if fps == self.fps {
            return Ok(self);
        }
        let resampling = Resampling::new(self.body.len(), self.frames(), self.fps, fps)?;
        let place = |frame: usize| resampling.place(frame);
        let root = |Between { before, after, share }| {
            let (a, b) = (self.root[before], self.root[after]);
            Transform { rot: slerp(a.rot, b.rot, share), pos: a.pos + (b.pos - a.pos) * share }
        };
        let tile = |first: usize| {
            let places: [_; LANES] = std::array::from_fn(|lane| place(first + lane));
            let mut tile = Tile::gathered(&self.tiles, places.map(|place| place.before));
            let after = Tile::gathered(&self.tiles, places.map(|place| place.after));
            let shares = Lane(places.map(|place| place.share as f32));
            dispatch!(simd::level(), simd => blend(simd, &mut tile, &after, &shares));
            tile
        };
        let pieces = in_pieces(0..resampling.frames, |frames| {
            let roots: Vec<Transform> = frames.clone().map(place).map(root).collect();
            Ok((roots, frames.step_by(LANES).map(tile).collect::<Vec<_>>()))
        })?;
        let (roots, tiles): (Vec<_>, Vec<_>) = pieces.into_iter().unzip();
        let mut resampled = self.with_path(roots.concat());
        resampled.fps = fps;
        Ok(Self::from_parts(resampled, tiles.into_iter().flatten().collect()))
    }
}

#[inline(always)]
fn blend<S: Simd>(simd: S, tile: &mut Tile, after: &Tile, shares: &Lane) {
    let share = shares.load(simd);
    for joint in 0..tile.joints() {
        Quats::load(simd, tile.rotations(), joint)
            .slerp(Quats::load(simd, after.rotations(), joint), share)
            .store(tile.rotations_mut(), joint);
    }
    for (offset, after) in tile.offsets_mut().iter_mut().zip(after.offsets()) {
        let before = offset.load(simd);
        offset.store((after.load(simd) - before).mul_add(share, before));
    }
}
