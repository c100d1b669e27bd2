//! Judging motions: faults within one, and the error between two.

pub mod compare;
pub mod faults;
