//! The options of `report`, its steps, and its result.

use std::path::{Path, PathBuf};

use rotfeat_core::base::options::FilePath;
use rotfeat_core::base::{Error, Result, Warning};
use rotfeat_formats::format_of;
use rotfeat_frames::stored;
use serde::{Deserialize, Serialize};

use super::contents::{Animate, Report};
use crate::batch::{Clearances, Failure, Progress, Survey};
use crate::commands::clips::{ClipOptions, Setup};
use crate::commands::outcome::{Notices, Outcome};
use crate::dataset::{own_files, plan_file};
use crate::output::{clear_leftovers, is_vacant, temporary_stem, write_whole};
use crate::recipe::parsed;

#[derive(Debug, Clone, clap::Args, Deserialize)]
pub(crate) struct ReportOptions {
    /// BVH, AMC, glTF or FBX files, folders of them, or patterns
    #[arg(required = true, value_name = "PATH")]
    #[serde(skip)]
    pub paths: Vec<PathBuf>,
    /// The page to write [default: report.html]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<FilePath>,
    /// How many clips to animate, the worst first; auto takes what fits in 7 MB [default: auto]
    #[arg(long, value_name = "auto|all|N")]
    #[serde(deserialize_with = "parsed")]
    pub animate: Option<Animate>,
    #[command(flatten)]
    pub clips: ClipOptions,
}

#[derive(Serialize)]
pub(crate) struct ReportResult {
    /// `None` if there was no clip to show.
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
    let Setup { files, pipeline, directions } = options.clips.resolve(&options.paths)?;
    let (mut survey, details) = Survey::with_details(&files, &pipeline, progress)?;
    let measured = survey.measure_clearances(&directions, &pipeline);
    let animate = options.animate.unwrap_or(Animate::AsManyAsFit);
    let report = Report::new(&survey, &details, &measured, &pipeline, directions.mirror, animate)?;
    // With no clip to show, an earlier page is worth more than an empty one.
    let page =
        (!survey.clips.is_empty()).then(|| rotfeat_report::to_html(&serde_json::json!(report)));
    page.iter().try_for_each(|page| write_whole(output, page.as_bytes()))?;
    clear_leftovers(output.parent().unwrap_or(output), 0, Some(&[temporary_stem(output)].into()));
    Ok(ReportResult {
        output: page.as_ref().map(|_| output.display().to_string()),
        bytes: page.map_or(0, |page| page.len()),
        clips: survey.clips.len(),
        animated: report.animated(),
        groups: plan_file::to_stored(&measured.plan).groups,
        margin_deg: measured.plan.margin_deg,
        warnings: measured.warnings,
        errors: survey.failures,
        clearances: measured.clips,
    })
}

/// `report -o clips/*.bvh` is an easy slip, and would put the page in place of the first clip.
fn check_output(path: &Path) -> Result<()> {
    let is_parquet =
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("parquet"));
    let is_data = is_parquet || format_of(path).is_some();
    if is_data || (path.exists() && !path.is_file()) {
        let error = Error::new("a page cannot go here; give -o a name such as report.html");
        return Err(error.in_file(path).wrong_call());
    }
    let is_ours = |page: String| page.contains("<title>rotfeat report</title>");
    if is_vacant(path) || std::fs::read_to_string(path).is_ok_and(is_ours) {
        Ok(())
    } else {
        Err(own_files::not_ours(path).wrong_call())
    }
}
