//! A user's character with new animations, and all else as it was.

use std::path::Path;

use glam::DVec3;
use rotfeat_core::base::{Result, Warning};
use rotfeat_core::clip::Transform;
use rotfeat_core::kinematics::world_pose;
use serde_json::json;

use super::accessor::Data;
use super::document::Document;
use super::embedding::embedded;
use super::followers::{self, Follower};
use super::glb::Glb;
use super::json::items;
use super::nodes::to_scene;
use super::track::Track;
use super::{reparenting, skins};
use crate::export::Animation;
use crate::scene::{Content, Scene, Trs};

/// A joint slides if it moves by more than this share of its bone.
const MIN_SLIDE_BONES: f64 = 1e-4;

#[derive(Clone, Copy)]
pub struct CharacterOptions {
    pub keeps_animations: bool,
    /// Whether the animations that it is given have a root bone above the hips.
    pub with_root_bone: bool,
}

pub struct Character {
    /// With every buffer and image that it needs inside it.
    file: Glb,
    scene: Scene,
    /// The node of each of the body's joints.
    body: Vec<usize>,
    followers: Vec<Follower>,
    root_bone: Option<usize>,
    pub(super) warnings: Vec<Warning>,
}

impl Character {
    /// `body` has the node of each joint.
    pub(crate) fn read(path: &Path, body: Vec<usize>, options: CharacterOptions) -> Result<Self> {
        Self::of(Document::read(path)?, body, options)
    }

    pub(super) fn of(
        document: Document,
        body: Vec<usize>,
        options: CharacterOptions,
    ) -> Result<Self> {
        let (mut file, mut scene) = (embedded(&document)?, to_scene(&document)?);
        if !options.keeps_animations {
            file.json["animations"] = json!([]);
        }
        let data = Data::load(document);
        skins::bind(&data, &mut scene);
        let (followers, mut root_bone) = (followers::find(&scene, &body), None);
        if options.with_root_bone {
            root_bone = Some(reparenting::root_bone(&mut file, &data, &scene, body[0])?);
            scene = to_scene(&data.document.with_json(file.json.clone()))?;
        }
        Ok(Self { file, scene, body, followers, root_bone, warnings: Vec::new() })
    }

    pub(super) fn animation_names(&self) -> Vec<&str> {
        items(&self.file.json["animations"])
            .iter()
            .filter_map(|take| take["name"].as_str())
            .collect()
    }

    pub(super) fn at_scale(&self, scale: f64) -> Glb {
        let mut file = self.file.clone();
        let below_world =
            self.scene.lineage(self.body[0]).take_while(|&node| node != self.scene.order[0]);
        if let Some(top) = below_world.last().filter(|_| scale != 1.0) {
            reparenting::resize(&mut file, top, scale);
        }
        file
    }

    pub(super) fn animate(
        &self,
        file: &mut Glb,
        name: &str,
        tracks: Vec<Track>,
        fps: f64,
    ) -> Result<()> {
        for track in &tracks {
            let Trs { pos, rot, scale } = self.scene.nodes[track.node].rest;
            // A node that is animated may have no matrix.
            if let Some(node) = file.json["nodes"][track.node].as_object_mut()
                && node.remove("matrix").is_some()
            {
                let parts = [
                    ("translation", json!(pos)),
                    ("rotation", json!(rot)),
                    ("scale", json!(scale)),
                ];
                node.extend(parts.map(|(key, value)| (key.into(), value)));
            }
        }
        file.animate(name, tracks, fps)
    }

    /// The bones that the root bone would carry along, but that are no part of the body.
    fn left_behind(&self, driven: &[usize]) -> Vec<usize> {
        let (scene, Some(root)) = (&self.scene, self.root_bone) else { return Vec::new() };
        let leads_to_hips = |node: usize| scene.lineage(self.body[0]).any(|above| above == node);
        let is_carried = |&node: &usize| {
            let mut above = scene.lineage(node).skip(1);
            let nearest = above.find(|&above| {
                driven.contains(&above) || scene.nodes[above].content == Content::Bone
            });
            nearest == Some(root)
                && (scene.nodes[node].content == Content::Bone || leads_to_hips(node))
                && !driven.contains(&node)
        };
        (0..scene.nodes.len()).filter(is_carried).collect()
    }

    /// The nodes' own transforms that put them where the poses do.
    pub(super) fn tracks(&self, animation: &Animation) -> Result<Vec<Track>> {
        let (scene, rest) = (&self.scene, self.scene.at_rest());
        let (mut world, hips) = (rest.clone(), usize::from(self.root_bone.is_some()));
        let mut driven =
            Vec::from_iter(self.root_bone.into_iter().chain(self.body.iter().copied()));
        driven.extend(self.followers.iter().map(|bone| bone.node));
        let still = self.left_behind(&driven);
        driven.extend(&still);
        let mut joints = vec![None; scene.nodes.len()];
        driven.iter().enumerate().for_each(|(joint, &node)| joints[node] = Some(joint));
        let track = |&node: &usize| {
            Track::new(node, animation.frames(), scene.nodes[node].rest.pos, MIN_SLIDE_BONES)
        };
        let mut tracks = Vec::from_iter(driven.iter().map(track));
        tracks[..=hips].iter_mut().for_each(Track::keep_translations);
        animation.for_each_pose(&mut |pose| {
            let mut wanted = world_pose(&animation.body, pose.to_vec());
            // The tracks are in the character's own lengths.
            wanted.iter_mut().for_each(|joint| joint.pos /= animation.scale);
            if let Some(root) = self.root_bone {
                wanted[0] = wanted[0] * Transform { pos: DVec3::ZERO, ..rest[root].rigid };
            }
            for bone in &self.followers {
                wanted.push(wanted[hips + bone.joint] * bone.offset);
            }
            wanted.extend(still.iter().map(|&node| rest[node].rigid));
            for &node in &scene.order {
                let mut local = scene.nodes[node].rest;
                if let Some((joint, parent)) = joints[node].zip(scene.nodes[node].parent) {
                    let above = &world[parent];
                    local.rot = above
                        .unreversed(above.rigid.rot.conjugate() * wanted[joint].rot)
                        .normalize();
                    // Below a node that a scale of zero hides, a joint has no place to go to.
                    let inverse = above.linear.inverse();
                    if inverse.is_finite() {
                        local.pos = inverse * (wanted[joint].pos - above.rigid.pos);
                    }
                    tracks[joint].push(Transform { rot: local.rot, pos: local.pos });
                }
                scene.place(node, local, &mut world);
            }
        })?;
        tracks.retain(|track| track.rotations.len() > 0);
        Ok(tracks)
    }
}
