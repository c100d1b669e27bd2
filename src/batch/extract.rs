//! The main job: the second pass, and the index.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::find::{Input, InputFiles, check_ids};
use super::survey::{Reading, Survey, SurveyedClip};
use super::{Failure, Progress, refuse_warnings, stale};
use crate::anatomy::ReadOptions;
use crate::base::parallel::map_heaviest_first;
use crate::base::words::{self, name_of};
use crate::base::{Code, Result, Warning, hash};
use crate::dataset::{
    ChecksummedFile, Compression, Folder, Split, SplitBy, SplitShares, frames_path, index,
    plan_file, stats, write_frames,
};
use crate::direction::{Direction, DirectionSettings, Plan};
use crate::features::{Extractor, FeatureOptions, FeatureSet};
use crate::motion::Motion;
use crate::stored::{self, Footer, IndexRow, Provenance, VERSION};

/// The options that decide a frames file's bytes. They are in its footer and its fingerprint.
#[derive(Debug)]
pub(crate) struct Content {
    pub read: ReadOptions,
    pub features: FeatureOptions,
    pub scale: f64,
    pub fps: Option<f64>,
    pub compress: Compression,
    pub margin_deg: f64,
}

impl Content {
    fn to_stored(&self) -> stored::Options {
        let (read, features) = (&self.read, &self.features);
        stored::Options {
            skip_frames: read.skip_frames,
            up: read.up.as_ref().map(name_of),
            root: read.root.clone(),
            forward: read.forward.as_ref().map(name_of),
            body_up: read.body_up.as_ref().map(name_of),
            positions: read.positions.as_ref().map(name_of),
            source_fps: read.source_fps,
            features: features.features.iter().map(name_of).collect(),
            rotations: features.rotations.iter().map(name_of).collect(),
            with: features.with.iter().map(name_of).collect(),
            joints: features.joints.clone(),
            exclude_joints: features.exclude_joints.clone(),
            feet: features.feet.clone(),
            scale: self.scale,
            fps: self.fps,
            compress: name_of(&self.compress),
            margin_deg: self.margin_deg,
        }
    }
}

/// Share `number`, from 1, of `count`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shard {
    pub number: usize,
    pub count: usize,
}

pub(crate) struct Job {
    pub output: PathBuf,
    pub content: Content,
    pub settings: DirectionSettings,
    /// The file or dataset that the pinned plan came from.
    pub plan_path: Option<PathBuf>,
    pub shares: SplitShares,
    pub split_by: SplitBy,
    pub shard: Option<Shard>,
    pub strict: bool,
    pub force: bool,
    pub prune: bool,
}

pub(crate) struct Done {
    pub path: PathBuf,
    pub entry: IndexRow,
    pub written: bool,
}

pub(crate) struct Outcome {
    pub survey: Survey,
    pub plan: Plan,
    /// In order of id.
    pub done: Vec<Done>,
    pub failures: Vec<Failure>,
    /// About the run as a whole.
    pub warnings: Vec<Warning>,
    pub pruned: usize,
    /// Whether the index, the statistics and the plan were written, or why not.
    pub published: Result<bool>,
}

impl Job {
    /// The ids that an input gives, and whether each is the mirrored copy's.
    fn ids_of(&self, input: &Input) -> impl Iterator<Item = (String, bool)> + use<> {
        let copy = self.settings.mirror.then(|| (format!("{}.mirror", input.id), true));
        std::iter::once((input.id.clone(), false)).chain(copy)
    }

    pub(crate) fn writes(&self, set: FeatureSet) -> bool {
        self.content.features.features.contains(&set)
    }

    fn split_of(&self, input: &Input) -> Split {
        let name = match self.split_by {
            SplitBy::Name => input.absolute.file_stem(),
            SplitBy::Folder => input.absolute.parent().and_then(Path::file_name),
        };
        self.shares.place(&name.map(OsStr::to_string_lossy).unwrap_or_default())
    }

