//! The main job: clips to a dataset.

mod cautions;
mod reference;
mod result;
mod settings;
mod stale;
mod writer;

use std::collections::HashSet;

pub(crate) use result::ExtractResult;
use settings::Settings;
pub(crate) use settings::{ExtractOptions, Shard};
use writer::{Writer, ids_of};

use super::options::Setup;
use crate::batch::find::check_ids;
use crate::batch::{Edits, Failure, Progress, Survey, SurveyedClip, map_with_progress};
use crate::dataset::{DatasetFolder, frames_path, index, plan_file, stats};
use rotfeat_core::base::words::name_of;
use rotfeat_core::base::{Code, Result};
use rotfeat_core::direction::{DirectionRequest, Plan};
use rotfeat_core::features::FeatureSet;
use rotfeat_frames::stored::IndexRow;

pub(crate) fn extract(options: &ExtractOptions, progress: &dyn Progress) -> Result<ExtractResult> {
    let (setup, settings) = options.resolve()?;

    let mut run = Run {
        options,
        setup: &setup,
        settings: &settings,
        progress,
        folder: None,
        failed: Vec::new(),
        written: HashSet::new(),
        pruned: 0,
    };
    loop {
        if let Some(result) = run.attempt()? {
            return Ok(result);
        }
    }
}

struct Run<'a> {
    options: &'a ExtractOptions,
    setup: &'a Setup,
    settings: &'a Settings,
    progress: &'a dyn Progress,
    folder: Option<DatasetFolder>,
    /// What earlier attempts found and did.
    failed: Vec<Failure>,
    written: HashSet<String>,
    pruned: usize,
}

impl Run<'_> {
    /// `None` if a clip failed only after it had steered the directions and the rigs.
    fn attempt(&mut self) -> Result<Option<ExtractResult>> {
        let Self { options, setup, settings, progress, .. } = *self;
        let Setup { files, reading, settings: directions } = setup;
        // Every shard surveys every clip, so that all arrive at the same directions.
        let check = |clip: &_, anatomy: &_| settings.check(clip, anatomy, directions.mirror);
        let survey = Survey::run_with(files, reading, progress, &check, self.failed.clone())?;
        check_ids(survey.clips.iter().flat_map(|clip| {
            ids_of(&clip.id, directions.mirror).map(|(id, _)| (id, &*clip.input.path))
        }))?;
        let (mut plan, groups) = survey.plan(directions);
        let mut result = self.result_of(&survey, &plan);

        let is_mine = |id: &str| {
            let place = options.shard.zip(files.place_of(id));
            place.is_none_or(|(shard, place)| place % shard.count + 1 == shard.number)
        };
        let mut failures: Vec<Failure> =
            survey.failures.iter().filter(|failure| is_mine(&failure.clip)).cloned().collect();
        let mine: Vec<_> =
            survey.clips.iter().zip(groups).filter(|(clip, _)| is_mine(&clip.input.id)).collect();
        if !survey.clips.is_empty() {
            check_patterns(&survey, &reading.edits, settings)?;
        }
        let has_old_file = |failure: &Failure| {
            let file = settings.output.join(frames_path(&failure.clip));
            files.place_of(&failure.clip).is_some()
                && (file.is_file() || file.with_extension("").is_dir())
        };
        if self.folder.is_none() && (!survey.clips.is_empty() || failures.iter().any(has_old_file))
        {
            self.folder = Some(open_folder(options, setup, settings, &mine, progress)?);
        }
        let (mut finished, mut published) = (Vec::new(), Ok(()));
        if let Some(folder) = &self.folder {
            let (pruned, stale) =
                stale::sweep(folder, setup, &survey, options.prune && !survey.clips.is_empty())?;
            self.pruned += pruned;
            result.warnings.extend(stale.into_iter().chain(folder.kept_warning()));

            let writer = Writer { settings, directions, reading, folder };
            let by_file: Vec<_> = mine.chunk_by(|a, b| a.0.input.id == b.0.input.id).collect();
            let results = map_with_progress(
                progress,
                "extracting",
                &by_file,
                |clips| clips[0].0.input.bytes,
                |clips| writer.extract_file(clips, &plan),
            );
            let (early, failed_before) = (failures.len(), self.failed.len());
            for result in results.into_iter().flatten() {
                result.map_or_else(|failure| failures.push(failure), |file| finished.push(file));
            }
            for file in &mut finished {
                file.written |= self.written.contains(&file.row.clip);
            }
            let has_steered = |failure: &&Failure| {
                survey.clips.binary_search_by(|clip| clip.id.cmp(&failure.clip)).is_ok()
            };
            self.failed.extend(failures[early..].iter().filter(has_steered).cloned());
            // Other shards cannot know of the failure, so it is the last, whole run that mends it.
            if self.failed.len() > failed_before && options.shard.is_none() {
                self.written.extend(
                    finished.into_iter().filter(|file| file.written).map(|file| file.row.clip),
                );
                return Ok(None);
            }
            finished.sort_by(|a, b| a.row.clip.cmp(&b.row.clip));
            result.warnings.extend(stale::outdated_files(&failures, folder));
            let rows: Vec<&IndexRow> = finished.iter().map(|file| &file.row).collect();
            published = self.finish(folder, &survey, &mut plan, &rows, &mut result);
        }
        (result.groups, result.pruned) = (plan_file::to_stored(&plan).groups, self.pruned);
        result.add_clips(finished, failures);
        result.errors.extend(published.err());
        Ok(Some(result))
    }

    /// What is known before anything is written.
    fn result_of(&self, survey: &Survey, plan: &Plan) -> ExtractResult {
        let Self {
            options, setup: Setup { files, reading, settings: directions }, settings, ..
        } = *self;
        let mut warnings = survey.mixtures(&reading.edits, settings.fps.is_some());
        // A retargeted dataset is meant to take clips of other rigs.
        if options.clips.reading.rig.is_none() && reading.edits.target.is_some() {
            warnings.retain(|warning| !warning.is(Code::RigUnused));
        }
        warnings.extend(plan.warning(directions).filter(|_| settings.writes(FeatureSet::Dim)));
        warnings.extend(cautions::dif_unsafe(survey, settings, plan.margin_deg));
        ExtractResult {
            output: settings.output.display().to_string(),
            warnings,
            margin_deg: plan.margin_deg,
            hidden_folders: files.hidden_folders,
            other_formats: files.other_formats,
            not_in_cuts: survey.not_in_cuts,
            unusual_choices: result::unusual_choices(&survey.clips, &reading.options),
            ..ExtractResult::default()
        }
    }

    /// Warns of what is in the folder now, and writes its tables unless this is a shard.
    fn finish(
        &self,
        folder: &DatasetFolder,
        survey: &Survey,
        plan: &mut Plan,
        rows: &[&IndexRow],
        result: &mut ExtractResult,
    ) -> Result<()> {
        let Settings { references, content, shares, .. } = self.settings;
        result.warnings.extend(cautions::hidden_ids(rows));
        result
            .warnings
            .extend(references.iter().filter_map(|reference| reference.difference(content, rows)));
        if self.options.shard.is_some() {
            return Ok(());
        } else if rows.is_empty() {
            return folder.withdraw_tables();
        }
        result.warnings.extend(
            shares.empty_splits(|split| rows.iter().any(|row| row.split == name_of(&split))),
        );
        result.warnings.extend(cautions::no_statistics(rows));
        publish(plan, &survey.rigs_text(), rows, folder).inspect(|()| result.indexed = true)
    }
}

