//! A small skinned character, with a large head and short legs, as a GLB. Lengths are metres.

use std::f32::consts::{PI, TAU};

use glam::{Mat4, Quat, Vec3, vec3};
use serde_json::{Value, json};

/// A limb's vertices around it, and its rings on each rounded end.
const AROUND: u16 = 8;
const END_RINGS: u16 = 3;
/// The share of a limb's upper end that follows the parent, so that the skin bends at the joint.
const PARENT_WEIGHT: f32 = 0.3;

// In linear light.
const SKIN: Vec3 = vec3(0.85, 0.62, 0.4);
const SHIRT: Vec3 = vec3(0.0, 0.2, 0.5);
const DARK: Vec3 = vec3(0.04, 0.04, 0.06);
const SHOE: Vec3 = vec3(0.7, 0.15, 0.0);

/// A joint's name, and the way to the next one, with the radius and colour of the limb between.
type Bone = (&'static str, Vec3, f32, Vec3);

const HIPS: Vec3 = vec3(0.0, 0.56, 0.0);
const TRUNK: [Bone; 5] = [
    ("Hips", vec3(0.0, 0.08, 0.0), 0.11, DARK),
    ("Spine", vec3(0.0, 0.12, 0.0), 0.115, SHIRT),
    ("Chest", vec3(0.0, 0.14, 0.0), 0.115, SHIRT),
    ("Neck", vec3(0.0, 0.06, 0.0), 0.04, SKIN),
    ("Head", vec3(0.0, 0.26, 0.0), 0.13, SKIN),
];
/// From the chest, and from the hips.
const SHOULDER: Vec3 = vec3(0.14, 0.09, 0.0);
const HIP: Vec3 = vec3(0.065, -0.03, 0.0);
const ARM: [Bone; 3] = [
    ("Arm", vec3(0.2, 0.0, 0.0), 0.042, SHIRT),
    ("ForeArm", vec3(0.19, 0.0, 0.0), 0.035, SKIN),
    ("Hand", vec3(0.06, 0.0, 0.0), 0.04, SKIN),
];
const LEG: [Bone; 4] = [
    ("UpLeg", vec3(0.0, -0.235, 0.0), 0.055, DARK),
    ("Leg", vec3(0.0, -0.235, 0.0), 0.045, DARK),
    ("Foot", vec3(0.0, -0.03, 0.08), 0.042, SHOE),
    ("Toe", vec3(0.0, 0.0, 0.03), 0.03, SHOE),
];

#[derive(Default)]
struct Character {
    /// Each one's name, parent, and place in the T-pose.
    joints: Vec<(String, Option<usize>, Vec3)>,
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    colours: Vec<Vec3>,
    bound_to: Vec<[u8; 4]>,
    weights: Vec<[f32; 4]>,
    triangles: Vec<u16>,
}

impl Character {
    fn new() -> Self {
        let mut character = Self::default();
        character.chain("", 1.0, None, HIPS, &TRUNK);
        let (chest, head) = (2, 4);
        for (prefix, side) in [("Left", 1.0), ("Right", -1.0)] {
            character.chain(prefix, side, Some(chest), SHOULDER, &ARM);
            character.chain(prefix, side, Some(0), HIP, &LEG);
            let eye = character.joints[head].2 + vec3(0.05 * side, 0.14, 0.112);
            character.limb(head, [eye, eye + 0.015 * Vec3::Y], 0.018, DARK);
        }
        character
    }

    fn chain(&mut self, prefix: &str, side: f32, from: Option<usize>, start: Vec3, bones: &[Bone]) {
        let sided = |vector: Vec3| vector * vec3(side, 1.0, 1.0);
        let mut place = from.map_or(Vec3::ZERO, |parent| self.joints[parent].2) + sided(start);
        let mut parent = from;
        for &(name, bone, radius, colour) in bones {
            let (joint, end) = (self.joints.len(), place + sided(bone));
            self.joints.push((format!("{prefix}{name}"), parent, place));
            // The head is a ball, and the chest must not swallow the neck.
            let [below, above] = match name {
                "Head" => [0.9 * radius, radius],
                "Chest" => [0.0, 0.8 * radius],
                _ => [0.0; 2],
            };
            self.limb(joint, [place + below * Vec3::Y, end - above * Vec3::Y], radius, colour);
            (parent, place) = (Some(joint), end);
        }
    }

    /// A capsule around the line between `ends`.
    fn limb(&mut self, joint: usize, ends: [Vec3; 2], radius: f32, colour: Vec3) {
        let along = Quat::from_rotation_arc(Vec3::Y, (ends[1] - ends[0]).normalize());
        let (_, parent, pivot) = self.joints[joint];
        let first = self.positions.len() as u16;
        for ring in 0..2 * (END_RINGS + 1) {
            let end = ring / (END_RINGS + 1);
            let (centre, step) = (ends[usize::from(end)], f32::from(ring - end));
            let (sin, cos) = (PI * step / f32::from(2 * END_RINGS)).sin_cos();
            let bends = parent.filter(|_| centre == pivot);
            let shared = if bends.is_some() { PARENT_WEIGHT } else { 0.0 };
            for place in 0..AROUND {
                let (z, x) = (TAU * f32::from(place) / f32::from(AROUND)).sin_cos();
                let normal = along * vec3(x * sin, -cos, z * sin);
                self.positions.push(centre + radius * normal);
                self.normals.push(normal);
                self.colours.push(colour);
                self.bound_to.push([joint as u8, bends.unwrap_or(0) as u8, 0, 0]);
                self.weights.push([1.0 - shared, shared, 0.0, 0.0]);
                if ring > 0 {
                    let [a, b] = [place, (place + 1) % AROUND].map(|at| first + ring * AROUND + at);
                    self.triangles.extend([a - AROUND, a, b, a - AROUND, b, b - AROUND]);
                }
            }
        }
    }

    /// The joints, and then the mesh.
    fn nodes(&self) -> Vec<Value> {
        let node = |(joint, (name, parent, place)): (usize, &(String, Option<usize>, Vec3))| {
            let offset = *place - parent.map_or(Vec3::ZERO, |parent| self.joints[parent].2);
            let short = offset.to_array().map(|part| (f64::from(part) * 1e4).round() / 1e4);
            let mut node = json!({"name": name, "translation": short});
            let children = (0..self.joints.len()).filter(|&own| self.joints[own].1 == Some(joint));
            if let children @ [_, ..] = &Vec::from_iter(children)[..] {
                node["children"] = json!(children);
            }
            node
        };
        let mesh = json!({"name": "Mannequin", "mesh": 0, "skin": 0});
        self.joints.iter().enumerate().map(node).chain([mesh]).collect()
    }
}

/// glTF's numbers for the types of components, and for what a buffer view holds.
const BYTE: u32 = 5121;
const SHORT: u32 = 5123;
const FLOAT: u32 = 5126;
const VERTICES: u32 = 34962;
const INDICES: u32 = 34963;

#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Buffer {
    /// Gives the accessor's number.
    fn add<T: bytemuck::Pod>(&mut self, items: &[T], shape: &str, component: u32) -> usize {
        let (number, bytes) = (self.views.len(), bytemuck::cast_slice::<T, u8>(items));
        let mut view =
            json!({"buffer": 0, "byteOffset": self.bytes.len(), "byteLength": bytes.len()});
        match shape {
            "MAT4" => {}
            "SCALAR" => view["target"] = INDICES.into(),
            _ => view["target"] = VERTICES.into(),
        }
        self.views.push(view);
        self.accessors.push(
            json!({"bufferView": number, "componentType": component, "count": items.len(), "type": shape}),
        );
        self.bytes.extend(bytes);
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        number
    }
}

