//! From joint rotations to positions, and back.

mod channels;
pub(crate) mod inverse;
pub(crate) mod lanes;
mod pose;
mod tree_solve;

pub use channels::Positions;
pub(crate) use channels::{ChannelSolver, local_transform};
pub(crate) use pose::{Transform, local_pose, rest_pose, world_pose};
