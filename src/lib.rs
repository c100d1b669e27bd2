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

// Each module uses only those above it.
mod base;

mod stored;

mod simd;

pub mod rotation;

mod clip;

mod kinematics;

mod formats;

mod rig;

mod anatomy;

mod motion;

mod edit;

mod direction;

mod features;

mod dataset;

mod quality;

mod batch;

mod report;

mod commands;

mod cli;

#[doc(hidden)]
pub mod bindings;

pub use anatomy::ReadOptions;
/// The Arrow crate whose `RecordBatch` [`Motion::features`] returns.
pub use arrow_array;
pub use base::{Error, Result, Warning};
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use clip::{Axis, Clip, Positions};
pub use direction::Direction;
pub use features::{Extra, FeatureOptions, FeatureSet};
pub use motion::Motion;
