//! The variants that are one array with no keys. Both are SMPL-X.

use rotfeat_core::base::Result;
use rotfeat_core::clip::smpl::{Family, Hands};

use super::joints::Part;
use super::parameters::{BY_VARIANT, Parameters, Rows};
use crate::numpy::Array;

const MOTION_X_WIDTH: usize = 322;
const MOTION_X_FPS: f64 = 30.0;
const MOTION_STREAMER_WIDTH: usize = 85;

pub(crate) fn is_bare_motion(array: &Array) -> bool {
    matches!(array.shape[..], [_, MOTION_X_WIDTH | MOTION_STREAMER_WIDTH])
}

pub(super) fn read(array: &Array) -> Result<Parameters> {
    let all = Rows::of("the array", array)?;
    // Each row ends with `trans` and ten betas.
    let (trans, betas) = (all.width - 13, all.width - 10);
    let mut found = Parameters::of_poses(all.columns(0..66), Some(all.columns(trans..betas)))?;
    found.family = (Family::Smplx, BY_VARIANT);
    found.betas = all.columns(betas..all.width).means();
    if all.width == MOTION_X_WIDTH {
        found.add(Part::Fingers, all.columns(66..156))?;
        found.add(Part::Jaw, all.columns(156..159))?;
        found.add(Part::Eyes, Rows::zeros(all.frames, 2))?;
        (found.hands, found.fps) = (Hands::Relative, Some(MOTION_X_FPS));
    }
    Ok(found)
}
