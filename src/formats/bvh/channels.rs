//! Which number of a row is what.

use std::ops::Range;
use std::sync::Arc;

use glam::DQuat;
use rotfeat_core::base::Result;
use rotfeat_core::clip::{ChannelNames, Node, Skeleton, Transform};
use rotfeat_core::rotation::euler;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ChannelKind {
    Position,
    Rotation,
    Scale,
}

/// One number of a frame, such as `Zrotation`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Channel {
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
    pub fn from_name(word: &[u8]) -> Option<Self> {
        let mut names = Self::NAMES.as_flattened().iter();
        let index = names.position(|name| name.as_bytes().eq_ignore_ascii_case(word))?;
        Some(Self { kind: Self::KINDS[index / 3], axis: index % 3 })
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self.kind as usize][self.axis]
    }
}

/// A skeleton, and each node's channels.
#[derive(Debug, Clone, PartialEq)]
pub struct Hierarchy {
    pub skeleton: Skeleton,
    pub names: ChannelNames,
    /// One for each number of a row.
    channels: Arc<[Channel]>,
    /// For each node, and once more for the end of the row.
    first_columns: Arc<[usize]>,
}

impl Hierarchy {
    /// The channels decide which nodes turn and slide.
    pub fn new(mut nodes: Vec<Node>, channels: &[Vec<Channel>]) -> Result<Self> {
        let mut first_columns = vec![0];
        for (index, (node, channels)) in nodes.iter_mut().zip(channels).enumerate() {
            let slides = |axis| channels.contains(&Channel { kind: ChannelKind::Position, axis });
            node.turns = channels.iter().any(|channel| channel.kind == ChannelKind::Rotation);
            node.slides = [0, 1, 2].map(slides);
            first_columns.push(first_columns[index] + channels.len());
        }
        Ok(Self {
            skeleton: nodes.try_into()?,
            names: channels.iter().map(|own| own.iter().map(|c| c.name()).collect()).collect(),
            channels: channels.concat().into(),
            first_columns: first_columns.into(),
        })
    }

    /// The hierarchy that a skeleton is written with: its source's channels, or else the usual ones.
    pub fn of(skeleton: &Skeleton, names: Option<&ChannelNames>) -> Self {
        let usual = |node: &Node| {
            let slides = node.parent.is_none() || node.can_slide();
            let channel = |kind| move |axis| Channel { kind, axis };
            let positions = (0..3).filter(|_| slides).map(channel(ChannelKind::Position));
            positions.chain((0..3).rev().map(channel(ChannelKind::Rotation))).collect()
        };
        let named = |own: &Vec<&str>| {
            own.iter().filter_map(|name| Channel::from_name(name.as_bytes())).collect()
        };
        let channels: Vec<Vec<Channel>> = match names {
            Some(names) => names.iter().map(named).collect(),
            None => skeleton.nodes().iter().map(usual).collect(),
        };
        Self::new(skeleton.nodes().to_vec(), &channels).expect("the nodes are a skeleton already")
    }

    /// The number of values in a frame.
    pub(super) fn width(&self) -> usize {
        self.channels.len()
    }

    pub(super) fn columns(&self, node: usize) -> Range<usize> {
        self.first_columns[node]..self.first_columns[node + 1]
    }

    pub(super) fn channels(&self) -> &[Channel] {
        &self.channels
    }

    /// The column and the axis of each of a node's channels of one kind.
    pub(super) fn channels_of(
        &self,
        node: usize,
        kind: ChannelKind,
    ) -> impl Iterator<Item = (usize, usize)> {
        let columns = self.columns(node).filter(move |&column| self.channels[column].kind == kind);
        columns.map(|column| (column, self.channels[column].axis))
    }

    /// The axes that a node can turn about, in order: none to three.
    pub fn rotation_axes(&self, node: usize) -> Vec<usize> {
        let axes = self.channels_of(node, ChannelKind::Rotation).map(|(_, axis)| axis);
        euler::independent(axes).into_iter().map(|(_, axis)| axis).collect()
    }

    /// The node and the channel that a column of a frame belongs to.
    pub(super) fn owner(&self, column: usize) -> (&Node, Channel) {
        (&self.skeleton[self.node_of(column)], self.channels[column])
    }

    pub(super) fn node_of(&self, column: usize) -> usize {
        self.first_columns.partition_point(|&first| first <= column) - 1
    }

    /// Translation comes before rotation, wherever its channels stand.
    pub(super) fn local(&self, node: usize, row: &[f64]) -> Transform {
        let mut local = Transform { rot: DQuat::IDENTITY, pos: self.skeleton[node].offset };
        for (channel, &value) in
            self.channels[self.columns(node)].iter().zip(&row[self.columns(node)])
        {
            match channel.kind {
                ChannelKind::Position => local.pos[channel.axis] = value,
                ChannelKind::Rotation if value != 0.0 => {
                    local.rot = euler::then_about(local.rot, channel.axis, value);
                }
                ChannelKind::Rotation | ChannelKind::Scale => {}
            }
        }
        local
    }
}
