//! What the writers take, and the ways to lay it out that leave the body's motion as it is.

mod animation;
mod root_motion;
mod zero_pose;

pub use animation::{Animation, ByteSink};
pub use root_motion::RootMotion;
pub use zero_pose::ZeroPose;
