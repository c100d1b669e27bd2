//! The T-pose: upright, facing +Z, legs straight, feet flat, arms out along X and palms down.
//!
//! It is built from the root down, in body axes. Each joint starts from the rest pose if that is a
//! stance, and from its usual rotation if not. An animal keeps that stance, and is not straightened.

use std::f64::consts::FRAC_PI_2;

use glam::{DMat3, DQuat, DVec3};

use super::body::Body;
use super::figure::{Figure, best_by};
use super::limbs::Limb;
use super::roles::{Bone, Role, Roles, Side};
use super::snap::{as_written, snapped};
use crate::base::{median, sort_key};
use crate::clip::{Axis, Transform};
use crate::rotation::{aimed, angle_about, angle_between};

/// In degrees, as are all below. A bone this near its direction is left as it is.
const NEAR_ENOUGH: f64 = 3.0;
/// A rig whose limbs' bones are all this near one of their joints' axes has square axes throughout.
const ALONG_AN_AXIS: f64 = 22.0;
/// In such a rig, an orientation this near to right angles is taken to be that.
const SQUARE: f64 = 40.0;
/// A foot or a toe that stands further than this from right angles is built that way.
const ASKEW: f64 = 15.0;
/// What is measured from poses is rounded to this.
const STEP: f64 = 2.0;

pub(super) fn find(
    figure: &Figure,
    body: Option<&Body>,
    roles: &Roles,
    axes: DMat3,
    rest_is_stance: bool,
) -> Vec<DQuat> {
    let limbs: Vec<Limb> = body.map_or(Vec::new(), |body| [body.legs(), body.arms()].concat());
    let is_square = |(limb, lower): (&Limb, bool)| {
        let bone = bone_of(figure, *limb, lower).normalize_or_zero();
        bone.abs().max_element() > ALONG_AN_AXIS.to_radians().cos()
    };
    let has_square_axes =
        limbs.iter().flat_map(|limb| [(limb, false), (limb, true)]).all(is_square);
    let root = DQuat::from_mat3(&axes).conjugate().normalize();
    let mut builder =
        Builder { figure, roles, limbs, rest_is_stance, has_square_axes, world: vec![root] };
    let mut local = vec![as_written(root)];
    for node in 1..figure.tree.len() {
        let parent = builder.world[figure.tree[node].parent.unwrap_or(0)];
        let world = builder.orientation(node, parent);
        builder.world.push(world);
        local.push(as_written(parent.conjugate() * world));
    }
    local
}

/// A limb's upper or lower bone at rest, in the coordinates of the joint that it starts at.
fn bone_of(figure: &Figure, limb: Limb, lower: bool) -> DVec3 {
    let (joint, at) = if lower { (limb.lower, 1) } else { (limb.upper, 0) };
    // Joints that split a bone need not be straight at rest, but they are in any pose.
    let is_split = [Some(limb.lower), limb.end][at]
        .is_some_and(|next| figure.tree[next].parent != Some(joint));
    let in_pose = |pose: &[Transform]| {
        let points = limb.points(&figure.tree, pose);
        pose[joint].rot.conjugate() * (points[at + 1] - points[at])
    };
    let (at_rest, posed) = (in_pose(&figure.rest), figure.mean(in_pose));
    if is_split && at_rest.angle_between(posed).to_degrees() > ALONG_AN_AXIS {
        posed
    } else {
        at_rest
    }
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

struct Builder<'a> {
    figure: &'a Figure,
    roles: &'a Roles,
    limbs: Vec<Limb>,
    rest_is_stance: bool,
    has_square_axes: bool,
    /// The orientations so far.
    world: Vec<DQuat>,
}

