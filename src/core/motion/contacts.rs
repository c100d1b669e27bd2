//! Which foot joints are planted: slow, and on the floor or carrying the body.
//!
//! Lengths are in body heights and times in seconds, so that neither units nor frame rate matter.

use std::ops::Range;

use glam::DVec3;

use super::blocks::MotionBlocks;
use super::root_motion::RootMotion;
use crate::base::{Result, median, quantile};

/// Speed is measured from this long before a frame to this long after.
const SPEED_WINDOW_SECONDS: f64 = 1.0 / 30.0;
/// A contact holds while the joint is slower than the first, if it is slower than the second at
/// some time.
const MAX_CONTACT_SPEED_HEIGHTS_PER_S: f64 = 0.35;
const MAX_STILL_SPEED_HEIGHTS_PER_S: f64 = 0.2;
/// A runner's foot never quite stops: it may slip at this share of the root's speed past a walk.
const MAX_SLIP_SHARE: f64 = 0.3;
const WALKING_SPEED_HEIGHTS_PER_S: f64 = 0.7;
/// How far above its own planted height a joint may be.
const MAX_LIFT_HEIGHTS: f64 = 0.045;
/// The most that a planted joint, such as an ankle, stands above the body's lowest point.
const MAX_ANKLE_HEIGHTS: f64 = 0.08;
/// A stay this long counts on a step or a box too.
const MIN_STAY_SECONDS: f64 = 0.25;
/// The highest stair.
const MAX_STAIR_HEIGHTS: f64 = 0.15;
/// Shorter contacts and shorter gaps are flicker.
const MIN_CONTACT_SECONDS: f64 = 0.07;
/// The floor, among the heights of the body's lowest point; and a joint's planted height, among
/// those at which it is still.
const FLOOR_QUANTILE: f64 = 0.1;
const PLANTED_QUANTILE: f64 = 0.25;

/// A figure that does not travel is moving in place if its feet are in contact in fewer frames.
const MIN_CONTACT_SHARE: f64 = 0.3;
/// A foot is on a treadmill's belt when it is no more than the margin above this one of its heights.
const BELT_QUANTILE: f64 = 0.3;
const BELT_MARGIN_HEIGHTS: f64 = 1e-3;
/// The belt's speed is measured over this long to each side.
const BELT_WINDOW_SECONDS: f64 = 0.6;

pub struct Contacts {
    /// For each foot joint and frame.
    pub planted: Vec<Vec<bool>>,
    /// The feet never stop, and no treadmill explains it.
    pub is_in_place: bool,
    /// They are planted on a belt, and so move in the world.
    pub is_on_treadmill: bool,
}

pub fn find(motion: &MotionBlocks, feet: &[usize]) -> Result<Contacts> {
    let mut paths = Vec::from_iter(feet.iter().map(|_| Vec::with_capacity(motion.frames())));
    let mut lowest = Vec::with_capacity(motion.frames());
    motion.for_each_pose(|frame, points| {
        let place =
            |point: glam::Vec3| (motion.root[frame].pos + point.as_dvec3()) / motion.height();
        paths.iter_mut().zip(feet).for_each(|(path, &foot)| path.push(place(points[foot])));
        let nodes = points[..=motion.joint_count()].iter().copied();
        lowest.push(place(nodes.fold(glam::Vec3::MAX, glam::Vec3::min)).y);
    })?;
    Ok(of_paths(motion, &paths, &lowest))
}

/// `paths` are the feet's, and `lowest` is the level of the lowest joint, in body heights.
fn of_paths(motion: &RootMotion, paths: &[Vec<DVec3>], lowest: &[f64]) -> Contacts {
    let root: Vec<DVec3> = motion.root.iter().map(|root| root.pos / motion.height()).collect();
    let fps = motion.fps;
    let on_belt = |belt: &[DVec3]| -> Vec<Vec<bool>> {
        let over_belt = |path: &[DVec3]| {
            Vec::from_iter(path.iter().zip(belt).map(|(place, belt)| place - belt))
        };
        let slip = |speed: f64| MAX_SLIP_SHARE * (speed - WALKING_SPEED_HEIGHTS_PER_S).max(0.0);
        let slips: Vec<f64> = speeds(&over_belt(&root), fps).into_iter().map(slip).collect();
        paths.iter().map(|path| planted(&over_belt(path), &slips, lowest, fps)).collect()
    };
    let frames = root.len();
    let share = |planted: &[Vec<bool>]| {
        (0..frames).filter(|&frame| planted.iter().any(|foot| foot[frame])).count() as f64
            / frames as f64
    };
    let planted = on_belt(&vec![DVec3::ZERO; frames]);
    let travel = (root[frames - 1] - root[0]).length() * fps / frames as f64;
    let on_its_feet = (0..frames).filter(|&frame| {
        paths.iter().any(|path| path[frame].y < lowest[frame] + MAX_ANKLE_HEIGHTS)
    });
    if share(&planted) >= MIN_CONTACT_SHARE
        || travel > MAX_STILL_SPEED_HEIGHTS_PER_S
        || 2 * on_its_feet.count() <= frames
    {
        return Contacts { planted, is_in_place: false, is_on_treadmill: false };
    }
    let on_treadmill = on_belt(&belt_path(paths, motion));
    if share(&on_treadmill) >= MIN_CONTACT_SHARE {
        Contacts { planted: on_treadmill, is_in_place: false, is_on_treadmill: true }
    } else {
        Contacts { planted, is_in_place: true, is_on_treadmill: false }
    }
}

