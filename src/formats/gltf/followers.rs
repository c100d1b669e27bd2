//! Bones outside a character's body that have to move with it.

use glam::DVec3;
use rotfeat_core::clip::Transform;
use rotfeat_core::rig::{Part, best_by};

use crate::scene::{Content, Scene};

/// A bone is at a joint if it is nearer than this share of the body's size.
const MAX_GAP_SIZES: f64 = 1e-3;
/// One that is further than this from every joint is not the body's.
const MAX_STRAY_SIZES: f64 = 0.2;

/// A node that keeps its place relative to one of the body's joints.
#[derive(Clone, Copy)]
pub(super) struct Follower {
    pub node: usize,
    pub joint: usize,
    pub offset: Transform,
}

/// The bones that stand in for a hand or a foot, as an engine's IK targets do; the copies of the
/// body's joints in a second armature; and any other bones that are named as parts of a body, whose
/// skin would otherwise stay behind. `body` has the node of each joint.
pub(super) fn find(scene: &Scene, body: &[usize]) -> Vec<Follower> {
    let rest = scene.at_rest();
    let saved = Vec::from_iter(rest.iter().map(|node| Some(node.rigid)));
    let (bound, name) = (scene.as_bound(&rest), |node: usize| &scene.nodes[node].name);
    let [saved, bound] = [saved, bound].map(|nodes| Pose::of(nodes, body));
    let mut is_outside = vec![true; scene.nodes.len()];
    body.iter().copied().chain(scene.lineage(body[0])).for_each(|node| is_outside[node] = false);
    let follower = |node: usize| {
        let stand_in = |pose: &Pose| {
            let here = || {
                (0..body.len())
                    .filter(|&joint| pose.gap(node, body[joint]) < MAX_GAP_SIZES * pose.size)
            };
            let is_end = |&joint: &usize| Part::named(name(body[joint])) == Some(Part::HandOrFoot);
            let joint = here()
                .find(|&joint| name(body[joint]) == name(node))
                .or_else(|| here().find(is_end))?;
            let rot = pose.offset(body[joint], node)?.rot;
            Some(Follower { node, joint, offset: Transform { rot, pos: DVec3::ZERO } })
        };
        let nearest = || {
            Part::named(name(node))?;
            let joint = best_by(0..body.len(), |&joint| -saved.gap(node, body[joint]))?;
            Some(Follower { node, joint, offset: saved.offset(body[joint], node)? })
                .filter(|_| saved.gap(node, body[joint]) < MAX_STRAY_SIZES * saved.size)
        };
        stand_in(&bound).or_else(|| stand_in(&saved)).or_else(nearest)
    };
    let is_free_bone =
        |&node: &usize| is_outside[node] && scene.nodes[node].content == Content::Bone;
    (0..scene.nodes.len()).filter(is_free_bone).filter_map(follower).collect()
}

/// Some of a scene's nodes in the world, and the size of its body there.
struct Pose {
    nodes: Vec<Option<Transform>>,
    size: f64,
}

impl Pose {
    fn of(nodes: Vec<Option<Transform>>, body: &[usize]) -> Self {
        let places = || body.iter().filter_map(|&node| Some(nodes[node]?.pos));
        let first = places().next().unwrap_or_default();
        Self { size: places().map(|place| place.distance(first)).fold(0.0, f64::max), nodes }
    }

    fn offset(&self, from: usize, to: usize) -> Option<Transform> {
        Some(self.nodes[from]?.inverse() * self.nodes[to]?)
    }

    fn gap(&self, a: usize, b: usize) -> f64 {
        self.offset(a, b).map_or(f64::INFINITY, |offset| offset.pos.length())
    }
}
