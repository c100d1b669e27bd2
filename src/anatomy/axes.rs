//! The body axes: which way is left, up and forward in the root joint's own coordinates.
//!
//! The rest pose is the same in every clip of a skeleton, so it decides where it is a pose at all.
//! In rigs whose bones all lie along one local axis it is not, and the posed frames decide.

use glam::{DMat3, DQuat, DVec3};

use super::body::{Body, Chain, Limbs, direction_of, is_named};
use super::choice::{Choice, GIVEN};
use super::feet;
use super::options::ReadOptions;
use crate::base::{Code, Warning};
use crate::clip::Transform;
use crate::clip::{Axis, Skeleton};
use crate::kinematics::world_pose;
use crate::rotation::angle_between;

pub(super) struct Build {
    pub axes: Choice<DMat3>,
    pub four_legged: bool,
}

pub(super) fn find(
    tree: &Skeleton,
    body: Option<&Body>,
    poses: &[Vec<Transform>],
    options: &ReadOptions,
    warnings: &mut Vec<Warning>,
) -> Build {
    let mut doubts = Vec::new();
    let found = body.and_then(|body| Stances::new(tree, body, poses).build(&mut doubts));
    let mut build = found.unwrap_or(Build {
        axes: Choice::new(DMat3::IDENTITY, "the default; this skeleton is no body"),
        four_legged: false,
    });
    let DMat3 { x_axis: left, y_axis: up, z_axis: forward } = build.axes.value;
    let keep = |found: DVec3, given: DVec3, otherwise: DVec3| {
        if found.dot(given) == 0.0 { found } else { otherwise }
    };
    let (up, forward) = match (options.body_up.map(Axis::vector), options.forward.map(Axis::vector))
    {
        (Some(up), Some(forward)) => (up, forward),
        (Some(up), None) => (up, keep(forward, up, left.cross(up))),
        (None, Some(forward)) => (keep(up, forward, forward.cross(left)), forward),
        (None, None) => {
            warnings.append(&mut doubts);
            return build;
        }
    };
    build.axes = Choice::new(frame(up, forward), GIVEN);
    build
}

/// Adding zero turns −0 into 0, so that equal axes print alike.
fn frame(up: DVec3, forward: DVec3) -> DMat3 {
    DMat3::from_cols(up.cross(forward) + 0.0, up + 0.0, forward + 0.0)
}

/// The body in the root's coordinates, at rest and in the sampled frames.
struct Stances<'a> {
    tree: &'a Skeleton,
    body: &'a Body,
    local: &'a [Vec<Transform>],
    rest: Vec<Transform>,
    posed: Vec<Vec<Transform>>,
    ankles: Vec<(&'a Chain, usize)>,
}

impl<'a> Stances<'a> {
    fn new(tree: &'a Skeleton, body: &'a Body, local: &'a [Vec<Transform>]) -> Self {
        let from_root = |mut pose: Vec<Transform>| {
            pose[0] = Transform::default();
            world_pose(tree, pose)
        };
        let rest =
            local[0].iter().map(|node| Transform { rot: DQuat::IDENTITY, ..*node }).collect();
        Self {
            tree,
            body,
            local,
            rest: from_root(rest),
            posed: local.iter().cloned().map(from_root).collect(),
            ankles: (body.legs.iter().flatten())
                .filter_map(|leg| Some((leg, feet::ankle(tree, leg)?)))
                .collect(),
        }
    }

    fn mean_posed(&self, measure: impl Fn(&[Transform]) -> Option<DVec3>) -> DVec3 {
        self.posed.iter().filter_map(|pose| measure(pose)).sum::<DVec3>() / self.posed.len() as f64
    }

