//! The first pass: the rigs, and each clip's anatomy and track, which is all that choosing directions needs.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rotfeat_core::anatomy::{Anatomy, Consensus, PoseSample};
use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Result, Warning};
use rotfeat_core::clip::{Clip, LentPoses};
use rotfeat_core::direction::{DirectionSettings, Plan, PointFile, Track, Tracks};
use rotfeat_formats::Source;

use super::cuts::Cut;
use super::duplicates::Signature;
use super::excerpts::{Excerpt, TakePicker, excerpts_of};
use super::failure::{Failure, refuse_warnings};
use super::find::{Input, InputFiles};
use super::item::ids_of_copies;
use super::pipeline::Pipeline;
use super::progress::{Progress, map_with_progress};
use super::rig_pool::{Pools, RunRig};
use super::surveyed_clip::SurveyedClip;
use crate::dataset::rig_file;
use crate::output::RunClips;

/// Sampling curves is most of what glTF and FBX cost, so a run keeps this many bytes of the result.
const KEPT_BYTES: usize = 8 << 20;

pub(crate) struct Survey {
    /// In order of id.
    pub clips: Vec<SurveyedClip>,
    pub failures: Vec<Failure>,
    /// In the order of their first clips.
    pub rigs: Vec<Arc<RunRig>>,
    /// The ids of the clips that `--cuts` does not list, in no order.
    pub not_in_cuts: Vec<String>,
    pub(super) rig_warning: Option<Warning>,
    pub(super) label_warnings: Vec<Warning>,
    /// The poses of `--rest`, if it was given.
    pub(super) rest: Option<Arc<LentPoses>>,
}

/// Refuses a take that the caller could not use, before it steers anything.
pub(crate) type TakeCheck<'a> = &'a (dyn Fn(&Clip, &Anatomy) -> Result<()> + Sync);

/// What follows from the frames that a clip keeps of its take.
struct Followed {
    frames: Range<usize>,
    frames_made: usize,
    track: Track,
}

impl Survey {
    pub(crate) fn run(
        files: &InputFiles,
        pipeline: &Pipeline,
        progress: &dyn Progress,
    ) -> Result<Self> {
        Self::run_with(files, pipeline, progress, &|_, _| Ok(()), Vec::new())
    }

    /// The clips that have `failed` already take no part. Nor does one that fails only after it has
    /// steered a rig: the pass is then made again without it.
    pub(crate) fn run_with(
        files: &InputFiles,
        pipeline: &Pipeline,
        progress: &dyn Progress,
        check: TakeCheck,
        mut failed: Vec<Failure>,
    ) -> Result<Self> {
        loop {
            let pass = Pass {
                pipeline,
                pools: Pools::new(pipeline),
                points: Arc::default(),
                kept_bytes: AtomicUsize::new(0),
                check,
                failed: &failed,
            };
            let mut survey = pass.read_files(files, progress)?;
            let late = pass.settle(&mut survey)?;
            if late.is_empty() {
                return survey.labelled(files, pipeline);
            }
            failed.extend(late);
        }
    }

    fn labelled(mut self, files: &InputFiles, pipeline: &Pipeline) -> Result<Self> {
        let origins = Vec::from_iter(self.clips.iter().map(SurveyedClip::origin));
        let (labels, label_warnings) =
            pipeline.labelling.label(&origins, files, &self.failures, &self.not_in_cuts)?;
        self.clips.iter_mut().zip(labels).for_each(|(clip, labels)| clip.labels = labels);
        Ok(Self { label_warnings, ..self })
    }
}

struct Pass<'a> {
    pipeline: &'a Pipeline,
    pools: Pools<'a>,
    points: Arc<PointFile>,
    kept_bytes: AtomicUsize,
    check: TakeCheck<'a>,
    failed: &'a [Failure],
}

