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

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::fixture::{self, HIPS_HEIGHT, assert_near, edited, motion, place};

    fn grounded(motion: Motion) -> Motion {
        edited(motion, EditOptions { ground: true, ..EditOptions::default() })
    }

    #[test]
    fn a_walk_at_any_level_comes_to_the_floor_and_keeps_its_path() {
        for level in [-3.0, 0.0, 0.4] {
            let found =
                grounded(motion(&fixture::walk_with(60, &|_, pose| pose[0].pos.y += level)));
            for frame in 0..60 {
                assert_near(place(&found, frame, "leftFoot"), fixture::ankle(1.0, frame), 1e-5);
            }
        }
    }

    #[test]
    fn a_jump_keeps_its_height() {
        let found = grounded(motion(&fixture::jump(2.0)));
        assert_near(found.root[0].pos, DVec3::Y * HIPS_HEIGHT, 1e-5);
        // It is in the air for 0.6 s, and so falls for 0.3 s.
        assert_near(found.root[58].pos, DVec3::Y * (HIPS_HEIGHT + 9.81 / 2.0 * 0.09), 1e-5);
    }

    #[test]
    fn the_floor_is_the_lowest_level_that_is_more_than_a_glitch() {
        let first_height = |frames_below: usize| {
            let dip = |frame: usize| f64::from(frame >= 100 - frames_below);
            grounded(motion(&fixture::walk_with(100, &|at, pose| pose[0].pos.y -= dip(at)))).root[0]
                .pos
                .y
        };
        assert!((first_height(3) - HIPS_HEIGHT).abs() < 1e-5);
        assert!((first_height(20) - (HIPS_HEIGHT + 1.0)).abs() < 1e-5);
    }
}
