//! Which foot joints are planted: slow, and on the floor or carrying the body.
//!
//! Lengths are in body heights and times in seconds, so that neither units nor frame rate matter.

use std::ops::Range;

use glam::DVec3;

use crate::base::quantile;
use crate::motion::Motion;

/// Speed is measured from this long before a frame to this long after.
const SPEED_WINDOW: f64 = 1.0 / 30.0;
/// A contact holds while the joint is slower than `SLOW`, if it is slower than `STILL` at some time.
const STILL: f64 = 0.2;
const SLOW: f64 = 0.35;
/// A runner's foot never quite stops: it may slip at this share of the root's speed past a walk.
const SLIP: f64 = 0.3;
const WALKING: f64 = 0.7;
/// How far above its own planted height a joint may be.
const LIFT: f64 = 0.045;
/// The most that a planted joint, such as an ankle, stands above the body's lowest point.
const ANKLE: f64 = 0.08;
/// A stay this long counts on a step or a box too.
const STAY: f64 = 0.25;
/// Shorter contacts and shorter gaps are flicker.
const BRIEFEST: f64 = 0.07;

/// For each of `feet` and each frame, whether it is planted.
pub(super) fn find(motion: &Motion, feet: &[usize]) -> Vec<Vec<bool>> {
    let mut paths = vec![Vec::with_capacity(motion.frames()); feet.len()];
    let mut lowest = Vec::with_capacity(motion.frames());
    motion.for_each_pose(|frame, points| {
        let place =
            |point: glam::Vec3| (motion.root[frame].pos + point.as_dvec3()) / motion.height();
        paths.iter_mut().zip(feet).for_each(|(path, &foot)| path.push(place(points[foot])));
        let nodes = points[..=motion.joint_count()].iter().copied();
        lowest.push(place(nodes.fold(glam::Vec3::MAX, glam::Vec3::min)).y);
    });
    let root: Vec<DVec3> = motion.root.iter().map(|root| root.pos / motion.height()).collect();
    let slip = |speed: f64| SLIP * (speed - WALKING).max(0.0);
    let slips: Vec<f64> = speeds(&root, motion.fps).into_iter().map(slip).collect();
    paths.iter().map(|path| planted(path, &slips, &lowest, motion.fps)).collect()
}

fn planted(path: &[DVec3], slips: &[f64], lowest: &[f64], fps: f64) -> Vec<bool> {
    let speeds: Vec<f64> = speeds(path, fps).iter().zip(slips).map(|(a, b)| a - b).collect();
    let still = (0..path.len()).filter(|&frame| speeds[frame] < STILL);
    let floor = quantile(lowest.iter().copied(), 0.1);
    let level = quantile(still.map(|frame| path[frame].y), 0.25).min(floor + ANKLE);
    let seconds = |run: &Range<usize>| run.len() as f64 / fps;

    let mut planted: Vec<bool> = speeds.iter().map(|&speed| speed < SLOW).collect();
    for run in runs(&planted, true) {
        let settles = speeds[run.clone()].iter().any(|&speed| speed < STILL);
        let bears_weight =
            run.clone().filter(|&frame| path[frame].y < lowest[frame] + ANKLE).count() as f64 / fps
                >= STAY;
        let stay_level = quantile(run.clone().map(|frame| path[frame].y), 0.5);
        let level =
            if bears_weight && stay_level > level + 2.0 * LIFT { stay_level } else { level };
        run.for_each(|frame| planted[frame] = settles && path[frame].y < level + LIFT);
    }
    for flicker in [false, true] {
        let inside = |run: &Range<usize>| run.start > 0 && run.end < path.len();
        for run in
            runs(&planted, flicker).into_iter().filter(|run| inside(run) && seconds(run) < BRIEFEST)
        {
            planted[run].fill(!flicker);
        }
    }
    planted
}

fn speeds(path: &[DVec3], fps: f64) -> Vec<f64> {
    let last = (path.len() - 1) as f64;
    let at = |frame: f64| path[frame as usize].lerp(path[frame.ceil() as usize], frame.fract());
    let speed = |frame: usize| {
        let [from, to] =
            [-1.0, 1.0].map(|way| (frame as f64 + way * SPEED_WINDOW * fps).clamp(0.0, last));
        if to > from { at(to).distance(at(from)) * fps / (to - from) } else { 0.0 }
    };
    (0..path.len()).map(speed).collect()
}

/// The stretches over which `flags` equal `value`.
fn runs(flags: &[bool], value: bool) -> Vec<Range<usize>> {
    let mut end = 0;
    let stretches = flags.chunk_by(|a, b| a == b).map(|run| {
        end += run.len();
        end - run.len()..end
    });
    stretches.filter(|run| flags[run.start] == value).collect()
}
