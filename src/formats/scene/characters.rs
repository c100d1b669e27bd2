//! Which of a scene's nodes are joints, and which of those belong together.

use std::collections::{BTreeMap, HashMap};

use rotfeat_core::base::{Error, Result};
use rotfeat_core::clip::limits;

use super::tree::{Content, Scene};

pub struct Characters {
    pub is_joint: Vec<bool>,
    /// The top joint of each.
    pub tops: Vec<usize>,
}

impl Characters {
    /// `animated` tells the nodes that any take has curves for.
    pub fn find(scene: &Scene, animated: &[bool]) -> Result<Self> {
        let is_bone: Vec<bool> =
            scene.nodes.iter().map(|node| node.content == Content::Bone).collect();
        let mut is_joint = if is_bone.contains(&true) {
            with_inner_nodes(scene, is_bone, animated)
        } else {
            moving_trees(scene, animated)
        };
        if is_joint.iter().filter(|&&is_joint| is_joint).count() > limits::JOINTS {
            return Err(limits::exceeded("the number of joints", limits::JOINTS));
        }
        for tops in grouped(scene, &tops(scene, &is_joint)) {
            join_below_one_node(scene, &tops, &mut is_joint);
        }
        match tops(scene, &is_joint) {
            tops if tops.is_empty() => {
                Err(Error::new("the file has no skeleton; export the character with its armature"))
            }
            tops => Ok(Self { is_joint, tops }),
        }
    }
}

fn tops(scene: &Scene, is_joint: &[bool]) -> Vec<usize> {
    let is_top = |&node: &usize| {
        is_joint[node] && scene.nodes[node].parent.is_none_or(|parent| !is_joint[parent])
    };
    scene.order.iter().copied().filter(is_top).collect()
}

/// The bones, and below them whatever leads to a bone, moves, or is a chain of plain nodes.
fn with_inner_nodes(scene: &Scene, mut is_joint: Vec<bool>, animated: &[bool]) -> Vec<bool> {
    let mut below_bone = vec![false; is_joint.len()];
    for &node in &scene.order {
        below_bone[node] =
            scene.nodes[node].parent.is_some_and(|above| is_joint[above] || below_bone[above]);
    }
    let is_plain = |node: usize| scene.nodes[node].content == Content::Nothing;
    for &node in scene.order.iter().rev().filter(|&&node| below_bone[node]) {
        let continues = |&child: &usize| is_joint[child] || (is_plain(node) && is_plain(child));
        is_joint[node] |=
            (is_plain(node) && animated[node]) || scene.children[node].iter().any(continues);
    }
    is_joint
}

/// Where no node is marked as a bone: each tree of several nodes that has motion in it.
fn moving_trees(scene: &Scene, animated: &[bool]) -> Vec<bool> {
    let (mut counts, mut moves) = (vec![false; animated.len()], vec![false; animated.len()]);
    for &node in scene.order.iter().rev() {
        let (own, children) = (&scene.nodes[node], &scene.children[node]);
        counts[node] = own.content != Content::View || children.iter().any(|&child| counts[child]);
        moves[node] =
            counts[node] && (animated[node] || children.iter().any(|&child| moves[child]));
    }
    let inner = |node: usize| scene.children[node].iter().copied().filter(|&child| counts[child]);
    // It only holds a skeleton, perhaps beside some scenery.
    let is_holder = |node: usize| {
        let branches = inner(node).filter(|&child| moves[child] || inner(child).next().is_some());
        !animated[node] && branches.count() < 2
    };
    let mut is_joint = vec![false; animated.len()];
    for &node in &scene.order[1..] {
        let continues = scene.nodes[node].parent.is_some_and(|parent| is_joint[parent]);
        // One moving object and its meshes are no skeleton.
        let is_link = |child: usize| moves[child] || scene.nodes[child].content != Content::Mesh;
        let starts = moves[node] && !is_holder(node) && inner(node).any(is_link);
        is_joint[node] = counts[node] && (continues || starts);
    }
    is_joint
}

/// Top joints are one character's if they share a skin, or if one has no skin and they share a parent.
fn grouped(scene: &Scene, tops: &[usize]) -> Vec<Vec<usize>> {
    let mut top_of: HashMap<usize, usize> = tops.iter().copied().zip(0..).collect();
    for &node in &scene.order {
        if let Some(&top) = scene.nodes[node].parent.and_then(|parent| top_of.get(&parent)) {
            top_of.insert(node, top);
        }
    }
    let (mut groups, mut has_skin) = (Vec::from_iter(0..tops.len()), vec![false; tops.len()]);
    let mut join = |a: usize, b: usize| {
        let (kept, gone) = (groups[a], groups[b]);
        if kept != gone {
            groups.iter_mut().filter(|group| **group == gone).for_each(|group| *group = kept);
        }
    };
    for skin in &scene.skins {
        let own: Vec<usize> = skin.iter().filter_map(|joint| top_of.get(joint).copied()).collect();
        for &top in &own {
            has_skin[top] = true;
            join(own[0], top);
        }
    }
    let parent =
        |top: usize| scene.nodes[tops[top]].parent.filter(|&parent| parent != scene.order[0]);
    for top in (0..tops.len()).filter(|&top| !has_skin[top] && parent(top).is_some()) {
        let beside = (0..tops.len()).filter(|&other| parent(other) == parent(top));
        beside.max_by_key(|&other| has_skin[other]).into_iter().for_each(|other| join(other, top));
    }
    let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    groups.iter().zip(tops).for_each(|(&group, &top)| members.entry(group).or_default().push(top));
    members.into_values().collect()
}

/// Makes joints of the nodes from `tops` up to the lowest one that holds them all.
fn join_below_one_node(scene: &Scene, tops: &[usize], is_joint: &mut [bool]) {
    let mut held: HashMap<usize, usize> = HashMap::new();
    tops.iter()
        .flat_map(|&top| scene.lineage(top))
        .for_each(|node| *held.entry(node).or_default() += 1);
    for &top in tops {
        for node in scene.lineage(top) {
            is_joint[node] = true;
            if held[&node] == tops.len() {
                break;
            }
        }
    }
}
