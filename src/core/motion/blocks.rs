//! A motion's frames a block at a time, for whatever need not hold them all.

use std::borrow::Cow;
use std::ops::{Deref, DerefMut, Range};
use std::sync::Arc;

use super::pieces::in_pieces;
use super::read::{read_piece, root_path};
use super::root_motion::RootMotion;
use super::whole::Motion;
use crate::anatomy::Anatomy;
use crate::base::Result;
use crate::clip::{Clip, Poses, Skeleton, Tile, Transform, Visitor, tiles_from_poses};
use crate::rig::usual_offset;
use crate::simd::{LANES, frames_in_lanes};

/// Joints that would take more memory are worked out on demand, which repeats some work.
const MAX_BYTES_IN_MEMORY: usize = 32 << 20;
/// The most frames that stand for a whole motion, where its usual bones and hinges are measured.
const SAMPLED_FRAMES: usize = 12;

/// Makes any tiles of a motion. It must not wait for other threads, since its caller may be in a
/// turnstile's queue.
type TileSource = Arc<dyn Fn(Range<usize>) -> Result<Vec<Tile>> + Send + Sync>;

/// Whatever needs every frame at once asks for [`MotionBlocks::whole`].
#[derive(Clone)]
pub enum MotionBlocks {
    InMemory(Arc<Motion>),
    /// The joints are read from the clip, and edited, whenever they are asked for.
    OnDemand(Arc<RootMotion>, TileSource),
}

fn fits_in_memory(motion: &RootMotion, frames: usize) -> bool {
    let tile = Tile::bytes(motion.joint_count(), motion.offsets_move());
    tile * frames.div_ceil(LANES) <= MAX_BYTES_IN_MEMORY
}

impl MotionBlocks {
    /// The frames that `anatomy` keeps, in memory unless there are too many.
    pub fn of_clip(clip: &Clip, anatomy: Anatomy) -> Result<Self> {
        let root_motion = RootMotion::of_clip(clip, anatomy);
        if fits_in_memory(&root_motion, root_motion.anatomy.frames().len()) {
            return Ok(Motion::read(clip, root_motion)?.into());
        }
        Self::left_in_clip(clip, root_motion)
    }

    fn left_in_clip(clip: &Clip, pathless: RootMotion) -> Result<Self> {
        let (clip, kept) = (clip.clone(), pathless.anatomy.frames());
        let root_motion = pathless.with_path(root_path(&clip, &pathless.space, kept.clone())?);
        let read = move |tiles: Range<usize>| {
            let frames =
                [tiles.start, tiles.end].map(|tile| kept.end.min(kept.start + tile * LANES));
            Ok(read_piece(&clip, &pathless, frames[0]..frames[1])?.tiles)
        };
        Ok(Self::OnDemand(root_motion.into(), Arc::new(read)))
    }

    /// Another motion, whose tiles `make` works out from this one. That is done now if both are
    /// short.
    pub(crate) fn derive(
        &self,
        root_motion: RootMotion,
        make: impl Fn(&Self, Range<usize>) -> Result<Vec<Tile>> + Send + Sync + 'static,
    ) -> Result<Self> {
        let is_short = self.is_in_memory() && fits_in_memory(&root_motion, root_motion.frames());
        let source = self.clone();
        let derived =
            Self::OnDemand(root_motion.into(), Arc::new(move |tiles| make(&source, tiles)));
        Ok(if is_short { derived.into_whole()?.into() } else { derived })
    }

    /// `change` is given the root's path as it is now, and each tile after its number.
    pub(crate) fn change_tiles(
        &mut self,
        change: impl Fn(&RootMotion, usize, &mut Tile) + Send + Sync + 'static,
    ) {
        match self {
            Self::InMemory(motion) => Arc::make_mut(motion).change_tiles(&change),
            Self::OnDemand(root_motion, source) => {
                let (root_motion, unchanged) = (root_motion.clone(), source.clone());
                *source = Arc::new(move |numbers| {
                    let mut tiles = unchanged(numbers.clone())?;
                    numbers.zip(&mut tiles).for_each(|(at, tile)| change(&root_motion, at, tile));
                    Ok(tiles)
                });
            }
        }
    }

    pub(crate) fn is_in_memory(&self) -> bool {
        matches!(self, Self::InMemory(_))
    }

    pub fn whole(self) -> Result<Arc<Motion>> {
        match self {
            Self::InMemory(motion) => Ok(motion),
            Self::OnDemand(root_motion, source) => {
                let tiles = made_in_parallel(&source, 0..root_motion.tile_count())?;
                Ok(Motion::from_parts(Arc::unwrap_or_clone(root_motion), tiles).into())
            }
        }
    }

    pub(crate) fn into_whole(self) -> Result<Motion> {
        self.whole().map(Arc::unwrap_or_clone)
    }

