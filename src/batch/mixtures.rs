//! Warnings about what a run's clips do not have in common.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use rotfeat_core::base::{Code, Warning, round_to, words};
use rotfeat_core::clip::{Axis, RestSource};
use rotfeat_core::rig::{Rig, best_by};
use rotfeat_formats::without_namespace;

use super::editing::Editing;
use super::rig_pool::RunRig;
use super::run_warnings::once_for_each_code;
use super::survey::Survey;
use super::surveyed_clip::SurveyedClip;

/// `label: 3 clips (a, b and 1 more); ...`, if the clips do not all have one label.
fn kinds<'a>(
    clips: impl IntoIterator<Item = &'a SurveyedClip>,
    label: impl Fn(&SurveyedClip) -> String,
) -> Option<(usize, String)> {
    let mut kinds: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for clip in clips {
        kinds.entry(label(clip)).or_default().push(&clip.id);
    }
    let mut kinds: Vec<_> = kinds.into_iter().collect();
    kinds.sort_by_key(|(_, clips)| std::cmp::Reverse(clips.len()));
    let described =
        kinds.iter().map(|(label, clips)| format!("{label} ({})", words::list(clips, 2)));
    (kinds.len() > 1).then(|| (kinds.len(), words::list(described, 6)))
}

impl Survey {
    /// Of what still differs once they are edited.
    pub(crate) fn mixtures(&self, editing: &Editing) -> Vec<Warning> {
        let mut warnings = Vec::new();
        let on_own_rigs = || self.clips.iter().filter(|_| editing.target.is_none());
        if let Some((count, kinds)) = kinds(on_own_rigs(), |clip| clip.rig.skeleton.clone()) {
            let bare = |rig: &Arc<RunRig>| {
                Vec::from_iter(rig.rig.names.iter().map(|name| without_namespace(name).to_owned()))
            };
            let remedy = if HashSet::<_>::from_iter(self.rigs.iter().map(bare)).len() < count {
                "some differ only in their namespaces, which --strip-namespaces removes"
            } else {
                "use --retarget humanoid to merge them, or select one by the `skeleton` column of \
                 clips.parquet"
            };
            let message = format!(
                "the clips have {count} skeletons, so their arrays do not line up: {kinds}; \
                 {remedy}"
            );
            warnings.push(Warning::new(Code::MixedSkeletons, message));
        }
        let rates =
            kinds(&self.clips, |clip| format!("{} fps", round_to(clip.anatomy.source_fps, 3)));
        if let Some((count, kinds)) = rates.filter(|_| editing.options.fps.is_none()) {
            let message = format!(
                "the clips have {count} frame rates: {kinds}; use --fps to resample them to one"
            );
            warnings.push(Warning::new(Code::MixedRates, message));
        }
        let mut by_skeleton: BTreeMap<&str, Vec<&SurveyedClip>> = BTreeMap::new();
        on_own_rigs()
            .for_each(|clip| by_skeleton.entry(&clip.rig.skeleton).or_default().push(clip));
        for clips in by_skeleton.values() {
            warnings.extend(mixed_rest_poses(clips));
            warnings.extend(mixed_units(clips).filter(|_| editing.options.height.is_none()));
            if let Some((_, kinds)) =
                kinds(clips.iter().copied(), |clip| format!("{} up", clip.anatomy.up.value))
            {
                let message = format!(
                    "clips with the same skeleton have different up axes: {kinds}; if that is \
                     wrong, set the axis with --up"
                );
                warnings.push(Warning::new(Code::MixedUp, message));
            }
            if let Some((_, kinds)) = kinds(clips.iter().copied(), |clip| {
                Axis::describe_body(clip.rig.rig.body_axes.value)
            }) {
                let message = format!(
                    "clips with the same skeleton have different body axes: {kinds}; if that is \
                     wrong, set them with --forward and --body-up"
                );
                warnings.push(Warning::new(Code::MixedBodyAxes, message));
            }
        }
        if !editing.options.ground {
            warnings.extend(mixed_floors(&self.clips));
        }
        warnings.extend(self.reading_warnings(editing));
        warnings
    }

    /// What the readers had to say, and what is doubtful about `--rig`, `--rest` and the target.
    pub(crate) fn reading_warnings(&self, editing: &Editing) -> Vec<Warning> {
        let of_clips = self
            .clips
            .iter()
            .flat_map(|clip| clip.run_warnings.iter().map(|warning| (clip.id.as_str(), warning)));
        self.rig_warning
            .iter()
            .chain(editing.target.iter().flat_map(|target| &target.warnings))
            .cloned()
            .chain(once_for_each_code(of_clips))
            .chain(scaled_target(editing))
            .chain(self.unused_rest_file())
            .chain(self.guessed_rest_poses(editing))
            .chain(self.label_warnings.clone())
            .collect()
    }

