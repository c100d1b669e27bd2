use rotfeat_core::base::Result;
use rotfeat_core::base::words::{count, figure, list, name_of};

use super::console::Console;
use super::table::{despiked, passed_over, pruned};
use crate::commands::restore::{RestoreOptions, RestoreResult, RestoredClip, restore};

pub(super) const EXAMPLES: &str = "\
Examples:
  rotfeat restore features/
  rotfeat restore predictions.parquet --like features/frames/walk.parquet
  rotfeat restore features/ --from positions --features dim -o solved/";

pub(super) fn run(options: &RestoreOptions, console: &Console) -> Result<()> {
    let result = restore(options, console)?;
    console.summary(&result, || lines(&result));
    Ok(())
}

fn lines(result: &RestoreResult) -> Vec<String> {
    let failed =
        if result.failed == 0 { String::new() } else { format!(", {} failed", result.failed) };
    let (clips, frames) = (count(result.written, "clip"), count(result.frames, "frame"));
    let mut lines = vec![format!("{clips}, {frames} restored{failed}")];
    for RestoredClip { read: clip, .. } in &result.clips {
        let used = format!("from {}: {}", name_of(&clip.from), clip.columns.join(", "));
        let unused = (clip.is_prediction && !clip.unused_columns.is_empty())
            .then(|| format!("not used: {}", list(&clip.unused_columns, 12)));
        for line in [used].into_iter().chain(unused) {
            lines.extend((!lines.contains(&line)).then_some(line));
        }
    }
    lines.extend(residual(&result.clips));
    lines.extend(passed_over(0, 0, 0, result.not_in_cuts));
    lines.extend(despiked(result.despiked));
    lines.extend(pruned(result.pruned));
    if result.written > 0 {
        lines.push(format!("output: {}", result.output));
        lines.extend(result.advice.iter().cloned());
    }
    lines
}

fn residual(done: &[RestoredClip]) -> Option<String> {
    let solved = || done.iter().filter_map(|clip| Some((&clip.written, clip.read.residual?)));
    let (worst, residual) =
        solved().max_by(|a, b| (a.1.max / a.1.body_size).total_cmp(&(b.1.max / b.1.body_size)))?;
    let frames: usize = solved().map(|(clip, _)| clip.frames).sum();
    let mean = solved().map(|(clip, residual)| residual.mean * clip.frames as f64).sum::<f64>()
        / frames as f64;
    let (max, percent) = (figure(residual.max), figure(100.0 * residual.max / residual.body_size));
    Some(format!(
        "residual: mean {}, max {max} ({percent}% of the body's size, in {})",
        figure(mean),
        worst.clip
    ))
}
