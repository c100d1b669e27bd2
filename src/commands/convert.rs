//! Clips to files of another format.

use std::path::{Path, PathBuf};

use rotfeat_core::base::options::FilePath;
use rotfeat_core::base::{Error, Result, Warning};
use serde::{Deserialize, Serialize};

use super::clips::IdOptions;
use super::outcome::{Notices, Outcome};
use crate::batch::find::check_ids;
use crate::batch::{Failure, Labelling, Pipeline, Progress, SecondPass, Survey, copies};
use crate::recipe::{InputOptions, LabelOptions};
use crate::writers::{
    EarlierOutput, Export, ExportOptions, FormatName, Written, format_names, output_of,
};

#[derive(Debug, Clone, clap::Args, Deserialize)]
pub(crate) struct ConvertOptions {
    /// Motion files (BVH, AMC, glTF, FBX, SMPL or npy), folders of them, or glob patterns
    #[arg(required = true, value_name = "PATH")]
    #[serde(skip)]
    pub paths: Vec<PathBuf>,
    /// The format to write
    #[arg(long, value_name = "FORMAT", value_parser = format_names())]
    pub to: FormatName,
    /// The output folder [default: converted]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<FilePath>,
    #[command(flatten)]
    pub export: ExportOptions,
    #[command(flatten)]
    pub input: InputOptions,
    #[command(flatten)]
    pub ids: IdOptions,
    #[command(flatten)]
    pub labelling: LabelOptions,
}

#[derive(Serialize)]
pub(crate) struct ConvertResult {
    pub written: usize,
    pub failed: usize,
    pub frames: usize,
    pub pruned: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub despiked: Option<usize>,
    /// What was seen and not read, as `extract` counts it.
    pub hidden_folders: usize,
    pub other_formats: usize,
    pub without_motion: usize,
    pub not_in_cuts: usize,
    /// The files in the output folder that a search came upon, and that were not taken for clips.
    pub earlier_output: usize,
    pub output: String,
    /// What the output's users may need to know.
    pub advice: Vec<String>,
    warnings: Vec<Warning>,
    clips: Vec<Written>,
    errors: Vec<Failure>,
}

impl Outcome for ConvertResult {
    fn notices(&self) -> Notices {
        Notices::of_written(
            self.clips.iter().map(|clip| (&clip.path, clip)),
            &self.warnings,
            &self.errors,
        )
    }
}

pub(crate) fn convert(options: &ConvertOptions, progress: &dyn Progress) -> Result<ConvertResult> {
    let output = output_of(&options.export, options.output.as_deref(), "converted")?;
    let (format, mirror) = (options.to.format(), options.export.mirror);
    let mut pipeline = Pipeline::new(&options.input)?;
    if options.labelling.are_given() && !format.is_training_set {
        let message = format!(
            "--to {} does not write labels; --labels and --label-pattern need --to humanml3d",
            format.name
        );
        return Err(Error::new(message).wrong_call());
    }
    pipeline.labelling = Labelling::new(&options.labelling, options.export.split_label())?;
    let earlier = EarlierOutput::in_folder(output, format);
    let is_output = |top: &Path, files: &[&Path]| earlier.among(top, files);
    let files = pipeline.find_but(&options.paths, options.ids.base.as_deref(), Some(&is_output))?;
    let inputs = Vec::from_iter(files.inputs.iter().map(|input| &*input.path));
    let mut export = Export::new(format, output, &options.export, &mut pipeline, &inputs)?;

    let survey = Survey::run(&files, &pipeline, progress)?;
    check_ids(survey.clips.iter().flat_map(|clip| {
        copies(mirror).iter().map(|&mirrored| (export.name(&clip.id, mirrored), &*clip.input.path))
    }))?;
    export.open(progress)?;
    let pass = SecondPass { pipeline: &pipeline, progress, name: "converting", mirror };
    let (mut clips, mut errors) = (Vec::new(), survey.failures.clone());
    for result in pass.map(&Vec::from_iter(&survey.clips), &|_, item| export.write(item, None)) {
        match result {
            Ok(clip) => clips.push(clip),
            Err(failure) => errors.push(failure),
        }
    }
    let exported = export
        .finish(&Vec::from_iter(&clips), &survey.run_clips(&files, mirror, options.export.prune))?;
    errors.extend(exported.failure);
    Ok(ConvertResult {
        written: clips.len(),
        failed: errors.len(),
        frames: clips.iter().map(|clip| clip.frames).sum(),
        pruned: exported.pruned,
        despiked: exported.despiked,
        hidden_folders: files.hidden_folders,
        other_formats: files.other_formats,
        without_motion: files.without_motion,
        not_in_cuts: survey.not_in_cuts.len(),
        earlier_output: files.earlier_output,
        output: output.display().to_string(),
        advice: exported.advice,
        warnings: survey
            .reading_warnings(&pipeline.editing)
            .into_iter()
            .chain(exported.warnings)
            .collect(),
        clips,
        errors,
    })
}
