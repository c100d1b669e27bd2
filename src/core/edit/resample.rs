use fearless_simd::{dispatch, prelude::*};

use crate::base::{Error, Result};
use crate::clip::{Tile, Transform, limits};
use crate::motion::{Motion, in_pieces};
use crate::rotation::slerp;
use crate::simd::{self, LANES, Lane, Quats};

/// How many frames a clip has at another rate, if they are within the limits.
pub fn resampled_frames(nodes: usize, frames: usize, from_fps: f64, fps: f64) -> Result<usize> {
    let resampled = (((frames - 1) as f64 * fps / from_fps + 1e-9) as usize).saturating_add(1);
    limits::check_made_poses(nodes, resampled, frames).map_err(|_| {
        Error::new(format!(
            "--fps {fps} gives {resampled} frames, too many to hold; ask for a lower rate"
        ))
    })?;
    Ok(resampled)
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
        let last = self.frames() - 1;
        let frames = resampled_frames(self.body.len(), self.frames(), self.fps, fps)?;
        // The frames on either side of a new one, and the share of the way between them.
        let place = |frame: usize| {
            let place = frame.min(frames - 1) as f64 * self.fps / fps;
            let before = (place as usize).min(last);
            (before, (before + 1).min(last), place - before as f64)
        };
        let root = |(before, after, share): (usize, usize, f64)| {
            let (a, b) = (self.root[before], self.root[after]);
            Transform { rot: slerp(a.rot, b.rot, share), pos: a.pos + (b.pos - a.pos) * share }
        };
        let tile = |first: usize| {
            let places: [_; LANES] = std::array::from_fn(|lane| place(first + lane));
            let mut tile = Tile::gathered(&self.tiles, places.map(|(before, ..)| before));
            let after = Tile::gathered(&self.tiles, places.map(|(_, after, _)| after));
            let shares = Lane(places.map(|(.., share)| share as f32));
            dispatch!(simd::level(), simd => blend(simd, &mut tile, &after, &shares));
            tile
        };
        let pieces = in_pieces(0..frames, |frames| {
            let roots: Vec<Transform> = frames.clone().map(place).map(root).collect();
            Ok((roots, frames.step_by(LANES).map(tile).collect::<Vec<_>>()))
        })?;
        let (roots, tiles): (Vec<_>, Vec<_>) = pieces.into_iter().unzip();
        let mut resampled = self.with_path(roots.concat());
        resampled.fps = fps;
        Ok(Self::from_parts(resampled, tiles.into_iter().flatten().collect()))
    }

    /// `None` keeps its rate.
    pub fn resampled_to(self, fps: Option<f64>) -> Result<Self> {
        let fps = fps.unwrap_or(self.fps);
        self.resampled(fps)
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
