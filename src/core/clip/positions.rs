use serde::{Deserialize, Serialize};

use super::skeleton::Node;
use super::transform::Transform;

/// What a joint's position channels do to its OFFSET.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Positions {
    /// They stand in its place, as in nearly every file.
    Replace,
    /// They are added to it.
    Add,
    /// Those of the root, and of any nodes above it, are added; the joints' stand in its place.
    Root,
}

impl Positions {
    /// What it comes to for the root and the nodes above it, or else for a joint.
    #[doc(hidden)]
    pub fn at(self, is_joint: bool) -> Self {
        match self {
            Self::Root if is_joint => Self::Replace,
            Self::Root => Self::Add,
            other => other,
        }
    }

    /// The translation when the channel is zero, along an axis that has a channel.
    #[doc(hidden)]
    pub fn origin(self, offset: f64) -> f64 {
        if self == Self::Add { offset } else { 0.0 }
    }

    /// A node's transform under this meaning, from the one that its reader gave.
    #[doc(hidden)]
    pub fn apply(self, node: &Node, mut local: Transform) -> Transform {
        for axis in (0..3).filter(|&axis| node.slides[axis]) {
            local.pos[axis] += self.origin(node.offset[axis]);
        }
        local
    }
}
