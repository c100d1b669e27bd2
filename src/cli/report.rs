use std::path::PathBuf;

use rotfeat_core::base::Result;
use rotfeat_core::base::words::count;

use super::console::Console;
use super::flags::ClipFlags;
use super::table::group_lines;
use crate::commands::report::{ReportOptions, ReportResult, report};
use crate::report::Animate;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rotfeat report clips/
  rotfeat report clips/flip.bvh -o flip.html
  rotfeat report clips/ --direction features/ --animate all")]
pub(super) struct Args {
    /// BVH, AMC, glTF or FBX files, folders of them, or patterns
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The page to write [default: report.html]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How many clips to animate, the worst first; auto takes what fits in 7 MB [default: auto]
    #[arg(long, value_name = "auto|all|N", value_parser = animate)]
    animate: Option<Animate>,
    #[command(flatten)]
    clips: ClipFlags,
}

fn animate(text: &str) -> Result<Animate, &'static str> {
    match text {
        "auto" => Ok(Animate::AsManyAsFit),
        "all" => Ok(Animate::Worst(usize::MAX)),
        _ => text.parse().map(Animate::Worst).map_err(|_| "expected auto, all, or a number"),
    }
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let clips = args.clips.options(args.paths, console.general);
    let result =
        report(&ReportOptions { clips, output: args.output, animate: args.animate }, console)?;
    console.summary(&result, || lines(&result));
    Ok(())
}

fn lines(result: &ReportResult) -> Vec<String> {
    let Some(output) = &result.output else { return Vec::new() };
    let animated = match result.animated {
        all if all == result.clips => "with animation".into(),
        some => format!("the worst {some} with animation; --animate changes that"),
    };
    let mut lines = vec![format!("{}, {animated}", count(result.clips, "clip"))];
    lines.extend(group_lines(&result.groups, result.margin_deg, 6));
    lines.push(format!("output: {output} ({:.2} MB)", result.bytes as f64 / 1e6));
    lines
}
