//! What was read, assumed and found wrong in clips.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rotfeat_core::anatomy::Anatomy;
use rotfeat_core::base::options::FilePath;
use rotfeat_core::base::words::{count, name_of};
use rotfeat_core::base::{Error, Result, Warning, round_to};
use rotfeat_core::clip::smpl::SmplBody;
use rotfeat_core::clip::{Axis, Positions};
use rotfeat_core::quality::Quality;
use rotfeat_core::quality::faults::Fault;
use rotfeat_core::rig::Rig;
use rotfeat_frames::{stored, stored_nodes, whole_skeleton_id};
use serde::{Deserialize, Serialize};

use super::clips::{ClipOptions, Setup};
use super::inspect_character::{CharacterSummary, take_characters};
use super::inspect_dataset::{DatasetSummary, Totals, inspect_dataset};
use super::outcome::{Notices, Outcome};

use crate::batch::{
    Clearances, Details, Editing, Failure, Labelling, Progress, Survey, SurveyedClip,
};
use crate::dataset::labels::ClipLabels;
use crate::dataset::{is_dataset, plan_file, rig_file};
use crate::output::write_whole;
use crate::recipe::LabelOptions;

#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum InspectResult {
    Clips(ClipsSummary),
    Dataset(Box<DatasetSummary>),
}

#[derive(Serialize)]
pub(crate) struct ClipsSummary {
    pub clips: Vec<ClipSummary>,
    /// The files that have a skeleton and no motion.
    pub characters: Vec<CharacterSummary>,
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
    pub take: Option<String>,
    pub labels: ClipLabels,
    /// After the edits, as `extract` would write it.
    #[serde(flatten)]
    pub output: BodySummary,
    /// Before them, if there are any. All that follows, but the faults and the quality, is about the source too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<SourceSummary>,
    pub encoding: &'static str,
    /// Whether neither the file nor `--source-fps` gives its frame rate.
    pub fps_assumed: bool,
    /// Only for a clip of SMPL: its family, gender and betas.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub smpl: Option<SmplBody>,
    pub up: Axis,
    body_axes: [f64; 9],
    pub skipped_frames: usize,
    positions: Positions,
    pub rig: stored::Rig,
    /// The evidence for the up axis, and for the next best.
    pub up_cues: Vec<AxisCues>,
    pub choices: Vec<ChoiceSummary>,
    pub faults: Vec<Fault>,
    pub quality: Quality,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub despiked: Option<usize>,
    /// Only where a single file is inspected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hierarchy: Option<Vec<stored::Node>>,
}

#[derive(Serialize)]
pub(crate) struct BodySummary {
    pub fps: f64,
    pub duration_s: f64,
    pub height: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metres_per_unit: Option<f64>,
    pub skeleton: String,
    pub root: String,
    pub joints: Vec<String>,
    pub feet: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct SourceSummary {
    pub frames: usize,
    #[serde(flatten)]
    pub body: BodySummary,
}

#[derive(Serialize)]
pub(crate) struct AxisCues {
    pub axis: Axis,
    pub score: f64,
    /// Each cue's name and points.
    pub cues: Vec<(&'static str, f64)>,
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
            Self::Clips(ClipsSummary { clips, characters, warnings, errors, .. }) => {
                let clips = clips.iter().map(|clip| (&clip.path, &clip.clearances.warnings));
                let characters = characters.iter().map(|file| (&file.path, &file.warnings));
                Notices::new(clips.chain(characters), warnings, errors)
            }
        }
    }
}

#[derive(Debug, Clone, clap::Args, Deserialize)]
pub(crate) struct InspectOptions {
    /// Motion files (BVH, AMC, glTF, FBX or SMPL), folders of them, or glob patterns; or one
    /// dataset
    #[arg(value_name = "PATH", default_value = ".")]
    #[serde(skip)]
    pub paths: Vec<PathBuf>,
    /// Save the detected rigs to a file, which you can correct and pass back with --rig
    #[arg(long, value_name = "FILE")]
    pub save_rigs: Option<FilePath>,
    #[command(flatten)]
    pub clips: ClipOptions,
    #[command(flatten)]
    pub labelling: LabelOptions,
}

