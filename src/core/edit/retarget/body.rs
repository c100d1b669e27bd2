//! What retargeting needs to know of either body.

use glam::DVec3;

use crate::base::{Error, Result, median, words};
use crate::clip::{RestSource, Skeleton, Transform};
use crate::edit::stature::Stature;
use crate::kinematics::lanes::TilePose;
use crate::motion::MotionBlocks;
use crate::rig::roles::{Bone, Role, Roles, Side};
use crate::rig::{Limb, Rig};

pub(super) struct Humanoid {
    pub bones: Skeleton,
    pub roles: Roles,
    /// In the world, standing on y = 0.
    pub t_pose: Vec<Transform>,
    pub hips: usize,
    /// As for [`pelvis_of`].
    pub pelvis: usize,
    /// Left, then right.
    pub legs: [Limb; 2],
    pub arms: [Limb; 2],
    /// From the hip to the ankle.
    pub leg_length: f64,
    /// Where its joints are in its character's rest pose, whatever a take does to its bones.
    as_made: Vec<DVec3>,
    /// Above the soles, in leg lengths.
    ankle_height: f64,
}

/// An error that names the roles without which a rig cannot be retargeted.
pub fn check_humanoid(rig: &Rig) -> Result<()> {
    let long_bones = [Bone::UpperLeg, Bone::LowerLeg, Bone::UpperArm, Bone::LowerArm];
    let limbs = Side::BOTH.into_iter().flat_map(|side| long_bones.map(|bone| bone.on(side)));
    let needed = [Role::from(Bone::Hips)].into_iter().chain(limbs);
    let missing = words::list(needed.filter(|&role| rig.roles.value.get(role).is_none()), 9);
    if missing.is_empty() {
        Ok(())
    } else {
        Err(Error::new(format!(
            "retargeting needs a humanoid with four limbs, but this {} has no joint for {missing}; \
             if those joints exist, write a rig file with inspect --save-rigs, name them under \
             `roles`, and pass it with --rig",
            words::name_of(&rig.kind.value).replace("other", "rig")
        )))
    }
}

/// The joint that turns the legs. It is the hips, unless a pelvis of its own lies beside the spine.
pub(super) fn pelvis_of(rig: &Rig, bones: &Skeleton) -> usize {
    let roles = &rig.roles.value;
    let hips = roles.get(Bone::Hips).unwrap_or(0);
    let [left, right] = Side::BOTH.map(|side| roles.get(Bone::UpperLeg.on(side)).unwrap_or(hips));
    let crotch = bones.fork(left, right);
    let arm = roles.get(Bone::UpperArm.on(Side::Left));
    if arm.is_some_and(|arm| bones.holds(crotch, arm)) { hips } else { crotch }
}

impl Humanoid {
    pub(super) fn of(motion: &MotionBlocks) -> Result<Self> {
        let (rig, bones) = (&motion.anatomy.rig, motion.standing_body()?);
        check_humanoid(rig)?;
        let Stature { mut t_pose, sole, .. } = Stature::of(&bones, &motion.anatomy);
        t_pose.iter_mut().for_each(|joint| joint.pos.y -= sole);
        let roles = rig.roles.value.clone();
        let limbs = |bones: [Bone; 3]| {
            Side::BOTH.map(|side| {
                let [upper, lower, end] = bones.map(|bone| roles.get(bone.on(side)));
                Limb { upper: upper.unwrap_or(0), lower: lower.unwrap_or(0), end }
            })
        };
        let legs = limbs([Bone::UpperLeg, Bone::LowerLeg, Bone::Foot]);
        let arms = limbs([Bone::UpperArm, Bone::LowerArm, Bone::Hand]);
        let length = |[hip, knee, ankle]: [DVec3; 3]| hip.distance(knee) + knee.distance(ankle);
        let leg_length =
            legs.iter().map(|leg| length(leg.points(&bones, &t_pose)) / 2.0).sum::<f64>();
        if !leg_length.is_normal() {
            return Err(Error::new(
                "the skeleton cannot be retargeted, because its legs have no length; check its \
                 joint roles with rotfeat inspect",
            ));
        }
        let is_own = |source| ![RestSource::RestFile, RestSource::ZeroPose].contains(&source);
        let made = rig.rest.as_ref().map(|rest| &rest.pose).filter(|pose| is_own(pose.source));
        let made = made.map_or(&t_pose[..], |pose| &pose.world[rig.root.value..]);
        Ok(Self {
            ankle_height: motion
                .anatomy
                .ankle_height
                .unwrap_or(legs[0].points(&bones, &t_pose)[2].y / leg_length),
            as_made: made.iter().map(|joint| joint.pos).collect(),
            hips: roles.get(Bone::Hips).unwrap_or(0),
            pelvis: pelvis_of(rig, &bones),
            bones,
            roles,
            t_pose,
            legs,
            arms,
            leg_length,
        })
    }

