//! Each command as one function, from its options to a result that is also its JSON.
//!
//! Defaults, the checks of the options and the choice of warnings are all here, so that a face such
//! as the command line has only to parse and print.

mod by_name;
pub(crate) mod choose_direction;
mod clips;
pub(crate) mod compare;
pub(crate) mod convert;
pub(crate) mod extract;
pub(crate) mod inspect;
pub(crate) mod inspect_character;
pub(crate) mod inspect_dataset;
mod outcome;
pub(crate) mod report;
pub(crate) mod restore;

pub use by_name::Answer;
pub(crate) use by_name::{extract_with, run_by_name};
pub(crate) use outcome::{Notices, Outcome};
