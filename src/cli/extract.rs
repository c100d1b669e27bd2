use rotfeat_core::base::Result;
use rotfeat_core::base::words::{count, list};

use super::console::Console;
use super::table::{despiked, duration, group_lines, passed_over};
use crate::commands::Outcome;
use crate::commands::extract::{ExtractOptions, ExtractResult, Shard, extract};

pub(super) const EXAMPLES: &str = "\
Examples:
  rotfeat extract clips/*.bvh
  rotfeat extract clips/ -o train --fps 60 --mirror --split 80,10,10 --with contacts
  rotfeat extract clips/ --features dim --rotations 6d --exclude-joints '*Thumb*,*Index*'
  rotfeat extract cmu/ mixamo/ --retarget humanoid --fps 30
  rotfeat extract clips/ --labels captions.csv --split 80,10,10 --split-by label:actor
  rotfeat extract new-clips/ -o test --like train/";

pub(super) fn run(options: &ExtractOptions, console: &Console) -> Result<()> {
    let result = extract(options, console)?;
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
    lines.extend(passed_over(
        result.hidden_folders,
        result.other_formats,
        result.without_motion,
        result.not_in_cuts,
    ));
    if clips == 0 {
        return lines;
    }
    if !result.unusual_choices.is_empty() {
        let choices = result.unusual_choices.iter();
        let found =
            list(choices.map(|(what, clips)| format!("{what} in {}", count(*clips, "clip"))), 9);
        lines.push(format!("found: {found}; see rotfeat inspect"));
    }
    lines.extend(despiked(result.despiked));
    lines.extend(group_lines(&result.groups, result.margin_deg, 6));
    let unfinished = shard.map_or(String::new(), |Shard { number, count }| {
        format!(" (shard {number} of {count}; run once more without --shard to write the index)")
    });
    lines.push(format!("output: {}{unfinished}", result.output));
    lines
}
