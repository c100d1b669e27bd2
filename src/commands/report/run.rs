//! The steps of `report`, and its result.

use std::path::Path;

use rotfeat_core::base::{Error, Result, Warning};
use rotfeat_formats::format_of;
use rotfeat_frames::stored;
use serde::Serialize;

use super::contents::Contents;
use super::options::ReportOptions;
use super::{from_clips, from_dataset};
use crate::batch::{Clearances, Failure, Progress};
use crate::commands::outcome::{Notices, Outcome};
use crate::dataset::{own_files, plan_file};
use crate::output::{clear_leftovers, is_vacant, temporary_stem, write_whole};

#[derive(Serialize)]
pub(crate) struct ReportResult {
    /// `None` if there was nothing to show.
    pub output: Option<String>,
    pub bytes: usize,
    pub clips: usize,
    pub animated: usize,
    pub groups: Vec<stored::Group>,
    warnings: Vec<Warning>,
    errors: Vec<Failure>,
    #[serde(skip)]
    pub margin_deg: f64,
    #[serde(skip)]
    clearances: Vec<Clearances>,
}

impl Outcome for ReportResult {
    fn notices(&self) -> Notices {
        Notices::of_clearances(&self.clearances, &self.warnings, &self.errors)
    }
}

pub(crate) fn report(options: &ReportOptions, progress: &dyn Progress) -> Result<ReportResult> {
    let output = options.output.as_deref().unwrap_or("report.html".as_ref());
    check_output(output)?;
    let listing = if from_dataset::is_named_by(&options.paths) {
        from_dataset::list(options, progress)?
    } else {
        from_clips::list(options, progress)?
    };
    let contents = Contents::new(&listing, options)?;
    // A page of nothing but broken files is worth having, but not in place of an earlier page.
    let has_broken_file = listing.failures.iter().any(|failure| Path::new(&failure.path).is_file());
    let is_wanted = !listing.entries.is_empty() || (has_broken_file && is_vacant(output));
    let page = is_wanted.then(|| rotfeat_report::to_html(&contents));
    page.iter().try_for_each(|page| write_whole(output, page.as_bytes()))?;
    clear_leftovers(output.parent().unwrap_or(output), 0, Some(&[temporary_stem(output)].into()));
    Ok(ReportResult {
        output: page.as_ref().map(|_| output.display().to_string()),
        bytes: page.map_or(0, |page| page.len()),
        clips: listing.entries.len(),
        animated: contents.animated(),
        groups: plan_file::to_stored(&listing.plan).groups,
        margin_deg: listing.plan.margin_deg,
        warnings: listing.warnings,
        errors: listing.failures,
        clearances: listing.entries.into_iter().map(|entry| entry.clearances).collect(),
    })
}

/// `report -o clips/*.bvh` is an easy slip, and would put the page in place of the first clip.
fn check_output(path: &Path) -> Result<()> {
    let is_parquet =
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("parquet"));
    let is_data = is_parquet || format_of(path).is_some();
    if is_data || (path.exists() && !path.is_file()) {
        let error = Error::new(
            "the report cannot be written here; pass -o a file name such as report.html",
        );
        return Err(error.in_file(path).wrong_call());
    }
    let is_ours = |page: String| page.contains("<title>rotfeat report</title>");
    if is_vacant(path) || std::fs::read_to_string(path).is_ok_and(is_ours) {
        Ok(())
    } else {
        Err(own_files::not_ours(path).wrong_call())
    }
}
