//! What the pipeline hands to a writer: one clip, or its mirrored copy.

use std::cell::OnceCell;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use rotfeat_core::base::{Error, Result};
use rotfeat_core::kinematics::FileSpace;
use rotfeat_core::motion::MotionBlocks;
use rotfeat_formats::export::Animation;

use super::failure::Failure;
use super::take::Take;
use crate::dataset::MIRROR_SUFFIX;
use crate::dataset::labels::{ClipLabels, NO_LABELS};

/// Its frames are read and edited only when they are asked for, and then once for both copies.
#[derive(Clone)]
pub(crate) struct Item<'a> {
    /// Of the clip, whether or not this is its copy.
    pub clip_id: &'a str,
    /// Its file, as the user named it.
    pub path: &'a Path,
    /// The absolute path whose name, or whose folder's, places it in a split.
    pub split_key: &'a Path,
    /// Of the clip, whether or not this is its copy.
    pub labels: &'a ClipLabels,
    pub mirrored: bool,
    /// Where it is written as its file stores it, and not as the motion that it is read into.
    pub as_stored: Option<AsStored<'a>>,
    /// Frames of the file, if it is not the whole take.
    cut: Option<Range<usize>>,
    load: &'a dyn Fn() -> Result<Rc<Take>>,
    unmirrored: Rc<OnceCell<Result<MotionBlocks>>>,
}

/// What `restore` knows of a clip's original file.
#[derive(Clone, Copy)]
pub(crate) enum AsStored<'a> {
    /// Nothing is edited, so no rig is needed, and the poses keep their precision.
    Whole(&'a Animation),
    /// It is edited, but still fits the axes, units and channels of its source.
    InSpace(&'a FileSpace),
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
        Self {
            clip_id,
            path,
            split_key: path,
            labels: &NO_LABELS,
            mirrored: false,
            as_stored: None,
            cut,
            load,
            unmirrored: Rc::default(),
        }
    }

    /// A motion that has had its edits, and has no file behind it.
    pub(crate) fn of_motion(clip_id: &'a str, path: &'a Path, motion: MotionBlocks) -> Self {
        let item = Self::new(clip_id, path, None, &|| {
            Err(Error::new("this format needs the clip's file; use convert"))
        });
        Self { unmirrored: Rc::new(Ok(motion).into()), ..item }
    }

    /// It, and then its mirrored copy if `mirror`.
    pub(crate) fn with_copies(self, mirror: bool) -> impl Iterator<Item = Self> {
        copies(mirror).iter().map(move |&mirrored| Self { mirrored, ..self.clone() })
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

    fn unmirrored(&self) -> Result<MotionBlocks> {
        let read = || self.source().and_then(|(take, frames)| take.motion(frames));
        self.unmirrored.get_or_init(read).clone()
    }

    /// How many spikes were replaced in it.
    pub(crate) fn despiked(&self) -> Result<usize> {
        Ok(self.unmirrored()?.despiked())
    }

    pub(crate) fn motion(&self) -> Result<MotionBlocks> {
        let motion = self.unmirrored()?;
        if self.mirrored { motion.mirrored() } else { Ok(motion) }
    }

    pub(crate) fn animation(&self) -> Result<Animation> {
        if let Some(AsStored::Whole(animation)) = self.as_stored {
            return Ok(animation.clone());
        }
        let mut animation = Animation::of(&self.motion()?)?;
        if let Some(AsStored::InSpace(space)) = self.as_stored {
            animation.bvh_space = space.clone();
        }
        Ok(animation)
    }

    pub(crate) fn failure(&self, error: Error) -> Failure {
        Failure::new(&self.id(), self.path, error)
    }
}
