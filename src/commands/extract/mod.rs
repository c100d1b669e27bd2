//! The main job: clips to a dataset.

mod cautions;
mod options;
mod result;
mod run;
mod settings;
mod stale;
mod writer;

pub(crate) use options::{ExtractOptions, Shard};
pub(crate) use result::ExtractResult;
pub(crate) use run::extract;