/// How far a treadmill's belt has gone in each frame. Its speed is that of the feet when they are
/// lowest, over a second or so, since a cycle made in place may turn or speed up.
fn belt_path(paths: &[Vec<DVec3>], motion: &RootMotion) -> Vec<DVec3> {
    let frames = motion.frames();
    let mut steps = vec![Vec::new(); frames];
    for path in paths {
        let low = quantile(path.iter().map(|place| place.y), BELT_QUANTILE) + BELT_MARGIN_HEIGHTS;
        for frame in (1..frames).filter(|&frame| path[frame].y.max(path[frame - 1].y) <= low) {
            steps[frame].push(path[frame] - path[frame - 1]);
        }
    }
    let (reach, mut belt) = ((BELT_WINDOW_SECONDS * motion.fps).ceil() as usize, vec![DVec3::ZERO]);
    // The speed changes slowly, so it is found only every so often.
    for first in (1..frames).step_by(reach.div_ceil(8)) {
        let near =
            || steps[first.saturating_sub(reach)..frames.min(first + reach)].iter().flatten();
        let step =
            DVec3::new(median(near().map(|step| step.x)), 0.0, median(near().map(|step| step.z)));
        for _ in (first..frames).take(reach.div_ceil(8)) {
            belt.push(belt[belt.len() - 1] + step);
        }
    }
    belt
}

fn planted(path: &[DVec3], slips: &[f64], lowest: &[f64], fps: f64) -> Vec<bool> {
    let speeds: Vec<f64> = speeds(path, fps).iter().zip(slips).map(|(a, b)| a - b).collect();
    let still = (0..path.len()).filter(|&frame| speeds[frame] < MAX_STILL_SPEED_HEIGHTS_PER_S);
    let floor = quantile(lowest.iter().copied(), FLOOR_QUANTILE);
    let level =
        quantile(still.map(|frame| path[frame].y), PLANTED_QUANTILE).min(floor + MAX_ANKLE_HEIGHTS);
    // On stairs and slopes the body's lowest point is seldom near any one level.
    let is_uneven =
        2 * lowest.iter().filter(|&&low| (low - floor).abs() < MAX_LIFT_HEIGHTS).count()
            < lowest.len();
    let seconds = |run: &Range<usize>| run.len() as f64 / fps;

    let mut planted: Vec<bool> =
        speeds.iter().map(|&speed| speed < MAX_CONTACT_SPEED_HEIGHTS_PER_S).collect();
    for run in runs(&planted, true) {
        let settles =
            speeds[run.clone()].iter().any(|&speed| speed < MAX_STILL_SPEED_HEIGHTS_PER_S);
        let stay_level = quantile(run.clone().map(|frame| path[frame].y), 0.5);
        let bearing =
            run.clone().filter(|&frame| path[frame].y < lowest[frame] + MAX_ANKLE_HEIGHTS).count();
        // On a stair, the clip may end before the foot has taken the weight.
        let is_cut = run.start == 0 || run.end == path.len();
        let is_on_a_step = run
            .clone()
            .all(|frame| path[frame].y < lowest[frame] + MAX_ANKLE_HEIGHTS + MAX_STAIR_HEIGHTS);
        let bears_weight = bearing as f64 / fps >= MIN_STAY_SECONDS
            || is_uneven && (bearing > 0 || is_cut && is_on_a_step);
        let is_own_level = stay_level > level + 2.0 * MAX_LIFT_HEIGHTS || is_uneven;
        let level = if bears_weight && is_own_level { stay_level } else { level };
        run.for_each(|frame| planted[frame] = settles && path[frame].y < level + MAX_LIFT_HEIGHTS);
    }
    for flicker in [false, true] {
        let inside = |run: &Range<usize>| run.start > 0 && run.end < path.len();
        for run in runs(&planted, flicker)
            .into_iter()
            .filter(|run| inside(run) && seconds(run) < MIN_CONTACT_SECONDS)
        {
            planted[run].fill(!flicker);
        }
    }
    planted
}

