//! The steps that decide a rig, in order.

use glam::{DMat3, DQuat, DVec3};

use super::body::{self, Body, FoundBody};
use super::choice::Choice;
use super::figure::{Figure, Sample};
use super::hints::{Known, RigHints};
use super::kind::{self, Doubt, Kind};
use super::limbs::{Limb, Limbs, start_at_collarbones};
use super::model::{Landmarks, Rig};
use super::rest::{self, Rest};
use super::roles::{Bone, Roles, Side};
use super::snap::as_written;
use super::{axes, guessed_pose, humanoid, pairs, reflection, sole, t_pose};
use crate::base::{Code, Result, Warning};
use crate::clip::{RestSource, Skeleton, StatedPose, Transform};

/// A lead, in the points of a body's score, below which the choice of legs is a guess.
const CLEAR_LEAD: f64 = 1.5;
/// What the knees and toes must say to settle the sides, and to overrule their names.
const SIDES_SHOWN: f64 = 0.3;
const NAMES_OVERRULED: f64 = -0.9;
/// A skeleton with fewer joints is plainly no body, and is not warned of.
const FEWEST_IN_A_BODY: usize = 12;

/// A tree with its pairs and limbs, before it is known which way it faces.
pub(super) struct Draft {
    figure: Figure,
    known: Known,
    twins: Vec<usize>,
    pub found: Option<FoundBody>,
    pub warnings: Vec<Warning>,
}

/// A body that is known to face one way, with its left limbs first.
struct Oriented {
    kind: Choice<Kind>,
    axes: Choice<DMat3>,
    rest: Option<Rest>,
    landmarks: Option<Landmarks>,
    sides_reason: &'static str,
}

impl Draft {
    pub(super) fn new(bones: &Skeleton, top: usize, samples: &[Sample], hints: &RigHints) -> Self {
        let figure = Figure::new(bones, top, samples);
        let known = hints.in_tree(&figure.tree);
        let twins = pairs::counterparts(&figure, &known.all_pairs());
        let mut draft =
            Self { found: body::find(&figure, &twins), figure, known, twins, warnings: Vec::new() };
        draft.take_given_limbs();
        draft
    }

    /// Limbs whose roles are given take the place of those that were found.
    fn take_given_limbs(&mut self) {
        let found = self.found.as_ref().map(|found| &found.body);
        let limbs = |bones: [Bone; 3], found: Option<Limbs>| -> Option<Limbs> {
            let limb = |side: Side| {
                let [upper, lower, end] = bones.map(|bone| self.known.role(bone.on(side)));
                let given = [upper, lower, end].into_iter().flatten().flatten().next()?;
                let near = found.into_iter().flatten().find(|limb| {
                    self.figure.tree.holds(limb.upper, given)
                        || self.figure.tree.holds(given, limb.upper)
                });
                let limb = Limb {
                    upper: upper.unwrap_or(near.map(|limb| limb.upper))?,
                    lower: lower.unwrap_or(near.map(|limb| limb.lower))?,
                    end: end.unwrap_or(near.and_then(|limb| limb.end)),
                };
                Some(limb)
            };
            let twin = |Limb { upper, lower, end }| Limb {
                upper: self.twins[upper],
                lower: self.twins[lower],
                end: end.map(|end| self.twins[end]),
            };
            let [left, right] = Side::BOTH.map(limb);
            Some([left.or(right.map(twin))?, right.or(left.map(twin))?])
                .filter(|[a, b]| a.upper != b.upper)
        };
        let (found_legs, found_arms) =
            (found.and_then(|body| body.legs), found.and_then(|body| body.arms));
        let legs = limbs([Bone::UpperLeg, Bone::LowerLeg, Bone::Foot], found_legs);
        let arms = limbs([Bone::UpperArm, Bone::LowerArm, Bone::Hand], found_arms);
        if legs.is_some() || arms.is_some() {
            let is_free = |found: &Limbs| {
                legs.iter().chain(&arms).flatten().all(|given| {
                    self.figure.tree.fork(given.upper, found[0].upper)
                        < given.upper.min(found[0].upper)
                })
            };
            let body = Body::of_limbs(
                &self.figure,
                &self.twins,
                legs.or(found_legs.filter(is_free)),
                arms.or(found_arms.filter(is_free)),
            );
            self.found =
                body.map(|body| FoundBody { body, spare: Vec::new(), lead: f64::INFINITY });
        }
        if let (Some(found), Some(Some(hips))) =
            (&mut self.found, self.known.role(Bone::Hips.into()))
        {
            let mut trunk = self.figure.path(hips, found.body.pelvis);
            trunk.extend(found.body.trunk.iter().filter(|&&node| node > hips));
            (found.body.pelvis, found.body.trunk) = (hips, trunk);
        }
    }

