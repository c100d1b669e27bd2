//! What is known of a skeleton.

use glam::{DMat3, DQuat, DVec3, Quat};

use super::body::Body;
use super::choice::Choice;
use super::figure::Sample;
use super::kind::Kind;
use super::limbs::Limb;
use super::reflection;
use super::rest::Rest;
use super::roles::{Role, Roles};
use super::sole;
use super::t_pose::limb_axes;
use crate::base::{Code, Warning, words};
use crate::clip::{Axis, Node, RestSource, Skeleton, StatedPose, Transform};
use crate::kinematics::world_pose;

/// But for the root itself, nodes are counted from the root.
#[derive(Debug, Clone)]
pub struct Rig {
    /// As a node of the file.
    pub root: Choice<usize>,
    /// The root's, then the joints'.
    pub names: Vec<String>,
    /// The joints in the order that arrays have them.
    pub listed_joints: Vec<usize>,
    pub kind: Choice<Kind>,
    /// Columns: left, up and forward, in the root joint's own coordinates.
    pub body_axes: Choice<DMat3>,
    /// `None` if it is no body.
    pub landmarks: Option<Landmarks>,
    pub roles: Choice<Roles>,
    /// Each node's twin on the other side, or itself.
    pub twins: Vec<usize>,
    /// Left, then right.
    pub pairs: Choice<Vec<[usize; 2]>>,
    /// Joints of one side that have no twin.
    pub unpaired: Vec<usize>,
    pub feet: Choice<Vec<usize>>,
    /// Each node's rotation relative to its parent, rounded as in a rig file.
    pub t_pose: Choice<Vec<DQuat>>,
    /// For each node, minus the reflection that takes its axes to its twin's.
    pub reflections: Vec<DQuat>,
    /// `None` if it is no body, or none of its stated poses is a stance.
    pub rest: Option<Rest>,
    pub rest_source: RestSource,
    /// The same, but that a saved rig gives what its T-pose was first built from.
    pub t_pose_origin: RestSource,
    /// The ankles' height above the soles of its mesh, in leg lengths.
    pub ankle_by_mesh: Option<f64>,
    pub warnings: Vec<Warning>,
}

/// What the choices for each clip look at.
#[derive(Debug, Clone, PartialEq)]
pub struct Landmarks {
    pub body: Body,
    /// Every limb that it stands on.
    pub legs: Vec<Limb>,
    /// A leg and the trunk, each from the pelvis to its tip.
    pub height_chains: Vec<Vec<usize>>,
}

impl Rig {
    /// The leg or arm that has this role's joint.
    pub fn limb(&self, role: Role) -> Option<Limb> {
        let (body, node) = (&self.landmarks.as_ref()?.body, self.roles.value.get(role)?);
        body.legs()
            .iter()
            .chain(body.arms())
            .copied()
            .find(|limb| limb.joints().any(|joint| joint == node))
    }

    /// The T-pose on the bones of `body`, with the root at the origin.
    pub fn t_pose_in_world(&self, body: &Skeleton) -> Vec<Transform> {
        let local = |(node, rot): (&Node, &DQuat)| Transform {
            rot: rot.normalize(),
            pos: node.parent.map_or(DVec3::ZERO, |_| node.offset),
        };
        world_pose(body, body.nodes().iter().zip(&self.t_pose.value).map(local).collect())
    }

    /// The ankles' height above the soles in leg lengths, unless it has to be estimated. `poses` are
    /// a clip's own, whose bones may be longer or shorter than those that the rig was found from.
    pub(crate) fn ankle_height(&self, body: &Skeleton, poses: &[StatedPose]) -> Option<f64> {
        let (rest, legs) = (self.rest.as_ref()?, self.landmarks.as_ref()?.body.legs?);
        let pose = poses.iter().find(|pose| pose.source == rest.pose.source).unwrap_or(&rest.pose);
        self.ankle_by_mesh.or_else(|| sole::by_zero(pose, rest.up?, self.root.value, body, legs))
    }

    /// The hinges of [`RestPose`](super::RestPose) that some poses of a whole file show clearly.
    pub fn hinges(
        &self,
        bones: &Skeleton,
        samples: impl FnOnce() -> Vec<Sample>,
    ) -> Vec<(usize, Axis)> {
        /// The mean sine of a limb's bend, about one axis.
        const CLEAR: f64 = 0.2;
        let Some(Landmarks { body: found, .. }) =
            self.landmarks.as_ref().filter(|_| self.rest.is_none())
        else {
            return Vec::new();
        };
        let body = bones.below(self.root.value);
        let posed = |sample: Sample| {
            let local =
                |(node, rot): (&Node, &Quat)| Transform { rot: rot.as_dquat(), pos: node.offset };
            world_pose(
                &body,
                body.nodes().iter().zip(&sample[self.root.value..]).map(local).collect(),
            )
        };
        let poses: Vec<_> = samples().into_iter().map(posed).collect();
        let hinge = |limb: &Limb| {
            let sum: DVec3 = poses
                .iter()
                .map(|pose| pose[limb.upper].rot.conjugate() * limb.bend(&body, pose))
                .sum();
            let axis = Axis::nearest(sum, DVec3::ZERO);
            (sum.dot(axis.vector()) > CLEAR * poses.len() as f64)
                .then_some((self.root.value + limb.upper, axis))
        };
        found.legs().iter().chain(found.arms()).filter_map(hinge).collect()
    }

    /// Whether such hinges, as nodes of `body`, lie in the T-pose as a person's do.
    pub fn bends_forwards(&self, body: &Skeleton, hinges: &[(usize, Axis)]) -> bool {
        let t_pose = self.t_pose_in_world(body);
        hinges.iter().all(|&(node, hinge)| {
            let usual = self.roles.value.of_node(node).and_then(limb_axes);
            usual.is_none_or(|(_, usual)| usual.dot(t_pose[node].rot * hinge.vector()) >= 0.0)
        })
    }

    /// Whether a joint with no twin hangs from one that has, as a prop does from a hand.
    pub(crate) fn rides_on_a_side(&self, body: &Skeleton, node: usize) -> bool {
        reflection::rides_on_a_side(body, &self.twins, node)
    }

    pub fn unpaired_warning(&self) -> Option<Warning> {
        let names = words::list(self.unpaired.iter().map(|&node| &self.names[node]), 4);
        let message = format!(
            "the mirrored copy reflects {names} in place, because there is no matching joint on the other side; drop them with --exclude-joints, or pair them with --rig"
        );
        (!names.is_empty()).then(|| Warning::new(Code::UnpairedJoints, message))
    }

    /// Whether a clip's own choices come out the same under `other`.
    pub fn judges_like(&self, other: &Self) -> bool {
        (self.root.value, self.kind.value, self.body_axes.value, &self.landmarks, &self.feet.value)
            == (
                other.root.value,
                other.kind.value,
                other.body_axes.value,
                &other.landmarks,
                &other.feet.value,
            )
    }
}
