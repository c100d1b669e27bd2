//! The mirror image: world x negated, left and right swapped.
//!
//! The rig says how each joint's axes map to its twin's, so that the copy has the rotations that the
//! same rig would have for the mirrored motion.

use fearless_simd::prelude::*;
use glam::{DMat3, DQuat, DVec3};

use crate::base::Result;
use crate::clip::{Tile, Transform};
use crate::motion::MotionBlocks;
use crate::simd::{self, Floats, Quats, Vectors, dispatch};

/// How one joint of the copy is made: its rotation is `before · the twin's · after`.
struct JointSource {
    twin: usize,
    before: DQuat,
    after: DQuat,
    /// A prop in one hand stays where it is held.
    keeps_offset: bool,
}

/// A vector in the axes of a joint's twin, mirrored into the joint's own.
fn reflected(reflection: DQuat, vector: DVec3) -> DVec3 {
    0.0 - DMat3::from_quat(reflection.conjugate()) * vector
}

impl MotionBlocks {
    /// The exact mirror image. On an uneven skeleton its bones are the mirrored ones. A joint with
    /// no twin is reflected in place, with a warning.
    pub fn mirrored(&self) -> Result<Self> {
        let (rig, root) = (&self.anatomy.rig, self.space.root);
        let sources: Vec<JointSource> =
            (0..self.body.len()).map(|node| self.source_of(node)).collect();
        let mut space = self.space.clone();
        space.hierarchy = self.space.hierarchy.with_lengths(|index, node| {
            let source = index.checked_sub(root).and_then(|node| sources.get(node));
            let Some(source) = source.filter(|source| !source.keeps_offset) else { return };
            let twin = &self.space.hierarchy[root + source.twin];
            if twin.end_sites.len() == node.end_sites.len() {
                node.end_sites =
                    twin.end_sites.iter().map(|&end| reflected(source.after, end)).collect();
            }
            if index != root {
                node.offset = reflected(source.before.conjugate(), twin.offset);
            }
        });
        let root = |&Transform { rot, pos }: &Transform| Transform {
            rot: DQuat::from_xyzw(rot.x, -rot.y, -rot.z, rot.w),
            pos: pos.with_x(-pos.x),
        };
        let mut copy = self.with_path(self.root.iter().map(root).collect());
        copy.body = space.body();
        copy.space = space;
        copy.warnings.extend(rig.unpaired_warning());
        self.derive(copy, move |own, tiles| {
            let mirror =
                |tile| dispatch!(simd::level(), simd => mirror_tile(simd, tile, &sources[1..]));
            Ok(own.tiles_in(tiles)?.iter().map(mirror).collect())
        })
    }

    fn source_of(&self, node: usize) -> JointSource {
        let rig = &self.anatomy.rig;
        let (after, keeps_offset) = (rig.reflections[node], rig.rides_on_a_side(&self.body, node));
        let t_pose = rig.t_pose.value[node].normalize();
        let before = if keeps_offset {
            t_pose * after.conjugate() * t_pose.conjugate()
        } else {
            rig.reflections[self.body[node].parent.unwrap_or(0)].conjugate()
        };
        JointSource { twin: rig.twins[node], before, after, keeps_offset }
    }
}

#[inline(always)]
fn mirror_tile<S: Simd>(simd: S, tile: &Tile, joints: &[JointSource]) -> Tile {
    let mut mirrored = tile.clone();
    for (index, source) in joints.iter().enumerate() {
        let (before, after) = (
            Quats::splat(simd, source.before.as_quat()),
            Quats::splat(simd, source.after.as_quat()),
        );
        before
            .compose(Quats::load(simd, tile.rotations(), source.twin - 1))
            .compose(after)
            .store(mirrored.rotations_mut(), index);
        if !tile.offsets().is_empty() && !source.keeps_offset {
            let offset = before.rotate(Vectors::load(simd, tile.offsets(), source.twin - 1));
            offset.times(Floats::splat(simd, -1.0)).store(mirrored.offsets_mut(), index);
        }
    }
    mirrored
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clip::{Clip, humanoid};
    use crate::fixture::{self, assert_near, assert_same_pose, both_ways, motion, node, place};
    use crate::motion::Motion;

    fn mirrored(motion: &Motion) -> Motion {
        both_ways(motion, |motion| motion.mirrored())
    }

    /// Off the middle, turned, and with one arm longer than the other.
    fn uneven_walk() -> Clip {
        let elbow = node("leftLowerArm");
        let skeleton = humanoid::skeleton()
            .with_lengths(|at, joint| joint.offset.x += 0.02 * f64::from(at == elbow));
        fixture::clip(skeleton, 20, &|frame, pose| {
            fixture::walking(frame, pose);
            pose[0].pos.x += 0.5;
            pose[0].rot = DQuat::from_scaled_axis(DVec3::new(0.1, 0.7, 0.05));
            pose[node("neck")].rot = DQuat::from_scaled_axis(DVec3::new(0.2, 0.3, -0.1));
        })
    }

    fn twin(name: &str) -> String {
        if name.starts_with("left") {
            name.replace("left", "right")
        } else {
            name.replace("right", "left")
        }
    }

    #[test]
    fn each_joint_is_where_its_twin_was_with_x_negated() {
        for clip in [uneven_walk(), fixture::walk_with_a_sliding_hand(20)] {
            let own = motion(&clip);
            let copy = mirrored(&own);
            for frame in [0, 15, 16, 19] {
                for name in clip.names() {
                    let expected = place(&own, frame, &twin(name)) * DVec3::new(-1.0, 1.0, 1.0);
                    assert_near(place(&copy, frame, name), expected, 1e-5);
                }
            }
        }
    }

    #[test]
    fn a_rotation_keeps_its_pitch_and_loses_the_sign_of_its_yaw_and_roll() {
        let neck = mirrored(&motion(&uneven_walk())).joint_rot(3, node("neck"));
        assert_near(neck.to_scaled_axis(), DVec3::new(0.2, -0.3, 0.1), 1e-5);
    }

    #[test]
    fn mirroring_twice_gives_the_clip_back() {
        let clip = uneven_walk();
        let back = mirrored(&mirrored(&motion(&clip)));
        for frame in 0..20 {
            assert_same_pose(&back.local_pose(frame), &clip.pose(frame).unwrap());
        }
    }
}
