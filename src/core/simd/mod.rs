//! Maths on sixteen frames at once, one in each lane, with the instruction set chosen at run time.
//!
//! Everything generic over `S: Simd` is `#[inline(always)]`, so that it is compiled inside the
//! function that enables the instruction set. Closures in kernels need the same attribute.

mod geometry;
mod lane;
mod level;
mod transpose;
mod trig;

pub use geometry::{Quats, Vectors};
pub use lane::{Floats, LANES, Lane, frames_in_lanes};
pub use level::{dispatch, level, levels};
pub use transpose::{lanes_to_rows, rows_to_lanes};
pub(crate) use trig::sin_cos;
pub use trig::{atan2, unwound};
