//! What every other module needs: errors, warnings, wording, hashing and ordered parallel work.

mod error;
pub mod hash;
mod numbers;
mod one_entry_cache;
pub mod options;
pub mod parallel;
mod warning;
pub mod words;

pub use error::{Error, Result};
pub use numbers::{extend_widened, first_beyond_f32, median, round_to};
pub(crate) use numbers::{quantile, sort_key};
pub use one_entry_cache::OneEntryCache;
pub use warning::{Code, Warning};
