//! Twist bones, which spread the twist of a wrist or a shoulder along the arm's skin.

use glam::{DQuat, DVec3};

use super::body::Humanoid;
use crate::motion::MotionBlocks;
use crate::rig::is_twist_bone;
use crate::simd::LANES;

/// A twist bone lies no further than this from the line of its limb's bone, in that's lengths.
const MAX_OFF_LINE_BONES: f64 = 0.1;

/// One bone of an arm, and the joint at either end of it that twists.
struct Segment {
    near: usize,
    far: usize,
    twisting: usize,
}

/// Each twist bone takes a share of the twist by its place along the bone. No other joint turns.
pub(super) fn share(motion: &mut MotionBlocks, body: &Humanoid) {
    for arm in body.arms {
        let upper = Segment { near: arm.upper, far: arm.lower, twisting: arm.upper };
        let lower = arm.end.map(|hand| Segment { near: arm.lower, far: hand, twisting: hand });
        [upper].into_iter().chain(lower).for_each(|segment| segment.share(motion, body));
    }
}

impl Segment {
    /// For each node, the share of the twist that it is to have beyond that of `near`.
    fn shares(&self, body: &Humanoid, bone: DVec3) -> Vec<f64> {
        let (tree, mut shares) = (&body.bones, vec![0.0; body.bones.len()]);
        for node in tree.subtree(self.near).skip(1).filter(|&node| !tree.holds(self.far, node)) {
            let place = body.t_pose[node].pos - body.t_pose[self.near].pos;
            let is_on_line = place.reject_from(bone).length() < MAX_OFF_LINE_BONES * bone.length();
            let along = (place.dot(bone) / bone.length_squared()).clamp(0.0, 1.0);
            let is_named = is_twist_bone(&tree[node].name);
            shares[node] = if self.twisting == self.far {
                let splits_it = tree.holds(node, self.far) && along < 1.0;
                Some(along).filter(|_| is_on_line && (is_named || splits_it))
            } else {
                // The upper arm has all of its twist, so a bone near the shoulder gives some back.
                Some(along - 1.0).filter(|_| is_on_line && is_named && !tree.holds(node, self.far))
            }
            .unwrap_or(shares[tree[node].parent.unwrap_or(0)]);
        }
        shares
    }

    fn share(&self, motion: &mut MotionBlocks, body: &Humanoid) {
        let bone = body.t_pose[self.far].pos - body.t_pose[self.near].pos;
        let Some(axis) = bone.try_normalize() else { return };
        let shares = self.shares(body, bone);
        let parent = |node: usize| body.bones[node].parent.unwrap_or(0);
        let t_pose = |node: usize| body.t_pose[node].rot;
        // A node, its share beyond its parent's, and the axis in its parent's coordinates.
        let step = |node: usize| {
            (node, shares[node] - shares[parent(node)], t_pose(parent(node)).conjugate() * axis)
        };
        let steps =
            Vec::from_iter(body.bones.subtree(self.near).map(step).filter(|step| step.1 != 0.0));
        if steps.is_empty() {
            return;
        }
        let (twisting, above, own) =
            (self.twisting, t_pose(parent(self.twisting)), t_pose(self.twisting));
        motion.change_tiles(move |_, _, tile| {
            for lane in 0..LANES {
                let turn = above * tile.rotation(twisting - 1, lane) * own.conjugate();
                let twist = 2.0 * (turn.xyz().dot(axis) * turn.w.signum()).atan2(turn.w.abs());
                for &(node, step, own_axis) in &steps {
                    let rot = DQuat::from_axis_angle(own_axis, step * twist)
                        * tile.rotation(node - 1, lane);
                    tile.set_rotation(node - 1, lane, rot);
                }
            }
        });
    }
}