    /// The joints from the hips to the top of the spine, and from there to the head.
    pub(super) fn spine_and_neck(&self) -> [Vec<usize>; 2] {
        let first_of = |bones: &[Bone]| bones.iter().find_map(|&bone| self.roles.get(bone));
        let top = first_of(&[Bone::UpperChest, Bone::Chest, Bone::Spine]).unwrap_or(self.hips);
        let head = first_of(&[Bone::Head, Bone::Neck]).filter(|&head| self.bones.holds(top, head));
        [(self.hips, top), (top, head.unwrap_or(top))].map(|(from, to)| {
            let mut chain: Vec<usize> =
                self.bones.lineage(to).take_while(|&node| node >= from).collect();
            // A node with no role and no length only holds a part of the next one's transform.
            chain.dedup_by(|upper, lower| {
                let has_length = self.t_pose[*upper].pos != self.t_pose[*lower].pos;
                !has_length && self.roles.of_node(*upper).is_none()
            });
            chain.reverse();
            chain
        })
    }

    /// Which of `source`'s joints its root turns with. A root that holds the legs itself follows
    /// the source's pelvis.
    pub(super) fn leader(&self, source_hips: usize, source_pelvis: usize) -> usize {
        if self.pelvis == self.hips { source_pelvis } else { source_hips }
    }

    /// Whether the two are rigs of one family, in which a name means one joint.
    pub(super) fn is_named_like(&self, other: &Self) -> bool {
        Role::of_body().all(|role| {
            let [own, theirs] =
                [self, other].map(|body| body.roles.get(role).map(|node| &body.bones[node].name));
            own == theirs
        })
    }

    /// Whether they also have the same proportions, so that copying the rotations is exact.
    pub(super) fn is_built_like(&self, other: &Self) -> bool {
        const MAX_MISS_SHARE: f64 = 0.01;
        const MAX_SOLE_MISS_LEGS: f64 = 0.015;
        let [own, theirs] = [self, other].map(|body| body.bone_lengths(|node| body.as_made[node]));
        let [own_size, their_size] = [&own, &theirs].map(|lengths| lengths.iter().sum::<f64>());
        let miss = |(own, theirs): (&f64, &f64)| (own / own_size - theirs / their_size).abs();
        let [own_ankle, their_ankle] = [self, other].map(|body| body.ankle_height);
        let soles_agree = (own_ankle - their_ankle).abs() < MAX_SOLE_MISS_LEGS;
        self.is_named_like(other)
            && soles_agree
            && own.iter().zip(&theirs).map(miss).sum::<f64>() < MAX_MISS_SHARE
    }

    /// Its size in that of one that is built like it, though a take may stretch some of its bones.
    pub(super) fn size_in(&self, other: &Self) -> f64 {
        let [own, theirs] =
            [self, other].map(|body| body.bone_lengths(|node| body.t_pose[node].pos));
        median(
            own.iter()
                .zip(theirs)
                .map(|(own, theirs)| own / theirs)
                .filter(|size| size.is_normal()),
        )
    }

    /// From each of the body's roles to the one above it.
    fn bone_lengths(&self, place: impl Fn(usize) -> DVec3) -> Vec<f64> {
        let length = |role: Role| {
            let mut above = std::iter::successors(role.parent(), |role| role.parent());
            let parent = above.find_map(|role| self.roles.get(role))?;
            Some(place(self.roles.get(role)?).distance(place(parent)))
        };
        Role::of_body().filter_map(length).collect()
    }

    /// Relative to the root. An arm with no hand has the tip of its forearm.
    #[inline]
    pub(super) fn wrist(&self, arm: Limb, pose: &TilePose, lane: usize) -> DVec3 {
        let tip = || {
            pose.position(arm.lower, lane)
                + pose.rotation(arm.lower, lane) * self.bones[arm.lower].tip()
        };
        arm.end.map_or_else(tip, |hand| pose.position(hand, lane))
    }

    /// A leg's ankle and its toe joint, or the ankle twice.
    pub(super) fn foot(&self, side: Side) -> Option<[usize; 2]> {
        let ankle = self.legs[side as usize].end?;
        Some([ankle, self.roles.get(Bone::Toes.on(side)).unwrap_or(ankle)])
    }
}
