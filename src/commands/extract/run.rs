//! The steps of a run: survey the clips, choose directions, write the frames, and then the tables.

use std::collections::HashSet;

use rotfeat_core::base::words::name_of;
use rotfeat_core::base::{Code, Result, Warning};
use rotfeat_core::direction::Plan;
use rotfeat_core::features::FeatureSet;
use rotfeat_frames::stored::IndexRow;

use super::options::{ExtractOptions, Shard};
use super::result::{ExtractResult, unusual_choices};
use super::settings::Settings;
use super::writer::{Finished, FramesWriter};
use super::{cautions, stale};
use crate::batch::find::check_ids;
use crate::batch::{
    Failure, NewFeatures, Progress, SecondPass, Survey, SurveyedClip, ids_of_copies,
};
use crate::dataset::{DatasetFolder, Tables, frames_path, index, labels, plan_file, stats};

pub(crate) fn extract(options: &ExtractOptions, progress: &dyn Progress) -> Result<ExtractResult> {
    let settings = &Settings::new(options)?;
    let run = Extraction { options, settings, progress };
    let (mut folder, mut earlier) = (None, EarlierAttempts::default());
    loop {
        let survey = run.survey(&earlier.failed)?;
        let mut plan = survey.plan(&settings.directions);
        let mut result = run.result_of(&survey, &plan);
        let mut failures = Vec::from_iter(
            survey.failures.iter().filter(|failure| run.is_mine(&failure.clip)).cloned(),
        );
        if folder.is_none()
            && (!survey.clips.is_empty()
                || failures.iter().any(|failure| run.has_old_file(failure)))
        {
            folder = Some(run.open_folder(&survey)?);
        }
        let Some(folder) = &folder else {
            result.add_clips(&plan, Vec::new(), failures);
            return Ok(result);
        };
        let (pruned, stale) = stale::sweep(folder, settings, &survey, options.prune)?;
        earlier.pruned += pruned;
        result.pruned = earlier.pruned;
        result.warnings.extend(stale.into_iter().chain(folder.kept_warning()));

        let (mut finished, late_failures) = run.write_frames(folder, &survey, &plan);
        // Other shards cannot know of a late failure, so it is the last, whole run that mends it.
        if earlier.note(&survey, &mut finished, &late_failures) && options.shard.is_none() {
            continue;
        }
        failures.extend(late_failures);
        let rows = Vec::from_iter(finished.iter().map(|file| &file.row));
        result.warnings.extend(stale::outdated_files(&failures, folder));
        result.warnings.extend(run.warnings_about(&rows));
        result.warnings.extend(cautions::duplicate_clips(&survey, settings));
        let published = run.write_tables(folder, &survey, &mut plan, &finished);
        result.indexed = matches!(published, Ok(true));
        result.add_clips(&plan, finished, failures);
        result.errors.extend(published.err());
        return Ok(result);
    }
}

/// A clip that fails only when it is written has steered the directions and the rigs. The run
/// then starts again without it, and this is what it remembers.
#[derive(Default)]
struct EarlierAttempts {
    failed: Vec<Failure>,
    written: HashSet<String>,
    pruned: usize,
}

impl EarlierAttempts {
    /// Marks the files that an earlier attempt wrote, and says whether a clip failed late.
    fn note(&mut self, survey: &Survey, finished: &mut [Finished], failures: &[Failure]) -> bool {
        for file in finished.iter_mut() {
            file.written |= self.written.contains(&file.row.clip);
        }
        let has_steered = |failure: &&Failure| {
            survey.clips.binary_search_by(|clip| clip.id.cmp(&failure.clip)).is_ok()
        };
        let late = Vec::from_iter(failures.iter().filter(has_steered).cloned());
        if late.is_empty() {
            return false;
        }
        self.failed.extend(late);
        self.written
            .extend(finished.iter().filter(|file| file.written).map(|file| file.row.clip.clone()));
        true
    }
}

struct Extraction<'a> {
    options: &'a ExtractOptions,
    settings: &'a Settings,
    progress: &'a dyn Progress,
}

