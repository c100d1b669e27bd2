//! The promised types. Each wraps one of an inner crate, whose other methods are free to change.

mod clip;
mod direction;
mod motion;
mod options;

pub use clip::Clip;
pub use direction::Direction;
pub use motion::Motion;
pub use options::{Options, run};
