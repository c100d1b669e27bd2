//! The T-pose that a converter put in front of the motion, or after it: alone, held or blended out.

use glam::{DQuat, DVec3};

use crate::base::{Result, median, sort_key};
use crate::clip::{Clip, RestSource, Skeleton, Transform};
use crate::kinematics::{FileSpace, world_pose};
use crate::rig::{Choice, Limb, Rig};
use crate::rotation::angle_between;

/// The longest blend that is recognised.
const MAX_BLEND_FRAMES: usize = 12;
/// A real body can leave its rest pose in any longer time.
const MAX_BLEND_SECONDS: f64 = 0.21;
/// The longest that a T-pose may be held.
const MAX_HOLD_SECONDS: f64 = 10.0;
/// The mean turn of the main joints that is a jump from a T-pose and from any pose.
const MIN_JUMP_DEG: f64 = 5.0;
const MIN_JUMP_FROM_ANY_POSE_DEG: f64 = 7.0;
/// A jump is this many times the usual of the next ten steps, and turns this many main joints.
const MIN_JUMP_RATIO: f64 = 5.0;
const MIN_JUMP_JOINTS: usize = 3;
/// The turn that is a jump in one joint.
const MIN_LEAP_DEG: f64 = 30.0;
/// A step in which no joint turns this far holds the pose.
const MAX_HELD_DEG: f64 = 0.05;
/// The step that may be a jump, and those after it that it is compared with.
const COMPARED_STEPS: usize = 11;
/// A joint that is nearer than this to its rest rotation is at rest, and so is a pose if this share
/// of its joints are.
const MAX_RESTING_DEG: f64 = 5.0;
const MIN_RESTING_SHARE: f64 = 0.75;
/// A root's axis that is this near one of the world's was never turned.
const MIN_SQUARE_COS: f64 = 0.9999;
/// In a T-pose or an A-pose: the most that a limb bends, and the least angle from trunk to arm.
const MAX_STRAIGHT_SIN: f64 = 0.2;
const MIN_ARM_OUT_SIN: f64 = 0.5;
/// The second step of a blend is at least this share of the first.
const MIN_SECOND_STEP_SHARE: f64 = 0.4;
/// A blend's steps are this many times the motion's. Where the root jumps, frame 0 is surely no
/// capture, so a smaller contrast is enough.
const MIN_BLEND_RATIO: f64 = 2.5;
const MIN_BLEND_RATIO_AFTER_JUMP: f64 = 1.4;
/// The steps after a blend that show the motion's usual one, and the fewest that must follow it.
const USUAL_STEPS: usize = 7;
const MIN_STEPS_AFTER_BLEND: usize = 3;
/// A blend is over when its steps exceed the usual one by this share of what its largest did.
const MAX_SETTLED_SHARE: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Start,
    Finish,
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// A clip's poses, counted from one end.
struct Opening<'a> {
    clip: &'a Clip,
    space: &'a FileSpace,
    end: End,
    poses: Vec<Vec<Transform>>,
}

impl Opening<'_> {
    fn read(&mut self, count: usize) -> Result<usize> {
        let count = count.min(self.clip.frames());
        for index in self.poses.len()..count {
            let frame = if self.end == End::Start { index } else { self.clip.frames() - 1 - index };
            self.poses.push(self.space.pose_in_file(&self.clip.pose(frame)?));
        }
        Ok(count)
    }

    /// The degrees by which each of `nodes` turns after pose `step`.
    fn turns(&self, step: usize, nodes: &[usize]) -> Vec<f64> {
        let turn = |&node: &usize| {
            angle_between(self.poses[step][node].rot, self.poses[step + 1][node].rot)
        };
        nodes.iter().map(turn).map(f64::to_degrees).collect()
    }

    /// The mean turn of `nodes` in up to `count` steps from pose `first`.
    fn steps(&mut self, first: usize, count: usize, nodes: &[usize]) -> Result<Vec<f64>> {
        let last = self.read(first + count + 1)? - 1;
        Ok((first..last).map(|step| mean(&self.turns(step, nodes))).collect())
    }
}

