//! What the pipeline hands to a writer: one clip, or its mirrored copy.

use std::cell::OnceCell;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use rotfeat_core::base::{Error, Result};
use rotfeat_core::motion::MotionBlocks;

use super::failure::Failure;
use super::take::Take;

/// What follows a clip's id in its mirrored copy's.
pub(crate) const MIRROR_SUFFIX: &str = ".mirror";

/// Its frames are read and edited only when they are asked for, and then once for both copies.
#[derive(Clone)]
pub(crate) struct Item<'a> {
    /// Of the clip, whether or not this is its copy.
    pub clip_id: &'a str,
    /// Its file, as the user named it.
    pub path: &'a Path,
    pub mirrored: bool,
    /// Frames of the file, if it is not the whole take.
    cut: Option<Range<usize>>,
    load: &'a dyn Fn() -> Result<Rc<Take>>,
    unmirrored: Rc<OnceCell<Result<MotionBlocks>>>,
}

/// Whether each of the items of one clip is its mirror image.
pub(crate) fn copies(mirror: bool) -> &'static [bool] {
    if mirror { &[false, true] } else { &[false] }
}

pub(crate) fn id_of_copy(clip_id: &str, mirrored: bool) -> String {
    [clip_id, if mirrored { MIRROR_SUFFIX } else { "" }].concat()
}

pub(crate) fn ids_of_copies(clip_id: &str, mirror: bool) -> impl Iterator<Item = String> {
    copies(mirror).iter().map(|&mirrored| id_of_copy(clip_id, mirrored))
}

impl<'a> Item<'a> {
    pub(crate) fn new(
        clip_id: &'a str,
        path: &'a Path,
        cut: Option<Range<usize>>,
        load: &'a dyn Fn() -> Result<Rc<Take>>,
    ) -> Self {
        Self { clip_id, path, mirrored: false, cut, load, unmirrored: Rc::default() }
    }

    /// It, and then its mirrored copy if `mirror`.
    pub(crate) fn with_copies(self, mirror: bool) -> impl Iterator<Item = Self> {
        copies(mirror).iter().map(move |&mirrored| Self { mirrored, ..self.clone() })
    }

    /// The clip that it is, or is the mirror image of.
    pub(crate) fn original(&self) -> Self {
        Self { mirrored: false, ..self.clone() }
    }

    pub(crate) fn id(&self) -> String {
        id_of_copy(self.clip_id, self.mirrored)
    }

    /// The take that it comes from, and its frames in that take's file.
    pub(crate) fn source(&self) -> Result<(Rc<Take>, Range<usize>)> {
        let take = (self.load)()?;
        let frames = self.cut.clone().unwrap_or(take.anatomy.frames());
        Ok((take, frames))
    }

    pub(crate) fn motion(&self) -> Result<MotionBlocks> {
        let read = || self.source().and_then(|(take, frames)| take.motion(frames));
        let motion = self.unmirrored.get_or_init(read).clone()?;
        Ok(if self.mirrored { motion.whole()?.mirrored().into() } else { motion })
    }

    pub(crate) fn failure(&self, error: Error) -> Failure {
        Failure::new(&self.id(), self.path, error)
    }
}
