use std::path::PathBuf;

use rotfeat_core::base::Result;
use rotfeat_core::base::words::{count, figure, list, name_of};
use rotfeat_core::features::FeatureSet;
use rotfeat_core::features::restore::Method;
use rotfeat_core::rotation::Representation;

use super::console::Console;
use super::flags::one_of;
use crate::commands::restore::{
    RestoreOptions, RestoreResult, RestoredClip, RestoredFormat, restore,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rotfeat restore features/
  rotfeat restore predictions.parquet --like features/frames/walk.parquet
  rotfeat restore features/ --from positions --features dim -o solved/")]
pub(super) struct Args {
    /// A dataset, frames files, or Parquet files of predictions
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The folder for the files [default: restored]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The format to write [default: bvh]
    #[arg(long, value_name = "FORMAT", value_parser = one_of::<RestoredFormat>())]
    to: Option<RestoredFormat>,
    /// rotations: the root's path, heading and rotations as stored; velocities: integrate the path
    /// and heading; positions: solve the rotations too. By default the first that the file allows
    #[arg(long, value_name = "SOURCE", hide_possible_values = true, value_parser = one_of::<Method>())]
    from: Option<Method>,
    /// The feature set to read; by default dim, else gf, else steady, else dif
    #[arg(long, value_name = "SET", value_parser = one_of::<FeatureSet>())]
    features: Option<FeatureSet>,
    /// The representation to read; by default the best that is there
    #[arg(long, value_name = "R", value_parser = one_of::<Representation>())]
    rotations: Option<Representation>,
    /// The frames file whose footer describes the predictions; or a dataset, to give each clip its own
    #[arg(long, value_name = "FILE|DATASET")]
    like: Option<PathBuf>,
    /// Overwrite files that restore did not write
    #[arg(long)]
    force: bool,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let Args { paths, output, to, from, features, rotations, like, force } = args;
    let strict = console.general.strict;
    let options =
        RestoreOptions { paths, output, to, from, features, rotations, like, strict, force };
    let result = restore(&options, console)?;
    console.summary(&result, || lines(&result));
    Ok(())
}

fn lines(result: &RestoreResult) -> Vec<String> {
    let failed =
        if result.failed == 0 { String::new() } else { format!(", {} failed", result.failed) };
    let (clips, frames) = (count(result.written, "clip"), count(result.frames, "frame"));
    let mut lines = vec![format!("{clips}, {frames} restored{failed}")];
    for clip in &result.clips {
        let used = format!("from {}: {}", name_of(&clip.from), clip.columns.join(", "));
        let unused = (clip.is_prediction && !clip.unused_columns.is_empty())
            .then(|| format!("not used: {}", list(&clip.unused_columns, 12)));
        for line in [used].into_iter().chain(unused) {
            lines.extend((!lines.contains(&line)).then_some(line));
        }
    }
    lines.extend(residual(&result.clips));
    lines.extend((result.written > 0).then(|| format!("output: {}", result.output)));
    lines
}

fn residual(done: &[RestoredClip]) -> Option<String> {
    let solved = || done.iter().filter_map(|clip| Some((clip, clip.residual?)));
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
