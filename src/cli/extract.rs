use std::path::PathBuf;

use serde_json::{Value, json};

use super::console::Console;
use super::flags::{Clips, REPRESENTATIONS, SETS, number_in, one_of, three_numbers};
use super::table::{duration, group_lines};
use crate::base::Result;
use crate::base::words::{count, list};
use crate::batch::extract::{Content, Done, Job, Outcome, Shard};
use crate::batch::survey::SurveyedClip;
use crate::clip::Positions;
use crate::clip::{Axis, limits};
use crate::dataset::{Compression, SplitBy, SplitShares, frames_path};
use crate::direction::Direction;
use crate::features::{Extra, FeatureOptions, FeatureSet};
use crate::rotation::Representation;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rotfeat extract clips/*.bvh
  rotfeat extract clips/ -o train --fps 60 --mirror --split 80,10,10 --with contacts
  rotfeat extract clips/ --features dim --rotations 6d --exclude-joints '*Thumb*,*Index*'
  rotfeat extract new-clips/ -o test --direction train/")]
pub(super) struct Args {
    /// BVH files, folders of them, or patterns
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The dataset's folder
    #[arg(short, long, value_name = "DIR", default_value = "features")]
    output: PathBuf,
    /// The feature sets: global, facing-invariant, motion-direction-invariant
    #[arg(long, value_name = "SET,...", value_delimiter = ',', default_value = "gf,dif,dim", value_parser = one_of::<FeatureSet>(SETS))]
    features: Vec<FeatureSet>,
    /// The representations of each rotation
    #[arg(long, value_name = "R,...", value_delimiter = ',', default_value = "6d,5d,quat", value_parser = one_of::<Representation>(REPRESENTATIONS))]
    rotations: Vec<Representation>,
    /// Further columns
    #[arg(long, value_name = "EXTRA,...", value_delimiter = ',', value_parser = one_of::<Extra>(&["end-sites", "links", "contacts"]))]
    with: Vec<Extra>,
    /// The joints that the arrays cover, by name or pattern [default: all]
    #[arg(long, value_name = "PATTERN,...", value_delimiter = ',')]
    joints: Vec<String>,
    /// Joints to leave out of the arrays; they still take part in kinematics
    #[arg(long, value_name = "PATTERN,...", value_delimiter = ',')]
    exclude_joints: Vec<String>,
    /// The joints for contacts [default: each leg's ankle and toe]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    feet: Vec<String>,
    /// Resample to this frame rate
    #[arg(long, value_name = "N", value_parser = number_in(limits::FPS))]
    fps: Option<f64>,
    /// Multiply every length; 0.056444 turns CMU's units into metres
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = number_in(1e-12..=1e12))]
    scale: f64,
    /// Percentages of clips for train, val and test
    #[arg(long, value_name = "TRAIN,VAL,TEST", default_value = "100,0,0", value_parser = shares)]
    split: SplitShares,
    /// What places a clip in a split: its file's name, or its folder's
    #[arg(long, value_name = "BY", default_value = "name", value_parser = one_of::<SplitBy>(&["name", "folder"]))]
    split_by: SplitBy,
    /// Smaller files that take longer to write
    #[arg(long, value_name = "CODEC", default_value = "none", value_parser = one_of::<Compression>(&["none", "zstd"]))]
    compress: Compression,
    /// Do only share K of 1..N; a last run without it writes the index
    #[arg(long, value_name = "K/N", value_parser = shard)]
    shard: Option<Shard>,
    /// Redo clips that have not changed
    #[arg(long)]
    force: bool,
    /// Delete frames files of earlier runs that are not part of this one
    #[arg(long)]
    prune: bool,
    #[command(flatten)]
    clips: Clips,
}

fn shares(text: &str) -> Result<SplitShares, &'static str> {
    let valid = |shares: &[f64; 3]| {
        shares.iter().all(|share| *share >= 0.0)
            && (shares.iter().sum::<f64>() - 100.0).abs() < 1e-6
    };
    three_numbers(text)
        .filter(valid)
        .map(SplitShares)
        .ok_or("expected three percentages that add up to 100, such as 80,10,10")
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let parsed = text.split_once('/').and_then(|(number, count)| {
        Some(Shard { number: number.parse().ok()?, count: count.parse().ok()? })
    });
    parsed
        .filter(|shard| (1..=shard.count).contains(&shard.number))
        .ok_or("expected K/N with K from 1 to N, such as 2/8")
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let Args { features, rotations, with, joints, exclude_joints, feet, .. } = args;
    let setup = args.clips.setup(&args.paths, console.general)?;
    let job = Job {
        output: args.output,
        content: Content {
            read: setup.reading.options,
            features: FeatureOptions { features, rotations, with, joints, exclude_joints, feet }
                .normalised(),
            scale: args.scale,
            fps: args.fps,
            compress: args.compress,
            margin_deg: setup.settings.margin_deg(),
        },
        settings: setup.settings,
        plan_path: setup.plan_path,
        shares: args.split,
        split_by: args.split_by,
        shard: args.shard,
        strict: console.general.strict,
        force: args.force,
        prune: args.prune,
    };
    let outcome = job.run(&setup.found, console)?;
    let warnings = console.warnings(
        Vec::from_iter(clip_warnings(&outcome.done))
            .iter()
            .map(|(place, warning)| (place.clone(), warning)),
        &outcome.warnings,
    );
    console.failures(&outcome.failures);
    if let Err(error) = &outcome.published {
        console.error(error);
    }
    console.summary(|| to_json(&job, &outcome), || summary(&job, &outcome, warnings));
    Ok(())
}

/// A mirrored copy repeats its original's warnings, but for its own clearance.
fn clip_warnings(done: &[Done]) -> impl Iterator<Item = (String, crate::Warning)> {
    done.iter().flat_map(|Done { path, entry, .. }| {
        let place =
            format!("{}{}", path.display(), if entry.mirrored { " (mirrored)" } else { "" });
        let own = entry
            .warnings
            .iter()
            .map(crate::Warning::from)
            .filter(|warning| !entry.mirrored || warning.is(crate::base::Code::LowClearance));
        own.map(move |warning| (place.clone(), warning))
    })
}

fn to_json(job: &Job, outcome: &Outcome) -> Value {
    let done = outcome.done.iter().map(|Done { path, entry, written }| {
        json!({
            "clip": entry.clip, "path": path.display().to_string(), "status": if *written { "written" } else { "unchanged" },
            "file": frames_path(&entry.clip), "frames": entry.frames, "group": entry.group,
            "clearance_deg": entry.clearance_deg, "split": entry.split, "warnings": entry.warnings, "error": null,
        })
    });
    let failed = outcome.failures.iter().map(|failure| {
        json!({
            "clip": failure.clip, "path": failure.path.display().to_string(), "status": "failed",
            "warnings": [], "error": failure.error.to_string(),
        })
    });
    let mut clips: Vec<Value> = done.chain(failed).collect();
    clips.sort_by(|a, b| a["clip"].as_str().cmp(&b["clip"].as_str()));
    let written = outcome.done.iter().filter(|done| done.written).count();
    json!({
        "written": written, "unchanged": outcome.done.len() - written, "failed": outcome.failures.len(),
        "frames": outcome.done.iter().map(|done| done.entry.frames).sum::<usize>(),
        "pruned": outcome.pruned, "output": job.output.display().to_string(), "indexed": matches!(outcome.published, Ok(true)),
        "groups": crate::dataset::plan_file::to_stored(&outcome.plan).groups, "warnings": outcome.warnings, "clips": clips,
    })
}

fn summary(job: &Job, outcome: &Outcome, warnings: usize) -> Vec<String> {
    let Outcome { done, failures, plan, survey, pruned, .. } = outcome;
    let written = done.iter().filter(|done| done.written).count();
    let counts = [
        (written, "written"),
        (done.len() - written, "unchanged"),
        (failures.len(), "failed"),
        (*pruned, "pruned"),
    ];
    let counts = counts
        .iter()
        .filter(|(number, label)| *number > 0 || *label == "written")
        .map(|(number, label)| format!("{number} {label}"));
    let mut lines = vec![format!(
        "{}, {} ({}): {}, {}",
        count(done.len(), "clip"),
        count(done.iter().map(|done| done.entry.frames).sum(), "frame"),
        duration(
            done.iter()
                .map(|done| done.entry.frames as f64 / done.entry.fps)
                .fold(0.0, |sum, seconds| sum + seconds)
        ),
        list(counts, 4),
        count(warnings, "warning"),
    )];
    if done.is_empty() {
        return lines;
    }
    lines.extend(assumptions(&survey.clips, job));
    lines.extend(group_lines(plan, 6));
    let facing_fails: Vec<&str> = (survey.clips.iter())
        .filter(|clip| {
            job.writes(FeatureSet::Dif) && clip.clearance_deg(Direction::FACING) < plan.margin_deg
        })
        .map(|clip| clip.input.id.as_str())
        .collect();
    if !facing_fails.is_empty() {
        let (clips, names) = (count(facing_fails.len(), "clip"), list(facing_fails, 3));
        lines.push(format!(
            "dif: facing fails on {clips} ({names}), so dif features may jump there; train on dim"
        ));
    }
    lines.push(match job.shard {
        Some(Shard { number, count }) => format!(
            "output: {} (shard {number} of {count}; a last run without --shard writes the index)",
            job.output.display()
        ),
        None => format!("output: {}", job.output.display()),
    });
    lines
}

/// The automatic choices that were not the plain ones.
fn assumptions(clips: &[SurveyedClip<()>], job: &Job) -> Option<String> {
    let given = &job.content.read;
    let share = |is_auto: bool, holds: &dyn Fn(&crate::anatomy::Anatomy) -> bool| {
        clips.iter().filter(|clip| is_auto && holds(&clip.anatomy)).count()
    };
    let kinds = [
        (
            "a leading rest pose (dropped)",
            share(given.skip_frames.is_none(), &|found| found.skipped_frames.value > 0),
        ),
        ("a vertical other than y", share(given.up.is_none(), &|found| found.up.value != Axis::Y)),
        (
            "a reference node above the root",
            share(given.root.is_none(), &|found| found.root.value > 0),
        ),
        (
            "positions that add to OFFSET",
            share(given.positions.is_none(), &|found| found.positions.value == Positions::Add),
        ),
        (
            "names in a legacy encoding",
            clips.iter().filter(|clip| !clip.encoding.starts_with("UTF")).count(),
        ),
    ];
    let found = list(
        kinds
            .iter()
            .filter(|(_, clips)| *clips > 0)
            .map(|(what, clips)| format!("{what} in {}", count(*clips, "clip"))),
        5,
    );
    (!found.is_empty()).then(|| format!("found: {found}; see rotfeat inspect"))
}