    fn doubt(&mut self, message: String) {
        self.warnings.push(Warning::new(Code::RigUnclear, message));
    }

    /// The side of the first limb, by the given roles or else by its name.
    fn stated_side(&self, [first, second]: Limbs) -> Option<Side> {
        let by_role = |limb: Limb| {
            self.known
                .roles
                .iter()
                .find(|(_, node)| limb.joints().any(|own| Some(own) == *node))?
                .0
                .side
        };
        let by_pair = || {
            self.known.pairs.iter().find_map(|pair| {
                Some(Side::BOTH[pair.iter().position(|&node| node == first.upper)?])
            })
        };
        by_role(first)
            .or(by_role(second).map(Side::other))
            .or_else(by_pair)
            .or(self.figure.names[first.upper].side)
    }

    /// Chooses the rest pose, and puts the figure in it. Without one, it takes the file's first.
    fn settle(&mut self, bones: &Skeleton, hints: &RigHints) -> Option<Rest> {
        let zero_pose = [StatedPose::at_rest(RestSource::ZeroPose, bones)];
        let poses = if hints.rest_poses.is_empty() { &zero_pose } else { &hints.rest_poses[..] };
        let chosen =
            self.found.as_ref().and_then(|found| rest::choose(&self.figure, &found.body, poses));
        let pose = chosen.as_ref().map_or(&poses[0], |rest| &rest.pose);
        if pose.source != RestSource::ZeroPose {
            self.figure.rest_as(bones, pose);
        }
        // The clip's own bones may be bent by its first frame, and the T-pose has to be the target's.
        if pose.source == RestSource::Target {
            let tree = &self.figure.tree;
            let world = rest::in_own_unit(tree, &pose.world[self.figure.top..][..tree.len()]);
            self.figure.rest = world.iter().map(|node| world[0].inverse() * *node).collect();
        }
        chosen
    }

