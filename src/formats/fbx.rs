//! FBX, binary or text. ufbx parses it and evaluates its curves, layers, pivots and pre-rotations.

use std::collections::BTreeSet;
use std::path::Path;

use glam::{DAffine3, DQuat, DVec3};
use rotfeat_core::base::{Error, Result, hash, round_to};
use rotfeat_core::clip::limits;
use ufbx::{AnimCurve, AnimStack, ErrorType, InheritMode};

use super::file::read_bytes;
use super::options::OpenOptions;
use super::scene::{
    Binding, Content, Sampler, ScaleRule, Scene, SceneNode, Take, Timing, Trs, bounds_of,
    to_source, whole_rate,
};
use super::source::Source;

/// What ufbx may allocate: this much, and `GROWTH` times the file, whose arrays are compressed.
const LEAST_MEMORY: usize = 256 << 20;
const GROWTH: usize = 200;

pub(super) fn open(path: &Path, options: &OpenOptions) -> Result<Source> {
    let bytes = read_bytes(path)?;
    let file = load(&bytes, options.as_character)?;
    let take = |stack: &ufbx::Ref<AnimStack>| Take {
        name: Some(stack.element.name.to_string()).filter(|name| !name.is_empty()),
        nodes: keyed_nodes(stack),
    };
    let takes = file.anim_stacks.iter().map(take).collect();
    to_source(
        hash::hex_digest(&bytes),
        to_scene(&file)?,
        takes,
        options,
        move |take, sample: Sampler| {
            let stack = &file.anim_stacks[take];
            let nodes = keyed_nodes(stack);
            sample(timing(&file, stack)?, &|time, locals| {
                for &node in &nodes {
                    locals[node] =
                        trs(ufbx::evaluate_transform(&stack.anim, &file.nodes[node], time));
                }
            })
        },
    )
}

fn load(bytes: &[u8], with_meshes: bool) -> Result<ufbx::SceneRoot> {
    let allocator = || ufbx::AllocatorOpts {
        memory_limit: LEAST_MEMORY.saturating_add(bytes.len().saturating_mul(GROWTH)),
        ..Default::default()
    };
    let options = ufbx::LoadOpts {
        temp_allocator: allocator(),
        result_allocator: allocator(),
        ignore_geometry: !with_meshes,
        ignore_embedded: true,
        node_depth_limit: limits::DEPTH as u32,
        file_format: ufbx::FileFormat::Fbx,
        target_axes: ufbx::CoordinateAxes::right_handed_y_up(),
        target_unit_meters: 1.0,
        ..Default::default()
    };
    if bytes.starts_with(b"version https://git-lfs") {
        return Err(Error::new("this is a Git LFS pointer; run `git lfs pull`"));
    }
    let file = ufbx::load_memory(bytes, options).map_err(|error| match error.type_ {
        ErrorType::NodeDepthLimit => limits::exceeded("the depth of the hierarchy", limits::DEPTH),
        ErrorType::TruncatedFile | ErrorType::EmptyFile => {
            Error::new("it is cut off; copy or export it again")
        }
        _ => Error::new(format!(
            "it is damaged, cut off, or no FBX file ({}); export it again",
            error.description
        )),
    })?;
    // ufbx lets text end early, and would give the curves so far.
    let count = |brace: u8| {
        bytes
            .split(|&byte| byte == b'\n')
            .filter(|line| line.trim_ascii_end().ends_with(&[brace]))
            .count()
    };
    if file.metadata.ascii && count(b'{') > count(b'}') {
        Err(Error::new("it is cut off; copy or export it again"))
    } else {
        Ok(file)
    }
}

fn vector(ufbx::Vec3 { x, y, z }: ufbx::Vec3) -> DVec3 {
    DVec3::new(x, y, z)
}

fn trs(ufbx::Transform { translation, rotation, scale }: ufbx::Transform) -> Trs {
    let ufbx::Quat { x, y, z, w } = rotation;
    Trs { pos: vector(translation), rot: DQuat::from_xyzw(x, y, z, w), scale: vector(scale) }
}

fn affine(matrix: &ufbx::Matrix) -> DAffine3 {
    let &ufbx::Matrix { m00, m10, m20, m01, m11, m21, m02, m12, m22, m03, m13, m23 } = matrix;
    DAffine3::from_cols_array(&[m00, m10, m20, m01, m11, m21, m02, m12, m22, m03, m13, m23])
}

fn place(node: &ufbx::Ref<ufbx::Node>) -> usize {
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

fn to_scene(file: &ufbx::Scene) -> Result<Scene> {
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

/// Each curve that has keys and bears on a node's transform, after that node.
fn curves(stack: &AnimStack) -> impl Iterator<Item = (usize, &AnimCurve)> {
    let moves_node = |property: &&ufbx::AnimProp| {
        let parts = ["Translation", "Rotation", "Scaling"];
        property.element.type_ == ufbx::ElementType::Node
            && parts.iter().any(|part| property.prop_name.contains(part))
    };
    let properties =
        stack.layers.iter().flat_map(|layer| layer.anim_props.iter()).filter(moves_node);
    let all = properties.flat_map(|property| {
        property
            .anim_value
            .curves
            .iter()
            .flatten()
            .map(|curve| (property.element.typed_id as usize, &**curve))
    });
    all.filter(|(_, curve)| !curve.keyframes.is_empty())
}

fn keyed_nodes(stack: &AnimStack) -> Vec<usize> {
    BTreeSet::from_iter(curves(stack).map(|(node, _)| node)).into_iter().collect()
}

fn timing(file: &ufbx::Scene, stack: &AnimStack) -> Result<Timing> {
    let in_order = |curve: &AnimCurve| curve.keyframes.is_sorted_by_key(|key| key.time);
    if let Some((node, _)) = curves(stack).find(|(_, curve)| !in_order(curve)) {
        let name = &file.nodes[node].element.name;
        return Err(Error::new(format!(
            "the keys of {name} are out of order in time; export it again"
        )));
    }
    let times = || curves(stack).flat_map(|(_, curve)| curve.keyframes.iter().map(|key| key.time));
    let (start, end) = if stack.time_begin < stack.time_end {
        (stack.time_begin, stack.time_end)
    } else {
        (times().fold(f64::MAX, f64::min), times().fold(f64::MIN, f64::max))
    };
    let fps = file.settings.frames_per_second;
    Ok(Timing {
        start,
        end,
        fps: whole_rate(fps).unwrap_or(round_to(fps, 4)),
        keys: times().count(),
    })
}
