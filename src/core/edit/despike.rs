//! `--despike`: each spike replaced by interpolation.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec3;

use super::list::{Edit, Measures};
use super::{EditOptions, Target};
use crate::base::Result;
use crate::motion::MotionBlocks;
use crate::motion::jumps::{self, Moved};
use crate::rotation::{exp, log};
use crate::simd::LANES;

/// Around a spike, smooth motion has a third difference of less than this share of its second.
/// Where one of the outer frames is at fault too, the two are equal.
const MAX_THIRD_DIFFERENCE_SHARE: f64 = 0.5;

pub(super) struct Despike;

pub(super) fn edit(options: &EditOptions, _: Option<&Arc<Target>>) -> Result<Option<Despike>> {
    Ok(options.despike.then_some(Despike))
}

impl Edit for Despike {
    fn apply(&self, mut motion: MotionBlocks) -> Result<MotionBlocks> {
        // By frame, and then by node. A repair may rest on one two frames before it.
        let (mut places, mut rotations) = (BTreeMap::new(), BTreeMap::new());
        motion.for_each_part(&mut |part| {
            let (own, first) = (part.motion, part.first);
            for spike in jumps::find(&part).into_iter().filter(|jump| jump.returns) {
                let (frame, frames) = (spike.frame, own.frames());
                match spike.moved {
                    Moved::RootPosition => {
                        let place =
                            |at: usize| *places.get(&(first + at)).unwrap_or(&own.root[at].pos);
                        places.insert(first + frame, between(frame, frames, place));
                    }
                    Moved::Rotation(node) => {
                        let rot = |at: usize| {
                            *rotations.get(&(first + at, node)).unwrap_or(&own.node_rot(at, node))
                        };
                        let turn = |at: usize| log(rot(frame - 1).conjugate() * rot(at));
                        let repaired = rot(frame - 1) * exp(between(frame, frames, turn));
                        rotations.insert((first + frame, node), repaired);
                    }
                }
            }
        })?;
        for frame in places.keys().copied().chain(rotations.keys().map(|key| key.0)) {
            let in_file = (motion.time(frame) * motion.anatomy.source_fps).round() as usize;
            motion.anatomy.despiked.push(in_file);
        }
        places.into_iter().for_each(|(frame, place)| motion.root[frame].pos = place);
        for (&(frame, _), &rot) in rotations.iter().filter(|(key, _)| key.1 == 0) {
            motion.root[frame].rot = rot;
        }
        motion.change_tiles(move |_, number, tile| {
            let in_tile = rotations.range((number * LANES, 0)..((number + 1) * LANES, 0));
            for (&(frame, node), &rot) in in_tile.filter(|(key, _)| key.1 > 0) {
                tile.set_rotation(node - 1, frame % LANES, rot);
            }
        });
        Ok(motion)
    }

    fn measures(&self) -> Measures {
        Measures::NearbyFrames
    }
}

/// The value at `frame` of the cubic through two frames on each side, if those are sound, or else of
/// the line through its neighbours. That cuts the corner of a fast swing.
fn between(frame: usize, frames: usize, value: impl Fn(usize) -> DVec3) -> DVec3 {
    let (before, after) = (value(frame - 1), value(frame + 1));
    let middle = before.midpoint(after);
    if frame < 2 || frame + 2 >= frames {
        return middle;
    }
    let (step_in, step_out) = (before - value(frame - 2), value(frame + 2) - after);
    let (second, third) = (step_out - step_in, step_in + step_out - (after - before));
    let is_smooth = third.length() < MAX_THIRD_DIFFERENCE_SHARE * second.length();
    if is_smooth { middle - second / 6.0 } else { middle }
}

#[cfg(test)]
mod tests {
    use glam::DQuat;

    use super::*;
    use crate::clip::Transform;
    use crate::fixture::{self, Posing, assert_same_pose, both_ways, edited, motion, node};
    use crate::motion::Motion;

    fn despiked(frames: usize, change: Posing) -> Motion {
        let options = EditOptions { despike: true, ..EditOptions::default() };
        edited(motion(&fixture::walk_with(frames, change)), options)
    }

    #[test]
    fn what_moves_as_a_cubic_is_repaired_exactly() {
        let cubic = |frame: usize, pose: &mut [Transform]| {
            let value = 1e-4 * (frame as f64 - 12.0).powi(3);
            pose[0] =
                Transform { pos: DVec3::new(value, 1.0, 0.0), rot: DQuat::from_rotation_y(value) };
            pose[node("neck")].rot = DQuat::from_rotation_x(value);
        };
        let found = despiked(30, &|frame, pose| {
            cubic(frame, pose);
            let spike = f64::from(frame == 16);
            pose[0].pos.y += spike;
            for node in [0, node("neck")] {
                pose[node].rot *= DQuat::from_rotation_z(spike);
            }
        });
        let clean = fixture::walk_with(30, &cubic);
        (0..30).for_each(|frame| {
            assert_same_pose(&found.local_pose(frame), &clean.pose(frame).unwrap())
        });
        let cuts = [0..30, 0..16, 16..17];
        let counts = cuts.map(|cut| both_ways(&found, |whole| whole.cut(cut.clone())).despiked());
        assert_eq!(counts, [3, 0, 3]);
    }

    #[test]
    fn an_end_or_another_fault_beside_a_spike_does_not_leak_into_it() {
        let angle = |frame: usize| match frame {
            1 | 12 | 38 => 0.6,
            14..38 | 39 => 2.0,
            _ => 0.0,
        };
        let found = despiked(40, &|frame, pose| {
            pose[node("neck")].rot = DQuat::from_rotation_y(angle(frame))
        });
        for frame in 0..40 {
            let expected = DQuat::from_rotation_y(if frame < 14 { 0.0 } else { 2.0 });
            assert!(found.joint_rot(frame, node("neck")).abs_diff_eq(expected, 1e-6), "{frame}");
        }
    }
}