impl Pass<'_> {
    /// Judges each clip by a provisional rig, and gathers the evidence for the final ones.
    fn read_files(&self, files: &InputFiles, progress: &dyn Progress) -> Result<Survey> {
        let failed: HashMap<&str, &Failure> =
            self.failed.iter().map(|failure| (failure.clip.as_str(), failure)).collect();
        let picker = TakePicker::new(&self.pipeline.takes, self.pipeline.inherits_takes);
        let not_in_cuts =
            Mutex::new(Vec::from_iter(files.not_in_cuts.iter().map(|input| input.id.clone())));
        let read_file = |input: &Input| match self.pipeline.open_input(&input.path) {
            Ok(source) => {
                let listed = excerpts_of(input, &source, &picker, files.cuts.as_ref());
                not_in_cuts.lock().unwrap_or_else(PoisonError::into_inner).extend(listed.left_out);
                let read = |excerpt: Excerpt| match failed.get(excerpt.id.as_str()) {
                    Some(&failure) => Err(failure.clone()),
                    None => self
                        .read_clip(input, &source, &excerpt)
                        .map_err(|error| Failure::new(&excerpt.id, &input.path, error)),
                };
                listed
                    .excerpts
                    .into_iter()
                    .map(read)
                    .chain(listed.failures.into_iter().map(Err))
                    .collect()
            }
            Err(error) => vec![Err(input.failure(error))],
        };
        let results =
            map_with_progress(progress, "reading", &files.inputs, |input| input.bytes, read_file);
        let (mut clips, mut failures) = (Vec::with_capacity(results.len()), files.failures.clone());
        for result in results.into_iter().flatten() {
            match result {
                Ok(clip) => clips.push(clip),
                Err(failure) if failure.error.is_wrong_call() => return Err(failure.error),
                Err(failure) => failures.push(failure),
            }
        }
        // A file that could not be opened may hold the take.
        if failures.is_empty() {
            picker.check()?;
        }
        clips.sort_by(|a, b| a.id.cmp(&b.id));
        Ok(Survey {
            clips,
            failures,
            rigs: Vec::new(),
            rig_warning: None,
            label_warnings: Vec::new(),
            rest: self.pipeline.rest.clone(),
            not_in_cuts: not_in_cuts.into_inner().unwrap_or_else(PoisonError::into_inner),
        })
    }

    fn read_clip(
        &self,
        input: &Input,
        source: &Source,
        &Excerpt { ref id, take, cut }: &Excerpt,
    ) -> Result<SurveyedClip> {
        let clip = source.clip(take)?;
        refuse_warnings(self.pipeline.strict, &clip.warnings)?;
        let sampled = PoseSample::of(&clip, &self.pipeline.options)?;
        let (pool, rig) = self.pools.provisional(&sampled)?;
        let anatomy = Anatomy::of(&clip, &sampled, rig.rig.clone(), &self.pipeline.options)?;
        let anatomy = self.pipeline.editing.trimmed(&clip, anatomy)?;
        let Followed { frames, frames_made, track } = self.follow(&clip, &anatomy, cut)?;
        self.pools.add(pool.clone(), id, (&source.hash, take), &sampled);
        let has_room = |bytes: usize| {
            self.kept_bytes.fetch_add(bytes, Ordering::Relaxed) + bytes <= KEPT_BYTES
        };
        let decoded = clip.poses.decoded_bytes().is_some_and(has_room).then(|| clip.clone());
        let signature = self
            .pipeline
            .finds_duplicates
            .then(|| Signature::of(&clip, &anatomy, frames.clone()))
            .transpose()?;
        let renamings = source.renaming(take).into_iter().chain(cut.and_then(Cut::renaming));
        let (source_hash, encoding) = (source.hash.clone(), clip.encoding);
        Ok(SurveyedClip {
            id: id.into(),
            input: input.clone(),
            take,
            cut: cut.cloned(),
            decoded,
            take_name: source.takes[take].clone(),
            source_hash,
            encoding,
            anatomy,
            rig,
            pool,
            track,
            signature,
            labels: Default::default(),
            frames,
            frames_made,
            run_warnings: clip.run_warnings.into_iter().chain(renamings).collect(),
        })
    }

    fn follow(&self, clip: &Clip, anatomy: &Anatomy, cut: Option<&Cut>) -> Result<Followed> {
        let editing = &self.pipeline.editing;
        let frames = cut.map_or(Ok(anatomy.frames()), |cut| cut.frames(clip.frames(), anatomy))?;
        let mut track = Track::of_clip(clip, &editing.root_space(clip, anatomy)?, frames.clone())?;
        track.store_in(&self.points);
        (self.check)(clip, anatomy)?;
        Ok(Followed { frames_made: editing.frames_made(anatomy, &frames)?, frames, track })
    }

    /// Gives each clip its final rig, and lets the rig's clear clips settle the others. Only the
    /// few clips for which that changes something are read again. Returns those that now fail.
    fn settle(&self, survey: &mut Survey) -> Result<Vec<Failure>> {
        let decided = self.pools.decide()?;
        let mut changed = Vec::new();
        for (index, clip) in survey.clips.iter_mut().enumerate() {
            clip.rig = decided.rigs[decided.places[&clip.pool]].clone();
            changed.extend((!clip.rig.rig.judges_like(&clip.anatomy.rig)).then_some(index));
            clip.anatomy.rig = clip.rig.rig.clone();
        }
        let mut failures = self.read_again(&mut survey.clips, &changed, true);

        let mut groundings = vec![Vec::new(); decided.rigs.len()];
        for clip in &survey.clips {
            groundings[decided.places[&clip.pool]].extend(&clip.anatomy.grounding);
        }
        let consensus: Vec<Consensus> =
            groundings.iter().map(|clips| Consensus::of(clips)).collect();
        changed.clear();
        for (index, clip) in survey.clips.iter_mut().enumerate() {
            changed.extend(
                clip.anatomy.settle(consensus[decided.places[&clip.pool]]).then_some(index),
            );
        }
        failures.extend(self.read_again(&mut survey.clips, &changed, false));
        for clip in survey.clips.iter().filter(|_| self.pipeline.strict) {
            failures.extend(
                refuse_warnings(true, &clip.anatomy.warnings())
                    .err()
                    .map(|error| clip.failure(error)),
            );
        }
        (survey.rigs, survey.rig_warning) = (decided.rigs, decided.warning);
        Ok(failures)
    }

    fn read_again(
        &self,
        clips: &mut [SurveyedClip],
        which: &[usize],
        judges_anew: bool,
    ) -> Vec<Failure> {
        let by_file: Vec<&[usize]> =
            which.chunk_by(|&a, &b| clips[a].input.id == clips[b].input.id).collect();
        let results = map_in_order(by_file.len(), |file| {
            let source = clips[by_file[file][0]].reopen(self.pipeline);
            let again = |&index: &usize| -> Result<_> {
                let (known, options) = (&clips[index], &self.pipeline.options);
                let clip = source.as_ref().map_err(Clone::clone)?.clip(known.take)?;
                let mut anatomy = known.anatomy.clone();
                if judges_anew {
                    let sampled = PoseSample::of(&clip, options)?;
                    anatomy = Anatomy::of(&clip, &sampled, known.rig.rig.clone(), options)?;
                    anatomy = self.pipeline.editing.trimmed(&clip, anatomy)?;
                }
                Ok((self.follow(&clip, &anatomy, known.cut.as_ref())?, anatomy))
            };
            Vec::from_iter(by_file[file].iter().map(again))
        });
        let mut failures = Vec::new();
        for (&index, result) in which.iter().zip(results.into_iter().flatten()) {
            let clip = &mut clips[index];
            match result {
                Ok((Followed { frames, frames_made, track }, anatomy)) => {
                    clip.anatomy = anatomy;
                    clip.frames = frames;
                    clip.frames_made = frames_made;
                    clip.track = track;
                }
                Err(error) => failures.push(clip.failure(error)),
            }
        }
        failures
    }
}