    pub(crate) fn run(&self, found: &InputFiles, progress: &dyn Progress) -> Result<Outcome> {
        let all_ids = || {
            found
                .inputs
                .iter()
                .flat_map(|input| self.ids_of(input).map(|(id, _)| (id, &*input.path)))
        };
        check_ids(all_ids())?;
        let reading = Reading {
            options: self.content.read.clone(),
            strict: self.strict,
            mirror: self.settings.mirror,
        };
        // Every shard surveys every clip, so that all arrive at the same directions.
        let survey = Survey::run(found, &reading, progress, |_, _| Ok(()))?;
        let (plan, groups) = survey.plan(&self.settings);
        let is_mine = |id: &str| {
            let place = found.inputs.binary_search_by(|input| input.id.as_str().cmp(id));
            self.shard
                .zip(place.ok())
                .is_none_or(|(shard, place)| place % shard.count + 1 == shard.number)
        };
        let failures =
            survey.failures.iter().filter(|failure| is_mine(&failure.clip)).cloned().collect();
        let mut warnings = survey.mixtures(self.content.fps.is_some());
        warnings.extend(plan.warning(&self.settings).filter(|_| self.writes(FeatureSet::Dim)));
        let mut outcome = Outcome {
            survey,
            plan,
            done: Vec::new(),
            failures,
            warnings,
            pruned: 0,
            published: Ok(false),
        };
        if outcome.survey.clips.is_empty() {
            return Ok(outcome);
        }
        self.check_patterns(&outcome.survey)?;

        let waiting = || {
            progress
                .note(&format!("waiting for another run to finish with {}", self.output.display()))
        };
        let folder =
            Folder::open(&self.output, self.shard.is_some(), self.plan_path.as_deref(), waiting)?;
        let mine: Vec<(&SurveyedClip<()>, usize)> = outcome
            .survey
            .clips
            .iter()
            .zip(groups)
            .filter(|(clip, _)| is_mine(&clip.input.id))
            .collect();
        let my_ids = || {
            mine.iter()
                .flat_map(|(clip, _)| self.ids_of(&clip.input))
                .map(|(id, _)| id)
                .collect::<Vec<_>>()
        };
        folder.clear_leftovers(self.shard.map(|_| my_ids()).as_deref());
        // A mistyped folder must not get its clips' files deleted.
        let prune = self.prune && found.failures.is_empty();
        let (pruned, stale) =
            stale::sweep(&folder, &all_ids().map(|(id, _)| id).collect(), &found.inputs, prune)?;
        outcome.pruned = pruned;
        outcome.warnings.extend(stale);

        progress.start("extracting", mine.iter().map(|(clip, _)| clip.input.bytes).sum());
        let results = map_heaviest_first(
            &mine,
            |(clip, _)| clip.input.bytes,
            |&(clip, group)| {
                let results =
                    self.extract(clip, group, outcome.plan.groups[group].direction, &folder);
                progress.advance(clip.input.bytes);
                results
            },
        );
        for result in results.into_iter().flatten() {
            match result {
                Ok(done) => outcome.done.push(done),
                Err(failure) => outcome.failures.push(*failure),
            }
        }
        outcome.done.sort_by(|a, b| a.entry.clip.cmp(&b.entry.clip));
        outcome.warnings.extend(outdated_files(&outcome.failures, &folder));
        if self.shard.is_none() && !outcome.done.is_empty() {
            outcome.warnings.extend(self.empty_splits(&outcome.done));
            outcome.published = publish(&mut outcome.plan, &outcome.done, &folder).map(|()| true);
        }
        Ok(outcome)
    }

    /// A pattern need only match in one of the skeletons.
    fn check_patterns(&self, survey: &Survey) -> Result<()> {
        let mut seen = HashSet::new();
        let skeletons = survey
            .clips
            .iter()
            .map(|clip| &clip.skeleton)
            .filter(|skeleton| seen.insert((&skeleton.id, &skeleton.names[0])));
        let names: Vec<&str> =
            skeletons.flat_map(|skeleton| &skeleton.names).map(String::as_str).collect();
        self.content.features.check_patterns(&names)
    }

