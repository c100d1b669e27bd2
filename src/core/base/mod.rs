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
pub(crate) use numbers::quantile;
pub(crate) use numbers::sort_key;
pub use numbers::{median, round_to};
pub use one_entry_cache::OneEntryCache;
pub use warning::Code;
pub use warning::Warning;
