//! x
mod base; mod simd; pub mod rotation; mod clip; mod bvh; mod kinematics; mod anatomy;
pub use base::{Error,Result,Warning};
