//! Rotations from the 22 positions.
//!
//! Every joint is known and the body is always the same, so no search is needed. Rigid bones are
//! fitted to the points; each joint then takes the least turn that lays its bone right, and each
//! limb twists so that its knee or elbow is a hinge.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use glam::{DMat3, DQuat, DVec3};
use rotfeat_core::base::{Error, Result, median};
use rotfeat_core::clip::{PoseTable, Poses, Skeleton, Transform, Visitor};
use rotfeat_core::rotation::{aimed, angle_about, exp, nearest, outer, slerp};

use super::joints::{self, in_skeleton_order};
use super::vectors::{JOINTS, Points};

/// The hips and the upper chest, and the three joints that each carries.
const FORKS: [(usize, [usize; 3]); 2] = [(0, [1, 14, 18]), (3, [4, 6, 10])];
/// Each limb's upper joint, and the axis that the next bends about in the T-pose.
const LIMBS: [(usize, DVec3); 4] =
    [(7, DVec3::NEG_Y), (11, DVec3::Y), (14, DVec3::X), (18, DVec3::X)];
/// The frames that the bones are measured in, and the rounds in which they are fitted to a frame.
const MEASURED: usize = 200;
const ROUNDS: usize = 6;
/// Bones that miss by less than this, in metres, fit.
const CLOSE: f64 = 1e-4;
/// The sines of the bends at which a limb begins to show its hinge, and shows it fully.
const SHOWING: [f64; 2] = [0.06, 0.3];
/// The cosine of the most that a limb bends the wrong way.
const OVERSTRETCHED: f64 = 0.87;
/// In a frame: the most radians that a limb twists, and how far a straight one relaxes.
const MOST_TWIST: f64 = 0.6;
const RELAXING: f64 = 0.1;

/// They are solved when first asked for, which encoding never does.
pub(super) struct SolvedPoses {
    pub skeleton: Skeleton,
    points: Arc<[Points]>,
    solved: OnceLock<PoseTable>,
}

impl SolvedPoses {
    pub(super) fn new(points: Arc<[Points]>) -> Result<Self> {
        Ok(Self { skeleton: measured(&points)?, points, solved: OnceLock::new() })
    }

    fn solve(&self) -> PoseTable {
        let fits: Vec<Fit> = self
            .points
            .iter()
            .map(|points| Fit::new(&self.skeleton, &in_skeleton_order(points)))
            .collect();
        // A limb that starts straight takes its twist from its first bend.
        let mut hinges = [None; LIMBS.len()];
        fits.iter().take(MEASURED).rev().for_each(|fit| _ = fit.pose(&self.skeleton, &mut hinges));
        PoseTable {
            nodes: JOINTS,
            locals: fits.iter().flat_map(|fit| fit.pose(&self.skeleton, &mut hinges)).collect(),
        }
    }
}

impl Poses for SolvedPoses {
    fn count(&self) -> usize {
        self.points.len()
    }

    fn for_each(&self, frames: Range<usize>, nodes: usize, visit: Visitor) -> Result<()> {
        self.solved.get_or_init(|| self.solve()).for_each(frames, nodes, visit)
    }
}

fn parent(skeleton: &Skeleton, joint: usize) -> usize {
    skeleton[joint].parent.unwrap_or(0)
}

/// The orientation that lays a fork's bones nearest to the points.
fn fork_rotation(skeleton: &Skeleton, points: &Points, (fork, ends): (usize, [usize; 3])) -> DQuat {
    nearest(ends.iter().map(|&end| outer(points[end] - points[fork], skeleton[end].offset)).sum())
        .unwrap_or_default()
}

/// The format's skeleton, with the clip's median bone lengths and its own shape at the forks.
fn measured(frames: &[Points]) -> Result<Skeleton> {
    let usual = joints::skeleton();
    let some: Vec<Points> =
        frames.iter().step_by(frames.len().div_ceil(MEASURED / 8)).map(in_skeleton_order).collect();
    let mut directions: Vec<DVec3> = usual.nodes().iter().map(|node| node.offset).collect();
    for (fork, ends) in FORKS {
        let back: Vec<DQuat> = some
            .iter()
            .map(|points| fork_rotation(&usual, points, (fork, ends)).conjugate())
            .collect();
        for end in ends {
            directions[end] = some
                .iter()
                .zip(&back)
                .map(|(points, back)| back * (points[end] - points[fork]))
                .sum();
        }
    }
    let all: Vec<Points> = frames.iter().map(in_skeleton_order).collect();
    let length = |joint: usize| {
        median(all.iter().map(|points| points[joint].distance(points[parent(&usual, joint)])))
    };
    let leg = |length: &dyn Fn(usize) -> f64| length(LIMBS[2].0 + 1) + length(LIMBS[2].0 + 2);
    let size = leg(&length) / leg(&|joint| usual[joint].offset.length());
    let skeleton = usual.with_lengths(|joint, node| {
        if joint > 0 {
            node.offset = directions[joint].normalize_or_zero() * length(joint);
            node.end_sites.iter_mut().for_each(|end| *end *= size);
        }
    });
    match LIMBS
        .iter()
        .flat_map(|(upper, _)| [upper + 1, upper + 2])
        .find(|&joint| skeleton[joint].offset.length() < 1e-9)
    {
        Some(joint) => Err(Error::new(format!(
            "the bone to {} has no length; check that these are HumanML3D's joints",
            skeleton[joint].name
        ))),
        None => Ok(skeleton),
    }
}

/// As long as `bone`, which stands in for a direction of no length.
fn along(direction: DVec3, bone: DVec3) -> DVec3 {
    direction.try_normalize().map_or(bone, |unit| unit * bone.length())
}

