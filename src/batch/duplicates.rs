//! Finding one motion in two splits, where a model would be tested on what it was trained on.

use std::ops::Range;

use rotfeat_core::anatomy::Anatomy;
use rotfeat_core::base::words::{count, list, name_of};
use rotfeat_core::base::{Code, Result, Warning};
use rotfeat_core::clip::{Clip, Transform};
use rotfeat_core::rotation::angle_between;

use crate::dataset::Split;

const STEPS: usize = 7;
/// Far above what rounding does to a sum over the joints, and far below what two takes differ by.
const MAX_DIFFERENCE_RAD: f64 = 2e-3;
/// Clips that move less look alike, whatever they are.
const MIN_MOVEMENT_RAD: f64 = 0.1;

/// It is the same for a clip in another format, size or place, on other axes, or mirrored.
#[derive(Debug, Clone)]
pub(crate) struct Signature {
    frames: usize,
    /// The angles that the joints turn through, summed, between frames spread over the clip.
    turns: [f64; STEPS],
    /// Those frames as they are, if the clip hardly moves.
    still_poses: Option<Vec<Vec<Transform>>>,
}

impl Signature {
    pub(crate) fn of(clip: &Clip, anatomy: &Anatomy, frames: Range<usize>) -> Result<Self> {
        let pose = |step: usize| clip.pose(frames.start + step * (frames.len() - 1) / STEPS);
        let poses = (0..=STEPS).map(pose).collect::<Result<Vec<_>>>()?;
        let joints = clip.skeleton.subtree(anatomy.rig.root.value);
        let turns: [f64; STEPS] = std::array::from_fn(|step| {
            let angles = joints
                .clone()
                .map(|joint| angle_between(poses[step][joint].rot, poses[step + 1][joint].rot));
            angles.filter(|angle| angle.is_finite()).sum()
        });
        let is_still = turns.iter().sum::<f64>() < MIN_MOVEMENT_RAD;
        Ok(Self { frames: frames.len(), turns, still_poses: is_still.then_some(poses) })
    }

    fn is_near(&self, other: &Self, step: usize) -> bool {
        self.frames == other.frames
            && (self.turns[step] - other.turns[step]).abs() < MAX_DIFFERENCE_RAD
    }

    fn matches(&self, other: &Self) -> bool {
        (0..STEPS).all(|step| self.is_near(other, step)) && self.still_poses == other.still_poses
    }
}

/// Each clip is its id, its split and its signature.
pub(crate) fn duplicate_warning(mut clips: Vec<(&str, Split, &Signature)>) -> Option<Warning> {
    clips.sort_by(|(.., a), (.., b)| {
        a.frames.cmp(&b.frames).then(a.turns[0].total_cmp(&b.turns[0]))
    });
    // The first clip of each motion that a later one may still match.
    let (mut open, mut pairs) = (Vec::<(&str, Split, &Signature)>::new(), Vec::new());
    for (id, split, signature) in clips {
        open.retain(|(.., other)| other.is_near(signature, 0));
        match open.iter().find(|(.., other)| other.matches(signature)) {
            Some((other, other_split, _)) if *other_split != split => {
                pairs.push(format!(
                    "{other} ({}) and {id} ({})",
                    name_of(other_split),
                    name_of(&split)
                ));
            }
            Some(_) => {}
            None => open.push((id, split, signature)),
        }
    }
    let message = format!(
        "the same motion is in two splits, so a model would be tested on its training data ({}: \
         {}); remove the copies, or keep them together with --split-by folder or label:NAME",
        count(pairs.len(), "pair"),
        list(&pairs, 3)
    );
    (!pairs.is_empty()).then(|| Warning::new(Code::DuplicateClips, message))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn signature(frames: usize, first: f64, last: f64) -> Signature {
        Signature { frames, turns: [first, 1.0, 1.0, 1.0, 1.0, 1.0, last], still_poses: None }
    }

    #[test]
    fn copies_are_found_among_near_misses_and_only_across_splits() {
        let walk = signature(90, 2.0, 3.0);
        let (rounded, other_end, longer) =
            (signature(90, 2.0004, 3.0), signature(90, 2.0002, 3.1), signature(91, 2.0, 3.0));
        let mut clips = vec![
            ("b", Split::Test, &other_end),
            ("c", Split::Test, &longer),
            ("a", Split::Train, &walk),
            ("same", Split::Train, &walk),
        ];
        assert_eq!(duplicate_warning(clips.clone()), None);
        clips.push(("copy", Split::Val, &rounded));
        assert!(
            duplicate_warning(clips)
                .unwrap()
                .message()
                .contains("1 pair: a (train) and copy (val))")
        );
    }
}
