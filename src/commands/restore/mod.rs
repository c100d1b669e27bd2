//! The way back: from a dataset or a model's predictions to files of motion.

pub(crate) mod inputs;
mod labels;
mod options;
mod result;
mod run;

pub(crate) use options::RestoreOptions;
pub(crate) use result::{RestoreResult, RestoredClip};
pub(crate) use run::restore;
