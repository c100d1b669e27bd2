//! The body in the file's world in one frame, as far as the floor and the up axis depend on it.

use glam::DVec3;

use crate::base::quantile;
use crate::clip::{Skeleton, Transform};
use crate::kinematics::world_pose;
use crate::rig::{Kind, Landmarks, Limb, Rig, direction_of};

/// Legs that are this near to the up axis can be stood on.
pub(super) const MIN_STANDING_COS: f64 = 0.5;
/// The usual slope of the bone from the ankle down to the toes.
const FOOT_SLOPE_TAN: f64 = 0.33;
/// The body's mass is taken to be this far along the limbs' upper bones.
const MASS_ALONG_LIMB_SHARE: f64 = 0.3;
/// The bones do not run straight, so a body is this share of their length tall.
const HEIGHT_ALONG_BONES_SHARE: f64 = 0.9;

/// Lengths are in body heights.
pub(super) struct Stance {
    pub root: DVec3,
    /// From the root: the corners of the box around the body, and of that around its feet.
    body: [DVec3; 2],
    feet: [DVec3; 2],
    /// From the root to about the centre of mass.
    pub centre: DVec3,
    /// From the root to the feet, hands, knees and head.
    pub extremities: Vec<DVec3>,
    /// The way that its trunk, and its legs, would have up to be.
    pub trunk_up: DVec3,
    pub legs_up: DVec3,
    /// The same for each foot that shows its sole.
    pub soles_up: Vec<DVec3>,
}

fn bounds(points: impl Iterator<Item = DVec3>) -> [DVec3; 2] {
    points.fold([DVec3::MAX, DVec3::MIN], |[low, high], point| [low.min(point), high.max(point)])
}

impl Stance {
    /// `local` holds the root in the file's world, and then the joints.
    pub(super) fn new(
        tree: &Skeleton,
        rig: &Rig,
        landmarks: &Landmarks,
        height: f64,
        mut local: Vec<Transform>,
    ) -> Self {
        let root = std::mem::take(&mut local[0].pos) / height;
        let (world, body) = (world_pose(tree, local), &landmarks.body);
        let tip = |node: usize| world[node].point(tree[node].tip());
        let last_of = |limb: &Limb| limb.end.unwrap_or(limb.lower);
        let foot_joints =
            || landmarks.legs.iter().map(last_of).chain(rig.feet.value.iter().copied());
        let feet = || foot_joints().flat_map(|node| [world[node].pos, tip(node)]);
        let limbs = || landmarks.legs.iter().chain(body.arms());
        let mut extremities: Vec<DVec3> =
            limbs().flat_map(|limb| [world[limb.lower].pos, tip(last_of(limb))]).collect();
        extremities
            .extend(feet().chain(body.trunk.last().map(|&head| tip(head))).chain([DVec3::ZERO]));
        extremities.extend(limbs().map(|limb| world[limb.upper].pos));
        extremities.iter_mut().for_each(|point| *point /= height);

        let legs_up = -direction_of(&landmarks.legs, tree, &world);
        let trunk_up = match rig.kind.value {
            Kind::Humanoid => body.trunk_direction(tree, &world),
            _ => world[0].rot * rig.body_axes.value.y_axis,
        };
        // A foot's bone slopes down to the toes, at right angles to the knee's axis.
        let sole_up = |leg: &Limb| {
            let ankle = leg.end.filter(|_| rig.kind.value == Kind::Humanoid)?;
            let toe = rig.feet.value.iter().rfind(|&&foot| tree.holds(ankle, foot))?;
            let along = (tip(*toe) - world[ankle].pos).try_normalize()?;
            let shin = (world[leg.lower].pos - world[ankle].pos)
                .reject_from_normalized(along)
                .try_normalize()?;
            Some((shin - FOOT_SLOPE_TAN * along).normalize())
        };
        let middles = limbs().map(|limb| {
            world[limb.upper].pos * (1.0 - MASS_ALONG_LIMB_SHARE)
                + world[limb.lower].pos * MASS_ALONG_LIMB_SHARE
        });
        Self {
            root,
            body: bounds(extremities.iter().copied()),
            feet: bounds(feet().map(|point| point / height)),
            centre: middles.sum::<DVec3>() / (limbs().count() as f64 * height),
            extremities,
            trunk_up: if trunk_up == DVec3::ZERO { legs_up } else { trunk_up },
            legs_up: if landmarks.legs.is_empty() { trunk_up } else { legs_up },
            soles_up: landmarks.legs.iter().filter_map(sole_up).collect(),
        }
    }

    /// How far the body's lowest point is below the root, were `up` the up axis.
    pub(super) fn depth(&self, up: DVec3) -> f64 {
        -self.body[0].dot(up).min(self.body[1].dot(up))
    }

    /// The same for its feet, if it has any.
    pub(super) fn feet_depth(&self, up: DVec3) -> Option<f64> {
        self.feet[0]
            .cmple(self.feet[1])
            .all()
            .then(|| -self.feet[0].dot(up).min(self.feet[1].dot(up)))
    }
}

/// The level of the feet in the poses that stand, if most do.
pub(super) fn floor(stances: &[Stance], up: DVec3) -> Option<f32> {
    /// Low enough for a run, which is mostly in the air.
    const FLOOR_QUANTILE: f64 = 0.2;
    let standing = stances.iter().filter(|stance| stance.legs_up.dot(up) > MIN_STANDING_COS);
    let levels: Vec<f64> =
        standing.filter_map(|stance| Some(stance.root.dot(up) - stance.feet_depth(up)?)).collect();
    (2 * levels.len() > stances.len()).then(|| quantile(levels, FLOOR_QUANTILE) as f32)
}

/// From the soles to the top of the head, along the bones.
pub(super) fn height(tree: &Skeleton, landmarks: &Landmarks) -> f64 {
    let length = |chain: &Vec<usize>| {
        let tip = chain
            .last()
            .and_then(|&last| tree[last].end_sites.first())
            .map_or(0.0, |tip| tip.length());
        chain.iter().map(|&node| tree[node].offset.length()).sum::<f64>() + tip
    };
    landmarks.height_chains.iter().map(length).sum::<f64>() * HEIGHT_ALONG_BONES_SHARE
}
