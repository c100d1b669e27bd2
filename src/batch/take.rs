//! From a take to the motion of each of its cuts.

use std::cell::OnceCell;
use std::ops::Range;

use rotfeat_core::anatomy::Anatomy;
use rotfeat_core::base::Result;
use rotfeat_core::clip::Clip;
use rotfeat_core::edit::Edits;
use rotfeat_core::motion::MotionBlocks;

pub(crate) struct Take {
    pub clip: Clip,
    /// Its frames are those of the whole take.
    pub anatomy: Anatomy,
    edits: Edits,
    /// The whole take after the edits that measure it, which its cuts share.
    measured: OnceCell<Result<MotionBlocks>>,
}

impl Take {
    pub(crate) fn new(clip: Clip, anatomy: Anatomy, edits: &Edits) -> Self {
        Self { clip, anatomy, edits: edits.clone(), measured: OnceCell::new() }
    }

    /// The anatomy of only these frames of the file.
    pub(crate) fn anatomy_of(&self, frames: Range<usize>) -> Anatomy {
        let mut anatomy = self.anatomy.clone();
        anatomy.keep_frames(frames);
        anatomy
    }

    /// These frames of the file, after every edit.
    pub(crate) fn motion(&self, frames: Range<usize>) -> Result<MotionBlocks> {
        let read = |frames| MotionBlocks::of_clip(&self.clip, self.anatomy_of(frames));
        let whole = self.anatomy.frames();
        let [before_cut, after_cut] = self.edits.split_at_cut();
        if frames == whole || before_cut.is_empty() {
            return self.edits.apply(read(frames)?);
        }
        let measured = self.measured.get_or_init(|| before_cut.apply(read(whole.clone())?));
        let cut = frames.start - whole.start..frames.end - whole.start;
        after_cut.apply(measured.as_ref().map_err(Clone::clone)?.cut(cut)?)
    }
}
