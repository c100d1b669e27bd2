//! From joint rotations to positions, and back.

mod file_space;
pub mod inverse;
pub mod lanes;
mod pose;
mod tree_solve;

pub use file_space::FileSpace;
pub use pose::{extent, rest_pose, standing_height, world_pose};
