//! A character from another format, as glTF. Its nodes keep their numbers.

use std::path::Path;

use glam::DMat4;
use rotfeat_core::base::Result;
use serde_json::{Value, json};

use super::character::{Character, CharacterOptions};
use super::document::Document;
use super::glb::Glb;
use super::track::Track;
use crate::scene::model::{Material, Mesh, MeshPart, Model, SampledTake};

/// A joint slides if it moves by more than this share of its bone.
const MIN_SLIDE_BONES: f64 = 1e-6;

impl Character {
    /// `body` has the node of each joint.
    pub(crate) fn of_model(
        model: Model,
        body: Vec<usize>,
        options: CharacterOptions,
    ) -> Result<Self> {
        let mut bytes = Vec::new();
        to_glb(&model)?.finish(&mut |piece| {
            bytes.extend_from_slice(piece);
            Ok(())
        })?;
        let mut character = Self::of(Document::parse(bytes, Path::new(""))?, body, options)?;
        character.warnings = model.warnings;
        Ok(character)
    }
}

fn to_glb(model: &Model) -> Result<Glb> {
    let mut file = Glb::new(json!({"asset": {"version": "2.0"}, "scene": 0}));
    let (mut tops, mut children) = (Vec::new(), vec![Vec::new(); model.nodes.len()]);
    for (number, node) in model.nodes.iter().enumerate() {
        node.parent.map_or(&mut tops, |parent| &mut children[parent]).push(number);
        file.push(
            "nodes",
            json!({"name": node.name, "translation": node.rest.pos, "rotation": node.rest.rot}),
        );
    }
    file.set_children(children);
    file.push("scenes", json!({"nodes": tops}));
    for image in &model.images {
        let view = file.view(&image.bytes);
        let source = file.push(
            "images",
            json!({"name": image.name, "mimeType": image.media_type, "bufferView": view}),
        );
        file.push("textures", json!({"source": source}));
    }
    for material in &model.materials {
        file.push("materials", material_json(material));
    }
    for mesh in &model.meshes {
        add_mesh(&mut file, mesh, &model.nodes[mesh.node].name)?;
    }
    for take in model.takes.iter().filter(|take| !take.nodes.is_empty()) {
        file.animate(&take.name, tracks(model, take), take.fps)?;
    }
    Ok(file)
}

fn material_json(material: &Material) -> Value {
    let [red, green, blue] = material.base_colour;
    let surface = json!({"baseColorFactor": [red, green, blue, 1.0], "metallicFactor": 0.0});
    let mut json = json!({"name": material.name, "pbrMetallicRoughness": surface});
    if let Some(image) = material.colour_image {
        json["pbrMetallicRoughness"]["baseColorTexture"] = json!({"index": image});
    }
    if let Some(image) = material.normal_image {
        json["normalTexture"] = json!({"index": image});
    }
    if material.is_cut_out {
        (json["alphaMode"], json["doubleSided"]) = ("MASK".into(), true.into());
    }
    json
}

fn add_mesh(file: &mut Glb, mesh: &Mesh, name: &str) -> Result<()> {
    let is_skinned = !mesh.skin.is_empty();
    let primitives = mesh.parts.iter().map(|part| primitive(file, part, is_skinned));
    let primitives = primitives.collect::<Result<Vec<Value>>>()?;
    file.json["nodes"][mesh.node]["mesh"] =
        file.push("meshes", json!({"name": name, "primitives": primitives})).into();
    if is_skinned {
        let matrices =
            mesh.skin.iter().flat_map(|(_, unbind)| DMat4::from(*unbind).to_cols_array());
        let joints = Vec::from_iter(mesh.skin.iter().map(|(node, _)| node));
        let skin = json!({"joints": joints, "inverseBindMatrices": file.floats(matrices, 16)?});
        file.json["nodes"][mesh.node]["skin"] = file.push("skins", skin).into();
    }
    Ok(())
}

fn primitive(file: &mut Glb, part: &MeshPart, is_skinned: bool) -> Result<Value> {
    let all = || part.vertices.iter();
    let mut attributes = json!({
        "POSITION": file.attribute(all().map(|vertex| vertex.position))?,
        "NORMAL": file.attribute(all().map(|vertex| vertex.normal))?,
        // Another part may have mapped this one's material.
        "TEXCOORD_0": file.attribute(all().map(|vertex| vertex.uv))?,
    });
    if is_skinned {
        attributes["JOINTS_0"] = file.joints(all().map(|vertex| vertex.joints)).into();
        attributes["WEIGHTS_0"] = file.attribute(all().map(|vertex| vertex.weights))?.into();
    }
    let mut primitive = json!({"attributes": attributes, "indices": file.corners(&part.corners)});
    if let Some(material) = part.material {
        primitive["material"] = material.into();
    }
    Ok(primitive)
}

fn tracks(model: &Model, take: &SampledTake) -> Vec<Track> {
    let mut tracks = Vec::new();
    for (node, frames) in &take.nodes {
        let mut track =
            Track::new(*node, frames.len(), model.nodes[*node].rest.pos, MIN_SLIDE_BONES);
        frames.iter().for_each(|&local| track.push(local));
        tracks.push(track);
    }
    tracks
}
