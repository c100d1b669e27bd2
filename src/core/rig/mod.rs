//! What body a skeleton is: its kind, root, axes, pairs, feet, roles and T-pose.
//!
//! It is decided once, from names and geometry together, and every later stage asks it.

mod axes;
mod body;
mod bones;
mod choice;
mod draft;
mod figure;
mod find;
mod guessed_pose;
mod hints;
mod humanoid;
mod kind;
mod limbs;
mod model;
mod names;
mod pairs;
mod reflection;
mod rest;
pub mod roles;
mod snap;
mod sole;
mod t_pose;

pub use bones::RestPose;
pub(crate) use bones::{usual_bones, usual_offset};
pub(crate) use choice::Choice;
pub use figure::{Sample, best_by};
pub use hints::{RigHints, Stated};
pub(crate) use kind::Kind;
pub(crate) use limbs::{Limb, direction_of};
pub(crate) use model::Landmarks;
pub use model::Rig;
pub use names::Part;
pub(crate) use names::is_twist_bone;
pub(crate) use t_pose::limb_axes;
