//! What every other module needs: errors, warnings, wording, hashing and ordered parallel work.

mod error;
pub(crate) mod hash;
mod numbers;
mod one_entry_cache;
pub(crate) mod parallel;
mod sort;
mod warning;
pub(crate) mod words;

pub use error::{Error, Result};
pub(crate) use numbers::{median, quantile, round_to};
pub(crate) use one_entry_cache::OneEntryCache;
pub(crate) use sort::{sort, sort_by, sort_by_key};
pub(crate) use warning::Code;
pub use warning::Warning;