/// A lone path may be a dataset, or one of its frames files.
pub(crate) fn inspect(options: &InspectOptions, progress: &dyn Progress) -> Result<InspectResult> {
    let save_rigs = options.save_rigs.as_deref();
    if let [path] = &options.paths[..]
        && (is_dataset(path) || path.extension().is_some_and(|extension| extension == "parquet"))
    {
        if save_rigs.is_some() {
            let message = "--save-rigs needs clips, not a dataset; a dataset's rigs are already in \
                its rigs.json";
            return Err(Error::new(message).in_file(path).wrong_call());
        }
        return Ok(InspectResult::Dataset(Box::new(inspect_dataset(path)?)));
    }
    save_rigs.map(rig_file::check_replaceable).transpose()?;
    let Setup { files, mut pipeline, directions } = options.clips.resolve(&options.paths)?;
    pipeline.labelling = Labelling::new(&options.labelling, None)?;
    let (mut survey, details) = Survey::with_details(&files, &pipeline, progress)?;
    let report = survey.measure_clearances(&directions, &pipeline);
    let characters = take_characters(&mut survey, &pipeline);
    for (clip, details) in survey.clips.iter().zip(&details).filter(|_| pipeline.strict) {
        let refusal = |fault: &Fault| Error::new(format!("{fault} (an error under --strict)"));
        survey.failures.extend(details.faults.first().map(|fault| clip.failure(refusal(fault))));
    }
    if let Some(path) = save_rigs.filter(|_| !survey.rigs.is_empty()) {
        write_whole(path, survey.rigs_text().as_bytes())?;
    }
    let summarise =
        |((clip, details), clearances)| summary(clip, details, clearances, &pipeline.editing);
    let clips = Vec::from_iter(survey.clips.iter().zip(details).zip(report.clips).map(summarise));
    Ok(InspectResult::Clips(ClipsSummary {
        skeletons: skeleton_totals(&clips),
        clips,
        characters,
        groups: plan_file::to_stored(&report.plan).groups,
        warnings: report.warnings,
        errors: survey.failures,
        margin_deg: report.plan.margin_deg,
    }))
}

fn summary(
    clip: &SurveyedClip,
    details: Details,
    clearances: Clearances,
    editing: &Editing,
) -> ClipSummary {
    let found = &clip.anatomy;
    let source = BodySummary::new(
        &found.rig,
        &clip.rig.skeleton,
        clip.frames.len(),
        found.source_fps,
        found.height,
        found.metres_per_unit,
    );
    let (output, source) = if editing.edits.is_empty() {
        (source, None)
    } else {
        let skeleton = editing
            .target
            .as_ref()
            .map_or(clip.rig.skeleton.clone(), |run| whole_skeleton_id(&run.target.bones));
        let rig = editing.output_rig(&found.rig);
        (
            BodySummary::new(
                rig,
                &skeleton,
                clearances.frames,
                details.fps,
                details.height,
                details.metres_per_unit,
            ),
            Some(SourceSummary { frames: clip.frames.len(), body: source }),
        )
    };
    ClipSummary {
        path: clearances.path.clone(),
        take: clip.take_name.clone(),
        labels: clip.labels.clone(),
        clearances,
        output,
        source,
        encoding: clip.encoding,
        fps_assumed: found.is_fps_assumed,
        smpl: found.smpl.as_deref().cloned(),
        up: found.up.value,
        body_axes: found.rig.body_axes.value.transpose().to_cols_array(),
        skipped_frames: clip.frames.start,
        positions: found.positions.value,
        rig: clip.rig.shown(),
        up_cues: up_cues(found),
        choices: choices(clip),
        hierarchy: details.source_space.as_ref().map(stored_nodes),
        faults: details.faults,
        quality: details.quality,
        despiked: details.despiked,
    }
}