/// Rigid bones in one frame.
struct Fit {
    root: DVec3,
    forks: [DQuat; 2],
    /// To each joint from its parent, in the world.
    bones: Points,
}

/// A limb's upper bone and its hinge, in the coordinates of the joint that it hangs from.
type Hinge = Option<(DVec3, DVec3)>;

impl Fit {
    /// Each round turns every bone to lessen the squared misses of all the joints below it.
    fn new(skeleton: &Skeleton, points: &Points) -> Self {
        let forks = FORKS.map(|fork| fork_rotation(skeleton, points, fork));
        let bone = |joint: usize| match FORKS.iter().position(|(_, ends)| ends.contains(&joint)) {
            Some(fork) => forks[fork] * skeleton[joint].offset,
            None => along(points[joint] - points[parent(skeleton, joint)], skeleton[joint].offset),
        };
        let mut fit = Self { root: points[0], forks, bones: std::array::from_fn(bone) };
        for _ in 0..ROUNDS {
            let mut places = [fit.root; JOINTS];
            (1..JOINTS).for_each(|joint| {
                places[joint] = places[parent(skeleton, joint)] + fit.bones[joint]
            });
            let mut pulls: Points = std::array::from_fn(|joint| points[joint] - places[joint]);
            if pulls.iter().all(|miss| miss.length_squared() < CLOSE * CLOSE) {
                break;
            }
            for joint in (1..JOINTS).rev() {
                pulls[parent(skeleton, joint)] += pulls[joint];
                pulls[joint] /= skeleton.subtree(joint).len() as f64;
            }
            fit.turn_bones(skeleton, &pulls);
        }
        fit
    }

    /// `pulls` holds the mean miss of each joint and those below it.
    fn turn_bones(&mut self, skeleton: &Skeleton, pulls: &Points) {
        let mut moved = [DVec3::ZERO; JOINTS];
        for joint in 1..JOINTS {
            let (above, offset) = (parent(skeleton, joint), skeleton[joint].offset);
            let wanted = |end: usize| self.bones[end] + pulls[end] - moved[above];
            let bone = match FORKS.iter().position(|(fork, _)| *fork == above) {
                Some(fork) => {
                    if joint == FORKS[fork].1[0] {
                        let (mut inertia, mut torque) = (DMat3::IDENTITY * 1e-12, DVec3::ZERO);
                        for end in FORKS[fork].1 {
                            let (arm, weight) = (
                                self.forks[fork] * skeleton[end].offset,
                                skeleton.subtree(end).len() as f64,
                            );
                            inertia +=
                                (DMat3::IDENTITY * arm.length_squared() - outer(arm, arm)) * weight;
                            torque += arm.cross(wanted(end)) * weight;
                        }
                        let step = Some(inertia.inverse() * torque)
                            .filter(|step| step.is_finite())
                            .unwrap_or_default();
                        self.forks[fork] =
                            (exp(step.clamp_length_max(0.3)) * self.forks[fork]).normalize();
                    }
                    self.forks[fork] * offset
                }
                None => along(wanted(joint), offset),
            };
            moved[joint] = moved[above] + bone - self.bones[joint];
            self.bones[joint] = bone;
        }
    }

    fn pose(&self, skeleton: &Skeleton, hinges: &mut [Hinge; 4]) -> [Transform; JOINTS] {
        let (mut world, mut local) =
            ([self.forks[0]; JOINTS], [Transform { rot: self.forks[0], pos: self.root }; JOINTS]);
        for joint in 1..JOINTS {
            let above = world[parent(skeleton, joint)];
            let laid =
                |start: DQuat| aimed(start, skeleton[joint + 1].offset, self.bones[joint + 1]);
            world[joint] = match (joint, LIMBS.iter().position(|(upper, _)| *upper == joint)) {
                // The spine shares the twist between the hips and the chest.
                (1 | 2, _) => laid(slerp(self.forks[0], self.forks[1], joint as f64 / 3.0)),
                (3, _) => self.forks[1],
                (_, Some(limb)) => {
                    let [upper, lower] = [1, 2]
                        .map(|below| (above.conjugate() * self.bones[joint + below]).normalize());
                    let relaxed = aimed(DQuat::IDENTITY, skeleton[joint + 1].offset, upper);
                    let usual = relaxed * LIMBS[limb].1;
                    let hinge = next_hinge(hinges[limb], upper, lower, usual);
                    hinges[limb] = Some((upper, hinge));
                    above
                        * DQuat::from_axis_angle(upper, angle_about(upper, usual, hinge))
                        * relaxed
                }
                _ if skeleton.subtree(joint).len() > 1 => laid(above),
                _ => above,
            };
            local[joint] = Transform {
                rot: (above.conjugate() * world[joint]).normalize(),
                pos: skeleton[joint].offset,
            };
        }
        local
    }
}

/// The last frame's hinge, turned towards this frame's bend as far as that is clear.
fn next_hinge(last: Hinge, upper: DVec3, lower: DVec3, usual: DVec3) -> DVec3 {
    let hinge =
        last.map_or(usual, |(before, hinge)| DQuat::from_rotation_arc(before, upper) * hinge);
    let mut bend = upper.cross(lower);
    if upper.dot(lower) > OVERSTRETCHED && bend.dot(hinge) < 0.0 && bend.dot(usual) < 0.0 {
        bend = -bend;
    }
    let shown = ((bend.length() - SHOWING[0]) / (SHOWING[1] - SHOWING[0])).clamp(0.0, 1.0).powi(2);
    let twist = shown * angle_about(upper, hinge, bend)
        + (1.0 - shown) * RELAXING * angle_about(upper, hinge, usual);
    let most = if last.is_some() { MOST_TWIST } else { f64::MAX };
    (DQuat::from_axis_angle(upper, twist.clamp(-most, most)) * hinge).normalize()
}
