//! What the Python package is built on, in plain Rust types. It is no part of the library's
//! interface, and changes with the package.

mod arrays;
mod from_arrays;
mod from_features;
mod motion;
pub mod rotations;

pub use arrays::{Array, NamedColumn};
pub use from_arrays::BodyArrays;
pub use motion::MotionHandle;

pub use crate::cli::embedded::{Options, Setting, run_command};
pub use crate::cli::exit_code_of;
pub use crate::cli::watch::{Answer, Watch};
pub use crate::dataset::windows::{WindowColumn, WindowOptions, Windows};
