//! The files of the SMPL family: a rotation for each joint and a translation, but no bone lengths.

mod bare_arrays;
mod body_model;
mod clip;
mod joints;
mod model_files;
mod npz;
mod open;
mod parameters;
mod pickles;
mod stand_in;
mod write;

pub(super) use bare_arrays::is_bare_motion;
pub use clip::{SmplOptions, character};
pub(super) use clip::{USUAL_FPS, rate_assumed};
pub use model_files::BodyModels;
pub use open::{Holding, holding};
pub(super) use open::{open, open_bare};
pub use write::{body_points, write_npz};
