//! One clip, small enough for a page. Headings and `g` are kept for every frame, since their jumps
//! are the point; poses only where interpolation would miss.

use glam::Vec3;
use rotfeat_core::direction::Direction;
use rotfeat_core::features::FeatureSet;
use rotfeat_core::motion::Motion;
use serde::Serialize;

use super::pack::{pack, pack_units};
use super::thin::kept_frames;

/// How far a drawn joint may be from its true place.
pub const POSE_TOLERANCE_HEIGHTS: f64 = 0.005;

/// Arrays are little-endian, in base64. The points are the nodes, and then the End Sites.
#[derive(Serialize)]
pub struct Animation {
    names: Vec<String>,
    /// For each point; the root is its own.
    parents: Vec<usize>,
    /// For each point, whether it is in the later limb of a left and right pair.
    far_side: Vec<bool>,
    height: f64,
    /// What ±1 stands for in `points`.
    reach: f32,
    /// For each frame: x, y, z, w in i16; and ψ in f32.
    g: String,
    dif_heading: String,
    dim_heading: String,
    steady_heading: String,
    /// For each kept frame: its number in u32; `root_pos` in f32; the points from the root in i16.
    keys: String,
    root: String,
    points: String,
}

impl Animation {
    pub fn of(motion: &Motion, direction: Direction) -> Self {
        let body = &motion.body;
        let nodes = body.nodes().iter().map(|node| node.parent.unwrap_or(0));
        let parents: Vec<usize> = nodes.chain(body.end_sites().map(|(node, _)| node)).collect();
        let others = &motion.anatomy.rig.twins;
        let owners = (0..body.len()).chain(body.end_sites().map(|(node, _)| node));

        let mut points: Vec<Vec3> = Vec::with_capacity(motion.frames() * parents.len());
        motion.for_each_pose(|_, pose| points.extend(pose));
        let pose = |frame: usize| &points[frame * parents.len()..][..parents.len()];
        let miss = |from: usize, to: usize, frame: usize| {
            let share = (frame - from) as f64 / (to - from) as f64;
            let root = |frame: usize| motion.root[frame].pos;
            let joints = pose(from).iter().zip(pose(to)).zip(pose(frame));
            let squares = joints.map(|((a, b), at)| a.lerp(*b, share as f32).distance_squared(*at));
            let miss = f64::from(squares.fold(0.0, f32::max).sqrt());
            miss.max(root(from).lerp(root(to), share).distance(root(frame)))
                / (POSE_TOLERANCE_HEIGHTS * motion.height())
        };
        let keys = kept_frames(motion.frames(), miss);
        let kept = || keys.iter().flat_map(|&key| pose(key)).flat_map(|point| point.to_array());
        let reach = kept().fold(f32::MIN_POSITIVE, |reach, value| reach.max(value.abs()));
        let heading = |set: FeatureSet| {
            pack(
                set.headings(&motion.root, direction)
                    .into_iter()
                    .flatten()
                    .map(|angle| angle as f32),
            )
        };
        Self {
            names: body.names().map(Into::into).collect(),
            far_side: owners.map(|node| others.get(node).is_some_and(|&o| o < node)).collect(),
            height: motion.height(),
            reach,
            g: pack_units(motion.root.iter().flat_map(|root| root.rot.to_array())),
            dif_heading: heading(FeatureSet::Dif),
            dim_heading: heading(FeatureSet::Dim),
            steady_heading: heading(FeatureSet::Steady),
            keys: pack(keys.iter().map(|&key| key as u32)),
            root: pack(keys.iter().map(|&key| motion.root[key].pos.as_vec3())),
            points: pack_units(kept().map(|value| f64::from(value / reach))),
            parents,
        }
    }

    /// About what it adds to the page.
    pub fn bytes(&self) -> usize {
        let arrays = [
            &self.g,
            &self.dif_heading,
            &self.dim_heading,
            &self.steady_heading,
            &self.keys,
            &self.root,
        ];
        let text = arrays.into_iter().chain([&self.points]).chain(&self.names);
        text.map(String::len).sum::<usize>() + 12 * self.parents.len()
    }
}
