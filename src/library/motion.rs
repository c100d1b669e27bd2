use std::fmt;

use rotfeat_core::anatomy::ReadOptions;
use rotfeat_core::base::{Result, Warning};
use rotfeat_core::motion as inner;

use super::clip::Clip;

/// A clip in the output's conventions: Y up, from its root down, without an added rest pose.
#[derive(Clone)]
pub struct Motion(inner::Motion);

impl Motion {
    /// Finds the root, the up axis, the body axes and the frames to skip, unless `options` say.
    ///
    /// # Errors
    /// If the options do not fit the clip, it has several ROOTs, or it has no frame rate.
    pub fn new(clip: &Clip, options: &ReadOptions) -> Result<Self> {
        inner::Motion::new(&clip.0, options).map(Self)
    }

    pub(super) fn inner(&self) -> &inner::Motion {
        &self.0
    }

    /// The number of frames; at least 1.
    pub fn frames(&self) -> usize {
        self.inner().frames()
    }

    /// Frames per second.
    pub fn fps(&self) -> f64 {
        self.inner().fps
    }

    /// The names of the joints below the root, in the order of the feature arrays.
    pub fn joints(&self) -> impl Iterator<Item = &str> {
        self.inner().body.names().skip(1)
    }

    /// What was repaired or guessed.
    pub fn warnings(&self) -> &[Warning] {
        &self.inner().warnings
    }

    /// The exact mirror image. On an uneven skeleton its bones are the mirrored ones. A joint with
    /// no twin is reflected in place, with a warning.
    ///
    /// # Errors
    /// None at present.
    pub fn mirrored(&self) -> Result<Self> {
        Ok(Self(self.0.mirrored()))
    }

    /// The motion at another rate, from its first frame on: slerp for rotations, linear for
    /// translations. Nothing is filtered, so frames that fall on the old ones keep their values.
    ///
    /// # Errors
    /// If `fps` is no usable rate, or would give more frames than fit in memory.
    pub fn resampled(self, fps: f64) -> Result<Self> {
        self.0.resampled(fps).map(Self)
    }
}

impl fmt::Debug for Motion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner().fmt(f)
    }
}