impl Builder<'_> {
    fn rounded(&self, world: DQuat) -> DQuat {
        snapped(world, if self.has_square_axes { SQUARE } else { 0.0 }, STEP)
    }

    /// Whether a joint's rest rotation is one that it could have in life.
    fn rests_naturally(&self, node: usize, bone: Option<Bone>) -> bool {
        let most = match bone {
            _ if !self.rest_is_stance && !self.has_square_axes => 0.0,
            Some(Bone::Finger(..)) | None if !self.rest_is_stance => 60.0,
            _ if !self.rest_is_stance => 45.0,
            Some(Bone::UpperArm | Bone::LowerArm | Bone::UpperLeg | Bone::LowerLeg) => 180.0,
            Some(Bone::Hand | Bone::Finger(..)) | None => 140.0,
            Some(Bone::Foot | Bone::Toes | Bone::Head | Bone::Neck) => 90.0,
            Some(_) => 70.0,
        };
        self.figure.usual_turn_deg(node) <= most
    }

    fn orientation(&self, node: usize, parent: DQuat) -> DQuat {
        let (figure, role) = (self.figure, self.roles.of_node(node));
        let natural = self.rests_naturally(node, role.map(|role| role.bone));
        let resting = parent * figure.tree[node].rest_rot;
        let usual = parent * figure.usual[node];
        let start = match role.map(|role| role.bone) {
            _ if natural && self.rest_is_stance => resting,
            None | Some(Bone::Finger(..)) if natural => resting,
            Some(Bone::Toes) => snapped(usual, ASKEW, STEP),
            _ => self.rounded(usual),
        };
        match role {
            Some(role @ Role { bone: Bone::Hand, side: Some(side) }) => {
                self.hand(node, role, side, start)
            }
            Some(Role { bone: Bone::Foot, side: Some(side) }) if natural && self.rest_is_stance => {
                self.resting_foot(node, side, resting)
            }
            Some(Role { bone: Bone::Foot, side: Some(side) }) => self.posed_foot(node, side, usual),
            Some(role) => limb_axes(role).map_or(start, |axes| self.limb(node, axes, start, usual)),
            None => start,
        }
    }

    fn aimed(&self, rotation: DQuat, bone: DVec3, target: DVec3) -> DQuat {
        let is_near = (rotation * bone).angle_between(target).to_degrees() <= NEAR_ENOUGH;
        if is_near { rotation } else { aimed(rotation, bone, target) }
    }

    fn limb(
        &self,
        node: usize,
        (direction, hinge): (DVec3, DVec3),
        start: DQuat,
        usual: DQuat,
    ) -> DQuat {
        let (figure, tree) = (self.figure, &self.figure.tree);
        let Some(&limb) = self.limbs.iter().find(|limb| limb.upper == node || limb.lower == node)
        else {
            return start;
        };
        let bone = bone_of(figure, limb, node == limb.lower);
        let twisted = |rotation: DQuat, own_hinge: Option<DVec3>| {
            let angle = own_hinge.map_or(0.0, |own| angle_about(direction, rotation * own, hinge));
            DQuat::from_axis_angle(direction, angle) * rotation
        };
        if !self.rest_is_stance {
            let found =
                twisted(aimed(usual, bone, direction), limb.hinge(tree, &figure.poses, node));
            return self.aimed(self.rounded(found), bone, direction);
        }
        if node == limb.lower {
            return self.aimed(start, bone, direction);
        }
        // A clear bend at rest shows the hinge. The collar above may have been turned.
        let bend = limb.bend(tree, &figure.rest);
        let bend = (bend.length() > 0.4).then(|| figure.rest[node].rot.conjugate() * bend);
        twisted(self.aimed(self.world[0] * figure.rest[node].rot, bone, direction), bend)
    }

    /// In line with the arm, and with the index finger in front of the little one.
    fn hand(&self, node: usize, role: Role, side: Side, start: DQuat) -> DQuat {
        /// A hand that is nearer than this to the T-pose keeps its own slant.
        const SLANT: f64 = 25.0;
        let knuckle = |finger: u8| {
            let knuckle = self.roles.get(Role { bone: Bone::Finger(finger, 0), ..role })?;
            Some(
                self.figure.rest[node].rot.conjugate()
                    * (self.figure.rest[knuckle].pos - self.figure.rest[node].pos),
            )
        };
        let (Some(index), Some(little), true) = (knuckle(1), knuckle(4), self.rest_is_stance)
        else {
            return start;
        };
        let (outwards, along) = (DVec3::X * side.sign(), index + little);
        let start = if (start * along).angle_between(outwards).to_degrees() > SLANT {
            aimed(start, along, outwards)
        } else {
            start
        };
        let roll = angle_about(outwards, start * (index - little), DVec3::Z);
        if roll.abs().to_degrees() > SLANT {
            DQuat::from_axis_angle(outwards, roll) * start
        } else {
            start
        }
    }

    /// From the ankle to the toe joint, and from that to its tip, in the foot's coordinates.
    fn foot_bones(
        &self,
        node: usize,
        side: Side,
        toe_rot: impl Fn(usize) -> DQuat,
    ) -> Option<[DVec3; 2]> {
        let tree = &self.figure.tree;
        let toe =
            self.roles.get(Bone::Toes.on(side)).filter(|&toe| tree[toe].parent == Some(node))?;
        let next =
            best_by(tree.children(toe).map(|child| tree[child].offset), |offset| offset.length());
        let tip = next.or(tree[toe].end_sites.first().copied())?;
        (tip.length() > 0.1 * tree[toe].offset.length())
            .then(|| [tree[toe].offset, toe_rot(toe) * tip])
    }

    /// Feet are flat at rest, unless they were splayed together with the legs.
    fn resting_foot(&self, node: usize, side: Side, with_leg: DQuat) -> DQuat {
        let as_at_rest = self.world[0] * self.figure.rest[node].rot;
        let bones = self.foot_bones(node, side, |toe| self.figure.tree[toe].rest_rot);
        let sideways = bones.and_then(|[foot, toe]| foot.cross(toe).try_normalize());
        // With no toe to show its sideways axis, the floor shows how it is rolled.
        let roll = |foot: DQuat| match sideways {
            Some(sideways) => (foot * sideways).y.abs(),
            None => median(self.rolls(node, foot)).abs(),
        };
        if roll(with_leg) + 0.15 < roll(as_at_rest) { with_leg } else { as_at_rest }
    }

    /// How far a foot's sole is rolled in each upright pose, if this orientation is its flat one.
    fn rolls(&self, node: usize, foot: DQuat) -> Vec<f64> {
        self.ups_in(node).map(|up| angle_about(DVec3::Z, foot * up, DVec3::Y)).collect()
    }

    /// The foot's pitch is the one at which it most often stands.
    fn posed_foot(&self, node: usize, side: Side, usual: DQuat) -> DQuat {
        /// A toe that would be this near to level is taken to be level.
        const LEVEL: f64 = 10.0;
        let square = self.rounded(usual);
        let start = if self.has_square_axes {
            aimed(
                usual,
                Axis::nearest(usual.conjugate() * DVec3::X, DVec3::ZERO).vector(),
                DVec3::X,
            )
        } else {
            square
        };
        let pitch = |up: DVec3| angle_about(DVec3::X, start * up, DVec3::Y);
        let by_floor = commonest(self.ups_in(node).map(pitch).collect());
        let bones = self.foot_bones(node, side, |toe| self.figure.usual[toe]);
        let by_toe = bones
            .map(|[_, toe]| angle_about(DVec3::X, start * toe, DVec3::Z))
            .filter(|pitch| pitch.abs() < FRAC_PI_2 / 2.0);
        let agrees = |by_toe: &f64| {
            by_floor.is_none_or(|by_floor| (by_toe - by_floor).abs().to_degrees() < LEVEL)
        };
        let pitch = by_toe.filter(agrees).or(by_floor).unwrap_or(0.0);
        let mut flat = DQuat::from_rotation_x(pitch) * start;
        if let Some(along) = bones.and_then(|[foot, _]| (flat * foot).try_normalize())
            && commonest(self.rolls(node, flat)).is_some_and(|roll| roll.abs().to_degrees() > ASKEW)
        {
            // Its axes say nothing, so it is laid flat by the floor and pointed by its bone.
            let usual = |axis| commonest(self.ups_in(node).map(|up: DVec3| up[axis]).collect());
            let laid =
                aimed(flat, [0, 1, 2].map(|axis| usual(axis).unwrap_or(0.0)).into(), DVec3::Y);
            let yaw = angle_about(DVec3::Y, laid * flat.conjugate() * along, DVec3::Z);
            let laid = DQuat::from_rotation_y(yaw) * laid;
            // No roll is further than this from one of its axes, so more is a foot that is held aslant.
            if angle_between(laid, flat) < FRAC_PI_2 / 2.0 + ASKEW.to_radians() {
                flat = laid;
            }
        }
        snapped(flat, NEAR_ENOUGH, STEP)
    }

    /// The world's up axis in a joint's coordinates, in the poses that are upright along one.
    fn ups_in(&self, node: usize) -> impl Iterator<Item = DVec3> {
        let body_up = self.world[0].conjugate() * DVec3::Y;
        let poses = self.figure.poses.iter().zip(&self.figure.in_world);
        poses.filter_map(move |(pose, &in_world)| {
            let up = Axis::nearest(in_world * body_up, DVec3::ZERO).vector();
            (up.dot(in_world * body_up) > 0.85)
                .then(|| (in_world * pose[node].rot).conjugate() * up)
        })
    }
}

/// The middle of the narrowest third of some angles; `None` if they are few.
fn commonest(mut angles: Vec<f64>) -> Option<f64> {
    angles.sort_by_cached_key(|&angle| sort_key(angle));
    let thirds = angles.windows((angles.len() / 3).max(3));
    best_by(thirds, |third| third[0] - third[third.len() - 1]).map(|third| third[third.len() / 2])
}
