//! A body's sole and crown.

use glam::DVec3;

use crate::anatomy::Anatomy;
use crate::base::Result;
use crate::clip::{Skeleton, Transform};
use crate::motion::MotionBlocks;
use crate::rig::Rig;
use crate::rig::roles::{Bone, Side};

/// A person's ankle is this far above the sole, and the crown this far above the head's joint,
/// as shares of the height from the ankle to that joint.
const USUAL_ANKLE_SHARE: f64 = 0.055;
const USUAL_SKULL_SHARE: f64 = 0.12;
/// A rig that shows less than this share of either stops short, and the usual one is assumed.
const MIN_SHOWN_SHARE: f64 = 0.3;

/// A body in its T-pose, with the root at the origin. Heights are along y.
pub(crate) struct Stature {
    pub t_pose: Vec<Transform>,
    /// Where the file has it, or else as the bones suggest.
    pub sole: f64,
    /// From sole to crown by the bones alone, so that a mesh does not change a skeleton's size.
    pub height: f64,
    /// How far the sole is below the lowest joint or End Site.
    pub unseen_sole: f64,
    /// Whether no mesh or pose shows where the sole is.
    pub sole_is_assumed: bool,
}

/// The toe and the ankle of each side.
pub(crate) fn foot_joints(rig: &Rig) -> [[Option<usize>; 2]; 2] {
    Side::BOTH.map(|side| [Bone::Toes, Bone::Foot].map(|bone| rig.roles.value.get(bone.on(side))))
}

impl Stature {
    /// How far a joint is above the floor in the T-pose.
    pub(crate) fn standing_height(&self, joint: usize, rig: &Rig) -> f64 {
        // Toes are on the floor, however short of the usual sole the rig's ankles stop.
        let has_toes = foot_joints(rig).iter().all(|[toe, _]| toe.is_some());
        let raised = if has_toes && self.sole_is_assumed { self.unseen_sole } else { 0.0 };
        self.t_pose[joint].pos.y - (self.sole + raised)
    }

    pub(super) fn of(body: &Skeleton, anatomy: &Anatomy) -> Self {
        let rig = &anatomy.rig;
        let t_pose = rig.t_pose_in_world(body);
        let span = |top: usize| {
            let ends = |node: usize| {
                body[node].end_sites.iter().chain([&DVec3::ZERO]).map(move |&end| (node, end))
            };
            let heights =
                body.subtree(top).flat_map(ends).map(|(node, end)| t_pose[node].point(end).y);
            heights.fold([f64::MAX, f64::MIN], |[low, high], y| [low.min(y), high.max(y)])
        };
        let roles = &rig.roles.value;
        let [Some(left), Some(right)] = Side::BOTH.map(|side| roles.get(Bone::LowerLeg.on(side)))
        else {
            let [sole, crown] = span(0);
            return Self {
                t_pose,
                sole,
                height: crown - sole,
                unseen_sole: 0.0,
                sole_is_assumed: false,
            };
        };
        let lowest = (span(left)[0] + span(right)[0]) / 2.0;
        let ankle = roles.get(Bone::Foot.on(Side::Left)).map_or(lowest, |foot| t_pose[foot].pos.y);
        let head = roles.get(Bone::Head);
        let highest = span(head.unwrap_or(0))[1];
        let neck_top = head.map_or(highest, |head| t_pose[head].pos.y);
        let or_usual = |seen: f64, usual: f64| {
            Some(usual * (neck_top - ankle))
                .filter(|usual| seen < MIN_SHOWN_SHARE * usual)
                .unwrap_or(seen)
        };
        let sole = ankle - or_usual(ankle - lowest, USUAL_ANKLE_SHARE);
        let crown = if head.is_some() {
            neck_top + or_usual(highest - neck_top, USUAL_SKULL_SHARE)
        } else {
            highest
        };
        let shown = anatomy.ankle_height.and_then(|share| {
            let legs = rig.landmarks.as_ref()?.body.legs?;
            let sole = |[hip, knee, ankle]: [DVec3; 3]| {
                ankle.y - share * (hip.distance(knee) + knee.distance(ankle))
            };
            Some(legs.iter().map(|leg| sole(leg.points(body, &t_pose)) / 2.0).sum())
        });
        let (height, sole) = (crown - sole, shown.unwrap_or(sole));
        Self { t_pose, sole, height, unseen_sole: lowest - sole, sole_is_assumed: shown.is_none() }
    }
}

impl MotionBlocks {
    pub(crate) fn stature(&self) -> Result<Stature> {
        Ok(Stature::of(&self.standing_body()?, &self.anatomy))
    }

    /// The bones as a scene's rest pose has them, whatever a take slides; or else the usual ones.
    pub(super) fn standing_body(&self) -> Result<Skeleton> {
        let is_meant = self.anatomy.rig.rest.as_ref().is_some_and(|rest| rest.is_meant());
        if is_meant && self.space.channels.is_none() {
            Ok(self.body.clone())
        } else {
            self.usual_body()
        }
    }
}
