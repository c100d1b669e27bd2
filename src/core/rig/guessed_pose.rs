//! A T-pose that is guessed from how the limbs move, for a body with no rest pose that stands.
//!
//! It is built from the root down, in body axes. Each joint starts from its usual rotation.

use std::f64::consts::FRAC_PI_2;

use glam::{DMat3, DQuat, DVec3};

use super::body::Body;
use super::figure::{Figure, best_by};
use super::limbs::Limb;
use super::roles::{Bone, Role, Roles, Side};
use super::snap::{as_written, snapped};
use super::t_pose::{aimed_if_far, limb_axes};
use crate::base::sort_key;
use crate::clip::{Axis, Transform};
use crate::rotation::{aimed, angle_about, angle_between};

/// A foot that is this near to right angles is taken to be that.
const SQUARE_FOOT_DEG: f64 = 3.0;
/// In a rig with square axes, a finger or a joint with no role keeps its rest rotation if it is
/// usually this near to it.
const MAX_RESTING_DEG: f64 = 60.0;
/// A rig whose limbs' bones are all this near one of their joints' axes has square axes throughout.
const ALONG_AN_AXIS_DEG: f64 = 22.0;
/// In such a rig, an orientation this near to right angles is taken to be that.
const SQUARE_DEG: f64 = 40.0;
/// A foot or a toe that stands further than this from right angles is built that way.
const ASKEW_DEG: f64 = 15.0;
/// What is measured from poses is rounded to this.
const STEP_DEG: f64 = 2.0;

pub(super) fn find(figure: &Figure, body: Option<&Body>, roles: &Roles, axes: DMat3) -> Vec<DQuat> {
    let limbs: Vec<Limb> = body.map_or(Vec::new(), |body| [body.legs(), body.arms()].concat());
    let is_square = |(limb, lower): (&Limb, bool)| {
        let bone = bone_of(figure, *limb, lower).normalize_or_zero();
        bone.abs().max_element() > ALONG_AN_AXIS_DEG.to_radians().cos()
    };
    let has_square_axes =
        limbs.iter().flat_map(|limb| [(limb, false), (limb, true)]).all(is_square);
    let root = DQuat::from_mat3(&axes).conjugate().normalize();
    let mut builder = Builder { figure, roles, limbs, has_square_axes, world: vec![root] };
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
    if is_split && at_rest.angle_between(posed).to_degrees() > ALONG_AN_AXIS_DEG {
        posed
    } else {
        at_rest
    }
}

struct Builder<'a> {
    figure: &'a Figure,
    roles: &'a Roles,
    limbs: Vec<Limb>,

    has_square_axes: bool,
    /// The orientations so far.
    world: Vec<DQuat>,
}

impl Builder<'_> {
    fn rounded(&self, world: DQuat) -> DQuat {
        snapped(world, if self.has_square_axes { SQUARE_DEG } else { 0.0 }, STEP_DEG)
    }

    fn orientation(&self, node: usize, parent: DQuat) -> DQuat {
        let figure = self.figure;
        let usual = parent * figure.usual[node];
        let rests = self.has_square_axes && figure.usual_turn_deg(node) <= MAX_RESTING_DEG;
        match self.roles.of_node(node) {
            None | Some(Role { bone: Bone::Finger(..), .. }) if rests => {
                parent * figure.tree[node].rest_rot
            }
            Some(Role { bone: Bone::Toes, .. }) => snapped(usual, ASKEW_DEG, STEP_DEG),
            Some(Role { bone: Bone::Foot, side: Some(side) }) => self.foot(node, side, usual),
            role => {
                let in_limb =
                    role.and_then(limb_axes).and_then(|axes| self.limb(node, axes, usual));
                in_limb.unwrap_or(self.rounded(usual))
            }
        }
    }

    fn limb(&self, node: usize, (direction, hinge): (DVec3, DVec3), usual: DQuat) -> Option<DQuat> {
        let figure = self.figure;
        let limb = *self.limbs.iter().find(|limb| limb.upper == node || limb.lower == node)?;
        let bone = bone_of(figure, limb, node == limb.lower);
        let straight = aimed(usual, bone, direction);
        let own_hinge = limb.hinge(&figure.tree, &figure.poses, node);
        let twist = own_hinge.map_or(0.0, |own| angle_about(direction, straight * own, hinge));
        let twisted = DQuat::from_axis_angle(direction, twist) * straight;
        Some(aimed_if_far(self.rounded(twisted), bone, direction))
    }

    /// From the ankle to the toe joint, and from that to its tip, in the foot's coordinates.
    fn foot_bones(&self, node: usize, side: Side) -> Option<[DVec3; 2]> {
        let tree = &self.figure.tree;
        let toe =
            self.roles.get(Bone::Toes.on(side)).filter(|&toe| tree[toe].parent == Some(node))?;
        let next =
            best_by(tree.children(toe).map(|child| tree[child].offset), |offset| offset.length());
        let tip = next.or(tree[toe].end_sites.first().copied())?;
        (tip.length() > 0.1 * tree[toe].offset.length())
            .then(|| [tree[toe].offset, self.figure.usual[toe] * tip])
    }

    /// The foot's pitch is the one at which it most often stands.
    fn foot(&self, node: usize, side: Side, usual: DQuat) -> DQuat {
        /// A toe that would be this near to level is taken to be level.
        const LEVEL_DEG: f64 = 10.0;
        let (figure, root) = (self.figure, self.world[0]);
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
        let by_floor = commonest(figure.ups_in(node, root).map(pitch).collect());
        let bones = self.foot_bones(node, side);
        let by_toe = bones
            .map(|[_, toe]| angle_about(DVec3::X, start * toe, DVec3::Z))
            .filter(|pitch| pitch.abs() < FRAC_PI_2 / 2.0);
        let agrees = |by_toe: &f64| {
            by_floor.is_none_or(|by_floor| (by_toe - by_floor).abs().to_degrees() < LEVEL_DEG)
        };
        let pitch = by_toe.filter(agrees).or(by_floor).unwrap_or(0.0);
        let mut flat = DQuat::from_rotation_x(pitch) * start;
        if let Some(along) = bones.and_then(|[foot, _]| (flat * foot).try_normalize())
            && commonest(figure.rolls(node, flat, root))
                .is_some_and(|roll| roll.abs().to_degrees() > ASKEW_DEG)
        {
            // Its axes say nothing, so it is laid flat by the floor and pointed by its bone.
            let usual =
                |axis| commonest(figure.ups_in(node, root).map(|up: DVec3| up[axis]).collect());
            let laid =
                aimed(flat, [0, 1, 2].map(|axis| usual(axis).unwrap_or(0.0)).into(), DVec3::Y);
            let yaw = angle_about(DVec3::Y, laid * flat.conjugate() * along, DVec3::Z);
            let laid = DQuat::from_rotation_y(yaw) * laid;
            // No roll is further than this from one of its axes, so more is a foot that is held aslant.
            if angle_between(laid, flat) < FRAC_PI_2 / 2.0 + ASKEW_DEG.to_radians() {
                flat = laid;
            }
        }
        snapped(flat, SQUARE_FOOT_DEG, STEP_DEG)
    }
}

/// The middle of the narrowest third of some angles; `None` if they are few.
fn commonest(mut angles: Vec<f64>) -> Option<f64> {
    angles.sort_by_cached_key(|&angle| sort_key(angle));
    let thirds = angles.windows((angles.len() / 3).max(3));
    best_by(thirds, |third| third[0] - third[third.len() - 1]).map(|third| third[third.len() / 2])
}