impl Survey {
    /// The text of rigs.json.
    pub(crate) fn rigs_text(&self) -> String {
        rig_file::to_text(self.rigs.iter().map(|rig| rig.stored.clone()).collect())
    }

    /// What tells this run's files from those of earlier ones.
    pub(crate) fn run_clips<'a>(
        &'a self,
        files: &'a InputFiles,
        mirror: bool,
        prune: bool,
    ) -> RunClips<'a> {
        let failed = || self.failures.iter().map(|failure| failure.clip.as_str());
        let clips = self.clips.iter().map(|clip| clip.id.as_str()).chain(failed());
        RunClips {
            ids: clips.flat_map(|id| ids_of_copies(id, mirror)).collect(),
            failed: failed().collect(),
            dangling: &files.dangling,
            prunes: prune && files.failures.is_empty() && !self.clips.is_empty(),
        }
    }

    pub(crate) fn tracks(&self, mirror: bool) -> Tracks<'_> {
        Tracks::new(self.clips.iter().map(|clip| &clip.track), mirror)
    }

    pub(crate) fn plan(&self, settings: &DirectionSettings) -> Plan {
        let ids: Vec<&str> = self.clips.iter().map(|clip| clip.id.as_str()).collect();
        Plan::choose(&ids, &self.tracks(settings.mirror), settings)
    }
}
