//! A body's size and its floor: `--scale`, `--height` and `--ground`.

use glam::DVec3;

use crate::base::{median, quantile};
use crate::clip::{Skeleton, Tile, Transform};
use crate::motion::Motion;
use crate::rig::Rig;
use crate::rig::roles::{Bone, Side};

/// A person's ankle is this far above the sole, and the crown this far above the head's joint,
/// as shares of the height from the ankle to that joint.
const ANKLE: f64 = 0.055;
const SKULL: f64 = 0.12;
/// A rig that shows less than this share of either stops short, and the usual one is assumed.
const SHOWN: f64 = 0.3;
/// The share of frames that may dip below the floor, and how thick it is, in body heights.
const DIPS: f64 = 0.05;
const THICKNESS: f64 = 0.03;

/// A body in its T-pose, with the root at the origin. Heights are along y.
pub(super) struct Stature {
    pub t_pose: Vec<Transform>,
    pub sole: f64,
    pub crown: f64,
    /// How far the sole is below the lowest joint or End Site.
    unseen_sole: f64,
}

impl Stature {
    pub(super) fn of(body: &Skeleton, rig: &Rig) -> Self {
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
            return Self { t_pose, sole, crown, unseen_sole: 0.0 };
        };
        let lowest = (span(left)[0] + span(right)[0]) / 2.0;
        let ankle = roles.get(Bone::Foot.on(Side::Left)).map_or(lowest, |foot| t_pose[foot].pos.y);
        let head = roles.get(Bone::Head);
        let highest = span(head.unwrap_or(0))[1];
        let neck_top = head.map_or(highest, |head| t_pose[head].pos.y);
        let or_usual = |seen: f64, usual: f64| {
            Some(usual * (neck_top - ankle)).filter(|usual| seen < SHOWN * usual).unwrap_or(seen)
        };
        let sole = ankle - or_usual(ankle - lowest, ANKLE);
        let crown =
            if head.is_some() { neck_top + or_usual(highest - neck_top, SKULL) } else { highest };
        Self { t_pose, sole, crown, unseen_sole: lowest - sole }
    }
}

impl Motion {
    fn stature(&self) -> Stature {
        Stature::of(&self.usual_body(), &self.anatomy.rig)
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        self.space.scale *= factor;
        self.body = self.space.body();
        self.root.iter_mut().for_each(|root| root.pos *= factor);
        let offsets = self.tiles.iter_mut().flat_map(Tile::offsets_mut);
        offsets.for_each(|lane| lane.0 = lane.0.map(|value| value * factor as f32));
        self
    }

    /// `None` if its T-pose is flat.
    pub fn with_height(self, height: f64) -> Option<Self> {
        let Stature { sole, crown, .. } = self.stature();
        (crown - sole > 1e-6 * self.height()).then(|| self.scaled(height / (crown - sole)))
    }

    /// The floor is the lowest level that the body keeps coming back to.
    pub fn grounded(mut self) -> Self {
        let mut lowest = Vec::with_capacity(self.frames());
        self.for_each_pose(|frame, points| {
            let below_root = points.iter().map(|point| point.y).fold(0.0, f32::min);
            lowest.push(self.root[frame].pos.y + f64::from(below_root));
        });
        let top = quantile(lowest.iter().copied(), DIPS) + THICKNESS * self.height();
        let floor =
            median(lowest.into_iter().filter(|&low| low <= top)) - self.stature().unseen_sole;
        self.root.iter_mut().for_each(|root| root.pos.y -= floor);
        self
    }
}
