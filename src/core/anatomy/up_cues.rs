//! The cues that tell which axis of a file is up. Each is measured from 0 to 1, and weighted.
//!
//! The weights were fitted to whole real clips and one-second cuts of them, with each axis up and with
//! and without their floors at zero, to make the fewest silent mistakes and then the fewest warnings.

use glam::DVec3;

use super::stance::{MIN_STANDING_COS, Stance};
use crate::base::quantile;
use crate::clip::Axis;

pub(crate) const CUES: usize = 13;

/// Each cue's measure, for each of [`Axis::ALL`].
pub(super) type Cues = [[f32; CUES]; 6];

/// Each cue's name and weight, in the order of [`measure`].
pub(crate) const WEIGHTS: [(&str, f64); CUES] = [
    ("usual axis", 5.0),
    ("rig built that way", 5.0),
    ("trunk upright", 3.5),
    ("legs below", 4.0),
    ("soles down", 0.5),
    ("stands on the floor", 2.5),
    ("lies on the floor", 1.5),
    ("touches the floor", 0.5),
    ("sinks through the floor", -3.0),
    ("level floor", 0.5),
    ("balanced", 0.5),
    ("travels along it", -2.5),
    ("falls along it", 3.0),
];

/// The places there of the cues that are also asked alone.
const USUAL: usize = 0;
pub(super) const BUILT_THAT_WAY: usize = 1;
pub(super) const TRUNK_UPRIGHT: usize = 2;
pub(super) const LEGS_BELOW: usize = 3;
pub(super) const STANDS_ON_FLOOR: usize = 5;
pub(super) const LIES_ON_FLOOR: usize = 6;
pub(super) const TOUCHES_FLOOR: usize = 7;

/// A point this near the floor is on it.
const MAX_ON_FLOOR_HEIGHTS: f64 = 0.08;
/// The centre of mass of a body that lies or crawls is lower than this.
const MAX_LYING_HEIGHTS: f64 = 0.33;
/// A body this far below zero has sunk through the floor.
const MIN_SUNK_HEIGHTS: f64 = 0.15;
/// How far the lowest point strays, and the centre of mass overhangs, before that counts for nothing.
const STRAY_HEIGHTS: f64 = 0.04;
const OVERHANG_HEIGHTS: f64 = 0.15;
/// Gravity for a body 1.7 m tall.
const GRAVITY_HEIGHTS_PER_S2: f64 = 9.81 / 1.7;
/// The centre of mass of a body that lies is at least this high, and its trunk no more upright.
const MIN_LYING_HEIGHTS: f64 = 0.02;
const MAX_LYING_COS: f64 = 0.6;
/// A trunk and legs that are this near to an axis are upright along it.
const MIN_UPRIGHT_COS: f64 = 0.95;
/// A rig is built along an axis, and a body falls along one, if it is this near.
const MIN_ALONG_COS: f64 = 0.9;
/// The floor, among the heights of the body's lowest point.
const FLOOR_QUANTILE: f64 = 0.3;
/// Travel this far along an axis counts half against it.
const TRAVEL_HEIGHTS: f64 = 0.5;
/// A free fall lasts this long, with about gravity's pull, and with little change in that.
const MIN_FLIGHT_SECONDS: f64 = 0.4;
const FALLING_PULL_GRAVITIES: std::ops::Range<f64> = 0.55..1.6;
const MAX_FALLING_JERK_GRAVITIES: f64 = 1.0;
/// So many falls are full evidence.
const SURE_FALLS: f64 = 3.0;

/// What is known of a clip, whichever axis is up.
pub(super) struct Evidence<'a> {
    pub stances: &'a [Stance],
    /// Added to the root's position, for a meaning of its channels.
    pub shift: DVec3,
    /// The body's up in its rest pose; zero if that says nothing.
    pub built_up: DVec3,
    pub falls: &'a [DVec3],
}

/// How much more often files have each axis up than X, on the same scale as the other cues.
fn usualness(axis: Axis) -> f64 {
    match axis {
        Axis::Y => 1.0,
        Axis::Z => 0.55,
        Axis::NegY => 0.3,
        _ => 0.0,
    }
}

pub(super) fn measure(evidence: &Evidence) -> Cues {
    let mut cues = Axis::ALL.map(|axis| measure_along(evidence, axis));
    // An axis with no floor loses its claim to be usual as far as the body stands on another's.
    let is_ever_upright = |axis: &Axis| {
        evidence.stances.iter().any(|stance| {
            [stance.trunk_up, stance.legs_up]
                .iter()
                .all(|up| up.dot(axis.vector()) > MIN_UPRIGHT_COS)
        })
    };
    let upright = Axis::ALL.into_iter().filter(is_ever_upright);
    let stands = upright.map(|axis| cues[axis as usize][STANDS_ON_FLOOR]).fold(0.0, f32::max);
    for cues in &mut cues {
        let floor = cues[STANDS_ON_FLOOR].max(cues[LIES_ON_FLOOR]).max(cues[TOUCHES_FLOOR]);
        cues[USUAL] *= 1.0 - 0.8 * (stands - floor).max(0.0);
    }
    cues
}

