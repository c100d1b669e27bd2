use rotfeat_core::base::Result;
use rotfeat_core::base::words::count;

use super::console::Console;
use super::table::group_lines;
use crate::commands::report::{ReportOptions, ReportResult, report};

pub(super) const EXAMPLES: &str = "\
Examples:
  rotfeat report clips/
  rotfeat report clips/ --retarget humanoid --fps 30 --ground
  rotfeat report features/
  rotfeat report results.npy -o samples.html
  rotfeat report clips/ --direction features/ --animate all";

pub(super) fn run(options: &ReportOptions, console: &Console) -> Result<()> {
    let result = report(options, console)?;
    console.summary(&result, || lines(&result));
    Ok(())
}

fn lines(result: &ReportResult) -> Vec<String> {
    let Some(output) = &result.output else { return Vec::new() };
    let animated = match result.animated {
        _ if result.clips == 0 => "so the page lists only the files that failed".into(),
        all if all == result.clips => "with animation".into(),
        some => format!("the worst {some} with animation; --animate changes that"),
    };
    let mut lines = vec![format!("{}, {animated}", count(result.clips, "clip"))];
    lines.extend(group_lines(&result.groups, result.margin_deg, 6));
    lines.push(format!("output: {output} ({:.2} MB)", result.bytes as f64 / 1e6));
    lines
}
