//! The options that say how clips are read, edited and turned into features.
//!
//! Each is declared once, as a field. clap makes a flag of it, and serde makes it a keyword in
//! Python and Rust, a key of a dataset's footer, and something that `--like` carries over.
//! `None` stands for the default.

mod columns;
mod directions;
mod input;
mod keywords;
mod labels;
mod splits;
mod stored;
mod values;
mod whole;

pub(crate) use directions::DirectionOptions;
pub(crate) use input::{InputOptions, ReadingOptions, TrimOptions};
pub use keywords::Keywords;
pub(crate) use labels::LabelOptions;
pub(crate) use splits::SplitOptions;
pub(crate) use stored::PINNED_FILES;
pub(crate) use values::{AutoOr, one_of, parsed};
pub(crate) use whole::Recipe;
