//! What a frames file says of itself: enough to use it alone, and to restore it.

use glam::{DMat3, DVec3};
use parquet::file::metadata::FileMetaData;
use serde::{Deserialize, Serialize};

use crate::base::{Error, FORMAT, Result, VERSION, Warning, hash, parse_versioned};
use crate::clip::Positions;
use crate::clip::{Axis, Node, Skeleton, limits};
use crate::direction::{Direction, DirectionKind};
use crate::features::Extractor;
use crate::features::restore::Layout;
use crate::formats::bvh::{Channel, Hierarchy};
use crate::kinematics::FileSpace;

pub(super) const KEY: &str = "rotfeat";
const REMEDY: &str = "extract the clip again";

/// What the run knows of a clip, and the motion does not.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Provenance {
    pub clip: String,
    pub mirrored: bool,
    pub direction: DVec3,
    pub direction_kind: DirectionKind,
    /// Over the whole clip, between frames too.
    pub clearance_deg: f64,
    pub encoding: String,
    pub source_hash: String,
    pub options: serde_json::Value,
    /// Of all that decides the file's bytes.
    pub fingerprint: String,
    pub warnings: Vec<Warning>,
}

/// docs/dataset.md describes each key. Keys may be added, but none may go or change its meaning.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Footer {
    format: u32,
    pub version: String,
    #[serde(flatten)]
    pub origin: Provenance,
    pub frames: usize,
    pub fps: f64,
    source_fps: f64,
    skipped_frames: usize,
    up: Axis,
    scale: f64,
    positions: Positions,
    pub skeleton: String,
    pub root: String,
    pub joints: Vec<String>,
    parents: Vec<i64>,
    offsets: Vec<DVec3>,
    end_sites: Vec<String>,
    end_offsets: Vec<DVec3>,
    feet: Vec<String>,
    body_axes: [f64; 9],
    first_root_height: f64,
    hierarchy: Vec<StoredNode>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct StoredNode {
    pub name: String,
    pub parent: Option<usize>,
    pub offset: [f64; 3],
    pub channels: Vec<String>,
    pub end_sites: Vec<[f64; 3]>,
}

/// Every node of a file, with the channels that `restore` writes it with.
pub(crate) fn stored_nodes(space: &FileSpace) -> Vec<StoredNode> {
    let channels =
        space.channels.clone().unwrap_or_else(|| Hierarchy::of(&space.hierarchy, None).names);
    let store = |(node, channels): (&Node, &Vec<&str>)| StoredNode {
        name: node.name.clone(),
        parent: node.parent,
        offset: node.offset.into(),
        channels: channels.iter().map(|&name| name.into()).collect(),
        end_sites: node.end_sites.iter().map(DVec3::to_array).collect(),
    };
    space.hierarchy.nodes().iter().zip(channels.iter()).map(store).collect()
}

fn hierarchy_of(stored: &[StoredNode]) -> Result<Hierarchy> {
    let node = |stored: &StoredNode| Node {
        name: stored.name.clone(),
        parent: stored.parent,
        offset: stored.offset.into(),
        end_sites: stored.end_sites.iter().map(|&end| end.into()).collect(),
        ..Node::default()
    };
    let channel = |name: &String| {
        Channel::from_name(name.as_bytes())
            .ok_or_else(|| Error::new(format!("`{name}` is no channel")))
    };
    let channels = stored.iter().map(|node| node.channels.iter().map(channel).collect());
    Hierarchy::new(stored.iter().map(node).collect(), &channels.collect::<Result<Vec<_>>>()?)
}

/// Each joint's nearest ancestor among `joints`, or −1 for the root.
fn parents_among(body: &Skeleton, joints: &[usize]) -> Vec<i64> {
    let parent = |&joint: &usize| {
        body.lineage(joint).skip(1).find_map(|above| joints.binary_search(&above).ok())
    };
    joints.iter().map(|joint| parent(joint).map_or(-1, |place| place as i64)).collect()
}

/// Equal for equal joint names and parents.
pub(crate) fn skeleton_id(body: &Skeleton, joints: &[usize]) -> String {
    let names: Vec<&str> = joints.iter().map(|&joint| body[joint].name.as_str()).collect();
    format!(
        "j{}-{}",
        joints.len(),
        &hash::hex_digest_of(&(names, parents_among(body, joints)))[..10]
    )
}

