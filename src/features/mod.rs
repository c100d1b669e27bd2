//! The columns of a dataset: their catalogue, the kernels that fill them, and the way back.

mod blocks;
mod catalogue;
mod columns;
mod extractor;
mod kernel;
mod options;
mod record_batch;
pub(crate) mod restore;
mod selection;

pub(crate) use catalogue::meaning_of;
pub(crate) use columns::{Column, schema};
pub(crate) use extractor::Extractor;
pub(crate) use kernel::Block;
pub use options::{Extra, FeatureOptions, FeatureSet};