impl BodySummary {
    fn new(
        rig: &Rig,
        skeleton: &str,
        frames: usize,
        fps: f64,
        height: f64,
        metres_per_unit: Option<f64>,
    ) -> Self {
        Self {
            fps,
            duration_s: frames as f64 / fps,
            height,
            metres_per_unit,
            skeleton: skeleton.into(),
            root: rig.names[0].clone(),
            joints: rig.listed_joints.iter().map(|&joint| rig.names[joint].clone()).collect(),
            feet: rig.feet.value.iter().map(|&foot| rig.names[foot].clone()).collect(),
        }
    }
}

fn up_cues(found: &Anatomy) -> Vec<AxisCues> {
    let Some(grounding) = &found.grounding else { return Vec::new() };
    let of_axis = |axis| AxisCues {
        axis,
        score: round_to(grounding.points(axis).map(|(_, points)| points).sum(), 2),
        cues: grounding.points(axis).map(|(name, points)| (name, round_to(points, 2))).collect(),
    };
    [found.up.value, grounding.rival(found.up.value)].map(of_axis).into()
}

fn choices(clip: &SurveyedClip) -> Vec<ChoiceSummary> {
    let choice = |name, value, reason: &str, flag| ChoiceSummary {
        name,
        value,
        reason: reason.into(),
        flag,
    };
    let (found, rig) = (&clip.anatomy, &clip.rig.rig);
    let (axes, skipped) = (&found.rig.body_axes, &found.skipped_frames);
    let mut choices = vec![
        choice("root", clip.rig.rig.names[0].clone(), found.rig.root.reason, "--root"),
        choice("up", found.up.value.to_string(), found.up.reason, "--up"),
        choice("body axes", Axis::describe_body(axes.value), axes.reason, "--forward, --body-up"),
        choice("skipped frames", skipped.value.to_string(), skipped.reason, "--skip-frames"),
        choice("positions", name_of(&found.positions.value), found.positions.reason, "--positions"),
        choice("kind", name_of(&rig.kind.value), rig.kind.reason, "--rig"),
        choice("roles", count(rig.roles.value.iter().count(), "joint"), rig.roles.reason, "--rig"),
        choice("pairs", count(rig.pairs.value.len(), "pair"), rig.pairs.reason, "--rig"),
        choice(
            "feet",
            count(rig.feet.value.len(), "joint"),
            rig.feet.reason,
            "--rig, extract --feet",
        ),
        choice("rest pose", name_of(&rig.rest_source), rig.rest_source.reason(), "--rest"),
        choice(
            "T-pose",
            count(clip.rig.stored.t_pose.as_ref().map_or(0, |turned| turned.len()), "turned joint"),
            rig.t_pose.reason,
            "--rig",
        ),
    ];
    if let Some(body) = &found.smpl {
        choices.push(choice(
            "SMPL family",
            name_of(&body.family),
            body.family_reason,
            "--smpl-family",
        ));
        choices.extend(
            body.hands.map(|(hands, reason)| {
                choice("SMPL hands", name_of(&hands), reason, "--smpl-hands")
            }),
        );
    }
    if found.is_fps_assumed {
        let reason = "assumed, because the file does not state one";
        choices.push(choice("frame rate", found.source_fps.to_string(), reason, "--source-fps"));
    }
    choices
}

fn skeleton_totals(clips: &[ClipSummary]) -> Vec<SkeletonTotals> {
    let mut skeletons: BTreeMap<&str, SkeletonTotals> = BTreeMap::new();
    for clip in clips {
        let new = || SkeletonTotals {
            skeleton: clip.output.skeleton.clone(),
            joints: clip.output.joints.len(),
            totals: Totals::default(),
        };
        skeletons
            .entry(&clip.output.skeleton)
            .or_insert_with(new)
            .totals
            .add(clip.clearances.frames, clip.output.fps);
    }
    skeletons.into_values().collect()
}
