//! How far each foot has to move from where copied rotations put it, and the hips to let it.

use std::ops::Range;

use glam::DVec3;

use super::leg::MAX_STRAIGHTENING_SHARE;
use crate::motion::contacts::runs;

/// The seconds over which a foot that has lifted goes back to its own path.
const RELEASE_SECONDS: f64 = 0.2;
/// In leg lengths: how far a foot is held from its own path before it is dragged along, and how
/// far the hips may sink.
const MAX_HELD_LEGS: f64 = 0.12;
const MAX_DIP_LEGS: f64 = 0.04;
/// The share of its slack that a bent leg may take up. Slack goes with the square of the bend.
const MAX_TAKEN_UP_SHARE: f64 =
    1.0 - (1.0 - MAX_STRAIGHTENING_SHARE) * (1.0 - MAX_STRAIGHTENING_SHARE);
/// The seconds to each side over which changes of height are eased.
const EASING_SECONDS: f64 = 0.08;
/// The seconds over which a foot slows before it is held, and speeds up after.
const BRAKING_SECONDS: f64 = 0.08;
/// The seconds at the start of a stance that decide where the foot stands.
const SETTLING_SECONDS: f64 = 1.0;
/// A leg that is folded shorter than this points nowhere.
const MIN_SPAN_LEGS: f64 = 1e-3;
/// To each side. It bounds the cost of a blur at very high rates.
const MAX_BLUR_FRAMES: usize = 64;

const HORIZONTAL: DVec3 = DVec3::new(1.0, 0.0, 1.0);

pub(super) struct FootPath {
    /// In each frame: from the ankle to the hip; the ankle and the toe; the height of the source's
    /// sole, and how much higher that is than this one's; and what to add to both joints.
    legs: Vec<DVec3>,
    joints: Vec<[DVec3; 2]>,
    soles: Vec<f64>,
    rises: Vec<f64>,
    shifts: Vec<DVec3>,
}

impl FootPath {
    pub(super) fn with_capacity(frames: usize) -> Self {
        Self {
            legs: Vec::with_capacity(frames),
            joints: Vec::with_capacity(frames),
            soles: Vec::with_capacity(frames),
            rises: Vec::with_capacity(frames),
            shifts: Vec::with_capacity(frames),
        }
    }

    pub(super) fn into_shifts(self) -> Vec<DVec3> {
        self.shifts
    }

    /// With the heights of the source's sole and of this one.
    pub(super) fn push(&mut self, hip: DVec3, joints: [DVec3; 2], [given, own]: [f64; 2]) {
        self.legs.push(hip - joints[0]);
        self.joints.push(joints);
        self.soles.push(given);
        self.rises.push(given - own);
        self.shifts.push(DVec3::ZERO);
    }

    pub(super) fn planted_soles(&self, planted: [&[bool]; 2]) -> impl Iterator<Item = f64> {
        let frames =
            (0..self.soles.len()).filter(move |&frame| planted[0][frame] || planted[1][frame]);
        frames.map(|frame| self.soles[frame])
    }

    /// While the ankle or the toe is planted, holds the foot at its height, and `still` too unless
    /// it is on a treadmill. In between, it goes back to its own path.
    pub(super) fn plant(&mut self, planted: [&[bool]; 2], still: bool, leg_length: f64, fps: f64) {
        let frames = self.joints.len();
        let stances = runs(
            &Vec::from_iter((0..frames).map(|frame| planted[0][frame] || planted[1][frame])),
            true,
        );
        let slide = |frame: usize| {
            let steps = [0, 1].map(|joint| {
                (self.joints[frame][joint] - self.joints[frame - 1][joint])
                    * HORIZONTAL
                    * f64::from(still)
            });
            match planted.map(|planted| planted[frame - 1] && planted[frame]) {
                [true, false] => steps[0],
                [false, true] => steps[1],
                // A foot rolls and swivels about its slower end.
                _ => {
                    let [ankle, toe] = steps.map(|step| step.length_squared() + f64::MIN_POSITIVE);
                    steps[0].lerp(steps[1], ankle / (ankle + toe))
                }
            }
        };
        let mut last_end: Option<usize> = None;
        for stance in &stances {
            let settling = stance.len().min((SETTLING_SECONDS * fps).ceil() as usize);
            // Starting from the mean slide leaves as much to make up before the middle as after it.
            let mut held: DVec3 = (1..settling)
                .map(|at| slide(stance.start + at) * (settling - at) as f64 / settling as f64)
                .sum();
            if let Some(end) = last_end.replace(stance.end) {
                // A brief lift leaves no time to move far.
                held = (self.shifts[end - 1] * HORIZONTAL)
                    .lerp(held, ((stance.start - end) as f64 / (RELEASE_SECONDS * fps)).min(1.0));
            }
            for (frame, rise) in stance.clone().zip(blurred(&self.rises[stance.clone()], fps)) {
                held -= if frame == stance.start { DVec3::ZERO } else { slide(frame) };
                held = held.clamp_length_max(MAX_HELD_LEGS * leg_length);
                self.shifts[frame] = held + DVec3::Y * rise;
            }
        }
        let ends = [0].into_iter().chain(stances.iter().map(|stance| stance.end));
        for (start, end) in ends.zip(stances.iter().map(|stance| stance.start).chain([frames])) {
            blend_across(&mut self.shifts, start..end, RELEASE_SECONDS * fps);
            brake_across(&mut self.shifts, start..end, BRAKING_SECONDS * fps);
        }
    }

