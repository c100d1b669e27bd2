//! What a frames file says of itself: enough to use it alone, and to restore it.

use glam::{DMat3, DVec3};
use rotfeat_core::base::words::{from_name, name_of};
use rotfeat_core::base::{Error, Result, round_to};
use rotfeat_core::clip::{Node, limits};
use rotfeat_core::features::Extractor;
use rotfeat_core::features::restore::{Habits, Layout};
use rotfeat_core::kinematics::FileSpace;
use rotfeat_core::kinematics::inverse::Hinge;
use rotfeat_formats::bvh::{Channel, Hierarchy};

use super::rig::{for_footer, rig_hints};
use super::skeleton_id::{parents_among, skeleton_id};
use crate::stored::{self, FORMAT, Footer, Provenance, VERSION, parse_versioned};

pub const KEY: &str = "rotfeat";
const REMEDY: &str = "extract the clip again";

/// Every node of a file, with the channels that `restore` writes it with.
pub fn stored_nodes(space: &FileSpace) -> Vec<stored::Node> {
    let channels =
        space.channels.clone().unwrap_or_else(|| Hierarchy::of(&space.hierarchy, None).names);
    let store = |(node, channels): (&Node, &Vec<&str>)| stored::Node {
        name: node.name.clone(),
        parent: node.parent,
        offset: node.offset.into(),
        channels: channels.iter().map(|&name| name.into()).collect(),
        end_sites: node.end_sites.iter().map(DVec3::to_array).collect(),
        rank: node.rank.try_into().ok(),
    };
    space.hierarchy.nodes().iter().zip(channels.iter()).map(store).collect()
}

fn hierarchy_of(stored: &[stored::Node]) -> Result<Hierarchy> {
    let node = |stored: &stored::Node| Node {
        name: stored.name.clone(),
        parent: stored.parent,
        offset: stored.offset.into(),
        end_sites: stored.end_sites.iter().map(|&end| end.into()).collect(),
        rank: stored.rank.map_or(0, usize::from),
        ..Node::default()
    };
    let channel = |name: &String| {
        Channel::from_name(name.as_bytes())
            .ok_or_else(|| Error::new(format!("`{name}` is not a channel name")))
    };
    let channels = stored.iter().map(|node| node.channels.iter().map(channel).collect());
    Hierarchy::new(stored.iter().map(node).collect(), &channels.collect::<Result<Vec<_>>>()?)
}

impl Footer {
    pub fn new(extractor: &Extractor, provenance: Provenance) -> Result<Self> {
        let (motion, selection) = (extractor.motion, &extractor.selection);
        let (body, space) = (&motion.body, &motion.space);
        let habits = Habits::of(motion)?;
        let names = |nodes: &[usize]| nodes.iter().map(|&node| body[node].name.clone()).collect();
        let all_ends: Vec<(usize, DVec3)> = body.end_sites().collect();
        let (end_nodes, end_offsets): (Vec<usize>, Vec<DVec3>) =
            selection.end_sites.iter().map(|&end| all_ends[end]).unzip();
        Ok(Self {
            format: FORMAT,
            version: VERSION.into(),
            provenance,
            frames: motion.frames(),
            fps: motion.fps,
            source_fps: motion.anatomy.source_fps,
            skipped_frames: motion.anatomy.skipped_frames.value,
            up: name_of(&space.up),
            scale: space.scale,
            positions: name_of(&space.positions),
            skeleton: skeleton_id(body, &selection.joints),
            root: body[0].name.clone(),
            joints: names(&selection.joints),
            parents: parents_among(body, &selection.joints),
            offsets: selection.joints.iter().map(|&joint| body[joint].offset.into()).collect(),
            end_sites: names(&end_nodes),
            end_offsets: end_offsets.iter().map(DVec3::to_array).collect(),
            feet: names(&selection.feet),
            body_axes: space.body_axes.transpose().to_cols_array(),
            first_root_height: motion.root[0].pos.y,
            hierarchy: stored_nodes(space),
            channels_derived: space.channels.is_none(),
            smpl: motion.smpl_body().cloned(),
            rig: for_footer(&motion.anatomy.rig, body),
            hinges: habits
                .hinges
                .iter()
                .map(|hinge| stored::Hinge {
                    joint: body[hinge.joint].name.clone(),
                    above: body[hinge.above].name.clone(),
                    axis: hinge.axis.map(|part| round_to(part, 4)).into(),
                })
                .collect(),
            usual_offsets: habits
                .offsets
                .iter()
                .map(|&(node, offset)| (body[node].name.clone(), offset.into()))
                .collect(),
            despiked: None,
            quality: None,
        })
    }

    pub fn parse(json: &str) -> Result<Self> {
        parse_versioned(json.as_bytes(), "file's footer", REMEDY)
    }

    /// What the arrays mean. The footer may have been through other hands, so it is checked.
    pub fn layout(&self) -> Result<Layout> {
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
            return Err(damaged("body_axes, scale or fps is invalid"));
        }
        let space = FileSpace {
            hierarchy: hierarchy.skeleton.clone(),
            channels: Some(hierarchy.names.clone()).filter(|_| !self.channels_derived),
            root,
            positions: from_name(&self.positions).map_err(|why| damaged(&why))?,
            up: from_name(&self.up).map_err(|why| damaged(&why))?,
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
        let t_pose = rig_hints(&self.rig).map_err(|why| damaged(&why))?.t_pose.unwrap_or_default();
        let usual = body.with_lengths(|_, node| {
            node.rest_rot = t_pose
                .iter()
                .find(|(name, _)| *name == node.name)
                .map_or(node.rest_rot, |(_, rot)| rot.normalize());
            node.offset = self
                .usual_offsets
                .iter()
                .find(|(name, _)| *name == node.name)
                .map_or(node.offset, |(_, offset)| (*offset).into());
        });
        let hinge = |hinge: &stored::Hinge| {
            let (joint, above) = (node_of(&hinge.joint)?, node_of(&hinge.above)?);
            Some(Hinge { joint, above, axis: DVec3::from(hinge.axis).try_normalize()? })
                .filter(|_| above < joint && body.holds(above, joint))
        };
        Ok(Layout {
            body: usual,
            hinges: self.hinges.iter().filter_map(hinge).collect(),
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
