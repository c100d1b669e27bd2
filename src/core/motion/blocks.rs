//! A motion's frames a block at a time, for whatever need not hold them all.

use std::borrow::Cow;
use std::ops::{Deref, Range};
use std::sync::Arc;

use super::read::{read_piece, root_path};
use super::root_motion::RootMotion;
use super::whole::Motion;
use crate::anatomy::Anatomy;
use crate::base::Result;
use crate::clip::{Clip, Poses, Skeleton, Tile, Transform, Visitor};
use crate::simd::LANES;

/// A clip of more frames has its joints read a block at a time, which is a little slower.
const MAX_FRAMES_IN_MEMORY: usize = 1 << 15;
/// The tiles that are read together when poses are asked for one by one.
const TILES_AT_ONCE: usize = 64;

/// It cannot be edited. Whatever needs every frame at once asks for [`MotionBlocks::whole`].
#[derive(Clone)]
pub enum MotionBlocks {
    InMemory(Arc<Motion>),
    /// The joints are read from the clip whenever they are asked for.
    InClip(Arc<(RootMotion, Clip)>),
}

impl MotionBlocks {
    /// The frames that `anatomy` keeps, in memory unless there are too many.
    pub fn of_clip(clip: &Clip, anatomy: Anatomy) -> Result<Self> {
        if anatomy.frames().len() <= MAX_FRAMES_IN_MEMORY {
            return Ok(Motion::with_anatomy(clip, anatomy)?.into());
        }
        Self::left_in_clip(clip, anatomy)
    }

    pub(super) fn left_in_clip(clip: &Clip, anatomy: Anatomy) -> Result<Self> {
        let mut root_motion = RootMotion::of_clip(clip, anatomy);
        root_motion.root = root_path(clip, &root_motion.space, root_motion.anatomy.frames())?;
        Ok(Self::InClip(Arc::new((root_motion, clip.clone()))))
    }

    pub fn whole(&self) -> Result<Arc<Motion>> {
        match self {
            Self::InMemory(motion) => Ok(motion.clone()),
            Self::InClip(parts) => {
                Motion::with_anatomy(&parts.1, self.anatomy.clone()).map(Arc::new)
            }
        }
    }

    pub(crate) fn tiles_in(&self, tiles: Range<usize>) -> Result<Cow<'_, [Tile]>> {
        match self {
            Self::InMemory(motion) => Ok(motion.tiles[tiles].into()),
            Self::InClip(parts) => {
                let kept = self.anatomy.frames();
                let end = kept.end.min(kept.start + tiles.end * LANES);
                Ok(read_piece(&parts.1, self, kept.start + tiles.start * LANES..end)?.tiles.into())
            }
        }
    }

    /// A few poses, spread over the motion.
    pub(crate) fn sampled_poses(&self) -> Result<Vec<Vec<Transform>>> {
        let pose = |frame: usize| {
            let tile = frame / LANES;
            Ok(self.pose_in(&self.tiles_in(tile..tile + 1)?[0], frame))
        };
        self.sampled_frames().map(pose).collect()
    }

    /// The body with the bones that it usually has, where those slide.
    pub fn usual_body(&self) -> Result<Skeleton> {
        Ok(self.body_as_in(&self.sampled_poses()?))
    }
}

/// The root's position and own rotation in the world, and then each joint relative to its parent.
impl Poses for MotionBlocks {
    fn count(&self) -> usize {
        self.frames()
    }

    fn for_each(&self, frames: Range<usize>, nodes: usize, visit: Visitor) -> Result<()> {
        let end_tile = frames.end.div_ceil(LANES);
        for first in (frames.start / LANES..end_tile).step_by(TILES_AT_ONCE) {
            let tiles = self.tiles_in(first..end_tile.min(first + TILES_AT_ONCE))?;
            let end = frames.end.min((first + tiles.len()) * LANES);
            for frame in frames.start.max(first * LANES)..end {
                visit(&self.pose_in(&tiles[frame / LANES - first], frame)[..nodes]);
            }
        }
        Ok(())
    }
}

impl From<Motion> for MotionBlocks {
    fn from(motion: Motion) -> Self {
        Self::InMemory(Arc::new(motion))
    }
}

impl Deref for MotionBlocks {
    type Target = RootMotion;

    #[inline]
    fn deref(&self) -> &RootMotion {
        match self {
            Self::InMemory(motion) => motion,
            Self::InClip(parts) => &parts.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{self, assert_same_pose, motion};

    /// Neither end of what is kept is on a tile's border, and it spans two rounds of reading.
    const KEPT: Range<usize> = 5..TILES_AT_ONCE * LANES + 30;

    /// The same frames, in memory and left in the clip.
    fn both(clip: &Clip) -> [MotionBlocks; 2] {
        let mut anatomy = motion(clip).anatomy.clone();
        anatomy.keep_frames(KEPT);
        let in_memory = MotionBlocks::of_clip(clip, anatomy.clone()).unwrap();
        assert!(matches!(in_memory, MotionBlocks::InMemory(_)));
        [in_memory, MotionBlocks::left_in_clip(clip, anatomy).unwrap()]
    }

    fn poses(blocks: &MotionBlocks, frames: Range<usize>) -> Vec<Vec<Transform>> {
        let mut poses = Vec::new();
        blocks.for_each(frames, blocks.body.len(), &mut |pose| poses.push(pose.to_vec())).unwrap();
        poses
    }

    #[test]
    fn blocks_left_in_the_clip_equal_the_whole_motion_across_every_border() {
        let clip = fixture::walk_with_a_sliding_hand(KEPT.end + 9);
        let [in_memory, in_clip] = both(&clip);
        let count = KEPT.len();
        assert_eq!((in_clip.count(), &in_clip.root), (count, &in_memory.root));
        for frames in [0..count, 15..17, 16..32, 20..20, count - 1..count] {
            let found = poses(&in_clip, frames.clone());
            assert!(found.len() == frames.len() && found == poses(&in_memory, frames.clone()));
            for (pose, frame) in found.iter().zip(frames) {
                assert_same_pose(pose, &clip.pose(KEPT.start + frame).unwrap());
            }
        }

        let whole = in_clip.whole().unwrap();
        assert_eq!(whole.frames(), count);
        assert_same_pose(&whole.local_pose(count - 1), &clip.pose(KEPT.end - 1).unwrap());
        assert_eq!(in_clip.usual_body().unwrap(), whole.usual_body());
    }
}
