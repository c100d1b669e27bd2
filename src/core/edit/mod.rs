//! Changes to a [`Motion`](crate::Motion): another skeleton, size or frame rate, or its mirror image.

mod mirror;
mod resample;
mod retarget;
mod stature;

pub use resample::resampled_frames;
pub use retarget::{Target, check_humanoid};