    fn orient(&mut self, rest: Option<Rest>, hints: &RigHints) -> Oriented {
        let is_told =
            hints.body_axes.is_some() || hints.forward.is_some() || hints.body_up.is_some();
        let told = |found: Choice<DMat3>| {
            let stated = hints.body_axes.map(Choice::given).unwrap_or(found);
            axes::with_flags(stated.value, hints.forward, hints.body_up)
                .map_or(stated, Choice::given)
        };
        let figure = &self.figure;
        let found = self.found.take().and_then(|found| {
            let given = hints.kind.or(self
                .known
                .roles
                .iter()
                .any(|(_, node)| node.is_some())
                .then_some(Kind::Humanoid));
            let build = kind::find(figure, &found.body, &found.spare, rest.as_ref(), given);
            Some((axes::find(figure, &found.body, &build, rest.as_ref())?, build, found))
        });
        let Some((mut axes, build, FoundBody { mut body, lead, .. })) = found else {
            if !is_told && hints.kind.is_none() && figure.tree.len() >= FEWEST_IN_A_BODY {
                self.doubt("no body was recognised, so y is assumed to be up and z forward; set --up, --forward and --body-up, or name the joints' roles with --rig".into());
            }
            return Oriented {
                kind: hints
                    .kind
                    .map_or(Choice::new(Kind::Other, "it has no pair of limbs"), Choice::given),
                axes: told(Choice::new(
                    DMat3::IDENTITY,
                    "the default; this skeleton was not recognised as a body",
                )),
                rest: None,
                landmarks: None,
                sides_reason: "by names and shape",
            };
        };
        let stated =
            body.legs.or(body.arms).and_then(|pair| self.stated_side(pair)).map(Side::sign);
        let (sign, sides_reason) = match stated {
            Some(sign)
                if sign * axes.first_is_left > NAMES_OVERRULED || !self.known.roles.is_empty() =>
            {
                (sign, "by their names")
            }
            _ if axes.first_is_left.abs() > SIDES_SHOWN => {
                (axes.first_is_left.signum(), "by shape, and the direction of the knees and toes")
            }
            // Most rigs face +z, and those with z up face −y.
            _ => (
                axes.matrix.value.z_axis.dot(DVec3::new(0.5, -0.7, 1.0)).signum(),
                "by shape; left and right are guessed",
            ),
        };
        if sign < 0.0 {
            axes.matrix.value = axes::turned_about(axes.matrix.value);
        }
        let first_leg =
            body.legs().first().map_or("", |leg| &self.figure.tree[leg.upper].name).to_owned();
        if !is_told {
            if stated.is_some_and(|stated| stated != sign) {
                let message = "the joints named left are on the body's right, judging by its knees and toes, which decided the facing direction; use --forward to override it";
                self.warnings.push(Warning::new(Code::SidesSwapped, message));
            } else if sign * axes.first_is_left <= NAMES_OVERRULED {
                let message = "the joints that have the left roles are on the body's right, judging by its knees and toes, so it may be a mirror image; the roles decided the facing direction; use --forward to override it";
                self.warnings.push(Warning::new(Code::SidesSwapped, message));
            } else if stated.is_none() && axes.first_is_left.abs() <= SIDES_SHOWN {
                self.doubt("nothing shows which way the body faces, so its left and right are a guess; set the direction with --forward".into());
            }
        }
        let doubt = build.doubt.filter(|_| hints.kind.is_none()).and_then(|doubt| match doubt {
            Doubt::Kind => Some("the body is never upright, but is assumed to be a person; if it is an animal, set its kind with --rig"),
            Doubt::Axes => (!is_told).then_some("the trunk is neither upright nor level, so the forward and up axes are uncertain; check them with inspect, and set --forward and --body-up"),
            Doubt::Feet => self.known.feet.is_none().then_some("the body may walk on its hands, so its feet are uncertain; check them with inspect, and set its kind and feet with --rig"),
        });
        if let Some(message) = doubt {
            self.doubt(message.into());
        } else if hints.kind.is_none() && build.kind.value == Kind::Humanoid && lead < CLEAR_LEAD {
            self.doubt(format!("which limbs are the legs is a guess ({first_leg}); check it with inspect, and set the roles with --rig"));
        }
        if let Some(arms) =
            body.arms.filter(|_| self.known.role(Bone::UpperArm.on(Side::Left)).is_none())
            && build.kind.value == Kind::Humanoid
            && start_at_collarbones(&self.figure, arms)
        {
            let name = &self.figure.tree[arms[0].upper].name;
            self.doubt(format!(
                "{name} was taken for an upper arm, but it starts at the spine as a collarbone does; \
                 check it with inspect, and set the roles with --rig"
            ));
        }
        let (axes_choice, figure) = (told(axes.matrix), &self.figure);
        let left = axes_choice.value.x_axis;
        let ordered =
            |pair: Limbs| match self.stated_side(pair).filter(|_| !self.known.roles.is_empty()) {
                Some(Side::Left) => pair,
                Some(Side::Right) => [pair[1], pair[0]],
                None => axes::left_first(figure, pair, left),
            };
        (body.legs, body.arms) = (body.legs.map(ordered), body.arms.map(ordered));
        let leg_chain = |[leg, other]: Limbs| {
            let first =
                figure.path(figure.tree.fork(leg.upper, other.upper), leg.upper).first().copied();
            figure.longest_chain(first.unwrap_or(leg.upper), |node| self.twins[node] != node)
        };
        let height_chains =
            body.legs.map(leg_chain).into_iter().chain([body.trunk.clone()]).collect();
        Oriented {
            kind: build.kind,
            axes: axes_choice,
            rest: rest.filter(|_| axes.rest_is_stance),
            landmarks: Some(Landmarks {
                legs: build.standing_on.into_iter().flat_map(ordered).collect(),
                height_chains,
                body,
            }),
            sides_reason,
        }
    }