    /// On this thread alone.
    pub(crate) fn tiles_in(&self, tiles: Range<usize>) -> Result<Cow<'_, [Tile]>> {
        match self {
            Self::InMemory(motion) => Ok(motion.tiles[tiles].into()),
            Self::OnDemand(_, source) => Ok(source(tiles)?.into()),
        }
    }

    /// Some of the frames of a motion that is still at its file's rate. They keep their times.
    pub fn cut(&self, frames: Range<usize>) -> Result<Self> {
        let mut root_motion = self.with_path(self.root[frames.clone()].to_vec());
        let in_file = self.anatomy.frames().start;
        root_motion.anatomy.keep_frames(in_file + frames.start..in_file + frames.end);
        self.derive(root_motion, move |whole, tiles| {
            let first_of = |tile: usize| frames.start + tile * LANES;
            let mut cursor = whole.cursor(frames.end.min(first_of(tiles.end)));
            let shifted = |tile: usize| {
                let mut shifted = whole.zeroed_tile();
                for (place, frame) in (0..).zip(frames_in_lanes(first_of(tile), frames.end)) {
                    cursor.copy_frame(frame, &mut shifted, place)?;
                }
                Ok(shifted)
            };
            tiles.map(shifted).collect()
        })
    }

    /// A few poses, spread over the motion.
    pub(crate) fn sampled_poses(&self) -> Result<Vec<Vec<Transform>>> {
        let pose = |frame: usize| {
            let tile = frame / LANES;
            Ok(self.pose_in(&self.tiles_in(tile..tile + 1)?[0], frame))
        };
        (0..self.frames()).step_by(self.frames().div_ceil(SAMPLED_FRAMES)).map(pose).collect()
    }

    /// The body with the bones that it usually has, where those slide.
    pub fn usual_body(&self) -> Result<Skeleton> {
        if !self.offsets_move() {
            return Ok(self.body.clone());
        }
        let poses = self.sampled_poses()?;
        Ok(self.body.with_lengths(|index, node| {
            if index > 0 && node.can_slide() {
                node.offset = usual_offset(&poses, index);
            }
        }))
    }
}

pub(super) fn made_in_parallel(source: &TileSource, tiles: Range<usize>) -> Result<Vec<Tile>> {
    let frames = tiles.start * LANES..tiles.end * LANES;
    let pieces = in_pieces(frames, |frames| source(frames.start / LANES..frames.end / LANES))?;
    Ok(pieces.into_iter().flatten().collect())
}

/// The root's position and own rotation in the world, and then each joint relative to its parent.
impl Poses for MotionBlocks {
    fn count(&self) -> usize {
        self.frames()
    }

    fn for_each(&self, frames: Range<usize>, nodes: usize, visit: Visitor) -> Result<()> {
        if nodes == 1 {
            frames.for_each(|frame| visit(&[self.root_in_world(frame)]));
            return Ok(());
        }
        let (mut cursor, mut pose) = (self.cursor(frames.end), Vec::new());
        for frame in frames {
            self.fill_pose(cursor.tile_of(frame)?, frame, nodes, &mut pose);
            visit(&pose);
        }
        Ok(())
    }

    fn tiles(
        &self,
        frames: Range<usize>,
        joints: Range<usize>,
        with_offsets: bool,
        visit: Visitor,
    ) -> Result<Vec<Tile>> {
        let ends_a_tile = frames.end.is_multiple_of(LANES) || frames.end == self.frames();
        if !(frames.start.is_multiple_of(LANES) && ends_a_tile)
            || (joints.clone(), with_offsets) != (1..self.body.len(), self.offsets_move())
        {
            return tiles_from_poses(self, frames, joints, with_offsets, visit);
        }
        self.for_each(frames.clone(), 1, visit)?;
        Ok(self.tiles_in(frames.start / LANES..frames.end.div_ceil(LANES))?.into_owned())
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
            Self::OnDemand(root_motion, _) => root_motion,
        }
    }
}

impl DerefMut for MotionBlocks {
    fn deref_mut(&mut self) -> &mut RootMotion {
        match self {
            Self::InMemory(motion) => Arc::<Motion>::make_mut(motion),
            Self::OnDemand(root_motion, _) => Arc::make_mut(root_motion),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{self, FPS, assert_same_pose, both_ways, motion};

    /// Neither end of what is kept is on a tile's border, and it spans two pieces.
    const KEPT: Range<usize> = 5..crate::motion::FRAMES_AT_ONCE + 30;

    /// The same frames, in memory and left in the clip.
    fn both(clip: &Clip) -> [MotionBlocks; 2] {
        let mut anatomy = motion(clip).anatomy.clone();
        anatomy.keep_frames(KEPT);
        let in_memory = MotionBlocks::of_clip(clip, anatomy.clone()).unwrap();
        assert!(in_memory.is_in_memory());
        [in_memory, MotionBlocks::left_in_clip(clip, RootMotion::of_clip(clip, anatomy)).unwrap()]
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

        assert_eq!(in_clip.usual_body().unwrap(), in_memory.usual_body().unwrap());
        let whole = in_clip.whole().unwrap();
        assert_eq!(whole.frames(), count);
        assert_same_pose(&whole.local_pose(count - 1), &clip.pose(KEPT.end - 1).unwrap());
    }

    #[test]
    fn a_cut_keeps_its_frames_and_their_times_wherever_the_tiles_end() {
        let clip = fixture::walk_with_a_sliding_hand(50);
        let whole = motion(&clip);
        for frames in [0..50, 0..16, 15..17, 16..32, 7..40, 49..50] {
            let cut = both_ways(&whole, |whole| whole.cut(frames.clone()));
            assert_eq!((cut.frames(), cut.anatomy.frames()), (frames.len(), frames.clone()));
            for (row, frame) in frames.enumerate() {
                assert_same_pose(&cut.local_pose(row), &clip.pose(frame).unwrap());
                assert!((cut.time(row) - frame as f64 / FPS).abs() < 1e-12);
            }
        }
        let twice = both_ways(&whole, |whole| whole.cut(10..40)?.cut(5..8));
        assert_eq!(twice.anatomy.frames(), 15..18);
    }

    #[test]
    fn a_cuts_last_tile_is_padded_with_its_own_last_frame() {
        let cut = both_ways(&motion(&fixture::walk(50)), |whole| whole.cut(3..23));
        let knee = fixture::node("leftLowerLeg");
        assert_ne!(cut.joint_rot(18, knee), cut.joint_rot(19, knee));
        for lane in 4..LANES {
            assert_eq!(cut.tiles[1].rotation(knee - 1, lane), cut.joint_rot(19, knee));
        }
    }
}
