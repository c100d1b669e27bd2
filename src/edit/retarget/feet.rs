//! How far each foot has to move from where copied rotations put it, and the hips to let it.

use std::ops::Range;

use glam::DVec3;

use crate::motion::contacts::runs;

/// The seconds over which a foot that has lifted goes back to its own path.
const BLEND: f64 = 0.2;
/// In leg lengths: how far a foot is held from its own path before it is dragged along, and how
/// far the hips may sink.
const MOST_HELD: f64 = 0.12;
const MOST_DIP: f64 = 0.04;
/// The share of its slack that a bent leg may take up. The last of it would snap the knee straight.
const STRAIGHTENING: f64 = 0.7;
/// The seconds to each side over which a dip is eased in.
const EASING: f64 = 0.08;
/// The seconds at the start of a stance that decide where the foot stands.
const SETTLING: f64 = 1.0;

const LEVEL: DVec3 = DVec3::new(1.0, 0.0, 1.0);

#[derive(Default)]
pub(super) struct FootPath {
    /// In each frame: from the ankle to the hip; the ankle and the toe; and what to add to both.
    legs: Vec<DVec3>,
    joints: Vec<[DVec3; 2]>,
    pub shifts: Vec<DVec3>,
}

impl FootPath {
    pub(super) fn push(&mut self, hip: DVec3, joints: [DVec3; 2], rise: f64) {
        self.legs.push(hip - joints[0]);
        self.joints.push(joints);
        self.shifts.push(DVec3::Y * rise);
    }

    /// Takes the slide out of whichever of the ankle and the toe are planted.
    pub(super) fn hold_still(&mut self, planted: [&[bool]; 2], leg_length: f64, fps: f64) {
        let frames = self.joints.len();
        let stances = runs(
            &Vec::from_iter((0..frames).map(|frame| planted[0][frame] || planted[1][frame])),
            true,
        );
        let slide = |frame: usize| {
            let step =
                |joint: usize| (self.joints[frame][joint] - self.joints[frame - 1][joint]) * LEVEL;
            match planted.map(|planted| planted[frame - 1] && planted[frame]) {
                [true, false] => step(0),
                [false, true] => step(1),
                _ => (step(0) + step(1)) / 2.0,
            }
        };
        let mut held = vec![DVec3::ZERO; frames];
        for stance in &stances {
            let settling = stance.len().min((SETTLING * fps).ceil() as usize);
            // Starting from the mean slide leaves as much to make up before the middle as after it.
            let mean: DVec3 = (1..settling)
                .map(|at| slide(stance.start + at) * (settling - at) as f64 / settling as f64)
                .sum();
            for frame in stance.clone() {
                let wanted =
                    if frame == stance.start { mean } else { held[frame - 1] - slide(frame) };
                held[frame] = wanted.clamp_length_max(MOST_HELD * leg_length);
            }
        }
        let ends = [0].into_iter().chain(stances.iter().map(|stance| stance.end));
        for (start, end) in ends.zip(stances.iter().map(|stance| stance.start).chain([frames])) {
            blend_across(&mut held, start..end, BLEND * fps);
        }
        self.shifts.iter_mut().zip(held).for_each(|(shift, held)| *shift += held);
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

/// How far the hips sink in each frame, so that both legs reach without locking.
pub(super) fn dips(paths: &[FootPath; 2], leg_length: f64, fps: f64) -> Vec<f64> {
    let needed = |path: &FootPath, frame: usize| {
        let (now, wanted) = (path.legs[frame].length(), path.legs[frame] - path.shifts[frame]);
        let reach = now + STRAIGHTENING * (leg_length - now).max(0.0);
        // Sinking helps a leg only as far as it points down.
        ((wanted.length() - reach) * wanted.y.max(0.0) / wanted.length().max(1e-3 * leg_length))
            .clamp(0.0, MOST_DIP * leg_length)
    };
    let frames = paths[0].legs.len();
    let mut dips: Vec<f64> =
        (0..frames).map(|frame| needed(&paths[0], frame).max(needed(&paths[1], frame))).collect();
    let reach = ((EASING * fps / 2.0).ceil() as usize).min(64);
    let around =
        |dips: &[f64], reach: usize, merge: fn(&[f64]) -> f64| {
            Vec::from_iter((0..frames).map(|frame| {
                merge(&dips[frame.saturating_sub(reach)..frames.min(frame + reach + 1)])
            }))
        };
    // The widest need within reach of both blurs, so that blurring leaves enough in every frame.
    dips = around(&dips, 2 * reach, |near| {
        near.iter().fold(0.0, |most, &dip| if dip > most { dip } else { most })
    });
    for _ in 0..2 {
        dips = around(&dips, reach, |near| near.iter().sum::<f64>() / near.len() as f64);
    }
    dips
}
