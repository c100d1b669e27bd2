//! Changes to a [`Motion`](crate::Motion): another skeleton, size or frame rate, or its mirror image.

mod mirror;
mod resample;
mod retarget;
mod stature;

pub(crate) use resample::resampled_frames;
pub(crate) use retarget::{Target, check_humanoid};
