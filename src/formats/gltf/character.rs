//! A user's glTF character with a new animation, and all else as it was, in one GLB.

use std::path::Path;

use glam::DVec3;
use rotfeat_core::base::{Error, Result};
use rotfeat_core::clip::Transform;
use rotfeat_core::kinematics::world_pose;
use serde_json::{Value, json};

use super::document::{Document, damaged, index, items};
use super::followers;
use super::glb::Glb;
use super::nodes::to_scene;
use super::track::Track;
use crate::export::{Animation, ByteSink};
use crate::scene::{Scene, Trs};

/// A joint slides if it moves by more than this share of its bone.
const MIN_SLIDE_BONES: f64 = 1e-4;

pub struct Character {
    /// With every buffer and image that it needs inside it.
    file: Glb,
    /// Buffers without data, which a compressed mesh is unpacked into.
    spare_buffers: Vec<Value>,
    scene: Scene,
    /// The node of each of the body's joints.
    nodes: Vec<usize>,
}

impl Character {
    pub fn read(path: &Path, nodes: Vec<usize>) -> Result<Self> {
        let read = || {
            let document = Document::read(path)?;
            let mut file = Glb::new(document.json.clone());
            let spare_buffers = merge_buffers(&document, &mut file)?;
            embed_images(&document, &mut file)?;
            Ok(Self { file, spare_buffers, scene: to_scene(&document)?, nodes })
        };
        read().map_err(|error: Error| error.in_file(path))
    }

    /// `animation` is on this character's skeleton.
    pub fn write(&self, name: &str, animation: &Animation, out: ByteSink) -> Result<()> {
        let (mut file, tracks, scale) =
            (self.file.clone(), self.tracks(animation)?, animation.scale);
        for track in &tracks {
            let Trs { pos, rot, scale } = self.scene.nodes[track.node].rest;
            // A node that is animated may have no matrix.
            if let Some(node) = file.json["nodes"][track.node].as_object_mut()
                && node.remove("matrix").is_some()
            {
                node.extend(
                    [
                        ("translation", json!(pos)),
                        ("rotation", json!(rot)),
                        ("scale", json!(scale)),
                    ]
                    .map(|(key, value)| (key.into(), value)),
                );
            }
        }
        let shown = index(&file.json["scene"]).unwrap_or(0);
        if scale != 1.0
            && let Some(tops) =
                file.json.pointer_mut(&format!("/scenes/{shown}/nodes")).map(Value::take)
        {
            let sized = file.push(
                "nodes",
                json!({"name": "size", "scale": DVec3::splat(scale), "children": tops}),
            );
            (file.json["scenes"], file.json["scene"]) = (json!([{"nodes": [sized]}]), 0.into());
        }
        file.animate(name, tracks, animation.fps)?;
        file.finish(self.spare_buffers.clone(), out)
    }

    /// The nodes' own transforms that put them where the poses do.
    fn tracks(&self, animation: &Animation) -> Result<Vec<Track>> {
        let (scene, mut world) = (&self.scene, self.scene.at_rest());
        let mut joints = vec![None; scene.nodes.len()];
        let followers = followers::find(scene, &self.nodes);
        let driven = Vec::from_iter(
            self.nodes.iter().copied().chain(followers.iter().map(|bone| bone.node)),
        );
        driven.iter().enumerate().for_each(|(joint, &node)| joints[node] = Some(joint));
        let track = |&node: &usize| {
            Track::new(node, animation.frames(), scene.nodes[node].rest.pos, MIN_SLIDE_BONES)
        };
        let mut tracks = Vec::from_iter(driven.iter().map(track));
        animation.for_each_pose(&mut |pose| {
            let mut wanted = world_pose(&animation.body, pose.to_vec());
            for bone in &followers {
                let offset = Transform { pos: bone.offset.pos * animation.scale, ..bone.offset };
                wanted.push(wanted[bone.joint] * offset);
            }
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
                        local.pos =
                            inverse * (wanted[joint].pos / animation.scale - above.rigid.pos);
                    }
                    tracks[joint].push(Transform { rot: local.rot, pos: local.pos });
                }
                scene.place(node, local, &mut world);
            }
        })?;
        tracks.retain(|track| !track.rotations.is_empty());
        Ok(tracks)
    }
}

/// Puts the data of every buffer into the first. Gives those that have none.
fn merge_buffers(document: &Document, file: &mut Glb) -> Result<Vec<Value>> {
    let (mut places, mut spare) = (Vec::new(), Vec::new());
    for (number, buffer) in items(&document.json["buffers"]).iter().enumerate() {
        if number > 0 && buffer["uri"].is_null() {
            spare.push(buffer.clone());
            places.push((spare.len(), 0));
        } else {
            places.push((0, file.append(&document.buffer(number)?)));
        }
    }
    let relocate = |holder: &mut Value| {
        let Some(buffer) = index(&holder["buffer"]) else { return Ok(()) };
        let (new, start) =
            *places.get(buffer).ok_or_else(|| damaged(format!("there is no buffers[{buffer}]")))?;
        let offset = start.saturating_add(index(&holder["byteOffset"]).unwrap_or(0));
        (holder["buffer"], holder["byteOffset"]) = (new.into(), offset.into());
        Ok(())
    };
    for view in file.json.get_mut("bufferViews").and_then(Value::as_array_mut).into_iter().flatten()
    {
        relocate(view)?;
        let extensions = view.get_mut("extensions").and_then(Value::as_object_mut);
        extensions.into_iter().flat_map(|all| all.values_mut()).try_for_each(relocate)?;
    }
    Ok(spare)
}

fn embed_images(document: &Document, file: &mut Glb) -> Result<()> {
    for (number, image) in items(&document.json["images"]).iter().enumerate() {
        let Some(uri) = image["uri"].as_str() else { continue };
        let bytes = document.bytes_at(uri)?;
        let kind = match bytes[..] {
            [0xFF, 0xD8, ..] => "image/jpeg",
            [b'R', b'I', b'F', b'F', ..] => "image/webp",
            [0xAB, b'K', b'T', b'X', ..] => "image/ktx2",
            _ => image["mimeType"].as_str().unwrap_or("image/png"),
        };
        let view = file.view(&bytes);
        let image = &mut file.json["images"][number];
        image.as_object_mut().and_then(|image| image.remove("uri"));
        (image["bufferView"], image["mimeType"]) = (view.into(), kind.into());
    }
    Ok(())
}
