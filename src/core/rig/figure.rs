//! The evidence that a rig is decided from: a skeleton, its names, and some of its poses.

use glam::{DQuat, DVec3, Quat};

use super::names::{self, MARKER, Name};
use crate::clip::{Axis, Skeleton, StatedPose, Transform};
use crate::kinematics::{rest_pose, world_pose};
use crate::rotation::{angle_about, angle_between, mean_rotation};

/// One frame's rotation of every node of a file, relative to its parent.
pub type Sample = Vec<Quat>;

/// A joint that never turns farther than this from its usual rotation is still, in degrees.
const STILL_DEG: f64 = 2.0;

/// A bone shorter than this share of the figure has no length.
pub(super) const NO_LENGTH: f64 = 2e-3;

/// The tree from one node down. Poses are in that node's coordinates.
pub(super) struct Figure {
    /// The first node, as one of the file.
    pub top: usize,
    pub tree: Skeleton,
    pub names: Vec<Name>,
    pub rest: Vec<Transform>,
    /// At least one.
    pub poses: Vec<Vec<Transform>>,
    /// For each pose, the rotation of node 0 in the file's world.
    pub in_world: Vec<DQuat>,
    /// Each node's mean rotation relative to its parent.
    pub usual: Vec<DQuat>,
    pub moves: Vec<bool>,
    /// Whether its rotation never changes at all.
    pub is_fixed: Vec<bool>,
    /// Whether it only holds a part of the transform of the joint below it, which it is named for.
    pub is_pivot: Vec<bool>,
    /// The longest way along the bones from each node to a tip.
    pub reach: Vec<f64>,
}

impl Figure {
    pub(super) fn new(bones: &Skeleton, top: usize, samples: &[Sample]) -> Self {
        let tree = bones.below(top);
        let from_top = |mut local: Vec<Transform>| {
            local[0] = Transform::default();
            world_pose(&tree, local)
        };
        let rot = |sample: &Sample, node: usize| sample[node].as_dquat().normalize();
        let pose = |sample: &Sample| {
            let local = |node: usize| Transform { rot: rot(sample, node), pos: bones[node].offset };
            from_top(bones.subtree(top).map(local).collect())
        };
        let in_world = |sample: &Sample| {
            bones.lineage(top).fold(DQuat::IDENTITY, |below, node| rot(sample, node) * below)
        };
        let usual_and_moves = |node: usize| {
            let rotations: Vec<DQuat> = samples.iter().map(|sample| rot(sample, node)).collect();
            let (usual, still) = (mean_rotation(&rotations), (STILL_DEG / 2.0).to_radians().cos());
            (usual, rotations.iter().any(|rot| rot.dot(usual).abs() < still))
        };
        let (usual, moves) = bones.subtree(top).map(usual_and_moves).unzip();
        let is_fixed = |node: usize| samples.iter().all(|sample| sample[node] == samples[0][node]);
        Self {
            top,
            is_fixed: bones.subtree(top).map(is_fixed).collect(),
            is_pivot: pivots(&tree),
            names: names::read(&tree),
            rest: from_top(rest_pose(&tree)),
            poses: samples.iter().map(pose).collect(),
            in_world: samples.iter().map(in_world).collect(),
            usual,
            moves,
            reach: reaches(&tree),
            tree,
        }
    }

    /// Takes its rest rotations from a pose of the whole file, whose skeleton is `bones`.
    pub(super) fn rest_as(&mut self, bones: &Skeleton, pose: &StatedPose) {
        self.tree = self.tree.with_lengths(|index, node| {
            node.rest_rot = pose.local(bones, self.top + index).rot.normalize();
        });
        let mut local = rest_pose(&self.tree);
        local[0] = Transform::default();
        self.rest = world_pose(&self.tree, local);
    }

    /// Of the bone that leads to a node.
    pub(super) fn length(&self, node: usize) -> f64 {
        self.tree[node].offset.length()
    }

    pub(super) fn is_one_place(&self, a: DVec3, b: DVec3) -> bool {
        a.distance(b) < NO_LENGTH * self.reach[0]
    }

    /// The longest way along the bones from a node's parent, through it, to a tip.
    pub(super) fn branch_length(&self, node: usize) -> f64 {
        self.length(node) + self.reach[node]
    }

