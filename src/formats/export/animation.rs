//! Poses on a body, ready to be written.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;
use rotfeat_core::base::{Result, Warning};
use rotfeat_core::clip::{Axis, Poses, Positions, Skeleton, Transform, Visitor};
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
    /// Whether the skeleton is a BVH file's, whose joints keep their names in another.
    pub is_from_bvh: bool,
    /// Whether the first node is a bone that was put above the hips.
    pub has_root_bone: bool,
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
            is_from_bvh: motion.space.channels.is_some(),
            has_root_bone: false,
            bvh_space: FileSpace {
                hierarchy,
                channels: None,
                root: 0,
                positions: Positions::Replace,
                up: Axis::Y,
                body_axes: motion.space.body_axes,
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

    /// Its poses, after `change`, which is told each one's frame.
    pub(super) fn changed_poses(
        &self,
        change: impl Fn(usize, &mut Vec<Transform>) + Send + Sync + 'static,
    ) -> Arc<dyn Poses> {
        Arc::new(ChangedPoses {
            poses: self.poses.clone(),
            nodes: self.body.len(),
            change: Box::new(change),
        })
    }
}

type PoseChange = Box<dyn Fn(usize, &mut Vec<Transform>) + Send + Sync>;

struct ChangedPoses {
    poses: Arc<dyn Poses>,
    nodes: usize,
    change: PoseChange,
}

impl Poses for ChangedPoses {
    fn count(&self) -> usize {
        self.poses.count()
    }

    fn for_each(&self, frames: Range<usize>, nodes: usize, visit: Visitor) -> Result<()> {
        let (mut frame, mut changed) = (frames.start, Vec::new());
        self.poses.for_each(frames, self.nodes, &mut |pose| {
            pose.clone_into(&mut changed);
            (self.change)(frame, &mut changed);
            visit(&changed[..nodes]);
            frame += 1;
        })
    }
}

/// Takes a file's bytes in order, and words its own errors.
pub type ByteSink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;
