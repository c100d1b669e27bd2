//! `--ground`: the floor at y = 0. It is the lowest level that the body keeps coming back to.

use std::sync::Arc;

use super::list::{Edit, Measures, Release};
use super::{EditOptions, Target};
use crate::base::{Result, median, quantile};
use crate::motion::Motion;

/// The share of frames that may dip below the floor.
const MAX_SHARE_BELOW_FLOOR: f64 = 0.05;
/// Frames whose lowest point is this near the floor stand on it.
const FLOOR_THICKNESS_HEIGHTS: f64 = 0.03;

pub(super) struct Ground;

pub(super) fn edit(options: &EditOptions, _: Option<&Arc<Target>>) -> Result<Option<Ground>> {
    Ok(options.ground.then_some(Ground))
}

impl Edit for Ground {
    fn apply(&self, mut motion: Motion) -> Result<Motion> {
        let floor = floor_of(&motion);
        motion.root.iter_mut().for_each(|root| root.pos.y -= floor);
        Ok(motion)
    }

    fn measures(&self) -> Measures {
        Measures::Poses
    }

    /// Until then, each cut had a floor of its own.
    fn revised_in(&self) -> Option<Release> {
        Some([0, 3, 0])
    }
}

fn floor_of(motion: &Motion) -> f64 {
    let mut lowest = Vec::with_capacity(motion.frames());
    motion.for_each_pose(|frame, points| {
        let below_root = points.iter().map(|point| point.y).fold(0.0, f32::min);
        lowest.push(motion.root[frame].pos.y + f64::from(below_root));
    });
    let bottom = quantile(lowest.iter().copied(), MAX_SHARE_BELOW_FLOOR);
    let top = bottom + FLOOR_THICKNESS_HEIGHTS * motion.height();
    median(lowest.into_iter().filter(|&low| low <= top)) - motion.stature().unseen_sole
}
