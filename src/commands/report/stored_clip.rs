//! A frames file, made into a motion as `restore` does it.

use std::ops::Range;
use std::path::Path;

use rotfeat_core::base::{Error, Result, round_to};
use rotfeat_core::features::restore::{ColumnChoice, ColumnRequest, restore_poses};
use rotfeat_core::motion::MotionBlocks;
use rotfeat_frames::stored::Footer;

use crate::batch::{Editing, RestoredPoses};
use crate::dataset::feature_file::FeatureFile;

pub(super) struct StoredClip {
    pub footer: Footer,
    pub motion: MotionBlocks,
    /// The nodes that it has columns for.
    pub joints: Vec<usize>,
}

impl StoredClip {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let file = FeatureFile::open(path)?;
        let not_frames = || {
            Error::new(
                "this is not a frames file; run rotfeat restore on it, then report on the result",
            )
        };
        let footer = file.footer()?.ok_or_else(not_frames)?;
        let layout = footer.layout()?;
        let any = ColumnRequest { method: None, set: None, representation: None };
        let choice = ColumnChoice::choose(&|column| file.has(column), &layout, any)?;
        let clips = file.clips(&Vec::from_iter(choice.columns.iter().map(String::as_str)))?;
        let [(_, rows)] = &clips[..] else { return Err(not_frames()) };
        let restored = restore_poses(rows.clone()?, &layout, &choice)?;
        let take = RestoredPoses::new(&footer, &layout, restored).take(&Editing::default())?;
        let motion = MotionBlocks::of_clip(&take.clip, take.anatomy)?;
        Ok(Self { footer, motion, joints: layout.joints })
    }

    /// The frames of the source that it covers. After `--fps`, up to the one that its last needs.
    pub(super) fn source_frames(&self) -> Range<usize> {
        let Footer { skipped_frames, source_fps, fps, .. } = self.footer;
        let last = round_to((self.motion.frames() - 1) as f64 * source_fps / fps, 6).ceil();
        skipped_frames..skipped_frames.saturating_add((last as usize).saturating_add(1))
    }
}
