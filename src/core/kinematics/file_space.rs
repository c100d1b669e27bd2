use glam::{DMat3, DQuat};

use super::pose::extent;
use crate::clip::{Axis, ChannelNames, Clip, Positions, Skeleton, Transform};

/// A file's hierarchy, and how its numbers map to the output's world.
#[derive(Debug, Clone)]
pub struct FileSpace {
    pub hierarchy: Skeleton,
    pub channels: Option<ChannelNames>,
    pub root: usize,
    pub positions: Positions,
    pub up: Axis,
    pub body_axes: DMat3,
    pub scale: f64,
}

impl FileSpace {
    /// A space whose world is the file's.
    pub fn plain(clip: &Clip, root: usize, positions: Positions) -> Self {
        let (hierarchy, channels) = (clip.skeleton.clone(), clip.channels.clone());
        Self {
            hierarchy,
            channels,
            root,
            positions,
            up: Axis::Y,
            body_axes: DMat3::IDENTITY,
            scale: 1.0,
        }
    }

    /// The root, as node 0, and the joints, in the output's lengths.
    pub fn body(&self) -> Skeleton {
        self.hierarchy.below(self.root).with_lengths(|_, node| {
            node.offset *= self.scale;
            node.end_sites.iter_mut().for_each(|end| *end *= self.scale);
        })
    }

    /// The rest pose's largest extent in the file's units, or 1 if that is zero.
    pub fn size(&self) -> f64 {
        extent(&self.hierarchy.below(self.root))
    }

    fn local(&self, node: usize, read: &[Transform]) -> Transform {
        self.positions.at(node > self.root).apply(&self.hierarchy[node], read[node])
    }

    /// The root in the file's world, with the nodes above it folded in.
    fn root_in_file(&self, read: &[Transform]) -> Transform {
        let above = self.hierarchy.lineage(self.root).skip(1);
        above.fold(self.local(self.root, read), |below, node| self.local(node, read) * below)
    }

    /// The root in the file's world, then each joint relative to its parent.
    pub fn pose_in_file(&self, read: &[Transform]) -> Vec<Transform> {
        let joints = self.hierarchy.subtree(self.root).skip(1).map(|joint| self.local(joint, read));
        std::iter::once(self.root_in_file(read)).chain(joints).collect()
    }

    /// From the nodes as they were read to `root_pos` and `g`.
    pub(crate) fn root_reader(&self) -> impl Fn(&[Transform]) -> Transform {
        let to_y_up = self.up.to_y_up();
        let (before, after) = (DQuat::from_mat3(&to_y_up), self.body_rotation());
        move |read| {
            let root = self.root_in_file(read);
            Transform { rot: before * root.rot * after, pos: to_y_up * root.pos * self.scale }
        }
    }

    /// From `root_pos` and `g` back to the root in the file's world.
    pub fn root_writer(&self) -> impl Fn(Transform) -> Transform {
        let from_y_up = self.up.to_y_up().transpose();
        let (before, after) = (DQuat::from_mat3(&from_y_up), self.body_rotation().conjugate());
        move |root| Transform {
            rot: before * root.rot * after,
            pos: from_y_up * root.pos / self.scale,
        }
    }

    /// `B`, as a quaternion.
    pub fn body_rotation(&self) -> DQuat {
        DQuat::from_mat3(&self.body_axes)
    }
}
