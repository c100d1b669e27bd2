use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use glam::{DQuat, DVec3};

use super::limits;
use super::transform::Transform;
use crate::base::{Error, Result};

/// A joint, or anything else in a file's tree of transforms.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Node {
    pub name: String,
    pub parent: Option<usize>,
    /// With `rest_rot`, the rest transform relative to the parent.
    pub offset: DVec3,
    pub rest_rot: DQuat,
    /// Points that end a bone, and have no transform of their own.
    pub end_sites: Vec<DVec3>,
    /// Whether the frames give its rotation.
    pub turns: bool,
    /// The axes along which they give its translation.
    pub slides: [bool; 3],
    /// Arrays list the nodes in order of this. It is 0 but in a format that has an order of its own.
    pub rank: usize,
}

impl Node {
    pub fn rest(&self) -> Transform {
        Transform { rot: self.rest_rot, pos: self.offset }
    }

    /// Its first End Site, or else the joint itself, in its own coordinates.
    pub fn tip(&self) -> DVec3 {
        self.end_sites.first().copied().unwrap_or_default()
    }

    pub fn can_slide(&self) -> bool {
        self.slides.contains(&true)
    }
}

/// Nodes in file order, checked once: each is followed by all its descendants.
#[derive(Debug, Clone, PartialEq)]
pub struct Skeleton {
    /// Shared, so that a copy is cheap.
    nodes: Arc<[Node]>,
    subtree_ends: Arc<[usize]>,
}

impl Skeleton {
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().map(|node| node.name.as_str())
    }

    #[expect(clippy::len_without_is_empty, reason = "a skeleton has a root")]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.names().position(|found| found == name)
    }

    /// The nodes below the root, in the order that arrays have them. Parents come first.
    pub fn listed_joints(&self) -> Vec<usize> {
        let mut joints = Vec::from_iter(1..self.len());
        joints.sort_by_key(|&joint| self[joint].rank);
        joints
    }

    /// Each End Site's node and offset, in the order of the nodes.
    pub fn end_sites(&self) -> impl Iterator<Item = (usize, DVec3)> {
        self.nodes
            .iter()
            .enumerate()
            .flat_map(|(index, node)| node.end_sites.iter().map(move |&end| (index, end)))
    }

    /// The node and its descendants.
    pub fn subtree(&self, node: usize) -> Range<usize> {
        node..self.subtree_ends[node]
    }

    pub fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        self.siblings(node + 1..self.subtree_ends[node])
    }

    pub fn roots(&self) -> impl Iterator<Item = usize> {
        self.siblings(0..self.nodes.len())
    }

    fn siblings(&self, among: Range<usize>) -> impl Iterator<Item = usize> {
        let within = move |node: usize| (node < among.end).then_some(node);
        std::iter::successors(within(among.start), move |&node| within(self.subtree_ends[node]))
    }

    /// The node, its parent, and so on up to its ROOT.
    pub fn lineage(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
    }

    /// Whether `node` is `above` itself, or one of its descendants.
    pub fn holds(&self, above: usize, node: usize) -> bool {
        self.subtree(above).contains(&node)
    }

    /// The lowest node that holds both.
    pub fn fork(&self, a: usize, b: usize) -> usize {
        self.lineage(a).find(|&above| self.holds(above, b)).unwrap_or(0)
    }

    /// The same tree with other offsets.
    pub fn with_lengths(&self, mut change: impl FnMut(usize, &mut Node)) -> Self {
        let mut changed = self.clone();
        let nodes = Arc::make_mut(&mut changed.nodes).iter_mut();
        nodes.enumerate().for_each(|(index, node)| change(index, node));
        changed
    }

    /// Each name with `_` for its white space, and with a number if it is then another's.
    pub fn one_word_names(&self) -> Vec<String> {
        let is_gap = |c: char| c.is_whitespace() || c.is_control();
        let mut taken: HashSet<String> = self.names().map(Into::into).collect();
        let one_word = |name: &str| {
            if !name.contains(is_gap) {
                return name.to_owned();
            }
            let stem = name.replace(is_gap, "_");
            let mut names =
                [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}_{number}")));
            names.find(|name| taken.insert(name.clone())).expect("there are numbers enough")
        };
        self.names().map(one_word).collect()
    }

    /// The tree from `root` down, which becomes node 0.
    pub fn below(&self, root: usize) -> Self {
        if self.subtree(root).len() == self.nodes.len() {
            return self.clone();
        }
        let mut nodes = self.nodes[self.subtree(root)].to_vec();
        for node in &mut nodes {
            node.parent = node.parent.and_then(|parent| parent.checked_sub(root));
        }
        Self::try_from(nodes).expect("part of a skeleton is a skeleton")
    }
}

impl std::ops::Index<usize> for Skeleton {
    type Output = Node;

    fn index(&self, node: usize) -> &Node {
        &self.nodes[node]
    }
}

impl TryFrom<Vec<Node>> for Skeleton {
    type Error = Error;

    fn try_from(nodes: Vec<Node>) -> Result<Self> {
        if nodes.is_empty() {
            return Err(Error::new("the skeleton has no joints"));
        }
        if nodes.len() > limits::JOINTS {
            return Err(limits::exceeded("the number of joints", limits::JOINTS));
        }
        let mut subtree_ends = vec![nodes.len(); nodes.len()];
        let mut open = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            while open.last() != node.parent.as_ref() {
                let misplaced = || Error::new(format!("{} does not follow its parent", node.name));
                subtree_ends[open.pop().ok_or_else(misplaced)?] = index;
            }
            open.push(index);
            if open.len() > limits::DEPTH {
                return Err(limits::exceeded("the depth of the hierarchy", limits::DEPTH));
            }
        }
        Ok(Self { nodes: nodes.into(), subtree_ends: subtree_ends.into() })
    }
}

/// Each node, followed by its descendants, with its parent's place in that order.
pub fn depth_first(children: &[Vec<usize>], tops: &[usize]) -> Vec<(usize, Option<usize>)> {
    let (mut order, mut waiting) =
        (Vec::new(), Vec::from_iter(tops.iter().rev().map(|&top| (top, None))));
    while let Some((node, parent)) = waiting.pop() {
        waiting.extend(children[node].iter().rev().map(|&child| (child, Some(order.len()))));
        order.push((node, parent));
    }
    order
}