    fn unused_rest_file(&self) -> Option<Warning> {
        let names = Vec::from_iter(self.rest.as_ref()?.skeleton.names());
        let bare = HashSet::<_>::from_iter(names.iter().map(|name| without_namespace(name)));
        let needs_stripping = |clip: &SurveyedClip| {
            let own = &clip.rig.rig.names;
            let exact = own.iter().filter(|name| names.contains(&name.as_str())).count();
            own.iter().filter(|name| bare.contains(without_namespace(name))).count() > 2 * exact
        };
        let others =
            || self.clips.iter().filter(|clip| clip.rig.rig.rest_source != RestSource::RestFile);
        let cause = if others().any(needs_stripping) {
            "its joint names differ from theirs by a prefix such as mixamorig:, so add \
             --strip-namespaces"
        } else {
            "its file has no standing pose for their joints; it must have the same joint names and \
             joint axes"
        };
        let ids = words::list(others().map(|clip| &clip.id), 3);
        let message = format!("--rest was not used for {ids}, because {cause}");
        (!ids.is_empty()).then(|| Warning::new(Code::RestUnused, message))
    }

    fn guessed_rest_poses(&self, editing: &Editing) -> Option<Warning> {
        let target = editing.target.as_ref()?;
        let is_guessed = |rig: &Rig| rig.t_pose_origin == RestSource::Motion;
        let of_target = is_guessed(&target.target.anatomy.rig).then_some("the target");
        let clips = self.clips.iter().filter(|clip| is_guessed(&clip.rig.rig));
        let names = words::list(of_target.into_iter().chain(clips.map(|clip| &*clip.id)), 3);
        let message = format!(
            "there is no standing rest pose in {names}, so the T-pose is guessed from the motion, \
             and the feet, head or hands may be tilted; pass --rest with a file that has the \
             character or its T-pose"
        );
        (!names.is_empty()).then(|| Warning::new(Code::RestPoseGuessed, message))
    }
}

/// A factor that was meant for the clips' own units, which retargeting has already replaced.
fn scaled_target(editing: &Editing) -> Option<Warning> {
    const LEAST_HEIGHT: f64 = 0.3;
    let factor = editing.options.scale.filter(|&factor| factor < 1.0)?;
    let height = factor * editing.target.as_ref()?.target.anatomy.height;
    let message = format!(
        "--scale is applied after --retarget, and makes the target only {} tall; retargeted clips \
         are already in the target's units, so remove --scale",
        words::figure(height)
    );
    (height < LEAST_HEIGHT).then(|| Warning::new(Code::ScaledTarget, message))
}

/// Of clips with one skeleton.
fn mixed_rest_poses(clips: &[&SurveyedClip]) -> Option<Warning> {
    let first = clips[0];
    let differs = |clip: &SurveyedClip| {
        if Arc::ptr_eq(&clip.rig, &first.rig) {
            None
        } else {
            clip.rig.rest_pose.difference(&first.rig.rest_pose)
        }
    };
    let bone = &first.rig.rig.names[clips.iter().find_map(|clip| differs(clip))?];
    let others =
        words::list(clips.iter().filter(|clip| differs(clip).is_some()).map(|clip| &clip.id), 3);
    let message = format!(
        "clips with the same skeleton have different rest poses, so their joint rotations are not \
         comparable: the bone to {bone} points one way in {} and another in {others}; use \
         --retarget, or extract them separately",
        first.id
    );
    Some(Warning::new(Code::MixedRestPoses, message))
}

/// Retargeting keeps each clip's floor, so this goes by the skeletons that the clips came with.
fn mixed_floors(clips: &[SurveyedClip]) -> Option<Warning> {
    const MAX_GAP_HEIGHTS: f64 = 0.03;
    let mut by_skeleton: BTreeMap<&str, Vec<(&str, f64)>> = BTreeMap::new();
    for clip in clips {
        let floor = clip.anatomy.floor().map(|floor| (&*clip.id, floor));
        by_skeleton.entry(&clip.rig.skeleton).or_default().extend(floor);
    }
    by_skeleton.values().find_map(|floors| {
        let [low, high] = [-1.0, 1.0].map(|sign| best_by(floors, |(_, floor)| sign * floor));
        let (&(low_id, low), &(high_id, high)) = low.zip(high)?;
        let message = format!(
            "clips with the same skeleton have different floor heights: the floor of {high_id} is \
             {:.0}% of the body's height above the floor of {low_id}; use --ground to move them \
             all to y = 0",
            100.0 * (high - low)
        );
        (high - low > MAX_GAP_HEIGHTS).then(|| Warning::new(Code::MixedFloors, message))
    })
}

/// Of clips with one skeleton.
fn mixed_units(clips: &[&SurveyedClip]) -> Option<Warning> {
    /// More than from a child to a tall adult, and less than from inches to centimetres.
    const MOST_RATIO: f64 = 2.1;
    let [least, most] = [-1.0, 1.0].map(|sign| best_by(clips, |clip| sign * clip.anatomy.height));
    let [(least, small), (most, large)] =
        [least?, most?].map(|clip| (&clip.id, clip.anatomy.height));
    let message = format!(
        "clips with the same skeleton seem to be in different units: the body is {} tall in \
         {least} and {} in {most}; use --height, or extract them separately, each with its own \
         --scale",
        words::figure(small),
        words::figure(large)
    );
    (large > MOST_RATIO * small).then(|| Warning::new(Code::MixedUnits, message))
}
