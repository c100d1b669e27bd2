//! HumanML3D, the format of Guo et al., "Generating Diverse and Natural 3D Human Motions from Text":
//! 22 joint positions, or 263 numbers a frame, in NumPy's .npy files.

mod clip_arrays;
mod encode;
pub mod joints;

mod open;

mod results;
mod rigidity;
mod solve;
pub mod vectors;

pub use clip_arrays::ClipArrays;
pub use encode::encode;

pub use open::Normalisation;
pub(super) use open::{has_more_joints, open};
