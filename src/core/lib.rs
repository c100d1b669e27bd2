//! The mathematics of rotfeat: rotations, rigs, motions, edits, directions and feature kernels.
//!
//! This crate is an inner part of `rotfeat`. Nothing in it is promised, and any release may change
//! it. Depend on `rotfeat` instead.

// Each module uses only those above it.
pub mod base;

pub mod simd;

pub mod rotation;

pub mod clip;

pub mod kinematics;

pub mod rig;

pub mod anatomy;

pub mod motion;

pub mod edit;

pub mod direction;

pub mod features;

pub mod quality;

#[cfg(test)]
mod fixture;
