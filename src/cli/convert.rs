use std::path::PathBuf;

use rotfeat_core::base::Result;
use rotfeat_core::base::words::count;

use super::console::Console;
use super::flags::{EditFlags, ReadingFlags, one_of, shares};
use super::table::passed_over;
use crate::commands::convert::{ConvertOptions, ConvertResult, OutputFormat, convert};
use crate::dataset::SplitBy;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rotfeat convert downloads/ --to bvh
  rotfeat convert restored/walk.bvh --to glb --retarget hero.glb
  rotfeat convert my_mocap/ --to humanml3d --mirror --split 80,5,15 -o dataset/HumanML3D
  rotfeat convert results.npy --to glb")]
pub(super) struct Args {
    /// BVH, AMC, glTF, FBX or npy files, folders of them, or patterns
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The format to write
    #[arg(long, value_name = "FORMAT", value_parser = one_of::<OutputFormat>())]
    to: OutputFormat,
    /// The folder for the files [default: converted]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Write each clip's mirror image too
    #[arg(long)]
    mirror: bool,
    /// For humanml3d: percentages of clips for train, val and test [default: 100,0,0]
    #[arg(long, value_name = "TRAIN,VAL,TEST", value_parser = shares)]
    split: Option<[f64; 3]>,
    /// What places a clip in a split: its file's name, or its folder's [default: name]
    #[arg(long, value_name = "BY", value_parser = one_of::<SplitBy>())]
    split_by: Option<SplitBy>,
    /// Overwrite an input, or a file that rotfeat did not write
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    edits: EditFlags,
    /// The folder that clip ids start from; by default the deepest that holds every PATH
    #[arg(long, value_name = "DIR", help_heading = "Reading")]
    base: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let Args { paths, to, output, mirror, split, split_by, force, edits, base, reading } = args;
    let (reading, edits) = (reading.options(console.general), edits.options());
    let options =
        ConvertOptions { paths, to, output, base, reading, edits, mirror, split, split_by, force };
    let result = convert(&options, console)?;
    console.summary(&result, || lines(&result, to));
    Ok(())
}

fn lines(result: &ConvertResult, to: OutputFormat) -> Vec<String> {
    let failed =
        if result.failed == 0 { String::new() } else { format!(", {} failed", result.failed) };
    let mut lines = vec![format!(
        "{}, {} converted{failed}",
        count(result.written, "clip"),
        count(result.frames, "frame")
    )];
    lines.extend(passed_over(result.hidden_folders, result.other_formats, result.not_in_cuts));
    if result.written > 0 {
        lines.push(format!("output: {}", result.output));
        lines.extend((to == OutputFormat::Humanml3d).then(|| {
            "captions: texts/<name>.txt is yours to write; the loaders skip a clip without one"
                .into()
        }));
    }
    lines
}
