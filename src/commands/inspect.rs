//! What was read, assumed and found wrong in clips.

use std::collections::BTreeMap;

use serde::Serialize;

use super::inspect_dataset::{DatasetSummary, Totals, inspect_dataset};
use super::options::ClipOptions;
use super::outcome::{Notices, Outcome};
use crate::base::words::name_of;
use crate::base::{Error, Result, Warning};
use crate::batch::{Clearances, Details, Failure, Progress, Survey, SurveyedClip};
use crate::clip::{Axis, Positions};
use crate::dataset::{is_dataset, plan_file, stored_nodes};
use crate::quality::faults::Fault;
use crate::stored;

#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum InspectResult {
    Clips(ClipsSummary),
    Dataset(Box<DatasetSummary>),
}

#[derive(Serialize)]
pub(crate) struct ClipsSummary {
    pub clips: Vec<ClipSummary>,
    pub skeletons: Vec<SkeletonTotals>,
    pub groups: Vec<stored::Group>,
    warnings: Vec<Warning>,
    errors: Vec<Failure>,
    #[serde(skip)]
    pub margin_deg: f64,
}

#[derive(Serialize)]
pub(crate) struct SkeletonTotals {
    pub skeleton: String,
    pub joints: usize,
    #[serde(flatten)]
    pub totals: Totals,
}

#[derive(Serialize)]
pub(crate) struct ClipSummary {
    #[serde(flatten)]
    pub clearances: Clearances,
    pub path: String,
    pub fps: f64,
    pub duration_s: f64,
    pub height: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metres_per_unit: Option<f64>,
    pub encoding: &'static str,
    pub skeleton: String,
    pub root: String,
    pub joints: Vec<String>,
    pub feet: Vec<String>,
    pub up: Axis,
    body_axes: [f64; 9],
    pub skipped_frames: usize,
    positions: Positions,
    pub choices: Vec<ChoiceSummary>,
    pub faults: Vec<Fault>,
    /// Only where a single file is inspected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hierarchy: Option<Vec<stored::Node>>,
}

/// An automatic choice, and the flag that overrides it.
#[derive(Serialize)]
pub(crate) struct ChoiceSummary {
    pub name: &'static str,
    pub value: String,
    pub reason: String,
    pub flag: &'static str,
}

impl Outcome for InspectResult {
    fn notices(&self) -> Notices {
        match self {
            Self::Dataset(dataset) => dataset.notices(),
            Self::Clips(ClipsSummary { clips, warnings, errors, .. }) => {
                Notices::of_clearances(clips.iter().map(|clip| &clip.clearances), warnings, errors)
            }
        }
    }
}

/// A lone path may be a dataset, or one of its frames files.
pub(crate) fn inspect(options: &ClipOptions, progress: &dyn Progress) -> Result<InspectResult> {
    if let [path] = &options.paths()[..]
        && (is_dataset(path) || path.extension().is_some_and(|extension| extension == "parquet"))
    {
        return Ok(InspectResult::Dataset(Box::new(inspect_dataset(path)?)));
    }
    let setup = options.resolve()?;
    let mut survey = Survey::with_details(&setup.files, &setup.reading, progress)?;
    let report = survey.measure_clearances(&setup.settings, setup.reading.strict);
    for clip in survey.clips.iter().filter(|_| setup.reading.strict) {
        let refusal = |fault: &Fault| Error::new(format!("{fault} (an error under --strict)"));
        survey.failures.extend(clip.extra.faults.first().map(|fault| clip.failure(refusal(fault))));
    }
    let clips: Vec<ClipSummary> = survey.clips.into_iter().zip(report.clips).map(summary).collect();
    Ok(InspectResult::Clips(ClipsSummary {
        skeletons: skeleton_totals(&clips),
        clips,
        groups: plan_file::to_stored(&report.plan).groups,
        warnings: report.warnings,
        errors: survey.failures,
        margin_deg: report.plan.margin_deg,
    }))
}

fn summary((clip, clearances): (SurveyedClip<Details>, Clearances)) -> ClipSummary {
    let (found, names) = (&clip.anatomy, &clip.skeleton.names);
    ClipSummary {
        path: clearances.path.clone(),
        fps: found.source_fps,
        duration_s: clearances.frames as f64 / found.source_fps,
        clearances,
        height: found.height,
        metres_per_unit: found.metres_per_unit,
        encoding: clip.encoding,
        skeleton: clip.skeleton.id.clone(),
        root: names[0].clone(),
        joints: names[1..].to_vec(),
        feet: found.feet.iter().map(|&foot| names[foot].clone()).collect(),
        up: found.up.value,
        body_axes: found.body_axes.value.transpose().to_cols_array(),
        skipped_frames: found.skipped_frames.value,
        positions: found.positions.value,
        choices: choices(&clip),
        hierarchy: clip.extra.space.as_ref().map(stored_nodes),
        faults: clip.extra.faults,
    }
}

fn choices(clip: &SurveyedClip<Details>) -> Vec<ChoiceSummary> {
    let choice = |name, value, reason: &str, flag| ChoiceSummary {
        name,
        value,
        reason: reason.into(),
        flag,
    };
    let found = &clip.anatomy;
    let (axes, skipped) = (&found.body_axes, &found.skipped_frames);
    vec![
        choice("root", clip.skeleton.names[0].clone(), found.root.reason, "--root"),
        choice("up", found.up.value.to_string(), found.up.reason, "--up"),
        choice("body axes", Axis::describe_body(axes.value), axes.reason, "--forward, --body-up"),
        choice("skipped frames", skipped.value.to_string(), skipped.reason, "--skip-frames"),
        choice("positions", name_of(&found.positions.value), found.positions.reason, "--positions"),
    ]
}

fn skeleton_totals(clips: &[ClipSummary]) -> Vec<SkeletonTotals> {
    let mut skeletons: BTreeMap<&str, SkeletonTotals> = BTreeMap::new();
    for clip in clips {
        let new = || SkeletonTotals {
            skeleton: clip.skeleton.clone(),
            joints: clip.joints.len(),
            totals: Totals::default(),
        };
        skeletons
            .entry(&clip.skeleton)
            .or_insert_with(new)
            .totals
            .add(clip.clearances.frames, clip.fps);
    }
    skeletons.into_values().collect()
}
