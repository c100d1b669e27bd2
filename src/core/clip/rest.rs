//! The poses that a file states for its skeleton, apart from any motion.

use std::sync::Arc;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::skeleton::Skeleton;
use super::transform::Transform;
use crate::base::median;

/// Two bones that are this near in their joints' axes lie alike.
const MAX_ALIKE_DEG: f64 = 10.0;
/// Two bones whose lengths differ by less, once their skeletons have one size, are equally long.
const MAX_LENGTH_MISS_SHARE: f64 = 0.05;
/// A pose is of a skeleton if bones of this share of its length agree with it.
const MIN_AGREEING_SHARE: f64 = 0.7;

/// What a T-pose is built from, in order of trust.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum RestSource {
    RestFile,
    RigFile,
    /// The format defines its rest pose.
    Stated,
    Target,
    Bind,
    Nodes,
    ZeroPose,
    Motion,
}

impl RestSource {
    pub fn reason(self) -> &'static str {
        match self {
            Self::RestFile => "from the --rest file",
            Self::RigFile => "from the --rig file",
            Self::Stated => "as the format states",
            Self::Target => "from the target, which has the same joints and bones",
            Self::Bind => "from the pose in which the mesh was bound",
            Self::Nodes => "from the nodes as they were saved",
            Self::ZeroPose => "from the pose in which every rotation is zero",
            Self::Motion => {
                "guessed from how the limbs move, because there is no standing rest pose"
            }
        }
    }
}

/// The least and the greatest corner of a box.
pub type Bounds = [DVec3; 2];

#[derive(Debug, Clone, PartialEq)]
pub struct StatedPose {
    pub source: RestSource,
    /// Every node, in a space of the pose's own, which may have any unit and any axis up.
    pub world: Arc<[Transform]>,
    /// Around the character's mesh, in that space.
    pub mesh: Option<Bounds>,
    /// It is the T-pose by definition, and is not straightened.
    pub is_t_pose: bool,
}

impl StatedPose {
    /// The skeleton's own offsets and rest rotations.
    pub fn at_rest(source: RestSource, skeleton: &Skeleton) -> Self {
        let mut world: Vec<Transform> = Vec::with_capacity(skeleton.len());
        for node in skeleton.nodes() {
            world.push(node.parent.map_or(node.rest(), |parent| world[parent] * node.rest()));
        }
        Self { source, world: world.into(), mesh: None, is_t_pose: false }
    }

    /// A pose of which only some nodes are `known`. The others follow those as they do at rest.
    /// `None` if it is not of this skeleton, as its bones lie along other axes of their joints.
    pub fn completed(
        source: RestSource,
        skeleton: &Skeleton,
        known: &[Option<Transform>],
    ) -> Option<Self> {
        let bones = KnownBones::of(skeleton, known);
        let lies_alike =
            |own: DVec3, posed: DVec3| own.angle_between(posed).to_degrees() < MAX_ALIKE_DEG;
        if !bones.mostly(lies_alike) {
            return None;
        }
        let scale = bones.scale();
        let local =
            |node: usize| Transform { pos: skeleton[node].offset * scale, ..skeleton[node].rest() };
        let mut world = known.to_vec();
        for node in 0..skeleton.len() {
            let below = || Some(world[skeleton[node].parent?]? * local(node));
            world[node] = world[node].or_else(below);
        }
        for node in (0..skeleton.len()).rev() {
            if let Some((parent, own)) = skeleton[node].parent.zip(world[node]) {
                world[parent].get_or_insert(own * local(node).inverse());
            }
        }
        let mut whole: Vec<Transform> = Vec::with_capacity(skeleton.len());
        for (node, own) in world.into_iter().enumerate() {
            let above = skeleton[node].parent.map(|parent| whole[parent]);
            whole.push(own.unwrap_or(above.unwrap_or_default() * local(node)));
        }
        Some(Self { source, world: whole.into(), mesh: None, is_t_pose: false })
    }

    /// A node relative to its parent.
    pub(crate) fn local(&self, skeleton: &Skeleton, node: usize) -> Transform {
        let own = self.world[node];
        skeleton[node].parent.map_or(own, |parent| self.world[parent].inverse() * own)
    }
}

/// The poses of another file, for skeletons that have its joints.
#[derive(Debug, Clone)]
pub struct LentPoses {
    pub skeleton: Skeleton,
    pub poses: Vec<StatedPose>,
}

impl LentPoses {
    /// Joints are matched by name. A target lends only to a skeleton with its own proportions.
    pub fn to(&self, skeleton: &Skeleton, source: RestSource) -> Vec<StatedPose> {
        let places = Vec::from_iter(skeleton.names().map(|name| self.skeleton.find(name)));
        if 2 * places.iter().flatten().count() < skeleton.len().min(self.skeleton.len()) {
            return Vec::new();
        }
        let lend = |pose: &StatedPose| {
            let known = Vec::from_iter(places.iter().map(|place| Some(pose.world[(*place)?])));
            if source == RestSource::Target && !KnownBones::of(skeleton, &known).are_as_long() {
                return None;
            }
            let StatedPose { world, .. } = StatedPose::completed(source, skeleton, &known)?;
            Some(StatedPose { source, world, ..pose.clone() })
        };
        self.poses.iter().filter_map(lend).collect()
    }
}

/// The bones between known nodes, in the upper one's axes: as the skeleton has each, and the pose.
struct KnownBones(Vec<[DVec3; 2]>);

impl KnownBones {
    fn of(skeleton: &Skeleton, known: &[Option<Transform>]) -> Self {
        let rest = StatedPose::at_rest(RestSource::Nodes, skeleton).world;
        let bone = |node: usize| {
            let end = known[node]?.pos;
            let above = skeleton.lineage(node).skip(1).find(|&above| known[above].is_some())?;
            let own = rest[above].inverse().point(rest[node].pos);
            Some([own, known[above]?.inverse().point(end)]).filter(|_| own != DVec3::ZERO)
        };
        Self((0..skeleton.len()).filter_map(bone).collect())
    }

    /// The pose's unit, in the skeleton's.
    fn scale(&self) -> f64 {
        median(self.0.iter().map(|[own, posed]| posed.length() / own.length()))
    }

    fn mostly(&self, agrees: impl Fn(DVec3, DVec3) -> bool) -> bool {
        // A bone's length counts only up to the usual one, as the hips and controls stray far.
        let usual = median(self.0.iter().map(|[own, _]| own.length()));
        let weight = |[own, _]: &[DVec3; 2]| own.length().min(usual);
        let agreeing = self.0.iter().filter(|[own, posed]| agrees(*own, *posed));
        agreeing.map(weight).sum::<f64>()
            > MIN_AGREEING_SHARE * self.0.iter().map(weight).sum::<f64>()
    }

    fn are_as_long(&self) -> bool {
        let scale = self.scale();
        self.mostly(|own, posed| {
            (posed.length() / (scale * own.length()) - 1.0).abs() < MAX_LENGTH_MISS_SHARE
        })
    }
}
