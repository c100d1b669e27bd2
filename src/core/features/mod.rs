//! The columns of a dataset: their catalogue, the kernels that fill them, and the way back.

mod blocks;
mod catalogue;
mod columns;
mod extractor;
mod kernel;
mod options;
pub mod restore;
mod selection;

pub use catalogue::meaning_of;
pub use columns::Column;
pub use extractor::Extractor;
pub use kernel::Block;
pub use options::{Extra, FeatureOptions, FeatureSet};
