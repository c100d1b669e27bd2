//! Changes to a [`Motion`](crate::Motion): another skeleton, size or frame rate, or its mirror image.

mod mirror;
mod resample;
mod stature;

pub(crate) use resample::resampled_frames;
