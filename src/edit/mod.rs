//! Changes to a [`Motion`](crate::Motion): another frame rate, or its mirror image.

mod mirror;
mod resample;

pub(crate) use resample::resampled_frames;
