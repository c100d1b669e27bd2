//! What retargeting needs to know of either body.

use glam::DVec3;

use crate::base::{Error, Result, words};
use crate::clip::{Skeleton, Transform};
use crate::edit::stature::Stature;
use crate::motion::Motion;
use crate::rig::roles::{Bone, Role, Roles, Side};
use crate::rig::{Limb, Rig};

pub(super) struct Humanoid {
    pub bones: Skeleton,
    pub roles: Roles,
    /// In the world, standing on y = 0.
    pub t_pose: Vec<Transform>,
    pub hips: usize,
    /// Left, then right.
    pub legs: [Limb; 2],
    pub arms: [Limb; 2],
    /// From the hip to the ankle.
    pub leg_length: f64,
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
            "retargeting needs a humanoid with four limbs, and this {} has no joint for {missing}; \
             if it should, name them under `roles` in a file for --rig, which inspect --save-rigs writes",
            words::name_of(&rig.kind.value).replace("other", "rig")
        )))
    }
}

impl Humanoid {
    pub(super) fn of(motion: &Motion) -> Result<Self> {
        let (rig, bones) = (&motion.anatomy.rig, motion.standing_body());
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
                "its legs have no length, so it cannot be retargeted; check its roles with inspect",
            ));
        }
        Ok(Self {
            hips: roles.get(Bone::Hips).unwrap_or(0),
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
            chain.reverse();
            chain
        })
    }

    /// A leg's ankle and its toe joint, or the ankle twice.
    pub(super) fn foot(&self, side: Side) -> Option<[usize; 2]> {
        let ankle = self.legs[side as usize].end?;
        Some([ankle, self.roles.get(Bone::Toes.on(side)).unwrap_or(ankle)])
    }
}