    pub(super) fn mean(&self, measure: impl Fn(&[Transform]) -> DVec3) -> DVec3 {
        self.poses.iter().map(|pose| measure(pose)).sum::<DVec3>() / self.poses.len() as f64
    }

    pub(super) fn share(&self, holds: impl Fn(&[Transform]) -> bool) -> f64 {
        self.poses.iter().filter(|pose| holds(pose)).count() as f64 / self.poses.len() as f64
    }

    /// How far a joint usually is from its rest rotation.
    pub(super) fn usual_turn_deg(&self, node: usize) -> f64 {
        angle_between(self.usual[node], self.tree[node].rest_rot).to_degrees()
    }

    /// The world's up axis in a joint's coordinates, in the poses that are upright along one.
    /// `root` is node 0 in the T-pose.
    pub(super) fn ups_in(&self, node: usize, root: DQuat) -> impl Iterator<Item = DVec3> {
        const MIN_UPRIGHT_COS: f64 = 0.85;
        let body_up = root.conjugate() * DVec3::Y;
        self.poses.iter().zip(&self.in_world).filter_map(move |(pose, &in_world)| {
            let up = Axis::nearest(in_world * body_up, DVec3::ZERO).vector();
            (up.dot(in_world * body_up) > MIN_UPRIGHT_COS)
                .then(|| (in_world * pose[node].rot).conjugate() * up)
        })
    }

    /// How far a foot's sole is rolled in each of those, if `flat` is its orientation on the floor.
    pub(super) fn rolls(&self, node: usize, flat: DQuat, root: DQuat) -> Vec<f64> {
        self.ups_in(node, root).map(|up| angle_about(DVec3::Z, flat * up, DVec3::Y)).collect()
    }

    /// Whether a node only marks the end of its parent's bone.
    pub(super) fn is_marker(&self, node: usize) -> bool {
        let is_leaf = self.tree.subtree(node).len() == 1;
        is_leaf && (self.names[node].says(MARKER) || self.reach[node] == 0.0 && !self.moves[node])
    }

    /// From `first` down, always into the longest branch that `allowed` lets in.
    pub(super) fn longest_chain(
        &self,
        first: usize,
        allowed: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let next = |&node: &usize| {
            let children = self.tree.children(node).filter(|&child| allowed(child));
            best_by(children, |&child| {
                self.branch_length(child) + 1e-30 * self.tree.subtree(child).len() as f64
            })
        };
        std::iter::successors(Some(first), next).collect()
    }

    /// The nodes below `above`, down to and including `node`.
    pub(super) fn path(&self, above: usize, node: usize) -> Vec<usize> {
        let mut path: Vec<usize> =
            self.tree.lineage(node).take_while(|&node| node > above).collect();
        path.reverse();
        path
    }
}

/// Some converters make a node of each step of an FBX joint's transform.
fn pivots(tree: &Skeleton) -> Vec<bool> {
    let (mut is_pivot, mut joint) = (vec![false; tree.len()], 0);
    for node in (0..tree.len()).rev() {
        let (name, joint_name) = (&tree[node].name, &tree[joint].name);
        let suffix = name.strip_prefix(joint_name.as_str());
        is_pivot[node] = tree.children(node).count() == 1
            && suffix.is_some_and(|suffix| suffix.starts_with(|c: char| !c.is_alphanumeric()))
            && tree[node + 1].offset.length() <= NO_LENGTH * tree[node].offset.length();
        if !is_pivot[node] {
            joint = node;
        }
    }
    is_pivot
}

pub(super) fn reaches(tree: &Skeleton) -> Vec<f64> {
    let mut reach = vec![0.0; tree.len()];
    for node in (0..tree.len()).rev() {
        let children = tree.children(node).map(|child| tree[child].offset.length() + reach[child]);
        let ends = tree[node].end_sites.iter().map(|end| end.length());
        reach[node] = children.chain(ends).fold(0.0, f64::max);
    }
    reach
}

/// The first item with the highest score.
pub fn best_by<T>(items: impl IntoIterator<Item = T>, score: impl Fn(&T) -> f64) -> Option<T> {
    let scored = items.into_iter().map(|item| (score(&item), item));
    scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, item)| item)
}
