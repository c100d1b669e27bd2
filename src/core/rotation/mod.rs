//! Rotations: their representations, the way back from each, and distances between them.
//!
//! A matrix acts on column vectors, and angles are radians.

pub mod bulk;
pub mod euler;
pub mod general;
pub mod lanes;
pub mod metrics;
mod quaternion;
mod representation;
mod six_d;
#[cfg(test)]
pub mod tests;

pub use quaternion::{
    Rotation, aimed, angle_about, angle_between, exp, log, nearest, outer, slerp,
};
pub(crate) use quaternion::{mean_rotation, wrap};
pub use representation::Representation;
