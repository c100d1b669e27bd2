//! x
mod base; mod simd; pub mod rotation;
pub use base::{Error,Result,Warning};
