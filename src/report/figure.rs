//! A skeleton as the page draws it: its points, their paths through the world, and its T-pose.

use std::ops::Range;

use glam::DVec3;
use rotfeat_core::base::Result;
use rotfeat_core::clip::RestSource;
use rotfeat_core::motion::{MotionBlocks, RootMotion, contacts};
use serde::Serialize;

use super::pack::pack;
use super::thin;

/// How far a drawn point may be from its true place.
pub const POSE_TOLERANCE_HEIGHTS: f64 = 0.003;
/// A point that is lower than this is marked as under the floor.
pub const UNDER_FLOOR_HEIGHTS: f64 = 0.005;
/// Places are rounded to this, which takes up less than one step of the tolerance.
const STEP_HEIGHTS: f64 = 0.001;
/// The most places that are in memory together. A long clip's points take turns.
const MAX_PLACES_AT_ONCE: usize = 5 << 20;

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Side {
    Left,
    Middle,
    Right,
}

/// A joint, or an End Site.
#[derive(Serialize)]
struct Point {
    /// An End Site has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    role: Option<String>,
    /// The root is its own.
    parent: usize,
    side: Side,
    /// For each kept frame: its number, and x, y and z in steps.
    path: String,
}

#[derive(Serialize)]
struct Foot {
    point: usize,
    planted: Vec<Range<usize>>,
}

#[derive(Serialize)]
pub struct Figure {
    /// The joints, and then the End Sites.
    points: Vec<Point>,
    frames: usize,
    fps: f64,
    height: f64,
    /// The length of a step.
    step: f64,
    feet: Vec<Foot>,
    under_floor: Vec<Range<usize>>,
    /// For each point: x, y and z from the root, in steps.
    t_pose: String,
    rest_source: Option<RestSource>,
    rest_reason: Option<&'static str>,
}

impl Figure {
    pub fn of(motion: &MotionBlocks) -> Result<Self> {
        let joints = Vec::from_iter(1..motion.body.len());
        Self::of_joints(motion, &joints, &motion.anatomy.rig.feet.value)
    }

    /// With only the root and these nodes, in any order, as a dataset may have.
    pub fn of_joints(motion: &MotionBlocks, joints: &[usize], feet: &[usize]) -> Result<Self> {
        let (body, rig) = (&motion.body, &motion.anatomy.rig);
        let nodes =
            Vec::from_iter((0..body.len()).filter(|node| *node == 0 || joints.contains(node)));
        let point_of = |node: usize| nodes.binary_search(&node).ok();
        let ends = (body.len()..).zip(body.end_sites());
        let ends = Vec::from_iter(ends.filter(|(_, (node, _))| point_of(*node).is_some()));

        let in_pose = Vec::from_iter(nodes.iter().copied().chain(ends.iter().map(|end| end.0)));
        let Paths { packed, under_floor } = Paths::of(motion, &in_pose)?;
        let sides = sides(motion);
        let joint = |&node: &usize| Point {
            name: Some(body[node].name.clone()),
            role: rig.roles.value.of_node(node).map(|role| role.to_string()),
            parent: body.lineage(node).skip(1).find_map(point_of).unwrap_or(0),
            side: sides[node],
            path: String::new(),
        };
        let end_site = |&(_, (node, _)): &(usize, (usize, DVec3))| Point {
            name: None,
            role: None,
            parent: point_of(node).unwrap_or(0),
            side: sides[node],
            path: String::new(),
        };
        let points = nodes.iter().map(joint).chain(ends.iter().map(end_site));

        let planted = contacts::find(motion, feet)?.planted;
        let foot = |(&node, planted): (&usize, &Vec<bool>)| {
            Some(Foot { point: point_of(node)?, planted: contacts::runs(planted, true) })
        };
        let t_pose = rig.t_pose_in_world(&motion.usual_body()?);
        let tips = ends.iter().map(|&(_, (node, offset))| t_pose[node].point(offset));
        let standing = nodes.iter().map(|&node| t_pose[node].pos).chain(tips);
        let step = STEP_HEIGHTS * motion.height();
        Ok(Self {
            points: points.zip(packed).map(|(point, path)| Point { path, ..point }).collect(),
            frames: motion.frames(),
            fps: motion.fps,
            height: motion.height(),
            step,
            feet: feet.iter().zip(&planted).filter_map(foot).collect(),
            under_floor,
            t_pose: pack(standing.map(|place| place.to_array()), step),
            rest_source: Some(rig.rest_source),
            rest_reason: Some(rig.rest_source.reason()),
        })
    }

    /// For a T-pose that was found earlier and stored. `None` if its source was not.
    pub fn with_rest_source(self, rest_source: Option<RestSource>) -> Self {
        Self { rest_source, rest_reason: rest_source.map(RestSource::reason), ..self }
    }
}

/// Each node's. One that has no twin is on its parent's side.
fn sides(motion: &RootMotion) -> Vec<Side> {
    let mut sides = vec![Side::Middle; motion.body.len()];
    for &[left, right] in &motion.anatomy.rig.pairs.value {
        (sides[left], sides[right]) = (Side::Left, Side::Right);
    }
    for (node, joint) in motion.body.nodes().iter().enumerate() {
        if let (Side::Middle, Some(parent)) = (sides[node], joint.parent) {
            sides[node] = sides[parent];
        }
    }
    sides
}

/// Each point is thinned alone and in the world, so that a planted foot is drawn still.
struct Paths {
    packed: Vec<String>,
    under_floor: Vec<Range<usize>>,
}

impl Paths {
    /// `points` are places in the poses of [`MotionBlocks::for_each_pose`].
    fn of(motion: &MotionBlocks, points: &[usize]) -> Result<Self> {
        let (mut packed, mut is_under) = (Vec::new(), vec![false; motion.frames()]);
        for points in points.chunks((MAX_PLACES_AT_ONCE / motion.frames()).max(1)) {
            packed.extend(Self::pack(motion, points, &mut is_under)?);
        }
        Ok(Self { packed, under_floor: contacts::runs(&is_under, true) })
    }

    /// Marks the frames in which one of the points is under the floor.
    fn pack(motion: &MotionBlocks, points: &[usize], is_under: &mut [bool]) -> Result<Vec<String>> {
        let mut from_root =
            Vec::from_iter(points.iter().map(|_| Vec::with_capacity(motion.frames())));
        motion.for_each_pose(|_, pose| {
            from_root.iter_mut().zip(points).for_each(|(path, &point)| path.push(pose[point]));
        })?;
        let (step, mut packed) = (STEP_HEIGHTS * motion.height(), Vec::new());
        for path in from_root {
            let places = path.iter().zip(&motion.root).map(|(at, root)| root.pos + at.as_dvec3());
            let steps = Vec::from_iter(places.map(|place| place / step));
            for (is_under, place) in is_under.iter_mut().zip(&steps) {
                *is_under |= place.y < -UNDER_FLOOR_HEIGHTS / STEP_HEIGHTS;
            }
            let kept = thin::path(&steps, POSE_TOLERANCE_HEIGHTS / STEP_HEIGHTS - 1.0);
            let row = |frame: usize| [frame as f64, steps[frame].x, steps[frame].y, steps[frame].z];
            packed.push(pack(kept.into_iter().map(row), 1.0));
        }
        Ok(packed)
    }
}
