//! The main job: clips to a dataset.

mod result;
mod settings;
mod stale;
mod writer;

pub(crate) use result::ExtractResult;
use settings::Settings;
pub(crate) use settings::{ExtractOptions, Shard};
use writer::{Finished, Writer, ids_of};

use super::options::Setup;
use crate::base::words::name_of;
use crate::base::{Code, Result, Warning, sort_by};
use crate::batch::find::check_ids;
use crate::batch::{Failure, Progress, Survey, SurveyedClip, map_with_progress};
use crate::dataset::{Folder, Split, index, plan_file, stats};
use crate::direction::{Direction, DirectionRequest, Plan};
use crate::features::FeatureSet;
use crate::stored::IndexRow;

pub(crate) fn extract(options: &ExtractOptions, progress: &dyn Progress) -> Result<ExtractResult> {
    let (setup, settings) = options.resolve()?;
    let Setup { files, reading, settings: directions } = &setup;
    let ids_and_paths = files.inputs.iter().map(|input| (&input.id, &*input.path));
    check_ids(
        ids_and_paths
            .flat_map(|(id, path)| ids_of(id, directions.mirror).map(move |(id, _)| (id, path))),
    )?;
    // Every shard surveys every clip, so that all arrive at the same directions.
    let survey = Survey::run(files, reading, progress)?;
    let (mut plan, groups) = survey.plan(directions);
    let mut result = ExtractResult {
        output: settings.output.display().to_string(),
        warnings: survey.mixtures(settings.fps.is_some()),
        margin_deg: plan.margin_deg,
        hidden_folders: files.hidden_folders,
        unusual_choices: result::unusual_choices(&survey.clips, &reading.options),
        facing_fails: facing_fails(&survey, &settings, plan.margin_deg),
        ..ExtractResult::default()
    };
    result.warnings.extend(plan.warning(directions).filter(|_| settings.writes(FeatureSet::Dim)));

    let is_mine = |id: &str| {
        let place = options.shard.zip(files.place_of(id));
        place.is_none_or(|(shard, place)| place % shard.count + 1 == shard.number)
    };
    let mut failures: Vec<Failure> =
        survey.failures.iter().filter(|failure| is_mine(&failure.clip)).cloned().collect();
    let (mut finished, mut published) = (Vec::new(), Ok(()));
    if !survey.clips.is_empty() {
        check_patterns(&survey, &settings)?;
        let mine: Vec<_> =
            survey.clips.iter().zip(groups).filter(|(clip, _)| is_mine(&clip.input.id)).collect();
        let folder = open_folder(options, &setup, &settings, &mine, progress)?;
        let (pruned, stale) = stale::sweep(&folder, &setup, &survey, options.prune)?;
        result.warnings.extend(folder.kept_warning());
        result.pruned = pruned;
        result.warnings.extend(stale);

        let writer = Writer { settings: &settings, directions, reading, folder: &folder };
        let by_file: Vec<_> = mine.chunk_by(|a, b| a.0.input.id == b.0.input.id).collect();
        let results = map_with_progress(
            progress,
            "extracting",
            &by_file,
            |clips| clips[0].0.input.bytes,
            |clips| writer.extract_file(clips, &plan),
        );
        for result in results.into_iter().flatten() {
            result.map_or_else(|failure| failures.push(failure), |file| finished.push(file));
        }
        sort_by(&mut finished, |a, b| a.row.clip.cmp(&b.row.clip));
        result.warnings.extend(stale::outdated_files(&failures, &folder));
        if options.shard.is_none() && !finished.is_empty() {
            result.warnings.extend(empty_splits(&settings, &finished));
            published = publish(&mut plan, &survey.rigs_text(), &finished, &folder);
            result.indexed = published.is_ok();
        }
    }
    result.groups = plan_file::to_stored(&plan).groups;
    result.add_clips(finished, failures);
    result.errors.extend(published.err());
    Ok(result)
}

fn facing_fails(survey: &Survey, settings: &Settings, margin_deg: f64) -> Vec<String> {
    let clips = survey.clips.iter().filter(|_| settings.writes(FeatureSet::Dif));
    let failing = clips.filter(|clip| clip.clearance_deg(Direction::FACING) < margin_deg);
    failing.map(|clip| clip.id.clone()).collect()
}

/// A pattern need only match in one of the skeletons.
fn check_patterns(survey: &Survey, settings: &Settings) -> Result<()> {
    let names: Vec<&str> =
        survey.rigs.iter().flat_map(|rig| &rig.rig.names).map(String::as_str).collect();
    settings.features.check_patterns(&names)
}

/// Locks the output folder, and clears what killed runs left of this run's files.
fn open_folder(
    options: &ExtractOptions,
    setup: &Setup,
    settings: &Settings,
    mine: &[(&SurveyedClip<()>, usize)],
    progress: &dyn Progress,
) -> Result<Folder> {
    let output = &settings.output;
    let waiting =
        || progress.note(&format!("waiting for another run to finish with {}", output.display()));
    let is_pinned = matches!(setup.settings.request, DirectionRequest::Pinned(_));
    let pinned_by = options.clips.directions.direction.as_deref().filter(|_| is_pinned);
    let folder = Folder::open(output, options.shard.is_some(), pinned_by, waiting)?;
    let my_ids = mine.iter().flat_map(|(clip, _)| ids_of(&clip.id, setup.settings.mirror));
    let my_ids: Option<Vec<String>> = options.shard.map(|_| my_ids.map(|(id, _)| id).collect());
    folder.clear_leftovers(my_ids.as_deref());
    Ok(folder)
}

fn empty_splits(settings: &Settings, finished: &[Finished]) -> Vec<Warning> {
    let is_empty = |split: String| finished.iter().all(|file| file.row.split != split);
    let empty = settings.shares.wanted().filter(|(split, _)| is_empty(name_of(split)));
    let warning = |(split, share): (Split, f64)| {
        let consequence = if split == Split::Train { ", and so is stats.parquet" } else { "" };
        let split = name_of(&split);
        let message = format!(
            "the {split} split ({share}%) is empty{consequence}; \
             add clips, or change --split or --split-by"
        );
        Warning::new(Code::EmptySplit, message)
    };
    empty.map(warning).collect()
}

fn publish(plan: &mut Plan, rigs: &str, finished: &[Finished], folder: &Folder) -> Result<()> {
    let rows: Vec<&IndexRow> = finished.iter().map(|file| &file.row).collect();
    for group in &mut plan.groups {
        group.clips.retain(|id| rows.binary_search_by(|row| row.clip.cmp(id)).is_ok());
    }
    let plan = plan_file::to_text(&plan_file::to_stored(plan));
    folder.publish(
        plan.as_bytes(),
        rigs.as_bytes(),
        &stats::to_bytes(folder, &rows)?,
        &index::to_bytes(&rows),
    )
}