    pub(super) fn finish(
        mut self,
        bones: &Skeleton,
        root: Choice<usize>,
        hints: &RigHints,
    ) -> Result<Rig> {
        let rest = self.settle(bones, hints);
        let Oriented { kind, axes, rest, landmarks, sides_reason } = self.orient(rest, hints);
        let Self { figure, known, twins, warnings, .. } = self;
        known.check_pairs(&figure.tree, &twins)?;
        let body = landmarks.as_ref().map(|landmarks| &landmarks.body);
        let humanoid = body.filter(|_| kind.value == Kind::Humanoid);
        let is_character =
            hints.rest_poses.iter().any(|pose| pose.source == RestSource::Nodes || pose.is_t_pose);
        let mut roles = humanoid.map_or_else(Roles::default, |body| {
            humanoid::roles(&figure, &twins, body, is_character)
        });
        known.apply_roles(&figure.tree, &mut roles)?;

        let feet = known.feet.map(Choice::given).unwrap_or_else(|| {
            let (mut feet, reason): (Vec<usize>, _) = match humanoid {
                Some(_) => (
                    roles
                        .iter()
                        .filter(|(role, _)| matches!(role.bone, Bone::Foot | Bone::Toes))
                        .map(|(_, node)| node)
                        .collect(),
                    "each leg's ankle and toe joint",
                ),
                None => (
                    landmarks
                        .iter()
                        .flat_map(|found| &found.legs)
                        .filter_map(|&leg| humanoid::paw(&figure, leg))
                        .collect(),
                    "the last joint of each leg",
                ),
            };
            feet.sort_unstable();
            Choice::new(feet, reason)
        });
        let source = match &rest {
            Some(rest) => rest.pose.source,
            None if body.is_some() => RestSource::Motion,
            None => hints.rest_poses.first().map_or(RestSource::ZeroPose, |pose| pose.source),
        };
        let given = known.t_pose.filter(|_| source != RestSource::RestFile);
        let rest_source = if given.is_some() { RestSource::RigFile } else { source };
        let saved_origin = hints.t_pose_origin.filter(|_| given.is_some());
        let mut t_pose = given.map(Choice::given).unwrap_or_else(|| {
            if source == RestSource::Motion {
                let pose = guessed_pose::find(&figure, body, &roles, axes.value);
                return Choice::new(pose, "from the frames, because the rest pose is not standing");
            }
            let pose = t_pose::find(&figure, body, &roles, axes.value, rest.as_ref());
            Choice::new(pose, "from the rest pose")
        });
        t_pose.value[0] = DQuat::from_mat3(&axes.value).conjugate();
        t_pose.value.iter_mut().for_each(|rot| *rot = as_written(*rot));
        let ankle_by_mesh = rest.as_ref().zip(humanoid).and_then(|(rest, body)| {
            sole::by_mesh(rest, &hints.rest_poses, root.value, &figure.tree, body.legs?)
        });
        let pairs = ordered_pairs(&figure, &twins, landmarks.as_ref(), axes.value.x_axis);
        let has_side = |node: usize| {
            figure.names[node].side.is_some()
                || figure.tree.lineage(node).any(|above| twins[above] != above)
        };
        Ok(Rig {
            root,
            names: figure.tree.names().map(Into::into).collect(),
            listed_joints: figure.tree.listed_joints(),
            kind,
            body_axes: axes,
            roles: if known.roles.is_empty() {
                Choice::new(roles, "by names and by the limbs' proportions")
            } else {
                Choice::given(roles)
            },
            unpaired: (1..twins.len())
                .filter(|&node| twins[node] == node && (has_side(node) || pairs.is_empty()))
                .collect(),
            pairs: Choice::new(pairs, sides_reason),
            feet,
            reflections: reflection::find(&figure, &twins, &t_pose.value, axes.value),
            t_pose,
            landmarks,
            twins,
            rest,
            rest_source,
            ankle_by_mesh,
            t_pose_origin: saved_origin.unwrap_or(rest_source),
            warnings,
        })
    }
}

/// Every pair of twins, with the one first whose branch is on the left.
fn ordered_pairs(
    figure: &Figure,
    twins: &[usize],
    landmarks: Option<&Landmarks>,
    left: DVec3,
) -> Vec<[usize; 2]> {
    let tree = &figure.tree;
    let limbs = landmarks.iter().flat_map(|found| found.legs.chunks(2).chain([found.body.arms()]));
    let left_limbs: Vec<usize> = limbs.filter_map(|pair| Some(pair.first()?.upper)).collect();
    let holds_left_limb = |node: usize| left_limbs.iter().any(|&limb| tree.holds(node, limb));
    let mut is_left = vec![false; twins.len()];
    for node in (1..twins.len()).filter(|&node| twins[node] != node) {
        let (parent, twin) = (tree[node].parent.unwrap_or(0), twins[node]);
        is_left[node] = if twins[parent] != parent {
            is_left[parent]
        } else if twin < node {
            !is_left[twin]
        } else if holds_left_limb(node) || holds_left_limb(twin) {
            holds_left_limb(node)
        } else {
            let gap = |pose: &[Transform]| {
                tree.subtree(node).map(|node| pose[node].pos - pose[twins[node]].pos).sum()
            };
            figure.mean(gap).dot(left) >= 0.0
        };
    }
    (0..twins.len()).filter(|&node| is_left[node]).map(|node| [node, twins[node]]).collect()
}