    /// One clip and its mirrored copy. It is parsed only if one of them has to be written.
    fn extract(
        &self,
        clip: &SurveyedClip<()>,
        group: usize,
        direction: Direction,
        folder: &Folder,
    ) -> Vec<Result<Done, Box<Failure>>> {
        let loaded = std::cell::LazyCell::new(|| {
            let motion = clip.load(self.content.scale)?;
            let fps = self.content.fps.unwrap_or(motion.fps);
            motion.resampled(fps)
        });
        let one = |id: &str, mirrored: bool| -> Result<Done> {
            let provenance = self.provenance(clip, id, mirrored, direction);
            let kept = ChecksummedFile::open(&folder.path_of(id)).filter(|_| !self.force).and_then(
                |file| {
                    file.footer().filter(|footer| {
                        footer.provenance.fingerprint == provenance.fingerprint
                            && file.data_is_whole()
                    })
                },
            );
            let written = kept.is_none();
            let footer = match kept {
                Some(footer) => self.refuse_warnings(&footer.provenance).map(|()| footer)?,
                None => {
                    let motion = loaded.as_ref().map_err(Clone::clone)?;
                    let copy = mirrored.then(|| motion.mirrored()).transpose()?;
                    self.write(copy.as_ref().unwrap_or(motion), direction, provenance, folder)?
                }
            };
            Ok(Done {
                path: clip.input.path.clone(),
                entry: IndexRow::new(footer, group, name_of(&self.split_of(&clip.input))),
                written,
            })
        };
        let failure =
            |id: String, error| Box::new(Failure { clip: id, ..clip.input.failure(error) });
        self.ids_of(&clip.input)
            .map(|(id, mirrored)| one(&id, mirrored).map_err(|error| failure(id, error)))
            .collect()
    }

    fn provenance(
        &self,
        clip: &SurveyedClip<()>,
        id: &str,
        mirrored: bool,
        direction: Direction,
    ) -> Provenance {
        let (clearance_deg, too_near) = clip.check(direction, mirrored, &self.settings);
        let too_near = too_near.filter(|_| self.writes(FeatureSet::Dim));
        let options = self.content.to_stored();
        Provenance {
            clip: id.into(),
            mirrored,
            direction: direction.stated.into(),
            direction_kind: name_of(&direction.kind),
            clearance_deg,
            encoding: clip.encoding.into(),
            source_hash: clip.source_hash.clone(),
            fingerprint: hash::hex_digest_of(&(
                VERSION,
                id,
                mirrored,
                &clip.source_hash,
                &options,
                serde_json::json!({"direction": direction.stated.to_array(), "kind": name_of(&direction.kind)}),
                too_near.as_ref().map(stored::Warning::from),
            )),
            options,
            warnings: clip.anatomy.warnings.iter().chain(&too_near).map(Into::into).collect(),
        }
    }

    fn write(
        &self,
        motion: &Motion,
        direction: Direction,
        mut provenance: Provenance,
        folder: &Folder,
    ) -> Result<Footer> {
        let extractor = Extractor::new(motion, direction, &self.content.features);
        provenance.warnings.extend(extractor.selection.warnings.iter().map(Into::into));
        self.refuse_warnings(&provenance)?;
        let footer = Footer::new(&extractor, provenance);
        folder.write_frames(&footer.provenance.clip, |file, path| {
            write_frames(file, path, &extractor, &footer, self.content.compress)
        })?;
        Ok(footer)
    }

    fn refuse_warnings(&self, provenance: &Provenance) -> Result<()> {
        refuse_warnings(self.strict, &Vec::from_iter(provenance.warnings.iter().map(Into::into)))
    }

    fn empty_splits(&self, done: &[Done]) -> impl Iterator<Item = Warning> {
        let empty = self
            .shares
            .wanted()
            .filter(|(split, _)| done.iter().all(|done| done.entry.split != name_of(split)));
        empty.map(|(split, share)| {
            let consequence = if split == Split::Train { ", and so is stats.parquet" } else { "" };
            let split = words::name_of(&split);
            Warning::new(Code::EmptySplit, format!("the {split} split ({share}%) is empty{consequence}; add clips, or change --split or --split-by"))
        })
    }
}

/// A clip that fails keeps the file that an earlier run gave it.
fn outdated_files(failures: &[Failure], folder: &Folder) -> Option<Warning> {
    let kept = failures.iter().filter(|failure| folder.path_of(&failure.clip).is_file());
    let files = words::list(kept.map(|failure| frames_path(&failure.clip)), 3);
    let message = format!(
        "clips that failed keep their earlier files, which the index does not list: {files}"
    );
    (!files.is_empty()).then(|| Warning::new(Code::StaleFiles, message))
}

fn publish(plan: &mut Plan, done: &[Done], folder: &Folder) -> Result<()> {
    let entries: Vec<&IndexRow> = done.iter().map(|done| &done.entry).collect();
    for group in &mut plan.groups {
        group.clips.retain(|id| entries.binary_search_by(|entry| entry.clip.cmp(id)).is_ok());
    }
    let plan = serde_json::to_string_pretty(&plan_file::to_stored(plan))
        .expect("a plan serialises")
        + "\n";
    folder.publish(plan.as_bytes(), &stats::to_bytes(folder, &entries)?, &index::to_bytes(&entries))
}
