//! Clips to files of another format.

mod animations;
mod humanml3d;
mod result;
mod sink;

use std::cell::LazyCell;
use std::path::{Path, PathBuf};

use rotfeat_core::base::{Error, Result};
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::editing::EditOptions;
use super::options::ReadingOptions;
use crate::batch::find::{self, InputFiles, check_ids};
use crate::batch::{Failure, Progress, Reading, Survey, SurveyedClip, map_with_progress};
use crate::dataset::SplitBy;
use animations::Animations;
use humanml3d::TrainingSet;
pub(crate) use result::ConvertResult;
pub(crate) use sink::Folder;
use sink::{Job, Sink, Written};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub(crate) enum OutputFormat {
    Bvh,
    Glb,
    Humanml3d,
}

/// Named as the flags are. `None` stands for the default.
#[derive(Debug, Clone)]
pub(crate) struct ConvertOptions {
    pub paths: Vec<PathBuf>,
    pub to: OutputFormat,
    pub output: Option<PathBuf>,
    pub base: Option<PathBuf>,
    pub reading: ReadingOptions,
    pub edits: EditOptions,
    pub mirror: bool,
    pub split: Option<[f64; 3]>,
    pub split_by: Option<SplitBy>,
    pub force: bool,
}

pub(crate) fn convert(options: &ConvertOptions, progress: &dyn Progress) -> Result<ConvertResult> {
    let (output, mut reading) =
        (options.output.as_deref().unwrap_or("converted".as_ref()), options.reading.resolve()?);
    let mut files = find::clips(&options.paths, options.base.as_deref(), &options.reading.formats)?;
    leave_out_earlier_output(&mut files, &options.paths, output);
    let inputs =
        files.inputs.iter().map(|input| &*input.path).chain(options.edits.retarget.as_deref());
    let folder = Folder::new(output, inputs, options.force);
    reading.edits = options.edits.resolve(&mut files, &reading)?;
    let sink: Box<dyn Sink> = match options.to {
        OutputFormat::Humanml3d => Box::new(TrainingSet::new(
            &folder,
            &mut reading.edits,
            options.edits.fps,
            options.edits.height.or(options.edits.scale).is_some(),
            options.split,
            options.split_by,
        )?),
        _ if options.split.is_some() || options.split_by.is_some() => {
            return Err(Error::new("--split and --split-by go with --to humanml3d").wrong_call());
        }
        format => Box::new(Animations::new(&folder, &reading.edits, format == OutputFormat::Glb)?),
    };
    let survey = Survey::run(&files, &reading, progress)?;
    let copies = if options.mirror { &[false, true][..] } else { &[false] };
    let sink = &*sink;
    check_ids(survey.clips.iter().flat_map(|clip| {
        copies.iter().map(|&mirrored| (sink.name(&clip.id, mirrored), &*clip.input.path))
    }))?;

    let by_file: Vec<_> = survey.clips.chunk_by(|a, b| a.input.id == b.input.id).collect();
    let results = map_with_progress(
        progress,
        "converting",
        &by_file,
        |clips| clips[0].input.bytes,
        |clips| convert_file(clips, &reading, sink, copies),
    );
    let mut result = ConvertResult::new(output, &files, &survey);
    result.warnings.extend(survey.rig_warnings(&reading.edits));
    let mut written = Vec::new();
    for outcome in results.into_iter().flatten() {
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

fn convert_file(
    clips: &[SurveyedClip<()>],
    reading: &Reading,
    sink: &dyn Sink,
    copies: &[bool],
) -> Vec<Result<Written, Failure>> {
    let (source, mut results) = (clips[0].reopen(reading), Vec::new());
    for known in clips {
        let clip = source.as_ref().map_err(Clone::clone).and_then(|source| source.clip(known.take));
        let motion = LazyCell::new(|| {
            reading.edits.motion(clip.as_ref().map_err(Clone::clone)?, known.anatomy.clone())
        });
        for &mirrored in copies {
            let motion = &|| motion.as_ref().map_err(Clone::clone);
            let written = clip.as_ref().map_err(Clone::clone).and_then(|clip| {
                sink.write(&Job { known, clip, motion, mirrored, strict: reading.strict })
            });
            results.push(written.map_err(|error| {
                Failure::new(&sink.name(&known.id, mirrored), &known.input.path, error)
            }));
        }
    }
    results
}
