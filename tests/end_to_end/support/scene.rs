//! A glTF character that is made from a [`Plain`] clip, without any of rotfeat's code.

use base64::Engine;
use glam::{DMat4, DQuat, DVec3};
use serde_json::{Value, json};

use super::Plain;

pub struct Scene {
    pub json: Value,
    bytes: Vec<u8>,
}

/// One frame, in which every rotation is zero and the lowest joint or End Site is at this height.
pub fn t_pose_of(clip: &Plain, lowest: f64) -> Plain {
    let zero = clip.with_rows([0]).changed(|_, pose| {
        pose[0].0 = DVec3::ZERO;
        pose.iter_mut().for_each(|joint| joint.1 = DQuat::IDENTITY);
    });
    zero.moved(DQuat::IDENTITY, DVec3::Y * (lowest - zero.lowest(0)))
}

impl Scene {
    /// The nodes are saved in the first frame of `pose`. End Sites become empty nodes.
    pub fn saved_in(pose: &Plain) -> Self {
        let (mut nodes, mut tips) = (Vec::new(), Vec::new());
        for (index, (node, (place, turn))) in pose.nodes.iter().zip(pose.local(0)).enumerate() {
            let mut children = Vec::from_iter(pose.children(index));
            if let Some(tip) = node.end_site {
                children.push(pose.nodes.len() + tips.len());
                tips.push(json!({"name": format!("{}_end", node.name), "translation": tip}));
            }
            nodes.push(
                json!({"name": node.name, "translation": place, "rotation": turn, "children": children}),
            );
        }
        nodes.extend(tips);
        let json = json!({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": nodes});
        Self { json, bytes: Vec::new() }
    }

    pub fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.json.as_object_mut().unwrap().entry(list).or_insert(json!([]));
        list.as_array_mut().unwrap().push(item);
        list.as_array().unwrap().len() - 1
    }

    fn accessor(&mut self, kind: &str, rows: Vec<Vec<f64>>) -> usize {
        let start = self.bytes.len();
        self.bytes.extend(rows.iter().flatten().flat_map(|&value| (value as f32).to_le_bytes()));
        let view =
            json!({"buffer": 0, "byteOffset": start, "byteLength": self.bytes.len() - start});
        let view = self.push("bufferViews", view);
        let accessor =
            json!({"bufferView": view, "componentType": 5126, "count": rows.len(), "type": kind});
        self.push("accessors", accessor)
    }

    /// With a mesh that was bound in the first frame of `pose`, and reaches down to `sole`. As
    /// exporters leave it, the mesh is in a space of its own, with Z up and in other units.
    pub fn bound_in(mut self, pose: &Plain, sole: f64) -> Self {
        let to_mesh = DMat4::from_scale(DVec3::splat(0.01))
            * DMat4::from_rotation_x(std::f64::consts::FRAC_PI_2);
        let inverse = |(place, turn)| {
            (to_mesh * DMat4::from_rotation_translation(turn, place))
                .inverse()
                .to_cols_array()
                .into()
        };
        let matrices = self.accessor("MAT4", pose.world(0).into_iter().map(inverse).collect());
        let joints = Vec::from_iter(0..pose.nodes.len());
        let skin = self.push("skins", json!({"joints": joints, "inverseBindMatrices": matrices}));
        let size = pose.size(0);
        let [a, b] = [DVec3::new(-size, sole, -size), DVec3::new(size, sole + size, size)]
            .map(|corner| to_mesh.transform_point3(corner));
        let points = self.accessor("VEC3", [a, b, a].map(|point| point.to_array().into()).into());
        self.json["accessors"][points]["min"] = json!(a.min(b));
        self.json["accessors"][points]["max"] = json!(a.max(b));
        let mesh =
            self.push("meshes", json!({"primitives": [{"attributes": {"POSITION": points}}]}));
        self.push("nodes", json!({"name": "skin", "mesh": mesh, "skin": skin}));
        self
    }

    /// Makes a joint's inverse bind matrix the identity. The matrices are the first accessor.
    pub fn unbind(&mut self, joint: usize) {
        let identity = glam::Mat4::IDENTITY.to_cols_array().map(f32::to_le_bytes);
        self.bytes[64 * joint..][..64].copy_from_slice(identity.as_flattened());
    }

    /// With every joint keyed in every frame of `clip`.
    pub fn playing(self, clip: &Plain) -> Self {
        self.playing_at(clip, &|time| time)
    }

    /// The same, with each frame's time as `stored` makes it.
    pub fn playing_at(mut self, clip: &Plain, stored: &dyn Fn(f64) -> f64) -> Self {
        let poses = Vec::from_iter((0..clip.rows.len()).map(|frame| clip.local(frame)));
        let times = (0..poses.len()).map(|frame| vec![stored(frame as f64 * clip.frame_time)]);
        let input = self.accessor("SCALAR", times.collect());
        let (mut samplers, mut channels) = (Vec::new(), Vec::new());
        for node in 0..clip.nodes.len() {
            let places = poses.iter().map(|pose| pose[node].0.to_array().into()).collect();
            let turns = poses.iter().map(|pose| pose[node].1.to_array().into()).collect();
            for (path, kind, rows) in [("translation", "VEC3", places), ("rotation", "VEC4", turns)]
            {
                channels.push(
                    json!({"sampler": samplers.len(), "target": {"node": node, "path": path}}),
                );
                samplers.push(json!({"input": input, "output": self.accessor(kind, rows)}));
            }
        }
        self.push("animations", json!({"samplers": samplers, "channels": channels}));
        self
    }

    pub fn to_text(&self) -> String {
        let data = base64::prelude::BASE64_STANDARD.encode(&self.bytes);
        let mut json = self.json.clone();
        json["buffers"] = json!([{
            "byteLength": self.bytes.len(),
            "uri": format!("data:application/octet-stream;base64,{data}"),
        }]);
        json.to_string()
    }
}
