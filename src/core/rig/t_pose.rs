//! The T-pose: upright, facing +Z, legs straight, feet flat, arms out along X and palms down.
//!
//! It is built from a rest pose alone, from the root down, in body axes. The trunk, the head and the
//! feet keep their orientations, and the limbs are straightened. An animal has no roles, and stays
//! as it is.
//!
//! Zero rotations leave two things open, which only the frames show: a collar whose axes are
//! reversed, and whether a foot with no toe tip is splayed with its leg.

use glam::{DMat3, DQuat, DVec3};

use super::body::Body;
use super::figure::{Figure, best_by};
use super::limbs::Limb;
use super::rest::Rest;
use super::roles::{Bone, Role, Roles, Side};
use crate::base::median;
use crate::clip::RestSource;
use crate::rotation::{aimed, angle_about};

/// A limb's bone that is this near its direction is left as it is.
const NEAR_ENOUGH_DEG: f64 = 3.0;
/// A limb that is bent by this much at rest shows its hinge.
const MIN_HINGE_SIN: f64 = 0.4;
/// A hand that is nearer than this to the T-pose keeps its own slant.
const MAX_SLANT_DEG: f64 = 25.0;
/// A finger's bone that is this near the plane of its hand is straight.
const MAX_STRAIGHT_FINGER_DEG: f64 = 5.0;
/// A foot was splayed with its leg if straightening that takes this much off the sine of its roll.
const MIN_SPLAY_SIN: f64 = 0.15;
/// A toe's tip that is nearer than this, in lengths of the foot's bone, shows no direction.
const MIN_TOE_FEET: f64 = 0.1;

/// No collar turns this far, unless its axes are half a turn about its bone from those at rest.
const MAX_COLLAR_TURN_DEG: f64 = 120.0;

/// Each node's rotation relative to its parent. `figure` rests as `rest` does.
pub(super) fn find(
    figure: &Figure,
    body: Option<&Body>,
    roles: &Roles,
    axes: DMat3,
    rest: Option<&Rest>,
) -> Vec<DQuat> {
    let root = DQuat::from_mat3(&axes).conjugate().normalize();
    let mut builder = Builder {
        figure,
        roles,
        limbs: body.map_or(Vec::new(), |body| [body.legs(), body.arms()].concat()),
        is_meant: rest.is_some_and(Rest::is_meant),
        world: vec![root],
    };
    let is_kept = |node: usize| match rest.map(|rest| &rest.pose) {
        Some(pose) if pose.is_t_pose => true,
        // SMPL's zero pose stands naturally, though its hip joints are narrow. Only its arms slope.
        Some(pose) if pose.source == RestSource::Stated => !roles
            .of_node(node)
            .is_some_and(|role| matches!(role.bone, Bone::UpperArm | Bone::LowerArm)),
        _ => false,
    };
    let mut local = vec![root];
    for (index, node) in figure.tree.nodes().iter().enumerate().skip(1) {
        let parent = builder.world[node.parent.unwrap_or(0)];
        let resting = parent * node.rest_rot;
        let world = if is_kept(index) { resting } else { builder.straightened(index, resting) };
        builder.world.push(world);
        local.push(parent.conjugate() * world);
    }
    local
}

/// Where a limb's bone points in the T-pose, and the axis that the limb bends about there.
pub(crate) fn limb_axes(role: Role) -> Option<(DVec3, DVec3)> {
    let sign = role.side?.sign();
    match role.bone {
        Bone::UpperLeg | Bone::LowerLeg => Some((DVec3::NEG_Y, DVec3::X)),
        Bone::UpperArm | Bone::LowerArm => Some((DVec3::X * sign, DVec3::NEG_Y * sign)),
        _ => None,
    }
}

pub(super) fn aimed_if_far(rotation: DQuat, bone: DVec3, target: DVec3) -> DQuat {
    let is_near = (rotation * bone).angle_between(target).to_degrees() <= NEAR_ENOUGH_DEG;
    if is_near { rotation } else { aimed(rotation, bone, target) }
}

struct Builder<'a> {
    figure: &'a Figure,
    roles: &'a Roles,
    limbs: Vec<Limb>,
    /// As for [`Rest::is_meant`].
    is_meant: bool,
    /// The orientations so far.
    world: Vec<DQuat>,
}

