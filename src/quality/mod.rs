//! Judging motions: faults within one, and the error between two.

pub(crate) mod compare;
pub(crate) mod faults;
