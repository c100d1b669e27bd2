//! Telling the places of joints from rotation vectors, whose arrays have the same shape.

use rotfeat_core::base::{Error, Result, median};

use super::vectors::Points;

/// The joints at the ends of the left thigh, shin, upper arm and forearm. Each right one follows its twin.
const LONG_BONES: [(usize, usize); 4] = [(1, 4), (4, 7), (16, 18), (18, 20)];
/// A bone's length may usually stray by this share, and differ from its twin's by the second.
const MAX_STRAY_SHARE: f64 = 0.08;
const MAX_UNEVEN_SHARE: f64 = 0.25;

pub(super) fn check_bones(frames: &[Points]) -> Result<()> {
    let usual_length = |near: usize, far: usize| {
        let lengths = || frames.iter().map(|points| points[near].distance(points[far]));
        let usual = median(lengths());
        (median(lengths().map(|length| (length - usual).abs())) < MAX_STRAY_SHARE * usual)
            .then_some(usual)
    };
    let is_rigid = |(near, far): (usize, usize)| {
        let twins = usual_length(near, far).zip(usual_length(near + 1, far + 1));
        twins.is_some_and(|(left, right)| (left / right - 1.0).abs() < MAX_UNEVEN_SHARE)
    };
    let message = "the bone lengths are not constant, so these are not joint positions; if they \
        are rotation vectors, save them as `poses` and `trans` with numpy.savez";
    if LONG_BONES.into_iter().all(is_rigid) { Ok(()) } else { Err(Error::new(message)) }
}
