//! What the Python package is built on, in plain Rust types. It is no part of the library's
//! interface, and changes with the package.

mod arrays;
mod features;
mod from_arrays;
mod from_features;
mod motion;
mod origin;
mod pickle;
mod quality;
mod snapshot;
mod spool;
mod stored_clip;
mod tables;
mod watch;

pub use arrays::{Array, NamedColumn};
pub use features::Features;
pub use from_arrays::BodyArrays;
pub use motion::MotionHandle;
pub use rotfeat_core::rotation::bulk as rotations;
pub use spool::Spool;
pub use stored_clip::{Differences, StoredClip};
pub use tables::table_json;
pub use watch::Watch;

pub use crate::cli::exit_code_of;
pub use crate::dataset::windows::{WindowColumn, WindowReader};
pub use crate::recipe::Keywords;
