//! What the BVH and GLB writers take.

use std::sync::Arc;

use glam::{DMat3, DVec3};
use rotfeat_core::base::{Result, Warning};
use rotfeat_core::clip::{Axis, Poses, Positions, Skeleton, Visitor};
use rotfeat_core::kinematics::FileSpace;
use rotfeat_core::motion::MotionBlocks;

/// Poses on a body, with Y up. They are read in order, so they need not be in memory.
#[derive(Clone)]
pub struct Animation {
    /// At rest in its T-pose, on its usual bones.
    pub body: Skeleton,
    /// The root in the world, and then each joint relative to its parent.
    pub poses: Arc<dyn Poses>,
    pub fps: f64,
    /// Its lengths, as a multiple of those in its skeleton's file.
    pub scale: f64,
    /// The axes, units and channels that a BVH gets.
    pub bvh_space: FileSpace,
    /// Those of reading and editing it.
    pub warnings: Vec<Warning>,
}

impl Animation {
    /// Its BVH has Y up, starts at the root, and is in the motion's own lengths.
    pub fn of(motion: &MotionBlocks) -> Result<Self> {
        let (usual, t_pose) = (motion.usual_body()?, &motion.anatomy.rig.t_pose.value);
        // Readers disagree on whether a root's channels add to its OFFSET. At zero it is all one.
        let hierarchy = usual.with_lengths(|index, node| {
            node.offset = if index == 0 { DVec3::ZERO } else { node.offset }
        });
        Ok(Self {
            body: usual.with_lengths(|index, node| node.rest_rot = t_pose[index].normalize()),
            poses: Arc::new(motion.clone()),
            fps: motion.fps,
            scale: motion.space.scale,
            warnings: motion.warnings.clone(),
            bvh_space: FileSpace {
                hierarchy,
                channels: None,
                root: 0,
                positions: Positions::Replace,
                up: Axis::Y,
                body_axes: DMat3::IDENTITY,
                scale: 1.0,
            },
        })
    }

    pub fn frames(&self) -> usize {
        self.poses.count()
    }

    pub(crate) fn for_each_pose(&self, visit: Visitor) -> Result<()> {
        self.poses.for_each(0..self.frames(), self.body.len(), visit)
    }
}

/// Takes a file's bytes in order, and words its own errors.
pub type ByteSink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;
