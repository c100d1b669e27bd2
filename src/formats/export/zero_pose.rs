//! What a BVH file's skeleton looks like when all its rotations are zero.

use glam::{DMat3, DQuat, DVec3};
use rotfeat_core::clip::{Skeleton, Transform};
use rotfeat_core::kinematics::{rest_pose, world_pose};
use rotfeat_core::rig::best_by;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::animation::Animation;

/// A zero pose stands if its top and its feet slope from the root as the T-pose's do, to this.
const MAX_SLOPE_MISS_DEG: f64 = 35.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "kebab-case")]
pub enum ZeroPose {
    /// Each joint keeps the axes that it has in the source.
    #[default]
    Source,
    /// Each joint has the world's axes in the T-pose.
    TPose,
}

impl ZeroPose {
    pub fn apply(self, mut animation: Animation) -> Animation {
        if self == Self::Source {
            return animation;
        }
        let body = animation.body.clone();
        let axes = Vec::from_iter(
            world_pose(&body, rest_pose(&body)).iter().map(|joint| joint.rot.normalize()),
        );
        let above = Vec::from_iter(
            body.nodes()
                .iter()
                .map(|node| node.parent.map_or(DQuat::IDENTITY, |parent| axes[parent])),
        );
        let aligned = |skeleton: &Skeleton| {
            skeleton.with_lengths(|index, node| {
                (node.offset, node.rest_rot) = (above[index] * node.offset, DQuat::IDENTITY);
                node.end_sites.iter_mut().for_each(|end| *end = axes[index] * *end);
            })
        };
        let space = &mut animation.bvh_space;
        (space.hierarchy, space.body_axes) =
            (aligned(&space.hierarchy), DMat3::from_quat(axes[0]) * space.body_axes);
        animation.body = aligned(&body);
        animation.poses = animation.changed_poses(move |_, pose| {
            for ((joint, &above), own) in pose.iter_mut().zip(&above).zip(&axes) {
                *joint =
                    Transform { rot: above * joint.rot * own.conjugate(), pos: above * joint.pos };
            }
        });
        animation
    }
}

impl Animation {
    /// Whether the body stands, roughly as in its T-pose, when every rotation is zero.
    pub fn stands_at_zero(&self) -> bool {
        let places = |pose: Vec<Transform>| {
            let world = world_pose(&self.body, pose);
            let hips = world[usize::from(self.has_root_bone)].pos;
            Vec::from_iter(
                world[usize::from(self.has_root_bone)..].iter().map(|joint| joint.pos - hips),
            )
        };
        let rest = rest_pose(&self.body);
        let zero =
            places(rest.iter().map(|joint| Transform { rot: DQuat::IDENTITY, ..*joint }).collect());
        let t_pose = places(rest);
        let slope = |place: DVec3| place.normalize_or_zero().y.asin().to_degrees();
        // The head, and a foot on each side.
        [DVec3::Y, DVec3::new(0.2, -1.0, 0.0), DVec3::new(-0.2, -1.0, 0.0)].into_iter().all(|way| {
            let end = best_by(0..t_pose.len(), |&joint| t_pose[joint].dot(way)).unwrap_or(0);
            (slope(t_pose[end]) - slope(zero[end])).abs() < MAX_SLOPE_MISS_DEG
        })
    }
}