/// A pattern need only match in one of the skeletons.
fn check_patterns(survey: &Survey, edits: &Edits, settings: &Settings) -> Result<()> {
    let names: Vec<&str> = match &edits.target {
        Some(run) => run.target.bones.names().collect(),
        None => survey.rigs.iter().flat_map(|rig| &rig.rig.names).map(String::as_str).collect(),
    };
    settings.features.check_patterns(&names)
}

/// Locks the output folder, and clears what killed runs left of this run's files.
fn open_folder(
    options: &ExtractOptions,
    setup: &Setup,
    settings: &Settings,
    mine: &[(&SurveyedClip<()>, usize)],
    progress: &dyn Progress,
) -> Result<DatasetFolder> {
    let output = &settings.output;
    let waiting =
        || progress.note(&format!("waiting for another run to finish with {}", output.display()));
    let is_pinned = matches!(setup.settings.request, DirectionRequest::Pinned(_));
    let pinned_by = options
        .clips
        .directions
        .direction
        .as_deref()
        .or(options.like.as_deref())
        .filter(|_| is_pinned);
    let folder = DatasetFolder::open(output, options.shard.is_some(), pinned_by, waiting)?;
    let my_ids = mine.iter().flat_map(|(clip, _)| ids_of(&clip.id, setup.settings.mirror));
    let my_ids: Option<Vec<String>> = options.shard.map(|_| my_ids.map(|(id, _)| id).collect());
    folder.clear_leftovers(my_ids.as_deref());
    Ok(folder)
}

fn publish(plan: &mut Plan, rigs: &str, rows: &[&IndexRow], folder: &DatasetFolder) -> Result<()> {
    for group in &mut plan.groups {
        group.clips.retain(|id| rows.binary_search_by(|row| row.clip.cmp(id)).is_ok());
    }
    let plan = plan_file::to_text(&plan_file::to_stored(plan));
    folder.publish(
        plan.as_bytes(),
        rigs.as_bytes(),
        &stats::to_bytes(folder, rows)?,
        &index::to_bytes(rows),
    )
}
