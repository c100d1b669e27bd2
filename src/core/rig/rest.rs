//! Which of the poses that are stated for a body is its rest pose.

use glam::DVec3;

use super::body::Body;
use super::figure::{Figure, best_by};
use super::limbs::{Limb, Limbs, across, direction_of};
use crate::base::median;
use crate::clip::{Axis, Node, RestSource, Skeleton, StatedPose, Transform};

/// The cosine between legs and trunk below which a body stands upright, and above which it is
/// folded up as no body is.
pub(super) const MAX_UPRIGHT_COS: f64 = -0.7;
const MAX_FOLDED_COS: f64 = 0.6;
/// A body that is this near to an axis of its pose's space stands along that, or faces along it.
const MAX_LEAN_DEG: f64 = 25.0;
const MAX_TURN_DEG: f64 = 5.0;
/// How far a limb may be from its twin's mirror image, in its own lengths. Nodes are held to less,
/// as they are often saved in a frame of some motion.
const MAX_ASYMMETRY_LIMBS: f64 = 0.3;
const MAX_NODES_ASYMMETRY_LIMBS: f64 = 0.12;
/// Each pair of limbs lies across the body as the first does, to this cosine.
const MIN_ACROSS_COS: f64 = 0.8;
/// An A-pose's arms are no further than this below the horizontal.
const MAX_ARM_SLOPE_DEG: f64 = 55.0;
/// Of two poses that stand, the later is taken only if it is this much nearer to a T or an A.
const MIN_NEARER_DEG: f64 = 10.0;

/// No spine joint bends this far for long, unless its axes differ from its parent's.
const MAX_SPINE_BEND_DEG: f64 = 70.0;
/// A limb has a hinge if, of at least this many poses, this share bend about it to this cosine.
const MIN_HINGE_POSES: usize = 5;
const MIN_HINGE_SHARE: f64 = 0.7;
const MIN_HINGE_COS: f64 = 0.95;
/// A mirror reverses a hinge, so one that is this near its twin's image bends the other way.
const MAX_MIRRORED_HINGE_COS: f64 = 0.7;

/// A pose that is about the same on the left and the right.
#[derive(Debug, Clone)]
pub struct Rest {
    /// Of the whole file.
    pub pose: StatedPose,
    /// The axis of the pose's space along which it stands on two legs, if it does.
    pub up: Option<Axis>,
}

impl Rest {
    /// Whether an artist or a format meant it as a pose. All-zero rotations need not be one.
    pub(crate) fn is_meant(&self) -> bool {
        self.pose.source != RestSource::ZeroPose
    }

    /// Left and up in the coordinates of `root`, if it stands. `left` is about right already.
    pub(super) fn axes_in(&self, root: usize, left: DVec3) -> Option<[DVec3; 2]> {
        let (rot, up) = (self.pose.world[root].rot, self.up?.vector());
        let left = (rot * left).reject_from_normalized(up).try_normalize()?;
        let square = Axis::nearest(left, up).vector();
        let is_square = left.angle_between(square).to_degrees() < MAX_TURN_DEG;
        Some([if is_square { square } else { left }, up].map(|axis| rot.conjugate() * axis))
    }
}

/// The first by source that stands; or else the first that is symmetric, as an animal's is.
pub(super) fn choose(figure: &Figure, body: &Body, poses: &[StatedPose]) -> Option<Rest> {
    let tree = &figure.tree;
    let judged = |pose: &StatedPose| {
        let world = in_own_unit(tree, &pose.world[figure.top..][..tree.len()]);
        let is_pose = is_symmetric(tree, body, &world, pose.source)
            && (pose.source != RestSource::ZeroPose || suits_the_motion(figure, body));
        let rest = Rest { pose: pose.clone(), up: standing_axis(tree, body, &world) };
        is_pose.then(|| (rest, degrees_from_t_or_a(tree, body, &world)))
    };
    let mut found: Vec<(Rest, f64)> = poses.iter().filter_map(judged).collect();
    // Either of a file's own two poses may be the posed one, so neither outranks the other.
    let rank = |rest: &Rest| {
        let source = rest.pose.source;
        let source = if source == RestSource::Nodes { RestSource::Bind } else { source };
        (rest.up.is_none(), source, !rest.pose.is_t_pose)
    };
    let first = found.iter().map(|(rest, _)| rank(rest)).min()?;
    found.retain(|(rest, _)| rank(rest) == first);
    let best = best_by(found.into_iter().enumerate(), |(place, (_, degrees))| {
        -degrees - MIN_NEARER_DEG * *place as f64
    });
    best.map(|(_, (rest, _))| rest)
}

/// What a pose's lengths are multiplied by to be those of `tree`.
pub(super) fn own_unit(tree: &Skeleton, pose: &[Transform]) -> f64 {
    let ratio = |(node, own): (&Node, &Transform)| {
        Some(node.offset.length() / own.pos.distance(pose[node.parent?].pos))
    };
    median(tree.nodes().iter().zip(pose).filter_map(ratio).filter(|ratio| ratio.is_normal()))
}

