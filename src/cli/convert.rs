use rotfeat_core::base::Result;
use rotfeat_core::base::words::count;

use super::console::Console;
use super::table::{despiked, passed_over, pruned};
use crate::commands::convert::{ConvertOptions, ConvertResult, convert};

pub(super) const EXAMPLES: &str = "\
Examples:
  rotfeat convert downloads/ --to bvh
  rotfeat convert restored/walk.bvh --to glb --retarget hero.glb
  rotfeat convert takes/ --to glb --retarget hero.fbx --join hero_moves.glb --root-motion root
  rotfeat convert hero_run.fbx --to bvh --zero-pose t-pose
  rotfeat convert my_mocap/ --to humanml3d --labels captions.csv --mirror --split 80,5,15 -o dataset/HumanML3D
  rotfeat convert results.npy --to glb";

pub(super) fn run(options: &ConvertOptions, console: &Console) -> Result<()> {
    let result = convert(options, console)?;
    console.summary(&result, || lines(&result));
    Ok(())
}

fn lines(result: &ConvertResult) -> Vec<String> {
    let failed =
        if result.failed == 0 { String::new() } else { format!(", {} failed", result.failed) };
    let mut lines = vec![format!(
        "{}, {} converted{failed}",
        count(result.written, "clip"),
        count(result.frames, "frame")
    )];
    lines.extend(passed_over(
        result.hidden_folders,
        result.other_formats,
        result.without_motion,
        result.not_in_cuts,
    ));
    lines.extend((result.earlier_output > 0).then(|| {
        format!(
            "passed over: {} of earlier output in {}",
            count(result.earlier_output, "file"),
            result.output
        )
    }));
    lines.extend(despiked(result.despiked));
    lines.extend(pruned(result.pruned));
    if result.written > 0 {
        lines.push(format!("output: {}", result.output));
        lines.extend(result.advice.iter().cloned());
    }
    lines
}
