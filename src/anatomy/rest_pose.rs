//! The rest pose that a converter put in front of the motion, alone or blended out.

use glam::DQuat;

use super::choice::Choice;
use crate::base::{Result, median};
use crate::clip::{Clip, Positions};
use crate::kinematics::FileSpace;
use crate::rotation::angle_between;

/// The longest blend that is recognised, in frames.
const LONGEST_BLEND: usize = 12;
/// And in seconds: a real body can leave its rest pose in any longer time.
const LONGEST_BLEND_S: f64 = 0.21;

const JUMP_DEG: f64 = 5.0;

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// The degrees by which each joint turns between two frames.
fn turns(from: &[DQuat], to: &[DQuat]) -> Vec<f64> {
    from.iter().zip(to).map(|(a, b)| angle_between(*a, *b).to_degrees()).collect()
}

pub(super) fn frames_to_skip(clip: &Clip, root: usize, fps: f64) -> Result<Choice<usize>> {
    let none = Choice::new(0, "the clip starts with its motion");
    if clip.frames() < 3 {
        return Ok(none);
    }
    let space = FileSpace::plain(clip, root, Positions::Replace);
    // The root first, then each joint that can turn.
    let rotations = |frame: usize| -> Result<Vec<DQuat>> {
        let pose = space.pose_in_file(&clip.pose(frame)?).into_iter().zip(root..);
        let removed = pose.filter(|(_, node)| *node == root || clip.skeleton[*node].turns);
        Ok(removed.map(|(local, _)| local.rot).collect())
    };
    let steps_up_to = |frames: usize| -> Result<Vec<Vec<f64>>> {
        let poses =
            (0..clip.frames().min(frames + 1)).map(rotations).collect::<Result<Vec<_>>>()?;
        Ok(poses.windows(2).map(|pair| turns(&pair[0], &pair[1])).collect())
    };
    let first = rotations(0)?;
    let opening = steps_up_to(2)?;
    let gradual = mean(&opening[1][1..]) >= 0.4 * mean(&opening[0][1..]);
    if gradual && is_at_rest(&first) {
        let steps = steps_up_to(2 * LONGEST_BLEND)?;
        // Converters move the root in one step even where they blend the joints.
        let root_jumps = is_jump(steps.iter().map(|step| step[0]));
        let steps: Vec<f64> = steps.iter().map(|step| mean(&step[1..])).collect();
        let is_brief = |&frames: &usize| frames as f64 <= LONGEST_BLEND_S * fps;
        if let Some(frames) = blend_length(&steps, root_jumps).filter(is_brief) {
            return Ok(Choice::new(frames, "a rest pose, blended out over these frames"));
        }
    }
    if mean(&opening[0]) >= JUMP_DEG && is_jump(steps_up_to(11)?.iter().map(|step| mean(step))) {
        return Ok(Choice::new(1, "a pose in front of the motion: the first step is a jump"));
    }
    Ok(none)
}

/// Whether the first step is large, and five times the median of the next ten.
fn is_jump(mut steps: impl Iterator<Item = f64>) -> bool {
    steps.next().is_some_and(|first| first >= JUMP_DEG.max(5.0 * median(steps.take(10))))
}

/// Whether nearly every joint is at zero, and the root is too, in the file's axes or with Z up.
fn is_at_rest(rotations: &[DQuat]) -> bool {
    let bends = turns(rotations, &vec![DQuat::IDENTITY; rotations.len()]);
    let straight = bends[1..].iter().filter(|&&bend| bend < 5.0).count();
    let square = |axis: glam::DVec3| (rotations[0] * axis).abs().max_element() > 0.9999;
    glam::DVec3::AXES.into_iter().all(square) && 4 * straight >= 3 * (bends.len() - 1)
}

/// The steps of a blend are larger than those of the motion after it, and end abruptly.
/// Where the root jumps, frame 0 is surely no capture, so a smaller contrast is enough.
fn blend_length(steps: &[f64], root_jumps: bool) -> Option<usize> {
    let contrast = if root_jumps { 1.4 } else { 2.5 };
    let peak_before = |step: usize| steps[1..step].iter().copied().fold(0.0, f64::max);
    let fall = (2..steps.len()).find(|&step| contrast * steps[step] <= peak_before(step))?;
    let (peak, mut usual) = (peak_before(fall), median(steps[fall..].iter().copied().take(7)));
    if !root_jumps {
        // A real movement that dies away never settles this soon.
        usual = usual.min(median(steps[steps.len() / 2..].iter().copied()));
    }
    let frames = (fall..steps.len()).find(|&step| steps[step] <= usual + 0.1 * (peak - usual))?;
    let travelled: f64 = steps[..frames].iter().sum();
    let is_blend = peak >= contrast * usual && travelled >= JUMP_DEG;
    (is_blend && frames <= LONGEST_BLEND && frames + 3 <= steps.len()).then_some(frames)
}