/// How many frames at one end of a clip are no part of its motion.
pub(crate) fn added_frames(
    clip: &Clip,
    space: &FileSpace,
    rig: &Rig,
    fps: f64,
    end: End,
) -> Result<Choice<usize>> {
    let none = Choice::new(0, "no added pose at the start");
    let mut opening = Opening { clip, space, end, poses: Vec::new() };
    if opening.read(3)? < 2 {
        return Ok(none);
    }
    let body = space.hierarchy.below(space.root);
    let joints: Vec<usize> = (1..body.len()).filter(|&node| body[node].turns).collect();
    // Faces and fingers would drown the body's jump, and one toe can flip by itself.
    let mut main = vec![0];
    match rig.landmarks.as_ref().map(|landmarks| &landmarks.body) {
        Some(found) => main.extend(
            found
                .legs()
                .iter()
                .chain(found.arms())
                .flat_map(|limb| limb.joints())
                .chain(found.trunk.clone()),
        ),
        None => main.extend(&joints),
    }
    // A scene's nodes may be saved in its first frame, and an animator may start on any snap.
    let is_scene = !clip.hints.scene_nodes.is_empty();
    let rests_in_a_pose = !is_scene || rig.rest_source != RestSource::Motion;
    let is_at_rest = rests_in_a_pose && is_at_rest(&body, &opening.poses[0], &main[1..]);
    let is_t_pose = is_at_rest || has_straight_limbs(&body, rig, &opening.poses[0]);

    let mut last = 0;
    let is_held = |turns: Vec<f64>| turns.iter().all(|&turn| turn < MAX_HELD_DEG);
    while is_t_pose
        && (last as f64) < MAX_HOLD_SECONDS * fps
        && opening.read(last + 3)? == last + 3
        && is_held(opening.turns(last, &main))
    {
        last += 1;
    }
    let first_steps = opening.steps(last, 2, &joints)?;
    let is_gradual =
        first_steps.get(1).is_some_and(|second| *second >= MIN_SECOND_STEP_SHARE * first_steps[0]);
    let is_square =
        |axis: DVec3| (opening.poses[0][0].rot * axis).abs().max_element() > MIN_SQUARE_COS;
    if is_gradual && is_at_rest && DVec3::AXES.into_iter().all(is_square) {
        // Converters move the root in one step even where they blend the joints.
        let root_jumps = is_jump(&opening.steps(last, COMPARED_STEPS, &[0])?, MIN_JUMP_DEG);
        let blend = blend_length(&opening.steps(last, 2 * MAX_BLEND_FRAMES, &joints)?, root_jumps);
        if let Some(frames) = blend.filter(|&frames| frames as f64 <= MAX_BLEND_SECONDS * fps)
            && opening.steps(last, frames, &main[1..])?.iter().sum::<f64>() >= MIN_JUMP_DEG
        {
            return Ok(Choice::new(
                last + frames,
                "a T-pose that blends into the motion over these frames",
            ));
        }
    }
    let mut turns = opening.turns(last, &main);
    // From a T-pose, it is enough that both arms drop at once.
    let mut leaps = 0;
    for (&joint, _) in
        main.iter().zip(&turns).filter(|(_, turn)| is_t_pose && **turn >= MIN_LEAP_DEG)
    {
        leaps +=
            usize::from(is_jump(&opening.steps(last, COMPARED_STEPS, &[joint])?, MIN_LEAP_DEG));
    }
    let least = if is_t_pose { MIN_JUMP_DEG } else { MIN_JUMP_FROM_ANY_POSE_DEG };
    turns.sort_by_cached_key(|&turn| sort_key(-turn));
    let is_widespread = turns[(MIN_JUMP_JOINTS - 1).min(turns.len() / 3)] >= MIN_JUMP_DEG;
    // With two frames there is no later step to compare, and a take may end in a real jolt.
    let may_be_added =
        is_at_rest || (clip.frames() > 2 && (is_t_pose || end == End::Start && !is_scene));
    let jumps = leaps >= 2
        || is_widespread
            && mean(&turns) >= least
            && is_jump(&opening.steps(last, COMPARED_STEPS, &main)?, least);
    if may_be_added && jumps {
        let reason = if last > 0 {
            "a T-pose that is held, then jumps to the motion"
        } else {
            "a separate pose before the motion: the first step is a jump"
        };
        return Ok(Choice::new(last + 1, reason));
    }
    Ok(none)
}

fn is_jump(steps: &[f64], least_deg: f64) -> bool {
    steps.split_first().is_some_and(|(first, later)| {
        *first >= least_deg.max(MIN_JUMP_RATIO * median(later.iter().copied()))
    })
}

/// Whether most of the joints are near their rest rotations.
fn is_at_rest(body: &Skeleton, pose: &[Transform], joints: &[usize]) -> bool {
    let rests = |&&node: &&usize| {
        angle_between(pose[node].rot, body[node].rest_rot).to_degrees() < MAX_RESTING_DEG
    };
    let resting = joints.iter().filter(rests).count();
    resting as f64 >= MIN_RESTING_SHARE * joints.len() as f64
        && (!joints.is_empty() || pose[0].rot.abs_diff_eq(DQuat::IDENTITY, 1e-6))
}

/// Whether the limbs are straight and the arms are out, as in a T-pose or an A-pose on any rig.
fn has_straight_limbs(body: &Skeleton, rig: &Rig, pose: &[Transform]) -> bool {
    let world = world_pose(body, pose.to_vec());
    rig.landmarks.as_ref().map(|landmarks| &landmarks.body).is_some_and(|found| {
        let trunk = found.trunk_direction(body, &world);
        let is_out = |arm: &Limb| {
            arm.span(body, &world).normalize_or_zero().cross(trunk).length() > MIN_ARM_OUT_SIN
        };
        let mut limbs = found.legs().iter().chain(found.arms());
        found.arms.is_some()
            && found.arms().iter().all(is_out)
            && limbs.all(|limb| limb.bend(body, &world).length() < MAX_STRAIGHT_SIN)
    })
}

/// The steps of a blend are larger than those of the motion after it, and end abruptly.
fn blend_length(steps: &[f64], root_jumps: bool) -> Option<usize> {
    let contrast = if root_jumps { MIN_BLEND_RATIO_AFTER_JUMP } else { MIN_BLEND_RATIO };
    let peak_before = |step: usize| steps[1..step].iter().copied().fold(0.0, f64::max);
    let fall = (2..steps.len()).find(|&step| contrast * steps[step] <= peak_before(step))?;
    let (peak, mut usual) =
        (peak_before(fall), median(steps[fall..].iter().copied().take(USUAL_STEPS)));
    if !root_jumps {
        // A real movement that dies away never settles this soon.
        usual = usual.min(median(steps[steps.len() / 2..].iter().copied()));
    }
    let frames = (fall..steps.len())
        .find(|&step| steps[step] <= usual + MAX_SETTLED_SHARE * (peak - usual))?;
    let is_blend = peak >= contrast * usual;
    (is_blend && frames <= MAX_BLEND_FRAMES && frames + MIN_STEPS_AFTER_BLEND <= steps.len())
        .then_some(frames)
}