impl Extraction<'_> {
    /// Every shard surveys every clip, so that all arrive at the same directions.
    fn survey(&self, failed: &[Failure]) -> Result<Survey> {
        let Settings { files, pipeline, directions, features, .. } = self.settings;
        let check = |clip: &_, anatomy: &_| self.settings.check(clip, anatomy);
        let survey = Survey::run_with(files, pipeline, self.progress, &check, failed.to_vec())?;
        check_ids(survey.clips.iter().flat_map(|clip| {
            ids_of_copies(&clip.id, directions.mirror).map(|id| (id, &*clip.input.path))
        }))?;
        if !survey.clips.is_empty() {
            // A pattern need only match in one of the skeletons.
            let rigs = survey.rigs.iter().map(|own| pipeline.editing.output_rig(&own.rig));
            features.check_patterns(&Vec::from_iter(
                rigs.flat_map(|rig| &rig.names).map(String::as_str),
            ))?;
        }
        Ok(survey)
    }

    /// Whether this shard does the clip.
    fn is_mine(&self, id: &str) -> bool {
        let has_it =
            |shard: Shard| self.settings.files.place_of(id).is_none_or(|place| shard.has(place));
        self.options.shard.is_none_or(has_it)
    }

    fn my_clips<'s>(&self, survey: &'s Survey) -> Vec<&'s SurveyedClip> {
        survey.clips.iter().filter(|clip| self.is_mine(&clip.input.id)).collect()
    }

    fn has_old_file(&self, failure: &Failure) -> bool {
        let file = self.settings.output.join(frames_path(&failure.clip));
        self.settings.files.place_of(&failure.clip).is_some()
            && (file.is_file() || file.with_extension("").is_dir())
    }

    /// What is known before anything is written.
    fn result_of(&self, survey: &Survey, plan: &Plan) -> ExtractResult {
        let settings @ Settings { files, pipeline, directions, .. } = self.settings;
        let mut warnings = survey.mixtures(&pipeline.editing);
        // A retargeted dataset is meant to take clips of other rigs.
        if self.options.recipe.input.reading.rig.is_none() && pipeline.editing.target.is_some() {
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
            without_motion: files.without_motion,
            not_in_cuts: survey.not_in_cuts.len(),
            unusual_choices: unusual_choices(&survey.clips, &pipeline.options),
            ..ExtractResult::default()
        }
    }

    /// Locks the output folder, and clears what killed runs left of this run's files.
    fn open_folder(&self, survey: &Survey) -> Result<DatasetFolder> {
        let Settings { output, pinned_by, directions, .. } = self.settings;
        let waiting = || {
            self.progress
                .note(&format!("waiting for another run to finish with {}", output.display()))
        };
        let folder = DatasetFolder::open(
            output,
            self.options.shard.is_some(),
            pinned_by.as_deref(),
            &waiting,
        )?;
        let my_ids = |_| {
            let clips = self.my_clips(survey).into_iter();
            Vec::from_iter(clips.flat_map(|clip| ids_of_copies(&clip.id, directions.mirror)))
        };
        folder.clear_leftovers(self.options.shard.map(my_ids).as_deref());
        Ok(folder)
    }

    /// The files are in order of id.
    fn write_frames(
        &self,
        folder: &DatasetFolder,
        survey: &Survey,
        plan: &Plan,
    ) -> (Vec<Finished>, Vec<Failure>) {
        let Self { settings, progress, .. } = *self;
        let writer = FramesWriter { settings, folder };
        let group_of = plan.group_of_each_clip();
        let pass = SecondPass {
            pipeline: &settings.pipeline,
            progress,
            name: "extracting",
            mirror: settings.directions.mirror,
        };
        let results = pass.map(&self.my_clips(survey), &|clip, item| {
            let group = group_of[clip.id.as_str()];
            writer
                .extract(clip, item, group, plan.groups[group].direction)
                .map_err(|error| item.failure(error))
        });
        let (mut finished, mut failures) = (Vec::new(), Vec::new());
        for result in results {
            match result {
                Ok(file) => finished.push(file),
                Err(failure) => failures.push(failure),
            }
        }
        finished.sort_by(|a, b| a.row.clip.cmp(&b.row.clip));
        (finished, failures)
    }

    /// Of what would go wrong when these clips are used.
    fn warnings_about(&self, rows: &[&IndexRow]) -> Vec<Warning> {
        let Settings { references, content, splitter, pipeline, directions, .. } = self.settings;
        let clips = rows.iter().map(|row| (&*row.clip, row.fps, &*row.skeleton)).collect();
        let new = NewFeatures {
            options: content,
            edits: &pipeline.editing.edits,
            mirrored: directions.mirror,
            clips,
        };
        let mut warnings = Vec::from_iter(cautions::hidden_ids(rows));
        warnings.extend(
            references.iter().filter_map(|reference| reference.difference(&new, &|_| true)),
        );
        if self.options.shard.is_none() && !rows.is_empty() {
            warnings.extend(
                splitter.empty_splits(|split| rows.iter().any(|row| row.split == name_of(&split))),
            );
            warnings.extend(cautions::no_statistics(rows));
        }
        warnings
    }

    /// Says whether it wrote them. A shard does not, and a run that has no clip left removes them.
    fn write_tables(
        &self,
        folder: &DatasetFolder,
        survey: &Survey,
        plan: &mut Plan,
        finished: &[Finished],
    ) -> Result<bool> {
        let rows = &Vec::from_iter(finished.iter().map(|file| &file.row));
        if self.options.shard.is_some() {
            return Ok(false);
        } else if rows.is_empty() {
            return folder.withdraw_tables().map(|()| false);
        }
        for group in &mut plan.groups {
            group.clips.retain(|id| rows.binary_search_by(|row| row.clip.cmp(id)).is_ok());
        }
        let names = &self.settings.label_names;
        let labelled = Vec::from_iter(finished.iter().map(|file| (&*file.row.clip, &file.labels)));
        folder.publish(&Tables {
            plan: plan_file::to_text(&plan_file::to_stored(plan)).into(),
            rigs: survey.rigs_text().into(),
            stats: stats::to_bytes(folder, rows)?,
            labels: (!names.is_empty()).then(|| labels::to_bytes(names, &labelled)),
            index: index::to_bytes(rows, &self.settings.sources),
        })?;
        Ok(true)
    }
}
