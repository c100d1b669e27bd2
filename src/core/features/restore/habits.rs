//! What a motion shows of its joints that its header does not, and that predictions will lack.

use glam::DVec3;

use crate::base::Result;
use crate::kinematics::inverse::Hinge;
use crate::kinematics::world_pose;
use crate::motion::MotionBlocks;
use crate::rig::roles::{Bone, Side};
use crate::rig::{limb_axes, usual_offset};

pub struct Habits {
    pub hinges: Vec<Hinge>,
    /// Each joint whose translation is usually not its offset.
    pub offsets: Vec<(usize, DVec3)>,
}

impl Habits {
    pub fn of(motion: &MotionBlocks) -> Result<Self> {
        let (body, rig) = (&motion.body, &motion.anatomy.rig);
        let poses = motion.sampled_poses()?;
        let usual = (1..body.len())
            .filter(|&node| body[node].can_slide())
            .map(|node| (node, usual_offset(&poses, node)));
        let offsets = usual
            .filter(|(node, usual)| usual.distance(body[*node].offset) > 1e-5 * motion.height())
            .collect();

        let poses: Vec<_> = poses.into_iter().map(|pose| world_pose(body, pose)).collect();
        let t_pose = rig.t_pose_in_world(body);
        let mut hinges = Vec::new();
        for (bone, side) in [Bone::LowerLeg, Bone::LowerArm]
            .into_iter()
            .flat_map(|bone| Side::BOTH.map(|side| (bone, side)))
        {
            let (Some(limb), Some((_, usual))) =
                (rig.limb(bone.on(side)), limb_axes(bone.on(side)))
            else {
                continue;
            };
            let parent = body[limb.lower].parent.unwrap_or(0);
            let axis =
                limb.hinge(body, &poses, parent).unwrap_or(t_pose[parent].rot.conjugate() * usual);
            hinges.push(Hinge { joint: limb.lower, above: limb.upper, axis });
        }
        Ok(Self { hinges, offsets })
    }
}
