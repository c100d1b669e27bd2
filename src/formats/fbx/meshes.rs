//! A file's meshes as triangles, with their skins.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};

use super::materials::colour_texture;
use super::scene::{affine, place, vector};
use crate::scene::model::{Mesh, MeshPart, Vertex};
use crate::scene::{Content, Placed, Scene};

/// What engines take on one vertex.
const MAX_WEIGHTS: usize = 4;

/// From the world to a node that has lost its scale.
fn into_rigid(node: &Placed) -> DAffine3 {
    DAffine3::from_rotation_translation(node.rigid.rot.normalize(), node.rigid.pos).inverse()
}

/// `None` if the node shows no triangle. `rest` has the scene's nodes as they were saved.
pub(super) fn mesh_of(
    node: &ufbx::Ref<ufbx::Node>,
    scene: &Scene,
    rest: &[Placed],
) -> Option<Mesh> {
    let mesh = node.mesh.as_ref().filter(|_| node.visible)?;
    let to_world = rest[place(node)].affine() * affine(&node.geometry_to_node);
    let skin =
        mesh.skin_deformers.iter().next().and_then(|skin| Skin::of(skin, to_world, scene, rest));
    let transform =
        if skin.is_some() { to_world } else { into_rigid(&rest[place(node)]) * to_world };
    let surface = Surface { mesh, skin: skin.as_ref(), transform };
    let part = |part: &ufbx::MeshPart| {
        surface.part(part, node.materials.get(part.index as usize).map(|own| &**own))
    };
    let parts = Vec::from_iter(mesh.material_parts.iter().filter_map(part));
    let skin = skin.map(|skin| skin.joints).unwrap_or_default();
    (!parts.is_empty() && transform.inverse().is_finite()).then(|| Mesh {
        node: place(node),
        parts,
        skin,
    })
}

struct Skin<'a> {
    deformer: &'a ufbx::SkinDeformer,
    joints: Vec<(usize, DAffine3)>,
    joint_of_cluster: Vec<u16>,
}

impl<'a> Skin<'a> {
    /// Its joints are all the scene's bones, as importers make a bone of nothing else.
    fn of(
        deformer: &'a ufbx::SkinDeformer,
        to_world: DAffine3,
        scene: &Scene,
        rest: &[Placed],
    ) -> Option<Self> {
        let bones = scene.order.iter().filter(|&&node| scene.nodes[node].content == Content::Bone);
        let mut joints = Vec::from_iter(bones.map(|&bone| (bone, into_rigid(&rest[bone]))));
        let mut joint_of_cluster = Vec::new();
        for cluster in &deformer.clusters {
            let bone = place(cluster.bone_node.as_ref()?);
            let joint = joints.iter().position(|(node, _)| *node == bone)?;
            let bound =
                rest[bone].affine() * affine(&cluster.geometry_to_bone) * to_world.inverse();
            joints[joint].1 = into_rigid(&rest[bone]) * bound;
            joint_of_cluster.push(joint.try_into().ok()?);
        }
        (!joint_of_cluster.is_empty()).then_some(Self { deformer, joints, joint_of_cluster })
    }

    /// The largest weights. A vertex that has none goes with the first bone.
    fn weights(&self, vertex: usize) -> ([u16; MAX_WEIGHTS], [f32; MAX_WEIGHTS]) {
        let own = self.deformer.vertices.get(vertex).and_then(|own| {
            self.deformer.weights.get(own.weight_begin as usize..)?.get(..own.num_weights as usize)
        });
        let mut found: Vec<(u16, f64)> = Vec::new();
        for weight in own
            .into_iter()
            .flatten()
            .filter(|weight| (weight.weight as f32).is_normal() && weight.weight > 0.0)
        {
            let joint = self.joint_of_cluster[weight.cluster_index as usize];
            match found.iter_mut().find(|(other, _)| *other == joint) {
                Some((_, sum)) => *sum += weight.weight,
                None => found.push((joint, weight.weight)),
            }
        }
        found.sort_by(|a, b| b.1.total_cmp(&a.1));
        found.truncate(MAX_WEIGHTS);
        if found.is_empty() {
            found.push((self.joint_of_cluster[0], 1.0));
        }
        let total: f64 = found.iter().map(|(_, weight)| weight).sum();
        found.resize(MAX_WEIGHTS, (0, 0.0));
        (
            std::array::from_fn(|at| found[at].0),
            std::array::from_fn(|at| (found[at].1 / total) as f32),
        )
    }
}

/// A mesh, and where its vertices go.
struct Surface<'a> {
    mesh: &'a ufbx::Mesh,
    skin: Option<&'a Skin<'a>>,
    transform: DAffine3,
}

impl Surface<'_> {
    fn part(&self, part: &ufbx::MeshPart, material: Option<&ufbx::Material>) -> Option<MeshPart> {
        let (mesh, texture) = (self.mesh, material.and_then(colour_texture));
        let named = texture
            .and_then(|texture| mesh.uv_sets.iter().find(|set| *set.name == *texture.uv_set));
        let uvs = named.map_or(&mesh.vertex_uv, |set| &set.vertex_uv);
        let to_texture =
            texture.map_or(DAffine3::IDENTITY, |texture| affine(&texture.texture_to_uv));
        let (mut vertices, mut corners, mut known, mut triangles) =
            (Vec::new(), Vec::new(), HashMap::new(), Vec::new());
        for &face in &part.face_indices {
            let count = ufbx::triangulate_face_vec(&mut triangles, mesh, mesh.faces[face as usize]);
            let triangles = &mut triangles[..3 * count as usize];
            if self.transform.matrix3.determinant() < 0.0 {
                triangles.reverse();
            }
            for corner in triangles.iter().map(|&corner| corner as usize) {
                let uv = if uvs.exists {
                    DVec3::new(uvs[corner].x, uvs[corner].y, 0.0)
                } else {
                    DVec3::ZERO
                };
                let vertex = self.vertex(corner, to_texture.transform_point3(uv));
                let key = (
                    mesh.vertex_indices[corner],
                    vertex.normal.map(f32::to_bits),
                    vertex.uv.map(f32::to_bits),
                );
                corners.push(*known.entry(key).or_insert_with(|| {
                    vertices.push(vertex);
                    vertices.len() as u32 - 1
                }));
            }
        }
        let material = material.map(|material| material.element.typed_id as usize);
        (!corners.is_empty()).then_some(MeshPart {
            material,
            has_uv: uvs.exists,
            vertices,
            corners,
        })
    }

    fn vertex(&self, corner: usize, uv: DVec3) -> Vertex {
        let (mesh, index) = (self.mesh, self.mesh.vertex_indices[corner] as usize);
        let normal =
            if mesh.vertex_normal.exists { vector(mesh.vertex_normal[corner]) } else { DVec3::Y };
        let normal = (self.transform.matrix3.inverse().transpose() * normal).normalize_or(DVec3::Y);
        let (joints, weights) = self.skin.map(|skin| skin.weights(index)).unwrap_or_default();
        Vertex {
            position: self
                .transform
                .transform_point3(vector(mesh.vertex_position[corner]))
                .as_vec3()
                .into(),
            normal: normal.as_vec3().into(),
            uv: [uv.x, 1.0 - uv.y].map(|part| if part.is_finite() { part as f32 } else { 0.0 }),
            joints,
            weights,
        }
    }
}
