//! What glTF and FBX have in common: a tree of scaled nodes, some of which are a skeleton, and
//! takes that move them by curves.

mod binding;
mod characters;
mod joints;

mod loose;
#[cfg(feature = "fbx")]
pub(super) mod model;
mod rest_poses;
mod sample;
mod sampled_poses;
mod tree;

pub(super) use binding::{Binding, bounds_of};

pub use sample::NO_MOTION;
pub(super) use sample::{Sampler, Take, Timing, to_source};
pub(super) use tree::{Content, Scene, SceneNode, Trs};
#[cfg(feature = "fbx")]
pub(super) use tree::{Placed, ScaleRule};