impl Footer {
    pub(crate) fn new(extractor: &Extractor, origin: Provenance) -> Self {
        let (motion, selection) = (extractor.motion, &extractor.selection);
        let (body, space) = (&motion.body, &motion.space);
        let names = |nodes: &[usize]| nodes.iter().map(|&node| body[node].name.clone()).collect();
        let all_ends: Vec<(usize, DVec3)> = body.end_sites().collect();
        let (end_nodes, end_offsets): (Vec<usize>, _) =
            selection.end_sites.iter().map(|&end| all_ends[end]).unzip();
        Self {
            format: FORMAT,
            version: VERSION.into(),
            origin,
            frames: motion.frames(),
            fps: motion.fps,
            source_fps: motion.anatomy.source_fps,
            skipped_frames: motion.anatomy.skipped_frames.value,
            up: space.up,
            scale: space.scale,
            positions: space.positions,
            skeleton: skeleton_id(body, &selection.joints),
            root: body[0].name.clone(),
            joints: names(&selection.joints),
            parents: parents_among(body, &selection.joints),
            offsets: selection.joints.iter().map(|&joint| body[joint].offset).collect(),
            end_sites: names(&end_nodes),
            end_offsets,
            feet: names(&selection.feet),
            body_axes: space.body_axes.transpose().to_cols_array(),
            first_root_height: motion.root[0].pos.y,
            hierarchy: stored_nodes(space),
        }
    }

    /// `None` if the file has no footer of ours.
    pub(super) fn from_metadata(metadata: &FileMetaData) -> Result<Option<Self>> {
        value_of(metadata, KEY)
            .map(|json| parse_versioned(json.as_bytes(), "file's footer", REMEDY))
            .transpose()
    }

    pub(crate) fn direction(&self) -> Direction {
        Direction { stated: self.origin.direction, kind: self.origin.direction_kind }
    }

    /// What the arrays mean. The footer may have been through other hands, so it is checked.
    pub(crate) fn layout(&self) -> Result<Layout> {
        let damaged =
            |why: &str| Error::new(format!("this file's footer is damaged ({why}); {REMEDY}"));
        let hierarchy = hierarchy_of(&self.hierarchy).map_err(|error| damaged(error.message()))?;
        let root = hierarchy
            .skeleton
            .find(&self.root)
            .ok_or_else(|| damaged("its root is not in its hierarchy"))?;
        let body_axes = DMat3::from_cols_array(&self.body_axes).transpose();
        let is_rotation = (body_axes * body_axes.transpose()).abs_diff_eq(DMat3::IDENTITY, 1e-6)
            && body_axes.determinant() > 0.0;
        if !(is_rotation
            && self.scale.is_normal()
            && self.scale > 0.0
            && limits::FPS.contains(&self.fps))
        {
            return Err(damaged("body_axes, scale or fps is impossible"));
        }
        let space = FileSpace {
            hierarchy: hierarchy.skeleton.clone(),
            channels: Some(hierarchy.names.clone()),
            root,
            positions: self.positions,
            up: self.up,
            body_axes,
            scale: self.scale,
        };
        let body = space.body();
        let node_of =
            |name: &String| body.names().position(|found| found == name).filter(|&node| node > 0);
        let joints: Vec<usize> = self
            .joints
            .iter()
            .map(node_of)
            .collect::<Option<_>>()
            .ok_or_else(|| damaged("a joint is not below its root"))?;
        let kept = body
            .end_sites()
            .enumerate()
            .filter(|(_, (node, _))| *node == 0 || joints.contains(node));
        let end_sites = kept.map(|(place, _)| place).collect();
        Ok(Layout {
            space,
            joints,
            end_sites,
            rotation_axes: hierarchy
                .skeleton
                .subtree(root)
                .map(|node| hierarchy.rotation_axes(node))
                .collect(),
            fps: self.fps,
            first_root_height: self.first_root_height,
        })
    }
}

pub(super) fn value_of<'a>(metadata: &'a FileMetaData, key: &str) -> Option<&'a str> {
    metadata.key_value_metadata()?.iter().find(|pair| pair.key == key)?.value.as_deref()
}
