//! Pairing the clips of two folders, and comparing each pair.

use std::path::{Path, PathBuf};

use rotfeat_core::base::options::{check_range, number};
use rotfeat_core::base::words::figure;
use rotfeat_core::base::{Error, Result, Warning};
use rotfeat_core::features::FeatureSet;
use rotfeat_core::quality::compare::{self as errors, ComparedClip, Comparison};
use serde::{Deserialize, Serialize};

use super::outcome::{Notices, Outcome};
use crate::batch::find::{self, Input, InputFiles};
use crate::batch::{
    Failure, Pipeline, Progress, Survey, SurveyedClip, TakeLoader, map_with_progress,
};
use crate::recipe::{InputOptions, one_of};

#[derive(Debug, Clone, clap::Args, Deserialize)]
pub(crate) struct CompareOptions {
    /// A clip, or a folder of clips
    #[serde(skip)]
    pub a: PathBuf,
    /// The clip, or folder of clips, to compare it with
    #[serde(skip)]
    pub b: PathBuf,
    /// The space to compare in: gf is world space; dif, dim and steady first remove each frame's
    /// position on the floor and its heading [default: gf]
    #[arg(long, value_name = "SET", value_parser = one_of::<FeatureSet>())]
    pub features: Option<FeatureSet>,
    /// Exit with code 1 if any joint's position differs by more than this, in the files' units
    #[arg(long, value_name = "LENGTH", value_parser = number)]
    pub max_position: Option<f64>,
    /// Exit with code 1 if any joint's rotation differs by more than this angle
    #[arg(long, value_name = "DEG", value_parser = number)]
    pub max_angle: Option<f64>,
    /// They apply to both sides.
    #[command(flatten)]
    pub input: InputOptions,
}

#[derive(Serialize)]
pub(crate) struct CompareResult {
    features: FeatureSet,
    pub clips: Vec<ComparedPair>,
    errors: Vec<Failure>,
}

#[derive(Serialize)]
pub(crate) struct ComparedPair {
    pub clip: String,
    #[serde(flatten)]
    pub comparison: Comparison,
    #[serde(skip)]
    pub paths: [String; 2],
    #[serde(skip)]
    warnings: [Vec<Warning>; 2],
}

impl Outcome for CompareResult {
    fn notices(&self) -> Notices {
        let sides = self.clips.iter().flat_map(|pair| pair.paths.iter().zip(&pair.warnings));
        Notices::new(sides, &[], &self.errors)
    }
}

type Pair<'a> = [&'a SurveyedClip; 2];

pub(crate) fn compare(options: &CompareOptions, progress: &dyn Progress) -> Result<CompareResult> {
    check_range("--max-position", options.max_position, 0.0..=1e38)?;
    check_range("--max-angle", options.max_angle, 0.0..=360.0)?;
    let pipeline = Pipeline::new(&options.input)?;
    let features = options.features.unwrap_or(FeatureSet::Gf);
    let paths = [&*options.a, &options.b];
    let files = files_to_read(paths, &pipeline)?;
    let [a, b] = files.each_ref().map(|files| Survey::run(files, &pipeline, progress));
    let surveys = [a?, b?];
    let (pairs, unpaired) = pair_clips(&surveys, paths);
    let mut errors = [&surveys[0].failures[..], &surveys[1].failures, &unpaired].concat();

    // Takes of one file stay together, so that it is opened once.
    let by_file: Vec<&[Pair]> = pairs.chunk_by(|a, b| a[0].input.id == b[0].input.id).collect();
    let results = map_with_progress(
        progress,
        "comparing",
        &by_file,
        |pairs| pairs[0][0].input.bytes,
        |pairs| compare_pairs(pairs, &pipeline, features),
    );
    let mut clips = Vec::new();
    for (&[a, b], result) in pairs.iter().zip(results.into_iter().flatten()) {
        match result {
            Ok(comparison) => {
                errors.extend(
                    options.past_limits(&comparison).into_iter().map(|error| b.failure(error)),
                );
                clips.push(ComparedPair {
                    clip: a.id.clone(),
                    comparison,
                    paths: [a, b].map(|clip| clip.input.path.display().to_string()),
                    warnings: [a, b].map(|clip| clip.anatomy.warnings()),
                });
            }
            Err(error) => errors.push(a.failure(error)),
        }
    }
    Ok(CompareResult { features, clips, errors })
}

/// One file against a folder picks its partners out; the folder's other clips are not read.
fn files_to_read(paths: [&Path; 2], pipeline: &Pipeline) -> Result<[InputFiles; 2]> {
    let [a, b] = paths.map(|path| find::clips(&[path.to_owned()], None, pipeline.walk()?, None));
    let mut files = [a?, b?];
    if let Some(cuts) = &pipeline.editing.trim.cuts {
        match_cuts(&mut files, paths, cuts)?;
    }
    for (own, other) in [(0, 1), (1, 0)] {
        if paths[other].is_file() && !paths[own].is_file() {
            let wanted = files[other].inputs.first().map(|input| input.id.clone());
            let stem = |id: &str| id.split('/').next().map(str::to_owned);
            files[own].inputs.retain(|input| stem(&input.id) == wanted);
        }
    }
    Ok(files)
}

