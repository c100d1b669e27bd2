use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::limits;
use crate::base::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ChannelKind {
    Position,
    Rotation,
    Scale,
}

/// One number of a frame, such as `Zrotation`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Channel {
    pub kind: ChannelKind,
    /// 0 to 2.
    pub axis: usize,
}

impl Channel {
    const KINDS: [ChannelKind; 3] =
        [ChannelKind::Position, ChannelKind::Rotation, ChannelKind::Scale];
    const NAMES: [[&str; 3]; 3] = [
        ["Xposition", "Yposition", "Zposition"],
        ["Xrotation", "Yrotation", "Zrotation"],
        ["Xscale", "Yscale", "Zscale"],
    ];

    /// In any letter case.
    pub(crate) fn from_name(word: &[u8]) -> Option<Self> {
        let mut names = Self::NAMES.as_flattened().iter();
        let index = names.position(|name| name.as_bytes().eq_ignore_ascii_case(word))?;
        Some(Self { kind: Self::KINDS[index / 3], axis: index % 3 })
    }

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self.kind as usize][self.axis]
    }
}

impl Serialize for Channel {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl TryFrom<String> for Channel {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        Self::from_name(name.as_bytes()).ok_or(format!("`{name}` is no channel"))
    }
}

/// A ROOT or a JOINT.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Node {
    pub name: String,
    pub parent: Option<usize>,
    pub offset: DVec3,
    pub channels: Vec<Channel>,
    pub end_sites: Vec<DVec3>,
}

impl Node {
    /// The place among this node's channels, and the axis, of each channel of one kind.
    pub(crate) fn channels_of(&self, kind: ChannelKind) -> impl Iterator<Item = (usize, usize)> {
        let all = self.channels.iter().enumerate();
        all.filter(move |(_, c)| c.kind == kind).map(|(place, c)| (place, c.axis))
    }

    pub(crate) fn has(&self, kind: ChannelKind) -> bool {
        self.channels_of(kind).next().is_some()
    }
}

/// Nodes in file order, checked once: each is followed by all its descendants.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(try_from = "Vec<Node>")]
pub(crate) struct Skeleton {
    /// Shared, so that a copy is cheap.
    nodes: Arc<[Node]>,
    /// For each node, and once more for the end of the row.
    first_columns: Vec<usize>,
    subtree_ends: Vec<usize>,
}

impl Skeleton {
    pub(crate) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().map(|node| node.name.as_str())
    }

    /// The number of values in a frame.
    pub(crate) fn width(&self) -> usize {
        self.first_columns[self.nodes.len()]
    }

    pub(crate) fn columns(&self, node: usize) -> Range<usize> {
        self.first_columns[node]..self.first_columns[node + 1]
    }

    /// The node and the channel that a column of a frame belongs to.
    pub(crate) fn owner(&self, column: usize) -> (&Node, Channel) {
        let node = self.first_columns.partition_point(|&first| first <= column) - 1;
        (&self.nodes[node], self.nodes[node].channels[column - self.first_columns[node]])
    }

    /// Each End Site's node and offset, in the order of the nodes.
    pub(crate) fn end_sites(&self) -> impl Iterator<Item = (usize, DVec3)> {
        self.nodes
            .iter()
            .enumerate()
            .flat_map(|(index, node)| node.end_sites.iter().map(move |&end| (index, end)))
    }

    /// The node and its descendants.
    pub(crate) fn subtree(&self, node: usize) -> Range<usize> {
        node..self.subtree_ends[node]
    }

    pub(crate) fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        self.siblings(node + 1..self.subtree_ends[node])
    }

    pub(crate) fn roots(&self) -> impl Iterator<Item = usize> {
        self.siblings(0..self.nodes.len())
    }

    fn siblings(&self, among: Range<usize>) -> impl Iterator<Item = usize> {
        let within = move |node: usize| (node < among.end).then_some(node);
        std::iter::successors(within(among.start), move |&node| within(self.subtree_ends[node]))
    }

    /// The node, its parent, and so on up to its ROOT.
    pub(crate) fn lineage(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
    }

    /// The same tree with other offsets.
    pub(crate) fn with_lengths(&self, mut change: impl FnMut(usize, &mut Node)) -> Self {
        let mut changed = self.clone();
        let nodes = Arc::make_mut(&mut changed.nodes).iter_mut();
        nodes.enumerate().for_each(|(index, node)| change(index, node));
        changed
    }

    /// The tree from `root` down, which becomes node 0.
    pub(crate) fn below(&self, root: usize) -> Self {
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
        let mut first_columns = vec![0];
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
            first_columns.push(first_columns[index] + node.channels.len());
        }
        Ok(Self { nodes: nodes.into(), first_columns, subtree_ends })
    }
}

impl Serialize for Skeleton {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.nodes().serialize(serializer)
    }
}
