//! The skeleton of one take: its joints in order, at rest, and in metres.

use rotfeat_core::base::{Code, Warning, words};
use rotfeat_core::clip::{Node, Transform, depth_first};
use rotfeat_core::rig::best_by;

use super::characters::Characters;
use super::loose::JointTree;
use super::tree::Scene;
use crate::names::make_names_unique;

/// Beside a character of four times as many joints, a tree this small is a prop or a control.
const MOST_IN_A_PROP: usize = 4;

pub struct Joints {
    pub nodes: Vec<Node>,
    /// Each one's node in the scene.
    pub in_scene: Vec<usize>,
    pub warnings: Vec<Warning>,
}

impl Joints {
    /// Of the characters that start at `tops`. They are still if no take is read.
    pub fn new(scene: &Scene, characters: &Characters, tops: &[usize], is_still: bool) -> Self {
        let is_joint = |node: &usize| characters.is_joint[*node];
        let children: Vec<Vec<usize>> = scene
            .children
            .iter()
            .map(|all| all.iter().copied().filter(is_joint).collect())
            .collect();
        let (rest, mut warnings) = (scene.at_rest(), Vec::new());
        let names =
            |nodes: &[usize]| words::list(nodes.iter().map(|&node| &scene.nodes[node].name), 5);

        let mut tree = JointTree { scene, rest: &rest, children };
        let size = |top: usize| tree.subtree(top).len();
        let main = best_by(tops.iter().copied(), |&top| size(top) as f64);
        // Two characters may be saved in one place, so only a still copy is taken for clothes.
        let is_prop = |top: usize| {
            main.filter(|&main| main != top).is_some_and(|main| {
                size(top) <= MOST_IN_A_PROP.min(size(main) / 4)
                    || is_still && tree.repeats(top, main)
            })
        };
        let (props, tops): (Vec<usize>, Vec<usize>) = tops.iter().partition(|&&top| is_prop(top));
        if !props.is_empty() {
            let message =
                format!("nodes that are not part of the skeleton were left out: {}", names(&props));
            warnings.push(Warning::new(Code::NodesLeftOut, message));
        }
        let moved: Vec<usize> = tops.iter().flat_map(|&top| tree.attach_loose_bones(top)).collect();
        if !moved.is_empty() {
            let message = format!(
                "these joints are not children of the bones that they follow, so they were attached to those bones, keeping their world positions: {}",
                names(&moved)
            );
            warnings.push(Warning::new(Code::JointsAttached, message));
        }

        let order = depth_first(&tree.children, &tops);
        let in_scene: Vec<usize> = order.iter().map(|(node, _)| *node).collect();
        let node = |&(node, parent): &(usize, Option<usize>)| {
            let (own, above) = (&scene.nodes[node], parent.map(|parent| in_scene[parent]));
            let local = above.map_or_else(Transform::default, |above| rest[above].rigid.inverse())
                * rest[node].rigid;

            Node {
                name: own.name.clone(),
                parent,
                offset: local.pos,
                rest_rot: local.rot.normalize(),
                end_sites: Vec::from_iter(
                    tree.tip(node).map(|tip| rest[node].rigid.inverse().point(tip)),
                ),
                turns: true,
                slides: [parent.is_none(); 3],
                rank: 0,
            }
        };
        let mut nodes: Vec<Node> = order.iter().map(node).collect();
        warnings.extend(name_all(&mut nodes, &in_scene));
        Self { nodes, in_scene, warnings }
    }
}

fn name_all(nodes: &mut [Node], in_scene: &[usize]) -> Option<Warning> {
    let mut unnamed = 0;
    for (node, index) in nodes.iter_mut().zip(in_scene).filter(|(node, _)| node.name.is_empty()) {
        node.name = format!("node_{index}");
        unnamed += 1;
    }
    let message = format!(
        "{} had no name, so the name is node_ followed by the node's number",
        words::count(unnamed, "joint")
    );
    make_names_unique(nodes).or((unnamed > 0).then(|| Warning::new(Code::RenamedJoint, message)))
}