/// A pose at the size of `tree`, so that the End Sites of that fit it.
pub(super) fn in_own_unit(tree: &Skeleton, pose: &[Transform]) -> Vec<Transform> {
    let scale = own_unit(tree, pose);
    pose.iter().map(|node| Transform { pos: node.pos * scale, ..*node }).collect()
}

fn pairs(body: &Body) -> impl Iterator<Item = Limbs> {
    body.legs.into_iter().chain(body.arms)
}

/// Along the line through the first pair of limbs.
fn left_of(tree: &Skeleton, body: &Body, pose: &[Transform]) -> DVec3 {
    pairs(body).next().map_or(DVec3::ZERO, |pair| across(tree, pair, pose))
}

fn is_symmetric(tree: &Skeleton, body: &Body, pose: &[Transform], source: RestSource) -> bool {
    let left = left_of(tree, body, pose);
    if left == DVec3::ZERO {
        return false;
    }
    let most =
        if source == RestSource::Nodes { MAX_NODES_ASYMMETRY_LIMBS } else { MAX_ASYMMETRY_LIMBS };
    let is_even = |pair: Limbs| {
        let [own, other] = pair.map(|limb| limb.span(tree, pose));
        own.distance(other.reflect(left)) < most * own.length()
            && across(tree, pair, pose).dot(left).abs() > MIN_ACROSS_COS
    };
    pairs(body).all(is_even) && body.legs_along_trunk(tree, pose) < MAX_FOLDED_COS
}

/// Zero rotations can look like a pose by chance, with a joint's axes reversed.
fn suits_the_motion(figure: &Figure, body: &Body) -> bool {
    let (tree, rest) = (&figure.tree, &figure.rest[..]);
    let hinge = |limb: Limb| {
        let axis = limb.hinge(tree, &figure.poses, limb.upper)?;
        let bends_about_it = |pose: &[Transform]| {
            limb.bend(tree, pose).normalize_or_zero().dot(pose[limb.upper].rot * axis)
                > MIN_HINGE_COS
        };
        (figure.poses.len() >= MIN_HINGE_POSES && figure.share(bends_about_it) > MIN_HINGE_SHARE)
            .then(|| rest[limb.upper].rot * axis)
    };
    let left = left_of(tree, body, rest);
    let hinges_agree = |[own, other]: Limbs| {
        let hinges = hinge(own).zip(hinge(other));
        hinges.is_none_or(|(own, other)| own.reflect(left).dot(other) < MAX_MIRRORED_HINGE_COS)
    };
    let chest = body.arms.map(|[a, b]| tree.fork(a.upper, b.upper));
    let in_back = |node: &usize| chest.is_none_or(|chest| tree.holds(*node, chest));
    let above_pelvis = tree.lineage(body.pelvis).filter(|&node| node > 0);
    let mut spine = body.trunk.iter().copied().filter(in_back).chain(above_pelvis);
    pairs(body).all(hinges_agree)
        && spine.all(|node| figure.usual_turn_deg(node) < MAX_SPINE_BEND_DEG)
}

fn upwards(tree: &Skeleton, body: &Body, pose: &[Transform]) -> DVec3 {
    (body.trunk_direction(tree, pose) - direction_of(body.legs(), tree, pose)).normalize_or_zero()
}

fn standing_axis(tree: &Skeleton, body: &Body, pose: &[Transform]) -> Option<Axis> {
    let up = upwards(tree, body, pose);
    let axis = Axis::nearest(up, DVec3::ZERO);
    let along = body.legs_along_trunk(tree, pose);
    let lacks_a_half = body.legs.is_none() || body.trunk_direction(tree, pose) == DVec3::ZERO;
    let stands = up.dot(axis.vector()) > MAX_LEAN_DEG.to_radians().cos();
    (stands && (along < MAX_UPRIGHT_COS || lacks_a_half)).then_some(axis)
}

/// The sum of the limbs' bends, of their swings forwards or back, and of the arms' slopes beyond
/// those of a T and an A.
fn degrees_from_t_or_a(tree: &Skeleton, body: &Body, pose: &[Transform]) -> f64 {
    let up = upwards(tree, body, pose);
    let forward = left_of(tree, body, pose).cross(up).normalize_or_zero();
    let slope = |limb: &Limb, axis: DVec3| {
        limb.span(tree, pose).normalize_or_zero().dot(axis).clamp(-1.0, 1.0).asin().to_degrees()
    };
    let crooked = |limb: &Limb| {
        let [upper, lower, end] = limb.points(tree, pose);
        (lower - upper).angle_between(end - lower).to_degrees() + slope(limb, forward).abs()
    };
    let off_level = |arm: &Limb| {
        let rise = slope(arm, up);
        (rise - rise.clamp(-MAX_ARM_SLOPE_DEG, 0.0)).abs()
    };
    body.legs()
        .iter()
        .chain(body.arms())
        .map(crooked)
        .chain(body.arms().iter().map(off_level))
        .sum()
}
