use std::path::PathBuf;

use serde_json::json;

use super::console::{Console, failures_json};
use super::flags::{REPRESENTATIONS, SETS, one_of};
use super::table::figure;
use crate::base::Result;
use crate::base::words::{count, name_of};
use crate::batch::restore::{Done, Job};
use crate::features::FeatureSet;
use crate::features::restore::{Method, RecipeRequest};
use crate::rotation::Representation;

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
    /// The folder for the BVH files
    #[arg(short, long, value_name = "DIR", default_value = "restored")]
    output: PathBuf,
    /// rotations: the root's path, heading and rotations as stored; velocities: integrate the path
    /// and heading; positions: solve the rotations too [default: the first that the file allows]
    #[arg(long, value_name = "SOURCE", hide_possible_values = true, value_parser = one_of::<Method>(&["rotations", "velocities", "positions"]))]
    from: Option<Method>,
    /// The feature set to read [default: dim, else gf, else dif]
    #[arg(long, value_name = "SET", value_parser = one_of::<FeatureSet>(SETS))]
    features: Option<FeatureSet>,
    /// The representation to read [default: the best that is there]
    #[arg(long, value_name = "R", value_parser = one_of::<Representation>(REPRESENTATIONS))]
    rotations: Option<Representation>,
    /// The frames file whose footer describes predictions that have none
    #[arg(long, value_name = "FILE")]
    like: Option<PathBuf>,
    /// Overwrite BVH files that restore did not write
    #[arg(long)]
    force: bool,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let request =
        RecipeRequest { method: args.from, set: args.features, representation: args.rotations };
    let job = Job {
        output: args.output,
        request,
        like: args.like,
        strict: console.general.strict,
        force: args.force,
    };
    let (done, failures) = job.run(&args.paths, console)?;
    console.warnings(
        done.iter()
            .flat_map(|clip| clip.warnings.iter().map(|warning| (clip.file.clone(), warning))),
        &[],
    );
    console.failures(&failures);
    let frames: usize = done.iter().map(|clip| clip.frames).sum();
    let json = || {
        json!({
            "written": done.len(), "failed": failures.len(), "frames": frames, "output": job.output.display().to_string(),
            "clips": done, "errors": failures_json(&failures),
        })
    };
    console.summary(json, || {
        let failed = if failures.is_empty() {
            String::new()
        } else {
            format!(", {} failed", failures.len())
        };
        let mut lines = vec![format!(
            "{}, {} restored{failed}",
            count(done.len(), "clip"),
            count(frames, "frame")
        )];
        for line in done
            .iter()
            .map(|clip| format!("from {}: {}", name_of(&clip.from), clip.columns.join(", ")))
        {
            lines.extend((!lines.contains(&line)).then_some(line));
        }
        lines.extend(residual(&done));
        lines.extend((!done.is_empty()).then(|| format!("output: {}", job.output.display())));
        lines
    });
    Ok(())
}

fn residual(done: &[Done]) -> Option<String> {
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
