//! Which of the source's bones turns each of the target's.

use fearless_simd::prelude::*;
use glam::{DVec3, Quat};

use super::body::Humanoid;
use crate::clip::Tile;
use crate::kinematics::lanes::{Bones, TilePose};
use crate::motion::RootMotion;
use crate::rotation::aimed;
use crate::simd::{self, Floats, LANES, Lane, Quats, dispatch};

/// Added to each bone of a chain, so that joints in one place still have an order.
const BONE_PADDING_LEGS: f64 = 1e-3;

/// The turn of a source joint away from its T-pose, or one that is this share of the way to another's.
#[derive(Clone, Copy)]
struct Blend {
    from: usize,
    to: usize,
    share: f32,
}

struct Joint {
    parent: usize,
    /// `None` if it keeps its T-pose rotation.
    follows: Option<Blend>,
    /// In the T-pose.
    world: Quat,
    local: Quat,
}

pub(super) struct Turns {
    joints: Vec<Joint>,
    source_bones: Bones,
    /// For each source joint, the inverse of its orientation in the T-pose.
    inverse_t_pose: Vec<Quat>,
    /// The source's long bones that slide, or that twist joints split: their two ends, and the bone
    /// in the coordinates of the first.
    loose_bones: Vec<(usize, usize, DVec3)>,
}

fn only(joint: usize) -> Blend {
    Blend { from: joint, to: joint, share: 0.0 }
}

/// Where the middle of each of a chain's bones is, from 0 for the first to 1 for the last.
fn middles(body: &Humanoid, chain: &[usize]) -> Vec<f64> {
    let length = |at: usize| body.t_pose[chain[at]].pos.distance(body.t_pose[chain[at + 1]].pos);
    // The last bone is taken to be as long as the one before.
    let length = |at: usize| length(at.min(chain.len() - 2)) + BONE_PADDING_LEGS * body.leg_length;
    let mut middles = vec![0.0];
    (1..chain.len())
        .for_each(|at| middles.push(middles[at - 1] + (length(at - 1) + length(at)) / 2.0));
    middles.iter().map(|middle| middle / middles[chain.len() - 1]).collect()
}

/// For each joint of `chain` but the first, what it follows in `from`.
fn shared_along(
    source: &Humanoid,
    from: &[usize],
    target: &Humanoid,
    chain: &[usize],
) -> Vec<Blend> {
    let (known, wanted) = (middles(source, from), middles(target, chain));
    let blend = |at: usize| {
        if from.len() == chain.len() {
            return only(from[at]);
        } else if from.len() == 1 || at + 1 == chain.len() {
            return only(from[from.len() - 1]);
        }
        let after = known.partition_point(|&middle| middle < wanted[at]).clamp(1, from.len() - 1);
        let share = (wanted[at] - known[after - 1]) / (known[after] - known[after - 1]);
        Blend { from: from[after - 1], to: from[after], share: share as f32 }
    };
    (1..chain.len()).map(blend).collect()
}

impl Turns {
    pub(super) fn new(source: &Humanoid, source_bones: Bones, target: &Humanoid) -> Self {
        let mut follows = vec![None; target.bones.len()];
        follows[target.pelvis] = Some(only(source.pelvis));
        follows[0] = Some(only(target.leader(source.hips, source.pelvis)));
        for (role, node) in target.roles.iter().filter(|(role, _)| role.side.is_some()) {
            follows[node] = source.roles.get(role).map(only);
        }
        for (from, chain) in source.spine_and_neck().iter().zip(target.spine_and_neck()) {
            for (&node, blend) in chain[1..].iter().zip(shared_along(source, from, target, &chain))
            {
                follows[node] = Some(blend);
            }
        }
        // In one family of rigs, twist bones, hair and props have their own motion to copy.
        let (is_family, is_same) = (source.is_named_like(target), source.is_built_like(target));
        for (node, follows) in follows.iter_mut().enumerate().skip(1).filter(|_| is_family) {
            *follows = source.bones.find(&target.bones[node].name).map(only).or(*follows);
        }
        let joint = |(node, follows): (usize, Option<Blend>)| {
            let (parent, world) = (target.bones[node].parent.unwrap_or(0), target.t_pose[node].rot);
            Joint {
                parent,
                follows,
                world: world.as_quat(),
                local: (target.t_pose[parent].rot.conjugate() * world).as_quat(),
            }
        };
        let long_bones = source.legs.iter().chain(&source.arms).flat_map(|limb| {
            [Some((limb.upper, limb.lower)), limb.end.map(|end| (limb.lower, end))]
        });
        let is_loose = |&(near, far): &(usize, usize)| {
            !is_family && source.bones[far].parent != Some(near)
                || !is_same && source.bones[far].can_slide()
        };
        let with_bone = |(near, far): (usize, usize)| {
            (near, far, source.t_pose[near].inverse().point(source.t_pose[far].pos))
        };
        Self {
            joints: follows.into_iter().enumerate().map(joint).collect(),
            source_bones,
            inverse_t_pose: source
                .t_pose
                .iter()
                .map(|joint| joint.rot.conjugate().as_quat())
                .collect(),
            loose_bones: long_bones.flatten().filter(is_loose).map(with_bone).collect(),
        }
    }

    /// The target's tile for that of the source which has this number. `pose` is left as the source's.
    pub(super) fn tile(
        &self,
        source: &RootMotion,
        number: usize,
        tile: &Tile,
        pose: &mut TilePose,
    ) -> Tile {
        source.pose_of(number, tile, &self.source_bones, pose);
        self.straighten(pose);
        dispatch!(simd::level(), simd => self.apply(simd, pose))
    }

    /// Makes each long bone's joint point where the bone does.
    fn straighten(&self, pose: &mut TilePose) {
        for (&(near, far, bone), lane) in
            self.loose_bones.iter().flat_map(|bone| (0..LANES).map(move |lane| (bone, lane)))
        {
            let span = pose.position(far, lane) - pose.position(near, lane);
            pose.set_rotation(near, lane, aimed(pose.rotation(near, lane), bone, span));
        }
    }

    /// The target's joints relative to their parents, from the source's pose.
    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, source: &TilePose) -> Tile {
        let mut tile = Tile::zeroed(self.joints.len() - 1, false);
        let world = &mut vec![Lane::default(); 4 * self.joints.len()];
        for (node, joint) in self.joints.iter().enumerate() {
            let parent = Quats::load(simd, world, joint.parent);
            let (own, local) = match joint.follows {
                Some(Blend { from, to, share }) => {
                    let mut turn = self.turn(simd, source, from);
                    if from != to {
                        turn = turn.slerp(self.turn(simd, source, to), Floats::splat(simd, share));
                    }
                    let own = turn.compose(Quats::splat(simd, joint.world));
                    (own, parent.inverse().compose(own))
                }
                None => (
                    parent.compose(Quats::splat(simd, joint.local)),
                    Quats::splat(simd, joint.local),
                ),
            };
            own.store(world, node);
            if node > 0 {
                local.store(tile.rotations_mut(), node - 1);
            }
        }
        tile
    }

    #[inline(always)]
    fn turn<S: Simd>(&self, simd: S, source: &TilePose, joint: usize) -> Quats<S> {
        Quats::load(simd, &source.rot, joint)
            .compose(Quats::splat(simd, self.inverse_t_pose[joint]))
    }
}
