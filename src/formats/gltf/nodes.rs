//! A document's tree of nodes, its skins, and the roles that VRM gives them.

use glam::{DQuat, Mat4, Quat, Vec3};
use rotfeat_core::base::Result;
use serde_json::Value;

use super::document::Document;
use super::json::{Object, damaged, index, items};
use crate::scene::{Content, Scene, SceneNode, Trs};

/// The nodes keep their numbers, and the world comes after them.
pub(super) fn to_scene(document: &Document) -> Result<Scene> {
    let json = &document.json;
    let world = items(&json["nodes"]).len();
    let mut nodes = vec![SceneNode { parent: Some(world), ..SceneNode::default() }; world];
    for place in 0..world {
        let node = document.item("nodes", place)?;
        for child in node.integers("children")? {
            match nodes.get_mut(child).map(|child| child.parent.replace(place)) {
                Some(Some(before)) if before == world => {}
                Some(_) => {
                    return Err(damaged(format!(
                        "node {child} has two parents, or is in a cycle of nodes"
                    )));
                }
                None => {
                    return Err(damaged(format!(
                        "node {place} has the child {child}, which does not exist"
                    )));
                }
            }
        }
        let is_light = json["nodes"][place]["extensions"]["KHR_lights_punctual"].is_object();
        let is_camera = node.optional_integer("camera")?.is_some();
        nodes[place].content = match (node.optional_integer("mesh")?, is_camera || is_light) {
            (Some(_), _) => Content::Mesh,
            (None, true) => Content::View,
            (None, false) => Content::Nothing,
        };
        nodes[place].rest = rest_of(&node)?;
        nodes[place].name = node.optional_text("name")?.unwrap_or_default().into();
        // Neither is read, but a character's nodes are copied into the files that play it.
        node.optional_integer("skin")?;
        node.floats("weights")?;
    }
    let existing = |node: &Value| {
        index(node).filter(|&node| node < world).ok_or_else(|| {
            damaged(format!("a skin has the joint {node}, but there is no such node"))
        })
    };
    let skins = items(&json["skins"])
        .iter()
        .map(|skin| items(&skin["joints"]).iter().map(existing).collect());
    let skins: Vec<Vec<usize>> = skins.collect::<Result<_>>()?;
    let mut roles = roles(&json["extensions"]);
    roles.retain(|(_, node)| *node < world);
    for &joint in skins.iter().flatten().chain(roles.iter().map(|(_, node)| node)) {
        nodes[joint].content = Content::Bone;
    }
    nodes.push(SceneNode { name: "Scene".into(), ..SceneNode::default() });
    let first = &json["scenes"][index(&json["scene"]).unwrap_or(0)];
    let shown = items(&first["nodes"])
        .iter()
        .filter(|_| items(&json["scenes"]).len() > 1)
        .filter_map(index)
        .collect();
    Ok(Scene { roles, shown, ..Scene::new(nodes, skins)? })
}

fn rest_of(node: &Object) -> Result<Trs> {
    let pos = node.vector("translation", 3)?.map_or(Vec3::ZERO, |pos| Vec3::from_slice(&pos));
    let rot = node.vector("rotation", 4)?.map_or(Quat::IDENTITY, |rot| Quat::from_slice(&rot));
    let scale = node.vector("scale", 3)?.map_or(Vec3::ONE, |scale| Vec3::from_slice(&scale));
    if let Some(matrix) = node.vector("matrix", 16)? {
        let (scale, rot, pos) =
            Mat4::from_cols_slice(&matrix).as_dmat4().to_scale_rotation_translation();
        let rot = if rot.is_finite() { rot.normalize() } else { DQuat::IDENTITY };
        return Ok(Trs { pos, rot, scale });
    }
    Ok(Trs { pos: pos.as_dvec3(), rot: rot.as_dquat().normalize(), scale: scale.as_dvec3() })
}

fn roles(extensions: &Value) -> Vec<(String, usize)> {
    let bones = |extension: &str| &extensions[extension]["humanoid"]["humanBones"];
    let by_name =
        ["VRMC_vrm", "VRMC_vrm_animation"].into_iter().find_map(|name| bones(name).as_object());
    let current = by_name.into_iter().flatten().map(|(role, bone)| (role.clone(), bone));
    // Before VRM 1.0 they were a list, and a thumb's bones were named as a finger's are.
    let renamed = |role: &str| {
        role.replace("ThumbProximal", "ThumbMetacarpal")
            .replace("ThumbIntermediate", "ThumbProximal")
    };
    let listed = items(bones("VRM")).iter().filter(|_| by_name.is_none());
    let earlier = listed.filter_map(|bone| Some((renamed(bone["bone"].as_str()?), bone)));
    current.chain(earlier).filter_map(|(role, bone)| Some((role, index(&bone["node"])?))).collect()
}
