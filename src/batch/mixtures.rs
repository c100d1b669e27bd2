//! Warnings about what a run's clips do not have in common.

use std::collections::BTreeMap;

use super::survey::{Survey, SurveyedClip};
use crate::base::{Code, Warning, round_to, sort_by_key, words};
use crate::clip::Axis;

/// `label: 3 clips (a, b and 1 more); ...`, if the clips do not all have one label.
fn kinds<'a, T: 'a>(
    clips: impl IntoIterator<Item = &'a SurveyedClip<T>>,
    label: impl Fn(&SurveyedClip<T>) -> String,
) -> Option<(usize, String)> {
    let mut kinds: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for clip in clips {
        kinds.entry(label(clip)).or_default().push(&clip.id);
    }
    let mut kinds: Vec<_> = kinds.into_iter().collect();
    sort_by_key(&mut kinds, |(_, clips)| std::cmp::Reverse(clips.len()));
    let described =
        kinds.iter().map(|(label, clips)| format!("{label} ({})", words::list(clips, 2)));
    (kinds.len() > 1).then(|| (kinds.len(), words::list(described, 6)))
}

impl<T> Survey<T> {
    /// If `resampled`, the files' own rates do not matter.
    pub(crate) fn mixtures(&self, resampled: bool) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if let Some((count, kinds)) = kinds(&self.clips, |clip| clip.skeleton.id.clone()) {
            let message = format!(
                "there are {count} skeletons, whose arrays do not line up: {kinds}; `skeleton` in clips.parquet tells them apart"
            );
            warnings.push(Warning::new(Code::MixedSkeletons, message));
        }
        let rates =
            kinds(&self.clips, |clip| format!("{} fps", round_to(clip.anatomy.source_fps, 3)));
        if let Some((count, kinds)) = rates.filter(|_| !resampled) {
            let message =
                format!("there are {count} frame rates: {kinds}; extract --fps gives them all one");
            warnings.push(Warning::new(Code::MixedRates, message));
        }
        let mut by_skeleton: BTreeMap<&str, Vec<&SurveyedClip<T>>> = BTreeMap::new();
        self.clips
            .iter()
            .for_each(|clip| by_skeleton.entry(&clip.skeleton.id).or_default().push(clip));
        for clips in by_skeleton.values() {
            if let Some((_, kinds)) =
                kinds(clips.iter().copied(), |clip| format!("{} up", clip.anatomy.up.value))
            {
                let message = format!(
                    "clips with one skeleton disagree on the up axis: {kinds}; if they should not, give --up"
                );
                warnings.push(Warning::new(Code::MixedUp, message));
            }
            if let Some((_, kinds)) = kinds(clips.iter().copied(), |clip| {
                Axis::describe_body(clip.anatomy.body_axes.value)
            }) {
                let message = format!(
                    "clips with one skeleton disagree on the body axes: {kinds}; if they should not, give --forward and --body-up"
                );
                warnings.push(Warning::new(Code::MixedBodyAxes, message));
            }
        }
        warnings
    }
}
