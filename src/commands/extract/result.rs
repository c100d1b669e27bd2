//! What `extract` did.

use rotfeat_core::anatomy::{Anatomy, ReadOptions};
use rotfeat_core::base::{Code, Error, Warning};
use rotfeat_core::clip::{Axis, Positions};
use rotfeat_core::direction::Plan;
use rotfeat_frames::stored;
use serde::Serialize;

use super::writer::Finished;
use crate::batch::{Failure, SurveyedClip};
use crate::commands::outcome::{Notices, Outcome};
use crate::dataset::{frames_path, plan_file};

#[derive(Default, Serialize)]
pub(crate) struct ExtractResult {
    pub written: usize,
    pub unchanged: usize,
    pub failed: usize,
    pub frames: usize,
    pub pruned: usize,
    /// The spikes that `--despike` replaced, not counting mirrored copies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub despiked: Option<usize>,
    /// Those that were not searched.
    pub hidden_folders: usize,
    /// The files in folders that `--formats` would add.
    pub other_formats: usize,
    /// Files of SMPL's formats that hold no motion, or have another file's id.
    pub without_motion: usize,
    /// The clips that `--cuts` does not list.
    pub not_in_cuts: usize,
    pub output: String,
    /// Whether the index, the statistics and the plan were written.
    pub indexed: bool,
    pub groups: Vec<stored::Group>,
    /// About the run as a whole.
    pub warnings: Vec<Warning>,
    /// In order of id.
    pub clips: Vec<ClipResult>,
    #[serde(skip)]
    pub errors: Vec<Error>,
    #[serde(skip)]
    pub duration_s: f64,
    #[serde(skip)]
    pub margin_deg: f64,
    /// Each automatic choice that was not the plain one, and in how many clips.
    #[serde(skip)]
    pub unusual_choices: Vec<(&'static str, usize)>,
}

#[derive(Serialize)]
pub(crate) struct ClipResult {
    clip: String,
    path: String,
    status: &'static str,
    #[serde(flatten)]
    output: Option<ClipOutput>,
    warnings: Vec<Warning>,
    error: Option<String>,
}

#[derive(Serialize)]
struct ClipOutput {
    file: String,
    frames: usize,
    group: usize,
    clearance_deg: f64,
    split: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    despiked: Option<usize>,
    #[serde(skip)]
    mirrored: bool,
}

impl ExtractResult {
    pub(super) fn add_clips(
        &mut self,
        plan: &Plan,
        finished: Vec<Finished>,
        failures: Vec<Failure>,
    ) {
        self.groups = plan_file::to_stored(plan).groups;
        let originals = finished.iter().filter(|file| !file.row.mirrored);
        self.despiked = originals.filter_map(|file| file.despiked).reduce(|a, b| a + b);
        for Finished { path, row, written, despiked, .. } in finished {
            *if written { &mut self.written } else { &mut self.unchanged } += 1;
            self.frames += row.frames;
            self.duration_s += row.frames as f64 / row.fps;
            let stored::IndexRow { frames, group, clearance_deg, split, mirrored, .. } = row;
            let file = frames_path(&row.clip);
            self.clips.push(ClipResult {
                clip: row.clip,
                path,
                status: if written { "written" } else { "unchanged" },
                output: Some(ClipOutput {
                    file,
                    frames,
                    group,
                    clearance_deg,
                    split,
                    despiked,
                    mirrored,
                }),
                warnings: row.warnings.iter().map(Into::into).collect(),
                error: None,
            });
        }
        for Failure { clip, path, error } in failures {
            let (status, warnings, message) = ("failed", Vec::new(), Some(error.to_string()));
            self.clips.push(ClipResult {
                clip,
                path,
                status,
                output: None,
                warnings,
                error: message,
            });
            self.errors.push(error);
            self.failed += 1;
        }
        self.clips.sort_by(|a, b| a.clip.cmp(&b.clip));
    }
}

impl Outcome for ExtractResult {
    fn notices(&self) -> Notices {
        let mut clip_warnings = Vec::new();
        for clip in &self.clips {
            let mirrored = clip.output.as_ref().is_some_and(|output| output.mirrored);
            let place = format!("{}{}", clip.path, if mirrored { " (mirrored)" } else { "" });
            // A mirrored copy repeats its original's warnings, but for its own clearance and its twins.
            let own = clip.warnings.iter().filter(|warning| {
                !mirrored || warning.is(Code::LowClearance) || warning.is(Code::UnpairedJoints)
            });
            clip_warnings.extend(own.map(|warning| (place.clone(), warning.clone())));
        }
        // A clip and its mirrored copy fail alike.
        let mut errors = self.errors.clone();
        errors.dedup_by_key(|error| error.to_string());
        Notices { clip_warnings, run_warnings: self.warnings.clone(), errors }
    }
}

pub(super) fn unusual_choices(
    clips: &[SurveyedClip],
    given: &ReadOptions,
) -> Vec<(&'static str, usize)> {
    let count = |is_auto: bool, holds: fn(&Anatomy) -> bool| {
        clips.iter().filter(|clip| is_auto && holds(&clip.anatomy)).count()
    };
    let skipped = count(given.skip_frames.is_none(), |found| found.skipped_frames.value > 0);
    let turned = count(given.up.is_none(), |found| found.up.value != Axis::Y);
    let referenced = count(given.root.is_none(), |found| found.rig.root.value > 0);
    let added =
        count(given.positions.is_none(), |found| found.positions.value != Positions::Replace);
    let legacy = clips.iter().filter(|clip| !clip.encoding.starts_with("UTF")).count();
    let kinds = [
        ("a leading T-pose (dropped)", skipped),
        ("an up axis other than y", turned),
        ("a reference node above the root", referenced),
        ("positions that add to OFFSET", added),
        ("names in a legacy encoding", legacy),
    ];
    kinds.into_iter().filter(|(_, clips)| *clips > 0).collect()
}
