//! Clips to files of another format.

mod animations;
mod humanml3d;
mod result;
mod sink;

use std::path::{Path, PathBuf};

use animations::Animations;
use humanml3d::TrainingSet;
pub(crate) use result::ConvertResult;
use rotfeat_core::base::options::FilePath;
use rotfeat_core::base::{Error, Result};
use serde::{Deserialize, Serialize};
pub(crate) use sink::Folder;
use sink::{Job, Sink};
use strum::VariantArray;

use super::clips::IdOptions;
use crate::batch::find::{self, InputFiles, check_ids};
use crate::batch::{Failure, Pipeline, Progress, SecondPass, Survey, copies};
use crate::recipe::{InputOptions, SplitOptions, one_of};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub(crate) enum OutputFormat {
    Bvh,
    Glb,
    Humanml3d,
}

#[derive(Debug, Clone, clap::Args, Deserialize)]
pub(crate) struct ConvertOptions {
    /// BVH, AMC, glTF, FBX or npy files, folders of them, or patterns
    #[arg(required = true, value_name = "PATH")]
    #[serde(skip)]
    pub paths: Vec<PathBuf>,
    /// The format to write
    #[arg(long, value_name = "FORMAT", value_parser = one_of::<OutputFormat>())]
    pub to: OutputFormat,
    /// The folder for the files [default: converted]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<FilePath>,
    /// Write each clip's mirror image too
    #[arg(long)]
    pub mirror: bool,
    #[command(flatten)]
    pub splits: SplitOptions,
    /// Overwrite an input, or a file that rotfeat did not write
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub input: InputOptions,
    #[command(flatten)]
    pub ids: IdOptions,
}

pub(crate) fn convert(options: &ConvertOptions, progress: &dyn Progress) -> Result<ConvertResult> {
    let output = options.output.as_deref().unwrap_or("converted".as_ref());
    let mut pipeline = Pipeline::new(&options.input)?;
    let mut files = pipeline.find(&options.paths, options.ids.base.as_deref())?;
    leave_out_earlier_output(&mut files, &options.paths, output);
    let inputs = files.inputs.iter().map(|input| &*input.path);
    let folder =
        Folder::new(output, inputs.chain(options.input.edits.retarget.as_deref()), options.force);
    let sink: Box<dyn Sink> = match options.to {
        OutputFormat::Humanml3d => {
            Box::new(TrainingSet::new(&folder, &mut pipeline.editing, options.splits.resolve()?)?)
        }
        _ if options.splits.are_given() => {
            return Err(Error::new("--split and --split-by go with --to humanml3d").wrong_call());
        }
        format => {
            Box::new(Animations::new(&folder, &pipeline.editing, format == OutputFormat::Glb)?)
        }
    };
    let survey = Survey::run(&files, &pipeline, progress)?;
    let sink = &*sink;
    check_ids(survey.clips.iter().flat_map(|clip| {
        copies(options.mirror)
            .iter()
            .map(|&mirrored| (sink.name(&clip.id, mirrored), &*clip.input.path))
    }))?;

    let pass =
        SecondPass { pipeline: &pipeline, progress, name: "converting", mirror: options.mirror };
    let results = pass.map(&Vec::from_iter(&survey.clips), &|known, item| {
        let failure = |error| Failure::new(&sink.name(&known.id, item.mirrored), item.path, error);
        sink.write(&Job { known, item, strict: pipeline.strict }).map_err(failure)
    });
    let mut result = ConvertResult::new(output, &files, &survey);
    result.warnings.extend(survey.rig_warnings(&pipeline.editing));
    let mut written = Vec::new();
    for outcome in results {
        outcome.map_or_else(|failure| result.errors.push(failure), |clip| written.push(clip));
    }
    match sink.finish(&written) {
        Ok(warnings) => result.warnings.extend(warnings),
        Err(error) => result.errors.push(Failure::of_path(output, error)),
    }
    result.add_clips(written);
    Ok(result)
}

/// `convert . --to bvh` would otherwise find, on a second run, what the first wrote.
fn leave_out_earlier_output(files: &mut InputFiles, paths: &[PathBuf], output: &Path) {
    let Ok(output) = output.canonicalize() else { return };
    let is_within = |path: &Path| path.canonicalize().is_ok_and(|real| real.starts_with(&output));
    let is_asked_for = |path: &PathBuf| {
        find::expand(path).is_ok_and(|paths| paths.iter().any(|path| is_within(path)))
    };
    if !paths.iter().any(is_asked_for) && !files.inputs.iter().all(|input| is_within(&input.path)) {
        files.inputs.retain(|input| !is_within(&input.path));
    }
}
