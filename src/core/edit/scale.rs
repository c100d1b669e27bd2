//! `--scale`: every length times a factor.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::list::Edit;
use super::{EditOptions, Target};
use crate::base::Result;
use crate::base::options::check_range;
use crate::motion::MotionBlocks;

/// Factors and heights that leave any real clip within float32.
pub(super) const SIZES: RangeInclusive<f64> = 1e-12..=1e12;

pub(super) struct Scale(f64);

pub(super) fn edit(options: &EditOptions, _: Option<&Arc<Target>>) -> Result<Option<Scale>> {
    check_range("--scale", options.scale, SIZES)?;
    Ok(options.scale.filter(|&factor| factor != 1.0).map(Scale))
}

impl Edit for Scale {
    fn apply(&self, motion: MotionBlocks) -> Result<MotionBlocks> {
        Ok(motion.scaled(self.0))
    }
}

impl MotionBlocks {
    pub(super) fn scaled(mut self, factor: f64) -> Self {
        self.space.scale *= factor;
        self.body = self.space.body();
        self.root.iter_mut().for_each(|root| root.pos *= factor);
        self.change_tiles(move |_, _, tile| {
            for lane in tile.offsets_mut() {
                lane.0 = lane.0.map(|value| value * factor as f32);
            }
        });
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{self, assert_same_pose, edited, motion};

    fn by(factor: f64) -> EditOptions {
        EditOptions { scale: Some(factor), ..EditOptions::default() }
    }

    #[test]
    fn every_length_is_multiplied_and_no_rotation_changes() {
        for clip in [fixture::walk(20), fixture::walk_with_a_sliding_hand(20)] {
            let found = edited(motion(&clip), by(2.5));
            for frame in 0..20 {
                let mut expected = clip.pose(frame).unwrap();
                expected.iter_mut().for_each(|local| local.pos *= 2.5);
                assert_same_pose(&found.local_pose(frame), &expected);
            }
            let head = fixture::node("head");
            assert_eq!(found.body[head].tip(), 2.5 * clip.skeleton[head].tip());
        }
    }

    #[test]
    fn a_factor_of_one_is_left_out() {
        assert!(by(1.0).edits(None).unwrap().is_empty());
        assert!(!by(1.0 + f64::EPSILON).edits(None).unwrap().is_empty());
    }

    #[test]
    fn a_factor_that_float32_could_not_hold_is_a_wrong_call() {
        for factor in [0.0, -1.0, 1e13, f64::NAN] {
            assert!(by(factor).edits(None).is_err_and(|error| error.is_wrong_call()), "{factor}");
        }
    }
}
