//! Where a document's meshes are, and the pose in which they were bound.
//!
//! A mesh's box is in the JSON, so no vertex is read, and a compressed mesh serves as well as any.

use glam::{DAffine3, DVec3, Mat4};
use rotfeat_core::clip::Bounds;
use serde_json::Value;

use super::accessor::{Data, stated_bounds};
use super::json::{index, items};
use crate::scene::{Binding, Scene, bounds_of};

/// A skin whose matrices cannot be read has no binding, which costs the animations nothing.
pub(super) fn bind(data: &Data, scene: &mut Scene) {
    let json = &data.document.json;
    let mut bindings = Vec::from_iter(scene.skins.iter().enumerate().map(|(skin, joints)| {
        let matrices = index(&json["skins"][skin]["inverseBindMatrices"])
            .and_then(|accessor| data.numbers(accessor, 16).ok())
            .unwrap_or_default();
        let bones = matrices
            .chunks_exact(16)
            .map(|matrix| DAffine3::from_mat4(Mat4::from_cols_slice(matrix).as_dmat4()).inverse());
        Binding { bones: joints.iter().copied().zip(bones).collect(), mesh: None }
    }));
    for (place, node) in items(&json["nodes"]).iter().enumerate() {
        let Some(mesh) = index(&node["mesh"]).and_then(|mesh| box_of(data, &json["meshes"][mesh]))
        else {
            continue;
        };
        match index(&node["skin"]).and_then(|skin| bindings.get_mut(skin)) {
            Some(skin) => skin.mesh = bounds_of(skin.mesh.into_iter().flatten().chain(mesh)),
            None => scene.nodes[place].mesh = Some(mesh),
        }
    }
    bindings.sort_by_key(|binding| std::cmp::Reverse(binding.bones.len()));
    scene.bindings = bindings;
}

fn box_of(data: &Data, mesh: &Value) -> Option<Bounds> {
    let corners = |primitive: &Value| -> Option<[DVec3; 2]> {
        let accessor = index(&primitive["attributes"]["POSITION"])?;
        stated_bounds(&data.document.item("accessors", accessor).ok()?)
    };
    bounds_of(items(&mesh["primitives"]).iter().filter_map(corners).flatten())
}