fn speeds(path: &[DVec3], fps: f64) -> Vec<f64> {
    let last = (path.len() - 1) as f64;
    let at = |frame: f64| {
        let before = frame as usize;
        path[before].lerp(path[(before + 1).min(path.len() - 1)], frame - before as f64)
    };
    let speed = |frame: usize| {
        let [from, to] = [-1.0, 1.0]
            .map(|way| (frame as f64 + way * SPEED_WINDOW_SECONDS * fps).clamp(0.0, last));
        if to > from { at(to).distance(at(from)) * fps / (to - from) } else { 0.0 }
    };
    (0..path.len()).map(speed).collect()
}

/// The stretches over which `flags` equal `value`.
pub fn runs(flags: &[bool], value: bool) -> Vec<Range<usize>> {
    let mut end = 0;
    let stretches = flags.chunk_by(|a, b| a == b).map(|run| {
        end += run.len();
        end - run.len()..end
    });
    stretches.filter(|run| flags[run.start] == value).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clip::Clip;
    use crate::fixture::{
        self, FLIGHT, FPS, JUMP_FRAMES, SIDES, STANCE_SHARE, motion, node, on_demand,
    };

    const FRAMES: usize = 120;

    fn of_ankles(clip: &Clip) -> Contacts {
        find(&on_demand(&motion(clip)), &[node("leftFoot"), node("rightFoot")]).unwrap()
    }

    /// A foot lifts and lands gently, so the frames next to either are not judged.
    #[track_caller]
    fn assert_walks(contacts: &Contacts) {
        for (foot, (side, sign)) in SIDES.into_iter().enumerate() {
            for frame in 0..FRAMES {
                let (phase, planted) =
                    (fixture::strides(sign, frame).fract(), contacts.planted[foot][frame]);
                let stands = (0.04..STANCE_SHARE - 0.04).contains(&phase);
                let swings = (STANCE_SHARE + 0.06..0.94).contains(&phase);
                assert!(if planted { !swings } else { !stands }, "{side} in frame {frame}");
            }
        }
    }

    #[test]
    fn a_walk_has_the_contacts_that_it_was_made_with_on_any_floor() {
        for level in [0.0, -4.0] {
            let found = of_ankles(&fixture::walk_with(FRAMES, &|_, pose| pose[0].pos.y += level));
            assert_walks(&found);
            assert!(!found.is_in_place && !found.is_on_treadmill);
        }
    }

    #[test]
    fn a_walk_in_place_is_on_a_treadmill() {
        let found = of_ankles(&fixture::walk_with(FRAMES, &|_, pose| pose[0].pos.z = 0.0));
        assert_walks(&found);
        assert!(found.is_on_treadmill && !found.is_in_place);
    }

    #[test]
    fn the_top_of_a_jump_is_slow_but_no_contact() {
        let found = of_ankles(&fixture::jump(0.0));
        let [before, after] = &runs(&found.planted[0], true)[..] else {
            panic!("{:?}", found.planted)
        };
        assert_eq!((before.start, after.end), (0, JUMP_FRAMES));
        assert!(before.end.abs_diff(FLIGHT.start) <= 2 && after.start.abs_diff(FLIGHT.end) <= 2);
    }

    #[test]
    fn a_brief_lift_is_flicker_and_a_longer_one_is_not() {
        let lifted = |frames: Range<usize>| {
            let path =
                Vec::from_iter((0..60).map(|at| DVec3::Y * 0.06 * f64::from(frames.contains(&at))));
            // With this much slip allowed, only its height counts.
            runs(&planted(&path, &[10.0; 60], &[0.0; 60], FPS), false).pop()
        };
        assert_eq!([lifted(20..24), lifted(20..25)], [None, Some(20..25)]);
    }

    #[test]
    fn speed_is_per_second_at_any_rate_and_at_both_ends() {
        for fps in [10.0, 45.0, 240.0] {
            let path = Vec::from_iter((0..30).map(|frame| DVec3::X * 1.5 * f64::from(frame) / fps));
            let found = speeds(&path, fps);
            assert!(
                found.len() == 30 && found.iter().all(|speed| (speed - 1.5).abs() < 1e-9),
                "{found:?}"
            );
        }
        assert_eq!(speeds(&[DVec3::ONE], FPS), [0.0]);
    }
}