/// Two files are one clip under two names, so a row may name either.
fn match_cuts(files: &mut [InputFiles; 2], paths: [&Path; 2], cuts: &Path) -> Result<()> {
    let unmatched = files.each_ref().map(|files| files.inputs.clone());
    files.iter_mut().try_for_each(|files| files.match_cuts(Some(cuts)))?;
    for (own, other) in
        [(0, 1), (1, 0)].into_iter().filter(|_| paths.iter().all(|path| path.is_file()))
    {
        if let ([input], [], [listed]) =
            (&unmatched[own][..], &files[own].inputs[..], &files[other].inputs[..])
        {
            let inputs = vec![Input { id: listed.id.clone(), ..input.clone() }];
            files[own] =
                InputFiles { inputs, cuts: files[other].cuts.clone(), ..InputFiles::default() };
        }
    }
    // A row is wrong only if it fits neither side, and is then reported once.
    let [a, b] = files;
    a.failures.retain(|failure| {
        failure.path != cuts.display().to_string()
            || b.failures.iter().any(|other| other.clip == failure.clip)
    });
    b.failures.retain(|failure| failure.path != cuts.display().to_string());
    Ok(())
}

/// Two files of one clip each are a pair whatever their names. Other clips are matched by id, or
/// by take where two files are given. A clip with no partner is a failure.
fn pair_clips<'a>(surveys: &'a [Survey; 2], paths: [&Path; 2]) -> (Vec<Pair<'a>>, Vec<Failure>) {
    let both_files = paths.iter().all(|path| path.is_file());
    if let ([a], [b], true) = (&surveys[0].clips[..], &surveys[1].clips[..], both_files) {
        return (vec![[a, b]], Vec::new());
    }
    let key =
        |id: &'a str| if both_files { id.split_once('/').map_or("", |(_, take)| take) } else { id };
    let (mut pairs, mut unpaired) = (Vec::new(), Vec::new());
    for (own, other) in [(0, 1), (1, 0)] {
        let Survey { clips: others, failures, .. } = &surveys[other];
        // A side that failed whole, or on this clip, has its error already.
        let is_explained =
            |id: &str| failures.iter().any(|failure| others.is_empty() || failure.clip == id);
        for clip in &surveys[own].clips {
            match others.binary_search_by(|other| key(&other.id).cmp(key(&clip.id))) {
                Ok(place) if own == 0 => pairs.push([clip, &others[place]]),
                Err(_) if !is_explained(&clip.id) => {
                    let message =
                        format!("there is no clip {} in {}", clip.id, paths[other].display());
                    unpaired.push(clip.failure(Error::new(message)));
                }
                _ => {}
            }
        }
    }
    (pairs, unpaired)
}

/// Pairs whose first clips share a file.
fn compare_pairs<'a>(
    pairs: &[Pair<'a>],
    pipeline: &'a Pipeline,
    set: FeatureSet,
) -> Vec<Result<Comparison>> {
    let loaders = [TakeLoader::new(pipeline), TakeLoader::new(pipeline)];
    let side = |side: usize, clip: &'a SurveyedClip| -> Result<ComparedClip> {
        let take = loaders[side].load(clip)?;
        let (path, frames) = (&clip.input.path, clip.frames.clone());
        if pipeline.editing.edits.is_empty() {
            return ComparedClip::of_clip(path, &take.clip, &take.anatomy_of(frames));
        }
        Ok(ComparedClip::of_motion(path, take.motion(frames)?))
    };
    let compare = |&[a, b]: &Pair<'a>| {
        let first = side(0, a).map_err(|error| error.in_file(&a.input.path))?;
        let second = side(1, b).map_err(|error| error.in_file(&b.input.path))?;
        errors::compare([first, second], set)
    };
    pairs.iter().map(compare).collect()
}

impl CompareOptions {
    fn past_limits(&self, comparison: &Comparison) -> Vec<Error> {
        let gates = [
            ("--max-position", self.max_position, &comparison.position, 1.0, ""),
            ("--max-angle", self.max_angle, &comparison.phi6, 1f64.to_degrees(), "°"),
        ];
        let errors = gates.into_iter().filter_map(|(flag, limit, stats, factor, unit)| {
            let limit = limit.filter(|limit| stats.max * factor > *limit)?;
            let (place, size) = (stats.worst_place(), figure(stats.max * factor));
            Some(Error::new(format!(
                "{place} is off by {size}{unit}, which exceeds {flag} {limit}"
            )))
        });
        errors.collect()
    }
}