fn measure_along(evidence: &Evidence, axis: Axis) -> [f32; CUES] {
    let (stances, up) = (evidence.stances, axis.vector());
    let mean = |each: &dyn Fn(&Stance) -> f64| {
        stances.iter().map(each).sum::<f64>() / stances.len() as f64
    };
    let fading = |value: f64, scale: f64| 1.0 / (1.0 + (value / scale).powi(2));
    let along = |direction: DVec3| (1.0 + direction.dot(up).powi(3)) / 2.0;
    let root = |stance: &Stance| (stance.root + evidence.shift).dot(up);
    let bottom = |stance: &Stance| root(stance) - stance.depth(up);
    let stands = |stance: &Stance| {
        let on_feet = stance
            .feet_depth(up)
            .is_some_and(|depth| (root(stance) - depth).abs() < MAX_ON_FLOOR_HEIGHTS);
        f64::from(
            on_feet
                && bottom(stance) > -MAX_ON_FLOOR_HEIGHTS
                && stance.legs_up.dot(up) > MIN_STANDING_COS,
        )
    };
    // With its weight low, and its trunk level or its head down.
    let lies = |stance: &Stance| {
        let is_low = (MIN_LYING_HEIGHTS..MAX_LYING_HEIGHTS)
            .contains(&(root(stance) + stance.centre.dot(up)))
            && stance.trunk_up.dot(up) < MAX_LYING_COS;
        f64::from(is_low && (-MIN_SUNK_HEIGHTS..MAX_ON_FLOOR_HEIGHTS).contains(&bottom(stance)))
    };
    let soles = |stance: &Stance| {
        stance.soles_up.iter().map(|sole| sole.dot(up).max(0.0).powi(8)).fold(0.0, f64::max)
    };
    // From the centre of mass to the box around the points that could bear it.
    let overhang = |stance: &Stance| {
        let floor = MAX_ON_FLOOR_HEIGHTS / 2.0 - stance.depth(up);
        let bearing = stance.extremities.iter().filter(|point| point.dot(up) < floor);
        let (low, high) =
            bearing.fold((DVec3::MAX, DVec3::MIN), |(low, high), p| (low.min(*p), high.max(*p)));
        (stance.centre - stance.centre.max(low).min(high)).reject_from_normalized(up).length()
    };
    let floor = quantile(stances.iter().map(bottom), FLOOR_QUANTILE);
    let travel = quantile(stances.iter().map(root), 1.0) - quantile(stances.iter().map(root), 0.0);
    // Most rigs are built with Y up whatever their files' world, but one built with Z up is from such a world.
    let built = match axis {
        _ if evidence.built_up.dot(up) < MIN_ALONG_COS => 0.0,
        Axis::Z => 0.5 + 0.5 * mean(&|stance| stance.trunk_up.dot(up).max(0.0).powi(8)),
        _ => 0.2,
    };
    let falls = evidence.falls.iter().filter(|fall| fall.dot(up) < -MIN_ALONG_COS).count();
    [
        usualness(axis),
        built,
        mean(&|stance| along(stance.trunk_up)),
        mean(&|stance| along(stance.legs_up)),
        mean(&soles),
        mean(&stands).sqrt(),
        mean(&lies),
        mean(&|stance| fading(bottom(stance), MAX_ON_FLOOR_HEIGHTS)),
        mean(&|stance| f64::from(bottom(stance) < -MIN_SUNK_HEIGHTS)).sqrt(),
        mean(&|stance| fading(bottom(stance) - floor, STRAY_HEIGHTS)),
        mean(&|stance| fading(overhang(stance), OVERHANG_HEIGHTS)),
        if falls > 0 { 0.0 } else { 1.0 - fading(travel, TRAVEL_HEIGHTS) },
        (falls as f64 / SURE_FALLS).min(1.0),
    ]
    .map(|cue| cue as f32)
}

/// The direction of each stretch in which the centre of mass falls freely. Stances are `step_s` apart.
pub(super) fn falls(stances: &[Stance], step_s: f64) -> Vec<DVec3> {
    let steps = (MIN_FLIGHT_SECONDS / 4.0 / step_s).round().max(1.0) as usize;
    let path: Vec<DVec3> = stances.iter().map(|stance| stance.root + stance.centre).collect();
    let fall = |stretch: &[DVec3]| {
        let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|point| stretch[point * steps]);
        let gravities = ((steps as f64 * step_s).powi(2) * GRAVITY_HEIGHTS_PER_S2).recip();
        // The parabola that fits the five points best, and the cubic that it leaves.
        let pull = (2.0 * (a + e) - (b + d) - 2.0 * c) / 7.0 * gravities;
        let jerk = ((e - a) - 2.0 * (d - b)) / 2.0 * gravities;
        (FALLING_PULL_GRAVITIES.contains(&pull.length())
            && jerk.length() < MAX_FALLING_JERK_GRAVITIES)
            .then(|| pull.normalize())
    };
    path.windows(4 * steps + 1).filter_map(fall).collect()
}
