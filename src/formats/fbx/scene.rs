//! A file's tree of nodes, and the poses in which its meshes were bound.

use glam::{DAffine3, DQuat, DVec3};
use rotfeat_core::base::Result;
use ufbx::InheritMode;

use crate::scene::{Binding, Content, ScaleRule, Scene, SceneNode, Trs, bounds_of};

pub(super) fn vector(ufbx::Vec3 { x, y, z }: ufbx::Vec3) -> DVec3 {
    DVec3::new(x, y, z)
}

pub(super) fn trs(ufbx::Transform { translation, rotation, scale }: ufbx::Transform) -> Trs {
    let ufbx::Quat { x, y, z, w } = rotation;
    Trs { pos: vector(translation), rot: DQuat::from_xyzw(x, y, z, w), scale: vector(scale) }
}

pub(super) fn affine(matrix: &ufbx::Matrix) -> DAffine3 {
    let &ufbx::Matrix { m00, m10, m20, m01, m11, m21, m02, m12, m22, m03, m13, m23 } = matrix;
    DAffine3::from_cols_array(&[m00, m10, m20, m01, m11, m21, m02, m12, m22, m03, m13, m23])
}

pub(super) fn place(node: &ufbx::Ref<ufbx::Node>) -> usize {
    node.element.typed_id as usize
}

/// A mesh's vertices are read only for a character.
fn vertices(mesh: &ufbx::Mesh, transform: DAffine3) -> impl Iterator<Item = DVec3> {
    mesh.vertices.iter().map(move |&vertex| transform.transform_point3(vector(vertex)))
}

/// Those of the skins, the largest first, and then the bind poses, which also have the bones that
/// move no vertex.
fn bindings(file: &ufbx::Scene) -> Vec<Binding> {
    let of_skin = |skin: &ufbx::Ref<ufbx::SkinDeformer>| {
        let bone = |cluster: &ufbx::Ref<ufbx::SkinCluster>| {
            Some((place(cluster.bone_node.as_ref()?), affine(&cluster.bind_to_world)))
        };
        let is_this = |other: &ufbx::Ref<ufbx::SkinDeformer>| {
            other.element.element_id == skin.element.element_id
        };
        let mesh = file.meshes.iter().find(|mesh| mesh.skin_deformers.iter().any(is_this));
        let mesh = mesh.zip(skin.clusters.iter().next()).and_then(|(mesh, cluster)| {
            let to_world = affine(&cluster.bind_to_world) * affine(&cluster.geometry_to_bone);
            bounds_of(vertices(mesh, to_world))
        });
        Binding { bones: skin.clusters.iter().filter_map(bone).collect(), mesh }
    };
    let of_pose = |pose: &ufbx::Ref<ufbx::Pose>| {
        let bone = |bone: &ufbx::BonePose| (place(&bone.bone_node), affine(&bone.bone_to_world));
        Binding { bones: pose.bone_poses.iter().map(bone).collect(), mesh: None }
    };
    let mut bindings: Vec<Binding> = file.skin_deformers.iter().map(of_skin).collect();
    bindings.sort_by_key(|binding| std::cmp::Reverse(binding.bones.len()));
    bindings.extend(file.poses.iter().filter(|pose| pose.is_bind_pose).map(of_pose));
    bindings
}

fn content_of(node: &ufbx::Node) -> Content {
    if node.bone.is_some() {
        Content::Bone
    } else if node.mesh.is_some() {
        Content::Mesh
    } else if node.camera.is_some() || node.light.is_some() {
        Content::View
    } else {
        Content::Nothing
    }
}

pub(super) fn to_scene(file: &ufbx::Scene) -> Result<Scene> {
    let node = |node: &ufbx::Ref<ufbx::Node>| SceneNode {
        name: if node.is_root { "Scene".into() } else { node.element.name.to_string() },
        parent: node.parent.as_ref().map(place),
        content: content_of(node),
        rest: trs(node.local_transform),
        scale_rule: match node.inherit_mode {
            InheritMode::Normal => ScaleRule::Matrix,
            _ => ScaleRule::ByAxis(node.inherit_scale_node.as_ref().map(place)),
        },
        mesh: (node.mesh.as_ref().filter(|mesh| mesh.skin_deformers.is_empty()))
            .and_then(|mesh| bounds_of(vertices(mesh, affine(&node.geometry_to_node)))),
    };
    let mut nodes: Vec<SceneNode> = file.nodes.iter().map(node).collect();
    let bones = |skin: &ufbx::Ref<ufbx::SkinDeformer>| {
        skin.clusters.iter().filter_map(|cluster| cluster.bone_node.as_ref().map(place)).collect()
    };
    let skins: Vec<Vec<usize>> = file.skin_deformers.iter().map(bones).collect();
    skins.iter().flatten().for_each(|&bone| nodes[bone].content = Content::Bone);
    Ok(Scene { bindings: bindings(file), ..Scene::new(nodes, skins)? })
}
