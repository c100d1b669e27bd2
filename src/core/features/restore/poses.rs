//! Poses that are decoded from their columns whenever they are asked for.

use std::ops::Range;

use glam::Quat;

use super::ColumnReader;
use super::layout::Layout;
use crate::base::Result;
use crate::clip::{Poses, Transform, Visitor};
use crate::kinematics::rest_pose;
use crate::motion::FRAMES_AT_ONCE;
use crate::rotation::Representation;

/// The root's position and own rotation in the world, and then each joint relative to its parent.
pub struct ColumnPoses {
    pub(super) reader: ColumnReader,
    pub(super) root: Vec<Transform>,
    pub(super) rotations: JointRotations,
    offsets: Option<String>,
    /// The nodes that the columns are of. The others stay at rest.
    joints: Vec<usize>,
    rest: Vec<Transform>,
}

pub(super) enum JointRotations {
    AtRest,
    Column((String, Representation)),
    /// Laid out as a column is.
    Solved(Vec<Quat>),
}

impl ColumnPoses {
    pub(super) fn new(
        reader: ColumnReader,
        layout: &Layout,
        root: Vec<Transform>,
        offsets: Option<String>,
    ) -> Self {
        let (joints, rest) = (layout.joints.clone(), rest_pose(&layout.body));
        Self { reader, root, rotations: JointRotations::AtRest, offsets, joints, rest }
    }

    /// Whether a column gives the joints' translations.
    pub fn has_offsets(&self) -> bool {
        self.offsets.is_some()
    }

    fn visit_piece(&self, frames: Range<usize>, nodes: usize, visit: Visitor) -> Result<()> {
        let count = self.joints.len();
        let offsets = match &self.offsets {
            Some(column) => self.reader.vectors(column, count, frames.clone())?,
            None => Vec::new(),
        };
        let rotations = match &self.rotations {
            JointRotations::AtRest => Vec::new(),
            JointRotations::Column(column) => {
                self.reader.rotations(column, count, frames.clone())?
            }
            JointRotations::Solved(all) => all[frames.start * count..frames.end * count]
                .iter()
                .map(|rot| rot.as_dquat())
                .collect(),
        };
        let (mut offsets, mut rotations) = (offsets.into_iter(), rotations.into_iter());
        let mut pose = self.rest.clone();
        for frame in frames {
            pose[0] = self.root[frame];
            self.joints.iter().zip(&mut offsets).for_each(|(&joint, pos)| pose[joint].pos = pos);
            self.joints.iter().zip(&mut rotations).for_each(|(&joint, rot)| pose[joint].rot = rot);
            visit(&pose[..nodes]);
        }
        Ok(())
    }
}

impl Poses for ColumnPoses {
    fn count(&self) -> usize {
        self.root.len()
    }

    fn for_each(&self, frames: Range<usize>, nodes: usize, visit: Visitor) -> Result<()> {
        if nodes == 1 {
            self.root[frames].chunks(1).for_each(visit);
            return Ok(());
        }
        frames.clone().step_by(FRAMES_AT_ONCE).try_for_each(|first| {
            self.visit_piece(first..frames.end.min(first + FRAMES_AT_ONCE), nodes, visit)
        })
    }
}
