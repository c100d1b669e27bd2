//! `--height`: the size at which the T-pose is so tall, from sole to crown.

use std::sync::Arc;

use super::list::{Edit, Measures};
use super::scale::SIZES;

use super::{EditOptions, Target};
use crate::base::options::check_range;
use crate::base::{Error, Result};
use crate::motion::MotionBlocks;

/// A T-pose that is lower than this share of the body's length along its bones is flat.
const MIN_STATURE_HEIGHTS: f64 = 1e-6;

pub(super) struct Height(f64);

pub(super) fn edit(options: &EditOptions, _: Option<&Arc<Target>>) -> Result<Option<Height>> {
    check_range("--height", options.height, SIZES)?;
    if options.height.is_some() && options.scale.is_some() {
        return Err(
            Error::new("--height and --scale both set the size; use only one of them").wrong_call()
        );
    }
    Ok(options.height.map(Height))
}

impl Edit for Height {
    fn apply(&self, motion: MotionBlocks) -> Result<MotionBlocks> {
        let height = motion.stature()?.height;
        if height > MIN_STATURE_HEIGHTS * motion.height() {
            return Ok(motion.scaled(self.0 / height));
        }
        Err(Error::new(
            "--height cannot be applied, because the rest pose has no height; use --scale instead",
        ))
    }

    fn measures(&self) -> Measures {
        Measures::Bones
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clip::{Skeleton, humanoid};
    use crate::fixture::{self, assert_near, edited, motion, node, place};

    fn to_height(height: f64) -> EditOptions {
        EditOptions { height: Some(height), ..EditOptions::default() }
    }

    #[test]
    fn the_t_pose_is_measured_and_not_the_crouch_of_the_walk() {
        let found = edited(motion(&fixture::walk(30)), to_height(2.0 * humanoid::HEIGHT));
        for frame in 0..30 {
            assert_near(place(&found, frame, "rightFoot"), 2.0 * fixture::ankle(-1.0, frame), 1e-5);
        }
    }

    #[test]
    fn a_head_with_no_tip_gets_the_usual_skull() {
        let mut skeleton = humanoid::skeleton();
        skeleton =
            skeleton.with_lengths(|at, joint| joint.end_sites.retain(|_| at != node("head")));
        let found = edited(motion(&fixture::clip(skeleton, 30, &fixture::walking)), to_height(1.0));
        // The head's joint is at 1.53 m, and the ankles are at 0.08 m.
        let stature = 1.53 + 0.12 * (1.53 - 0.08);
        assert!((found.space.scale * stature - 1.0).abs() < 1e-9, "{}", found.space.scale);
    }

    #[test]
    fn a_flat_skeleton_is_refused() {
        let mut nodes = humanoid::skeleton().nodes()[..3].to_vec();
        nodes.iter_mut().for_each(|node| node.offset = glam::DVec3::X);
        let snake = motion(&fixture::clip(Skeleton::try_from(nodes).unwrap(), 2, &|_, _| ()));
        let error = to_height(1.7).edits(None).unwrap().apply(snake.into()).err().unwrap();
        assert!(error.message().contains("has no height"), "{error}");
    }

    #[test]
    fn a_height_of_nothing_or_with_a_scale_is_a_wrong_call() {
        for options in [to_height(0.0), EditOptions { scale: Some(2.0), ..to_height(1.7) }] {
            assert!(options.edits(None).is_err_and(|error| error.is_wrong_call()), "{options:?}");
        }
    }
}
