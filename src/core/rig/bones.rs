//! A clip's bones as they usually are, and whether two clips have one rest pose.

use glam::DVec3;

use super::figure::reaches;
use crate::base::{hash, median};
use crate::clip::{Axis, Skeleton, Transform};

/// A translation that strays by less than this share of its length is a bone, and not a path.
const STEADY: f64 = 0.15;
/// Bones of at least this share of the skeleton's reach show its rest pose.
const LONG: f64 = 0.15;
/// Rest poses differ if turning one bone to match would move its end by this share of the reach.
const DIFFERENT: f64 = 0.1;

/// A node's median translation in some local poses.
pub(crate) fn usual_offset(poses: &[Vec<Transform>], node: usize) -> DVec3 {
    DVec3::from_array([0, 1, 2].map(|axis| median(poses.iter().map(|pose| pose[node].pos[axis]))))
}

/// The skeleton with the bones that it has in `poses`, where those differ from its offsets.
pub(crate) fn usual_bones(skeleton: &Skeleton, poses: &[Vec<Transform>]) -> Skeleton {
    let in_motion = |node: usize| {
        let usual = usual_offset(poses, node);
        let strays = median(poses.iter().map(|pose| pose[node].pos.distance(usual)));
        let differs = usual.distance(skeleton[node].offset) > STEADY / 3.0 * usual.length();
        (differs && strays < STEADY * usual.length()).then_some(usual)
    };
    let carries_body =
        |node: usize| skeleton[node].parent.is_none() || carries_most(skeleton, node);
    let changed = |node: usize| {
        if !skeleton[node].can_slide() {
            None
        } else if carries_body(node) {
            skeleton[node].parent.map(|_| DVec3::ZERO)
        } else {
            in_motion(node)
        }
    };
    let changes: Vec<Option<DVec3>> = (0..skeleton.len()).map(changed).collect();
    if changes.iter().any(Option::is_some) {
        skeleton.with_lengths(|index, node| node.offset = changes[index].unwrap_or(node.offset))
    } else {
        skeleton.clone()
    }
}

/// Whether a node is, like a pelvis below a reference node, above every fork that matters.
fn carries_most(skeleton: &Skeleton, node: usize) -> bool {
    let is_alone = |node: usize| {
        let siblings =
            skeleton[node].parent.into_iter().flat_map(|parent| skeleton.children(parent));
        siblings.filter(|&other| other != node).all(|other| skeleton.subtree(other).len() < 3)
    };
    2 * skeleton.subtree(node).len() > skeleton.len() && skeleton.lineage(node).all(is_alone)
}

/// Each node's bone in its parent's axes, as a share of the skeleton's reach. Joint rotations
/// compare between clips whose long bones lie alike, whatever their lengths.
#[derive(Debug, Clone)]
pub struct RestPose {
    pub bones: Vec<DVec3>,
    /// Where bones lie along their own axes, only the way that a limb bends shows how it is rolled:
    /// the upper joints of some limbs, each with its hinge in its own coordinates.
    pub hinges: Vec<(usize, Axis)>,
}

impl RestPose {
    pub fn of(bones: &Skeleton) -> Self {
        let is_bone = |node: usize| bones[node].parent.is_some() && !carries_most(bones, node);
        let reach = reaches(bones);
        let lengths = (0..bones.len())
            .filter(|&node| is_bone(node))
            .map(|node| reach[node] + bones[node].offset.length());
        let size = lengths.fold(f64::MIN_POSITIVE, f64::max);
        // A leaf that slides is a prop or a target, wherever it happens to be.
        let is_prop = |node: usize| bones[node].can_slide() && bones.subtree(node).len() == 1;
        let bone = |node: usize| {
            if is_bone(node) && !is_prop(node) { bones[node].offset / size } else { DVec3::ZERO }
        };
        Self { bones: (0..bones.len()).map(bone).collect(), hinges: Vec::new() }
    }

    pub fn long_bones(&self) -> impl Iterator<Item = (usize, DVec3)> {
        self.bones.iter().copied().enumerate().filter(|(_, bone)| bone.length() > LONG)
    }

    /// Equal only for rest poses that are alike, though not for all that are.
    pub fn key(&self) -> u64 {
        let coarse =
            |bone: DVec3| (bone.normalize() * 6.0).round().to_array().map(|part| part as i8);
        hash::number_of(&Vec::from_iter(self.long_bones().map(|(node, bone)| (node, coarse(bone)))))
    }

    /// The first node whose bone lies another way in `other`.
    pub fn difference(&self, other: &Self) -> Option<usize> {
        let is_reversed = |&&(node, axis): &&(usize, Axis)| {
            other.hinges.iter().any(|&(own, hinge)| own == node && hinge.vector() == -axis.vector())
        };
        let rolled = self.hinges.iter().find(is_reversed).map(|(node, _)| *node);
        rolled.or(self.bones.iter().zip(&other.bones).position(|(a, b)| {
            a.normalize_or_zero().distance(b.normalize_or_zero()) * a.length().min(b.length())
                > DIFFERENT
        }))
    }
}
