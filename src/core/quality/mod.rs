//! Judging motions: the faults and measures of one, and the error between two.

pub mod compare;
pub mod faults;
mod measures;

pub use measures::{ListedFault, Quality};
