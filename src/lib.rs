//! x
mod base; mod simd; pub mod rotation; mod clip; mod bvh; mod kinematics; mod anatomy; mod motion; mod edit; mod direction; mod features; mod dataset; mod quality;
pub use base::{Error,Result,Warning};