pub fn to_glb() -> Vec<u8> {
    let (character, mut buffer) = (Character::new(), Buffer::default());
    let Character { joints, positions, .. } = &character;
    let attributes = json!({
        "POSITION": buffer.add(positions, "VEC3", FLOAT),
        "NORMAL": buffer.add(&character.normals, "VEC3", FLOAT),
        "COLOR_0": buffer.add(&character.colours, "VEC3", FLOAT),
        "JOINTS_0": buffer.add(&character.bound_to, "VEC4", BYTE),
        "WEIGHTS_0": buffer.add(&character.weights, "VEC4", FLOAT),
    });
    buffer.accessors[0]["min"] = json!(positions.iter().copied().reduce(Vec3::min));
    buffer.accessors[0]["max"] = json!(positions.iter().copied().reduce(Vec3::max));
    let indices = buffer.add(&character.triangles, "SCALAR", SHORT);
    let unbound = joints.iter().map(|(.., place)| Mat4::from_translation(-*place).to_cols_array());
    let unbound = buffer.add(&Vec::from_iter(unbound), "MAT4", FLOAT);
    let document = json!({
        "asset": {"version": "2.0", "generator": "the generator of rotfeat's assets"},
        "scene": 0,
        "scenes": [{"nodes": [0, joints.len()]}],
        "nodes": character.nodes(),
        "meshes": [{"primitives": [{"attributes": attributes, "indices": indices, "material": 0}]}],
        "materials": [{"pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.8}}],
        "skins": [{"joints": Vec::from_iter(0..joints.len()), "inverseBindMatrices": unbound}],
        "accessors": buffer.accessors,
        "bufferViews": buffer.views,
        "buffers": [{"byteLength": buffer.bytes.len()}],
    });
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let word = |number: usize| (number as u32).to_le_bytes();
    let chunk = |kind: &[u8], bytes: &[u8]| [&word(bytes.len()), kind, bytes].concat();
    let chunks = [chunk(b"JSON", &text), chunk(b"BIN\0", &buffer.bytes)].concat();
    [b"glTF", &word(2)[..], &word(12 + chunks.len()), &chunks].concat()
}
