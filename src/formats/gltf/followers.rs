//! Bones outside a character's body that have to move with it.

use rotfeat_core::clip::Transform;
use rotfeat_core::rig::Part;

use crate::scene::{Content, Scene};

/// A bone is at a joint if it is nearer than this share of the body's size.
const MAX_GAP_SIZES: f64 = 1e-3;

/// A node that keeps its place relative to one of the body's joints.
#[derive(Clone, Copy)]
pub(super) struct Follower {
    pub node: usize,
    pub joint: usize,
    pub offset: Transform,
}

/// The bones that stand in for a hand or a foot, as an engine's IK targets do, and the copies of
/// the body's joints in a second armature. `body` has the node of each joint.
pub(super) fn find(scene: &Scene, body: &[usize]) -> Vec<Follower> {
    let rest = scene.at_rest();
    let gap = |a: usize, b: usize| rest[a].rigid.pos.distance(rest[b].rigid.pos);
    let size = body.iter().map(|&node| gap(node, body[0])).fold(0.0, f64::max);
    let mut is_outside = vec![true; scene.nodes.len()];
    body.iter().copied().chain(scene.lineage(body[0])).for_each(|node| is_outside[node] = false);
    let follower = |node: usize| {
        let name = |node: usize| &scene.nodes[node].name;
        let here =
            || (0..body.len()).filter(|&joint| gap(node, body[joint]) < MAX_GAP_SIZES * size);
        let namesake = here().find(|&joint| name(body[joint]) == name(node));
        let is_end = |&joint: &usize| Part::named(name(body[joint])) == Some(Part::HandOrFoot);
        let joint = namesake.or_else(|| here().find(is_end))?;
        Some(Follower { node, joint, offset: rest[body[joint]].rigid.inverse() * rest[node].rigid })
    };
    let is_free_bone =
        |&node: &usize| is_outside[node] && scene.nodes[node].content == Content::Bone;
    (0..scene.nodes.len()).filter(is_free_bone).filter_map(follower).collect()
}
