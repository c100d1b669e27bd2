//! Turns motion capture into training data: continuous rotations, and features that do not
//! depend on where a character is or which way it is heading.
//!
//! This is the library behind the `rotfeat` command, whose manual gives the conventions and the
//! columns. The world is right-handed with Y up, and angles are radians unless a name ends in `_deg`.
//!
//! ```
//! use rotfeat::{Clip, Direction, FeatureOptions, Motion, ReadOptions};
//!
//! let clip = Clip::read("assets/backflip.bvh")?;
//! let motion = Motion::new(&clip, &ReadOptions::default())?;
//!
//! // In a backflip the character faces straight up, so facing cannot serve.
//! let direction = Direction::choose([&motion], 20.0);
//! assert_eq!(direction, Direction::LATERAL);
//!
//! let batch = motion.features("backflip", direction, &FeatureOptions::default())?;
//! assert_eq!(batch.num_rows(), motion.frames());
//! assert!(batch.column_by_name("dim_joint_pos").is_some());
//! # Ok::<(), rotfeat::Error>(())
//! ```
//!
//! [`Motion::read`] and [`run`] take the command's own [`Options`], and so do all that it does.
//! The manual's page on Rust has an example that retargets a clip and extracts a dataset.

#![warn(missing_docs)]

// Each module uses only those above it.
pub mod rotation;

mod output;

mod dataset;

mod recipe;

mod batch;

mod writers;

mod commands;

mod cli;

#[doc(hidden)]
pub mod bindings;

mod library;

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct ManualPage;

/// The Arrow crate whose `RecordBatch` [`Motion::features`] returns.
pub use arrow_array;
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use commands::Answer;
pub use library::{Clip, Direction, Motion, Options, run};
pub use rotfeat_core::anatomy::ReadOptions;
pub use rotfeat_core::base::{Error, Result, Warning};
pub use rotfeat_core::clip::{Axis, Positions};
pub use rotfeat_core::features::{Extra, FeatureOptions, FeatureSet};
