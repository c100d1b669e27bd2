//! One HTML page in which to look at a run's clips, or at a dataset.

mod animations;
mod contents;
mod cuts_of_old;
mod dataset_tables;
mod from_clips;
mod from_dataset;
mod listing;
mod options;
mod run;
mod stored_clip;

pub(crate) use options::ReportOptions;
pub(crate) use run::{ReportResult, report};
