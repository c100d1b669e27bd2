//! One HTML page of a run's clips and their directions.

mod contents;
mod run;

pub(crate) use run::{ReportOptions, ReportResult, report};
