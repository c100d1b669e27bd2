//! From joint rotations to positions, and back.

mod file_space;
pub(crate) mod inverse;
pub(crate) mod lanes;
mod pose;
mod tree_solve;

pub(crate) use file_space::FileSpace;
pub(crate) use pose::{extent, rest_pose, world_pose};