    /// Lifts a foot that is not held, where it would pass through a floor that the source's clears.
    pub(super) fn clear(&mut self, floor: f64, fps: f64) {
        let sunk = |frame: usize| {
            let own = self.soles[frame] - self.rises[frame] + self.shifts[frame].y;
            (self.soles[frame].min(floor) - own).max(0.0)
        };
        let lifts = blurred(&Vec::from_iter((0..self.soles.len()).map(sunk)), fps);
        self.shifts.iter_mut().zip(lifts).for_each(|(shift, lift)| shift.y += lift);
    }

    /// The height of the source's sole.
    pub(super) fn sole(&self, frame: usize) -> f64 {
        self.soles[frame]
    }
}

/// Fills a gap by fading out the values on either side of it.
fn blend_across(held: &mut [DVec3], gap: Range<usize>, frames: f64) {
    let (before, after) =
        (gap.start.checked_sub(1).map(|frame| held[frame]), held.get(gap.end).copied());
    let frames =
        if before.and(after).is_some() { frames.min(gap.len() as f64 + 1.0) } else { frames };
    let faded = |value: Option<DVec3>, distance: usize| {
        let left = (1.0 - distance as f64 / frames).max(0.0);
        value.unwrap_or_default() * left * left * (3.0 - 2.0 * left)
    };
    for frame in gap.clone() {
        held[frame] = faded(before, frame + 1 - gap.start) + faded(after, gap.end - frame);
    }
}

/// Carries the rate at which the values change on either side of a gap a little way into it, so that
/// a foot that is caught or let go does not jerk.
fn brake_across(held: &mut [DVec3], gap: Range<usize>, frames: f64) {
    let frames = frames.min(gap.len() as f64 / 2.0);
    let step = |from: Option<usize>, to: Option<usize>| {
        Some((*held.get(to?)? - *held.get(from?)?) * HORIZONTAL)
    };
    let leaving = step(gap.start.checked_sub(2), gap.start.checked_sub(1)).unwrap_or_default();
    let landing = step(Some(gap.end + 1), Some(gap.end)).unwrap_or_default();
    let carried =
        |distance: usize| distance as f64 * (1.0 - distance as f64 / frames).max(0.0).powi(2);
    for frame in gap.clone() {
        held[frame] +=
            leaving * carried(frame + 1 - gap.start) + landing * carried(gap.end - frame);
    }
}

/// How far the hips sink in each frame: by what both feet need, and so that neither knee locks.
pub(super) fn dips(paths: &[FootPath; 2], leg_length: f64, fps: f64) -> Vec<f64> {
    let shared = |frame: usize| {
        let [left, right] = paths.each_ref().map(|path| -path.shifts[frame].y);
        left.min(right).max(0.0) + left.max(right).min(0.0)
    };
    let needed = |path: &FootPath, frame: usize| {
        let (now, wanted) = (
            path.legs[frame].length(),
            path.legs[frame] - path.shifts[frame] - DVec3::Y * shared(frame),
        );
        let (reach, length) =
            (now + MAX_TAKEN_UP_SHARE * (leg_length - now).max(0.0), wanted.length());
        // Sinking helps a leg only as far as it points down.
        ((length - reach) * wanted.y.max(0.0) / length.max(MIN_SPAN_LEGS * leg_length))
            .clamp(0.0, MAX_DIP_LEGS * leg_length)
    };
    let needs: Vec<f64> = (0..paths[0].legs.len())
        .map(|frame| needed(&paths[0], frame).max(needed(&paths[1], frame)))
        .collect();
    covering(&needs, fps).into_iter().enumerate().map(|(frame, dip)| dip + shared(frame)).collect()
}

/// A smooth curve that is at least `needs` in every frame.
pub(super) fn covering(needs: &[f64], fps: f64) -> Vec<f64> {
    // The greatest need within reach of the blur, so that blurring leaves enough.
    let widened = around(needs, 2 * blur_reach(fps), |near| {
        near.iter().fold(0.0, |most, &need| if need > most { need } else { most })
    });
    blurred(&widened, fps)
}

fn blur_reach(fps: f64) -> usize {
    ((EASING_SECONDS * fps / 2.0).round() as usize).clamp(1, MAX_BLUR_FRAMES)
}

pub(super) fn blurred(values: &[f64], fps: f64) -> Vec<f64> {
    let mean = |values: &[f64]| {
        around(values, blur_reach(fps), |near| near.iter().sum::<f64>() / near.len() as f64)
    };
    mean(&mean(values))
}

fn around(values: &[f64], reach: usize, merge: impl Fn(&[f64]) -> f64) -> Vec<f64> {
    (0..values.len())
        .map(|at| merge(&values[at.saturating_sub(reach)..values.len().min(at + reach + 1)]))
        .collect()
}
