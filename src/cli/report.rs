use std::path::{Path, PathBuf};

use serde_json::json;

use super::console::{Console, failures_json};
use super::flags::Clips;
use super::table::group_lines;
use crate::base::words::count;
use crate::base::{Error, Result};
use crate::batch::inspect;
use crate::dataset::write_whole;
use crate::report::{Animate, Report};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rotfeat report clips/
  rotfeat report clips/flip.bvh -o flip.html
  rotfeat report clips/ --direction features/ --animate all")]
pub(super) struct Args {
    /// BVH files, folders of them, or patterns
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The page to write
    #[arg(short, long, value_name = "FILE", default_value = "report.html")]
    output: PathBuf,
    /// How many clips to animate, the worst first; auto takes what fits in 7 MB
    #[arg(long, value_name = "auto|all|N", default_value = "auto", value_parser = animate)]
    animate: Animate,
    #[command(flatten)]
    clips: Clips,
}

fn animate(text: &str) -> Result<Animate, &'static str> {
    match text {
        "auto" => Ok(Animate::AsManyAsFit),
        "all" => Ok(Animate::Worst(usize::MAX)),
        _ => text.parse().map(Animate::Worst).map_err(|_| "expected auto, all, or a number"),
    }
}

/// `report -o clips/*.bvh` is an easy slip, and would put the page in place of the first clip.
fn check_output(path: &Path) -> Result<()> {
    let is_data = path.extension().is_some_and(|extension| {
        ["bvh", "parquet"].iter().any(|data| extension.eq_ignore_ascii_case(data))
    });
    if is_data || (path.exists() && !path.is_file()) {
        let error = Error::new("a page cannot go here; give -o a name such as report.html");
        return Err(error.in_file(path).wrong_call());
    }
    Ok(())
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    check_output(&args.output)?;
    let setup = args.clips.setup(&args.paths, console.general)?;
    let mut survey = inspect::clips(&setup.found, &setup.reading, console)?;
    let report = survey.measure_clearances(&setup.settings, console.general.strict);
    console.warnings(report.clip_warnings(), &report.warnings);
    console.failures(&survey.failures);

    let built = Report::new(&survey, &report, setup.settings.mirror, args.animate)?;
    let (clips, animated) = (survey.clips.len(), built.animated());
    // With no clip to show, an earlier page is worth more than an empty one.
    let page = (clips > 0).then(|| built.to_html());
    page.iter().try_for_each(|page| write_whole(&args.output, page.as_bytes()))?;
    let json = || {
        json!({
            "output": page.as_ref().map(|_| args.output.display().to_string()),
            "bytes": page.as_ref().map_or(0, String::len),
            "clips": clips,
            "animated": animated,
            "groups": crate::dataset::plan_file::to_stored(&report.plan).groups,
            "warnings": report.warnings,
            "errors": failures_json(&survey.failures),
        })
    };
    console.summary(json, || {
        let Some(page) = &page else { return Vec::new() };
        let animated = match animated == clips {
            true => "with animation".into(),
            false => format!("the worst {animated} with animation; --animate changes that"),
        };
        let mut lines = vec![format!("{}, {animated}", count(clips, "clip"))];
        lines.extend(group_lines(&report.plan, 6));
        let megabytes = page.len() as f64 / 1e6;
        lines.push(format!("output: {} ({megabytes:.2} MB)", args.output.display()));
        lines
    });
    Ok(())
}
