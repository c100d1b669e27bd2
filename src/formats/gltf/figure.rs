//! A skeleton as a GLB, with a plain mesh of bones so that any viewer shows it.

use glam::{DMat4, DVec3};
use rotfeat_core::base::Result;
use rotfeat_core::clip::{Skeleton, Transform};
use rotfeat_core::kinematics::{extent, rest_pose, standing_height, world_pose};
use serde_json::json;

use super::glb::Glb;
use super::track::Track;
use crate::export::Animation;

/// A bone is widest at this share of its length. It is `WIDTH` of that wide, and at most `WIDEST`
/// of the skeleton's size.
const WAIST: f64 = 0.2;
const WIDTH: f64 = 0.14;
const WIDEST: f64 = 0.025;
/// A joint slides if it moves by more than this share of its bone.
const MIN_SLIDE_BONES: f64 = 1e-6;

pub(super) struct Figure {
    pub file: Glb,
    rest: Vec<Transform>,
}

/// Each joint relative to its parent, with the lowest point on the floor.
fn standing(body: &Skeleton) -> Vec<Transform> {
    let mut rest = rest_pose(body);
    rest[0].pos = DVec3::Y * standing_height(body);
    rest
}

pub(super) fn tracks(animation: &Animation) -> Result<Vec<Track>> {
    let rest = standing(&animation.body);
    let track = |node: usize| Track::new(node, animation.frames(), rest[node].pos, MIN_SLIDE_BONES);
    let mut tracks = Vec::from_iter((0..rest.len()).map(track));
    tracks[0].keep_translations();
    animation.for_each_pose(&mut |pose| {
        tracks.iter_mut().zip(pose).for_each(|(track, &local)| track.push(local))
    })?;
    Ok(tracks)
}

impl Figure {
    pub(super) fn new(body: &Skeleton, has_root_bone: bool) -> Result<Self> {
        let (mut file, rest) =
            (Glb::new(json!({"asset": {"version": "2.0"}, "scene": 0})), standing(body));
        let mut children: Vec<Vec<usize>> =
            (0..body.len()).map(|node| body.children(node).collect()).collect();
        for (node, Transform { rot, pos }) in body.nodes().iter().zip(&rest) {
            file.push(
                "nodes",
                json!({"name": node.name, "translation": pos, "rotation": rot.normalize()}),
            );
        }
        for (node, end) in body.end_sites() {
            let name = format!("{}_end", body[node].name);
            children[node].push(file.push("nodes", json!({"name": name, "translation": end})));
        }
        file.set_children(children);
        add_skin(&mut file, body, &world_pose(body, rest.clone()), usize::from(has_root_bone))?;
        let figure = file.push("nodes", json!({"name": "figure", "mesh": 0, "skin": 0}));
        file.push("scenes", json!({"nodes": [0, figure]}));
        Ok(Self { file, rest })
    }

    /// The tracks may be of a body with other bone lengths.
    pub(super) fn animate(&mut self, name: &str, tracks: Vec<Track>, fps: f64) -> Result<()> {
        let at_rest = |track: Track| {
            let rest = self.rest[track.node].pos;
            track.for_rest(rest)
        };
        self.file.animate(name, Vec::from_iter(tracks.into_iter().map(at_rest)), fps)
    }
}

/// Bones are drawn from the node `hips` down.
fn add_skin(glb: &mut Glb, body: &Skeleton, world: &[Transform], hips: usize) -> Result<()> {
    let size = extent(body);
    let joints =
        (hips + 1..body.len()).map(|node| (body[node].parent.unwrap_or(0), node, world[node].pos));
    let ends = body.end_sites().map(|(node, end)| (node, node, world[node].point(end)));
    // The root has a small one of its own, so that there is always something to see.
    let bones =
        joints.chain(ends).chain([(hips, hips, world[hips].pos + DVec3::Y * WIDEST * size)]);
    let corners: Vec<(usize, DVec3)> = bones
        .flat_map(|(near, far, tip)| octahedron((near, world[near].pos), (far, tip), size))
        .collect();

    let positions = glb.attribute(corners.iter().map(|(_, place)| place.as_vec3().to_array()))?;
    let weights = glb.attribute(corners.iter().map(|_| [1.0, 0.0, 0.0, 0.0]))?;
    let owners = glb.joints(corners.iter().map(|&(joint, _)| [joint as u16, 0, 0, 0]));
    let attributes = json!({"POSITION": positions, "JOINTS_0": owners, "WEIGHTS_0": weights});
    glb.push(
        "meshes",
        json!({"name": "bones", "primitives": [{"attributes": attributes, "material": 0}]}),
    );
    glb.push("materials", json!({"pbrMetallicRoughness": {"baseColorFactor": [0.85, 0.45, 0.15, 1.0], "metallicFactor": 0.0}}));

    let unbind = |joint: &Transform| {
        let Transform { rot, pos } = joint.inverse();
        DMat4::from_rotation_translation(rot.normalize(), pos).to_cols_array()
    };
    let matrices = glb.floats(world.iter().flat_map(unbind), 16)?;
    glb.push("skins", json!({"joints": Vec::from_iter(0..body.len()), "skeleton": 0, "inverseBindMatrices": matrices}));
    Ok(())
}

/// The corners of its triangles, each after the joint that carries it; none if it has no length.
fn octahedron(near: (usize, DVec3), far: (usize, DVec3), size: f64) -> Vec<(usize, DVec3)> {
    let bone = far.1 - near.1;
    if bone.length() < 1e-4 * size {
        return Vec::new();
    }
    let (across, along) = (bone.normalize().any_orthonormal_vector(), bone.normalize());
    let ring = [across, along.cross(across), -across, across.cross(along)].map(|out| {
        (near.0, near.1 + bone * WAIST + out * (WIDTH * bone.length()).min(WIDEST * size))
    });
    (0..4)
        .flat_map(|side| {
            [near, ring[(side + 1) % 4], ring[side], far, ring[side], ring[(side + 1) % 4]]
        })
        .collect()
}
