use std::path::PathBuf;

use rotfeat_core::base::Result;
use rotfeat_core::base::words::{count, list};
use rotfeat_core::features::{Extra, FeatureSet};
use rotfeat_core::rotation::Representation;
use rotfeat_frames::Compression;

use super::console::Console;
use super::flags::{ClipFlags, EditFlags, General, one_of, shares};
use super::table::{duration, group_lines, passed_over};
use crate::commands::Outcome;
use crate::commands::extract::{ExtractOptions, ExtractResult, Shard, extract};
use crate::dataset::SplitBy;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rotfeat extract clips/*.bvh
  rotfeat extract clips/ -o train --fps 60 --mirror --split 80,10,10 --with contacts
  rotfeat extract clips/ --features dim --rotations 6d --exclude-joints '*Thumb*,*Index*'
  rotfeat extract cmu/ mixamo/ --retarget humanoid --fps 30
  rotfeat extract new-clips/ -o test --like train/")]
pub(super) struct Args {
    /// BVH, AMC, glTF or FBX files, folders of them, or patterns
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The dataset's folder [default: features]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Take the options, rigs and directions of this dataset, so that new clips suit a model trained on it
    #[arg(long, value_name = "DATASET")]
    like: Option<PathBuf>,
    /// The feature sets: global, facing-invariant, motion-direction-invariant, and with a heading that has no pole [default: gf,dif,dim]
    #[arg(long, value_name = "SET,...", value_delimiter = ',', value_parser = one_of::<FeatureSet>())]
    features: Option<Vec<FeatureSet>>,
    /// The representations of each rotation [default: 6d,5d,quat]
    #[arg(long, value_name = "R,...", value_delimiter = ',', value_parser = one_of::<Representation>())]
    rotations: Option<Vec<Representation>>,
    /// Further columns
    #[arg(long, value_name = "EXTRA,...", value_delimiter = ',', value_parser = one_of::<Extra>())]
    with: Option<Vec<Extra>>,
    /// The joints that the arrays cover, by name or pattern; by default all
    #[arg(long, value_name = "PATTERN,...", value_delimiter = ',')]
    joints: Option<Vec<String>>,
    /// Joints to leave out of the arrays; they still take part in kinematics
    #[arg(long, value_name = "PATTERN,...", value_delimiter = ',')]
    exclude_joints: Option<Vec<String>>,
    /// The joints for foot contacts; by default each leg's ankle and toe
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    feet: Option<Vec<String>>,
    /// Percentages of clips for train, val and test [default: 100,0,0]
    #[arg(long, value_name = "TRAIN,VAL,TEST", value_parser = shares)]
    split: Option<[f64; 3]>,
    /// What places a clip in a split: its file's name, or its folder's [default: name]
    #[arg(long, value_name = "BY", value_parser = one_of::<SplitBy>())]
    split_by: Option<SplitBy>,
    /// Smaller files that take longer to write [default: none]
    #[arg(long, value_name = "CODEC", value_parser = one_of::<Compression>())]
    compress: Option<Compression>,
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
    edits: EditFlags,
    #[command(flatten)]
    clips: ClipFlags,
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let parsed = text.split_once('/').and_then(|(number, count)| {
        Some(Shard { number: number.parse().ok()?, count: count.parse().ok()? })
    });
    parsed.ok_or("expected K/N, such as 2/8")
}

pub(super) fn options(args: Args, general: General) -> ExtractOptions {
    ExtractOptions {
        clips: args.clips.options(args.paths, general),
        output: args.output,
        like: args.like,
        features: args.features,
        rotations: args.rotations,
        with: args.with,
        joints: args.joints,
        exclude_joints: args.exclude_joints,
        feet: args.feet,
        edits: args.edits.options(),
        split: args.split,
        split_by: args.split_by,
        compress: args.compress,
        shard: args.shard,
        force: args.force,
        prune: args.prune,
    }
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let options = options(args, console.general);
    let result = extract(&options, console)?;
    console.summary(&result, || lines(&result, options.shard));
    Ok(())
}

fn lines(result: &ExtractResult, shard: Option<Shard>) -> Vec<String> {
    let counts =
        [(result.unchanged, "unchanged"), (result.failed, "failed"), (result.pruned, "pruned")];
    let counts = counts.into_iter().filter(|(number, _)| *number > 0);
    let counts = [(result.written, "written")].into_iter().chain(counts);
    let clips = result.written + result.unchanged;
    let mut lines = vec![format!(
        "{}, {} ({}): {}, {}",
        count(clips, "clip"),
        count(result.frames, "frame"),
        duration(result.duration_s),
        list(counts.map(|(number, label)| format!("{number} {label}")), 4),
        count(result.notices().warning_count(), "warning"),
    )];
    lines.extend(passed_over(result.hidden_folders, result.other_formats, result.not_in_cuts));
    if clips == 0 {
        return lines;
    }
    if !result.unusual_choices.is_empty() {
        let choices = result.unusual_choices.iter();
        let found =
            list(choices.map(|(what, clips)| format!("{what} in {}", count(*clips, "clip"))), 9);
        lines.push(format!("found: {found}; see rotfeat inspect"));
    }
    lines.extend(group_lines(&result.groups, result.margin_deg, 6));
    let unfinished = shard.map_or(String::new(), |Shard { number, count }| {
        format!(" (shard {number} of {count}; a last run without --shard writes the index)")
    });
    lines.push(format!("output: {}{unfinished}", result.output));
    lines
}
