//! A take's frames once its curves are sampled, in about the memory that its keys take.

use std::ops::Range;

use glam::{DVec3, Quat};
use rotfeat_core::base::Result;
use rotfeat_core::clip::{Node, Poses, Transform, Visitor};

/// An offset that strays by less than this share of the skeleton's reach is a bone of one length.
const MAX_STEADY_STRAY_REACHES: f64 = 1e-5;
/// One that strays by less than this share of its own length differs only by rounding.
const MAX_ROUNDING_SHARE: f64 = 1e-9;

pub(super) struct SampledPoses {
    /// Frame after frame, each node's. They are as precise as the kernels.
    rotations: Vec<Quat>,
    /// For each node, its offset in each frame; or just one, if it never changes.
    offsets: Vec<Vec<DVec3>>,
    frames: usize,
}

impl SampledPoses {
    pub(super) fn new(nodes: usize, frames: usize) -> Self {
        Self {
            rotations: Vec::with_capacity(frames * nodes),
            offsets: vec![Vec::new(); nodes],
            frames,
        }
    }

    /// Every node comes in turn, and then those of the next frame.
    pub(super) fn push(&mut self, frame: usize, node: usize, Transform { rot, pos }: Transform) {
        self.rotations.push(rot.normalize().as_quat());
        let offsets = &mut self.offsets[node];
        if let [first] = offsets[..] {
            if pos.distance_squared(first)
                <= MAX_ROUNDING_SHARE.powi(2) * first.length_squared().max(1e-6)
            {
                return;
            }
            offsets.reserve_exact(self.frames - 1);
            offsets.resize(frame, first);
        }
        offsets.push(pos);
    }

    /// Exporters key every joint's translation. One that never changes is the bone, and no channel.
    pub(super) fn settle_offsets(&mut self, nodes: &mut [Node]) {
        let mut reaches = vec![0.0; nodes.len()];
        for (index, node) in nodes.iter().enumerate() {
            let bone = self.offsets[index][0].length();
            reaches[index] = node.parent.map_or(0.0, |parent| reaches[parent] + bone);
        }
        let tolerance = MAX_STEADY_STRAY_REACHES * reaches.into_iter().fold(0.0, f64::max);
        for (node, offsets) in
            nodes.iter_mut().zip(&mut self.offsets).filter(|(node, _)| node.parent.is_some())
        {
            let stays_at =
                |place: &DVec3| offsets.iter().all(|own| own.distance(*place) <= tolerance);
            match [node.offset, offsets[0]].into_iter().find(stays_at) {
                Some(offset) => (node.offset, *offsets) = (offset, vec![offset]),
                None => node.slides = [true; 3],
            }
        }
    }
}

impl Poses for SampledPoses {
    fn count(&self) -> usize {
        self.frames
    }

    fn for_each(&self, frames: Range<usize>, nodes: usize, visit: Visitor) -> Result<()> {
        let mut pose = Vec::with_capacity(nodes);
        for frame in frames {
            let local = |(rot, offsets): (&Quat, &Vec<DVec3>)| Transform {
                rot: rot.as_dquat().normalize(),
                pos: offsets[frame.min(offsets.len() - 1)],
            };
            pose.clear();
            pose.extend(
                self.rotations[frame * self.offsets.len()..][..nodes]
                    .iter()
                    .zip(&self.offsets)
                    .map(local),
            );
            visit(&pose);
        }
        Ok(())
    }

    fn decoded_bytes(&self) -> Option<usize> {
        let offsets = self.offsets.iter().map(|offsets| size_of_val(&offsets[..]));
        Some(size_of_val(&self.rotations[..]) + offsets.sum::<usize>())
    }
}