    fn build(&self, doubts: &mut Vec<Warning>) -> Option<Build> {
        let (tree, body) = (self.tree, self.body);
        let left =
            Axis::nearest(self.across(body.legs.as_ref().or(body.arms.as_ref())?)?, DVec3::ZERO)
                .vector();
        let legs = |pose: &[Transform]| direction_of(body.legs.as_ref(), tree, pose);
        let arms = |pose: &[Transform]| direction_of(body.arms.as_ref(), tree, pose);
        let trunk = |pose: &[Transform]| body.trunk_span(tree, pose);
        let [posed_legs, posed_arms, posed_trunk] =
            [self.mean_posed(legs), self.mean_posed(arms), self.mean_posed(trunk)];
        let on_all_fours = |legs: DVec3, arms: DVec3, trunk: DVec3| {
            legs.dot(trunk).abs() < 0.5 && legs.dot(arms) > 0.7
        };

        let rest_legs = legs(&self.rest).filter(|legs| legs.dot(left).abs() < 0.5);
        let rest_trunk = trunk(&self.rest).filter(|_| self.trunk_rests_as_posed());
        let has_tail = || (0..tree.len()).any(|node| is_named(tree, node, &["tail"]));
        let (up, four_legged, reason) = match (rest_trunk, rest_legs) {
            (Some(trunk), Some(legs))
                if on_all_fours(legs, arms(&self.rest).unwrap_or_default(), trunk)
                    && legs.dot(posed_legs) > 0.5 =>
            {
                (-legs, true, "from the rest pose, which stands on four legs")
            }
            (Some(trunk), Some(legs)) if trunk.dot(legs) < -0.5 => {
                (trunk - legs, false, "from the rest pose")
            }
            _ if on_all_fours(posed_legs, posed_arms, posed_trunk) && has_tail() => {
                (-posed_legs, true, "from the posed frames, which stand on four legs")
            }
            (Some(trunk), _) => (trunk, false, "from the trunk at rest"),
            (None, Some(legs)) if body.trunk.is_none() && legs.dot(posed_legs) > 0.0 => {
                (-legs, false, "from the legs at rest")
            }
            _ => (
                2.0 * posed_trunk - posed_legs,
                false,
                "from the posed frames, as the rest pose is no stance",
            ),
        };
        let up = Axis::nearest(up, left).vector();

        let mut forward = left.cross(up);
        let posed_toes = self
            .mean_posed(|pose| if four_legged { trunk(pose) } else { self.toes(pose) })
            .dot(forward);
        let rests_upright = !four_legged && rest_legs.is_some_and(|legs| legs.dot(up) < -0.7);
        let rest_toes =
            self.toes(&self.rest).filter(|_| rests_upright).map(|toes| toes.dot(forward));
        if !body.sides_are_named {
            let usual = forward.dot(DVec3::new(0.5, -0.7, 1.0));
            let evidence =
                [rest_toes.unwrap_or(0.0), posed_toes].into_iter().find(|lean| lean.abs() > 0.2);
            forward *= evidence.unwrap_or(usual).signum();
        } else if rest_toes.is_some_and(|lean| lean < -0.5) && posed_toes < -0.3 {
            forward = -forward;
            let message = "the joints named left are on the body's right, going by its toes; \
                           facing follows the toes, and --forward overrides it";
            doubts.push(Warning::new(Code::SidesSwapped, message));
        }
        Some(Build { axes: Choice::new(frame(up, forward), reason), four_legged })
    }

    /// From right to left, at the first joints of a pair of limbs that are apart.
    fn across(&self, [left, right]: &Limbs) -> Option<DVec3> {
        let least = 0.02 * left.length(self.tree, &self.local[0]);
        let gap =
            |(&l, &r): (&usize, &usize)| self.mean_posed(|pose| Some(pose[l].pos - pose[r].pos));
        left.0.iter().zip(&right.0).map(gap).find(|gap| gap.length() > least)
    }

    fn toes(&self, pose: &[Transform]) -> Option<DVec3> {
        let foot = |(leg, ankle): &(&Chain, usize)| leg.tip(self.tree, pose) - pose[*ankle].pos;
        self.ankles.iter().map(foot).sum::<DVec3>().try_normalize()
    }

    /// No spine joint bends by anything like a right angle, unless its axes differ from its parent's.
    fn trunk_rests_as_posed(&self) -> bool {
        let chest = self.body.arms.as_ref().map_or(usize::MAX, |[left, _]| left.0[0]);
        let Some(trunk) = &self.body.trunk else { return false };
        let above_root = self.tree.lineage(self.body.pelvis).filter(|&node| node != 0);
        let below_chest = trunk
            .0
            .iter()
            .copied()
            .filter(|&node| chest == usize::MAX || self.tree.subtree(node).contains(&chest));
        above_root.chain(below_chest).all(|joint| {
            let bend = |pose: &Vec<Transform>| angle_between(pose[joint].rot, DQuat::IDENTITY);
            self.local.iter().map(bend).sum::<f64>() / (self.local.len() as f64)
                < 70f64.to_radians()
        })
    }
}
