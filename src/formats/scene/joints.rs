//! The skeleton of one take: its joints in order, at rest, and in metres.

use glam::DVec3;
use rotfeat_core::base::{Code, Warning, words};
use rotfeat_core::clip::{Node, Transform, depth_first};

use super::characters::Characters;
use super::tree::{Content, Placed, Scene};
use crate::names::make_names_unique;

/// Beside a character of four times as many joints, a tree this small is a prop or a control.
const MOST_IN_A_PROP: usize = 4;
/// A bone continues a limb if it starts within this share of the limb's last bone from its tip.
const TOUCHING: f64 = 0.1;

pub struct Joints {
    pub nodes: Vec<Node>,
    /// Each one's node in the scene.
    pub in_scene: Vec<usize>,
    pub warnings: Vec<Warning>,
}

impl Joints {
    /// Of the characters that start at `tops`.
    pub fn new(scene: &Scene, characters: &Characters, tops: &[usize]) -> Self {
        let is_joint = |node: &usize| characters.is_joint[*node];
        let mut children: Vec<Vec<usize>> = scene
            .children
            .iter()
            .map(|all| all.iter().copied().filter(is_joint).collect())
            .collect();
        let (rest, mut warnings) = (scene.at_rest(), Vec::new());
        let names =
            |nodes: &[usize]| words::list(nodes.iter().map(|&node| &scene.nodes[node].name), 5);

        let size = |top: usize| depth_first(&children, &[top]).len();
        let largest = tops.iter().map(|&top| size(top)).max().unwrap_or(0);
        let (props, tops): (Vec<usize>, Vec<usize>) =
            tops.iter().partition(|&&top| size(top) <= MOST_IN_A_PROP.min(largest / 4));
        if !props.is_empty() {
            let message = format!("left out, as no part of the skeleton: {}", names(&props));
            warnings.push(Warning::new(Code::NodesLeftOut, message));
        }
        let moved: Vec<usize> = tops
            .iter()
            .flat_map(|&top| attach_loose_ends(scene, &rest, top, &mut children))
            .collect();
        if !moved.is_empty() {
            let message = format!(
                "these hang apart from the limbs that they end, and were attached to them, with their world positions kept: {}",
                names(&moved)
            );
            warnings.push(Warning::new(Code::JointsAttached, message));
        }

        let order = depth_first(&children, &tops);
        let in_scene: Vec<usize> = order.iter().map(|(node, _)| *node).collect();
        let node = |&(node, parent): &(usize, Option<usize>)| {
            let (own, above) = (&scene.nodes[node], parent.map(|parent| in_scene[parent]));
            let local = above.map_or_else(Transform::default, |above| rest[above].rigid.inverse())
                * rest[node].rigid;

            let tip = tip_of(scene, node).filter(|_| children[node].is_empty());
            Node {
                name: own.name.clone(),
                parent,
                offset: local.pos,
                rest_rot: local.rot.normalize(),
                end_sites: Vec::from_iter(
                    tip.map(|tip| rest[node].rigid.inverse().point(rest[tip].rigid.pos)),
                ),
                turns: true,
                slides: [parent.is_none(); 3],
            }
        };
        let mut nodes: Vec<Node> = order.iter().map(node).collect();
        warnings.extend(name_all(&mut nodes, &in_scene));
        Self { nodes, in_scene, warnings }
    }
}

/// The empty node that marks where a last bone ends.
fn tip_of(scene: &Scene, node: usize) -> Option<usize> {
    let is_marker = |&child: &usize| {
        scene.nodes[child].content == Content::Nothing && scene.children[child].is_empty()
    };
    scene.children[node].iter().copied().find(is_marker)
}

/// Rigs made for IK hang their feet from the top node, beside the body. Gives those that it moved.
fn attach_loose_ends(
    scene: &Scene,
    rest: &[Placed],
    top: usize,
    children: &mut [Vec<usize>],
) -> Vec<usize> {
    let is_last = |node: &usize| children[*node].is_empty();
    let sizes = |node: usize| depth_first(children, &[node]);
    let mut chain = std::iter::successors(Some(top), |&node| children[node].first().copied());
    let Some(fork) = chain.find(|&node| children[node].len() > 1) else { return Vec::new() };
    let body =
        children[fork].iter().map(|&child| sizes(child)).max_by_key(Vec::len).unwrap_or_default();
    if 2 * body.len() < sizes(fork).len() {
        return Vec::new();
    }
    let tips: Vec<(usize, DVec3)> = (body.iter().map(|(node, _)| *node).filter(is_last))
        .filter_map(|last| Some((last, rest[tip_of(scene, last)?].rigid.pos)))
        .collect();
    let limb_of = |loose: usize| {
        let touches = |(last, tip): &&(usize, DVec3)| {
            tip.distance(rest[loose].rigid.pos) < TOUCHING * tip.distance(rest[*last].rigid.pos)
        };
        tips.iter().find(touches).filter(|_| loose != body[0].0).map(|(last, _)| (loose, *last))
    };
    let moves: Vec<(usize, usize)> =
        children[fork].iter().filter_map(|&loose| limb_of(loose)).collect();
    for &(loose, last) in &moves {
        children[fork].retain(|&child| child != loose);
        children[last].push(loose);
    }
    moves.into_iter().map(|(loose, _)| loose).collect()
}

fn name_all(nodes: &mut [Node], in_scene: &[usize]) -> Option<Warning> {
    let mut unnamed = 0;
    for (node, index) in nodes.iter_mut().zip(in_scene).filter(|(node, _)| node.name.is_empty()) {
        node.name = format!("node_{index}");
        unnamed += 1;
    }
    let message = format!(
        "{} had no name, and got node_ and the node's number",
        words::count(unnamed, "joint")
    );
    make_names_unique(nodes).or((unnamed > 0).then(|| Warning::new(Code::RenamedJoint, message)))
}