impl Builder<'_> {
    /// `resting` is the joint's orientation if it only follows its parent.
    fn straightened(&self, node: usize, resting: DQuat) -> DQuat {
        let Some(role @ Role { bone, side: Some(side) }) = self.roles.of_node(node) else {
            return resting;
        };
        let found = match bone {
            Bone::Shoulder => self.reversed_collar(node, resting),
            Bone::Hand => self.hand(node, side, resting),
            Bone::Finger(1.., _) => self.finger(node, side, resting),
            Bone::Foot => Some(self.foot(node, side, resting)),
            _ => limb_axes(role).and_then(|axes| self.limb(node, axes, resting)),
        };
        found.unwrap_or(resting)
    }

    fn as_at_rest(&self, node: usize) -> DQuat {
        self.world[0] * self.figure.rest[node].rot
    }

    /// Where another joint is at rest, in the coordinates of `node`.
    fn seen_from(&self, node: usize, other: usize) -> DVec3 {
        self.figure.rest[node].inverse().point(self.figure.rest[other].pos)
    }

    fn limb(
        &self,
        node: usize,
        (direction, hinge): (DVec3, DVec3),
        resting: DQuat,
    ) -> Option<DQuat> {
        let (tree, rest) = (&self.figure.tree, &self.figure.rest);
        let limb = self.limbs.iter().find(|limb| limb.upper == node || limb.lower == node)?;
        let [upper, lower, end] = limb.points(tree, rest);
        let to_own = rest[node].rot.conjugate();
        if node == limb.lower {
            return Some(aimed_if_far(resting, to_own * (end - lower), direction));
        }
        let straight = aimed_if_far(self.as_at_rest(node), to_own * (lower - upper), direction);
        let bend = to_own * limb.bend(tree, rest);
        let shows_hinge = bend.length() > MIN_HINGE_SIN;
        let twist = if shows_hinge { angle_about(direction, straight * bend, hinge) } else { 0.0 };
        Some(DQuat::from_axis_angle(direction, twist) * straight)
    }

    fn reversed_collar(&self, node: usize, resting: DQuat) -> Option<DQuat> {
        if self.is_meant || self.figure.usual_turn_deg(node) < MAX_COLLAR_TURN_DEG {
            return None;
        }
        let bone = self.bone_from(node)?.normalize();
        Some(resting * DQuat::from_axis_angle(bone, std::f64::consts::PI))
    }

    /// The first joints of the index finger and of the last one, in the hand's coordinates.
    fn knuckles(&self, hand: usize, side: Side) -> Option<[DVec3; 2]> {
        let knuckle = |finger: u8| self.roles.get(Bone::Finger(finger, 0).on(side));
        let joints = [knuckle(1)?, (2..=4).rev().find_map(knuckle)?];
        Some(joints.map(|joint| self.seen_from(hand, joint)))
    }

    /// In line with the arm, and with the index finger in front of the little one.
    fn hand(&self, node: usize, side: Side, resting: DQuat) -> Option<DQuat> {
        self.roles.get(Bone::Finger(4, 0).on(side))?;
        let [index, little] = self.knuckles(node, side)?;
        let (outwards, along) = (DVec3::X * side.sign(), index + little);
        let is_bent = (resting * along).angle_between(outwards).to_degrees() > MAX_SLANT_DEG;
        let straight = if is_bent { aimed(resting, along, outwards) } else { resting };
        let roll = angle_about(outwards, straight * (index - little), DVec3::Z);
        let is_rolled = roll.abs().to_degrees() > MAX_SLANT_DEG;
        Some(if is_rolled { DQuat::from_axis_angle(outwards, roll) * straight } else { straight })
    }

    /// Uncurled into line with the hand. It keeps its spread.
    fn finger(&self, node: usize, side: Side, resting: DQuat) -> Option<DQuat> {
        let (tree, hand) = (&self.figure.tree, self.roles.get(Bone::Hand.on(side))?);
        let [index, last] = self.knuckles(hand, side)?;
        // A last bone with no tip is taken to lie along its own axes as the one before it does.
        let bone = self.bone_from(node).unwrap_or(tree[node].offset);
        let curl = angle_about(DVec3::Z, resting * bone, *self.world.get(hand)? * (index + last));
        let is_curled = curl.abs().to_degrees() > MAX_STRAIGHT_FINGER_DEG;
        is_curled.then(|| DQuat::from_rotation_z(curl) * resting)
    }

    /// To the next joint that is elsewhere, or to the End Site, in the joint's own coordinates.
    fn bone_from(&self, node: usize) -> Option<DVec3> {
        let chain = self.figure.longest_chain(node, |_| true);
        let last = *chain.last()?;
        let tip = self.figure.rest[last].point(self.figure.tree[last].tip());
        let points = chain.iter().map(|&joint| self.figure.rest[joint].pos).chain([tip]);
        let start = self.figure.rest[node];
        let end = points.into_iter().find(|point| !self.figure.is_one_place(*point, start.pos))?;
        Some(start.inverse().point(end))
    }

    /// Feet are flat at rest, but zero rotations may splay them together with the legs.
    fn foot(&self, node: usize, side: Side, with_leg: DQuat) -> DQuat {
        let (tree, as_at_rest) = (&self.figure.tree, self.as_at_rest(node));
        let splay = (with_leg * as_at_rest.conjugate() * DVec3::Y).x.abs();
        if self.is_meant || splay < MIN_SPLAY_SIN {
            return as_at_rest;
        }
        let sideways = self.roles.get(Bone::Toes.on(side)).and_then(|toe| {
            let tips = tree.children(toe).map(|child| tree[child].offset);
            let tip = best_by(tips, |tip| tip.length()).unwrap_or(tree[toe].tip());
            let foot = self.seen_from(node, toe);
            foot.cross(tip).try_normalize().filter(|_| tip.length() > MIN_TOE_FEET * foot.length())
        });
        let roll = |foot: DQuat| match sideways {
            Some(sideways) => (foot * sideways).y.abs(),
            None => median(self.figure.rolls(node, foot, self.world[0])).abs(),
        };
        if roll(with_leg) + MIN_SPLAY_SIN < roll(as_at_rest) { with_leg } else { as_at_rest }
    }
}
