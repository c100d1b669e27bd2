use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::sync::Arc;

use rotfeat_core::anatomy::ReadOptions;
use rotfeat_core::base::{Result, Warning};
use rotfeat_core::motion as inner;

use super::clip::Clip;
use super::options::Options;
use crate::bindings::MotionHandle;

/// A clip in the output's conventions: Y up, from its root down, without an added rest pose.
#[derive(Clone)]
pub struct Motion(MotionHandle);

// It is never changed in place, so a panic cannot leave it half changed.
impl UnwindSafe for Motion {}
impl RefUnwindSafe for Motion {}

impl Motion {
    /// Finds the root, the up axis, the body axes and the frames to skip, unless `options` say.
    ///
    /// # Errors
    /// If the options do not fit the clip, it has several ROOTs, or it has no frame rate.
    pub fn new(clip: &Clip, options: &ReadOptions) -> Result<Self> {
        Ok(Self(Arc::new(inner::Motion::new(&clip.0, options)?).into()))
    }

    /// Reads one clip in any format, with the command's options for reading and editing. `take`
    /// picks one of a file's several takes or cuts, by name or number.
    ///
    /// # Errors
    /// If an option is wrong, or the file cannot be read or edited so.
    pub fn read(path: impl AsRef<Path>, take: Option<&str>, options: &Options) -> Result<Self> {
        MotionHandle::read(path.as_ref(), take, &options.0).map(Self)
    }

    pub(super) fn inner(&self) -> &Arc<inner::Motion> {
        &self.0.motion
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
        let body = &self.inner().body;
        body.listed_joints().into_iter().map(|joint| body[joint].name.as_str())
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
        self.0.mirrored().map(Self)
    }

    /// The motion at another rate, from its first frame on: slerp for rotations, linear for
    /// translations. Nothing is filtered, so frames that fall on the old ones keep their values.
    ///
    /// # Errors
    /// If `fps` is no usable rate, or would give more frames than fit in memory.
    pub fn resampled(self, fps: f64) -> Result<Self> {
        self.edited(&Options::new().value("fps", fps))
    }

    /// The motion on another skeleton: `"humanoid"`, or that of any file that rotfeat reads.
    ///
    /// # Errors
    /// If the target cannot be read, or either skeleton is no humanoid.
    pub fn retargeted(&self, target: impl AsRef<Path>) -> Result<Self> {
        self.edited(&Options::new().path("retarget", target))
    }

    /// The motion after the edits that `options` name, such as `height` and `ground`.
    ///
    /// # Errors
    /// If an option is no edit, or an edit cannot be made.
    pub fn edited(&self, options: &Options) -> Result<Self> {
        self.0.edited(&options.0).map(Self)
    }

    /// Writes a `.bvh`, a `.glb` or SMPL-X's `.npz`. After retargeting to a glTF or FBX file, the GLB is that character.
    ///
    /// # Errors
    /// If the file cannot be written, or is there already and is not as rotfeat wrote it.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        self.0.write(path.as_ref(), &Options::new().0).map(drop)
    }
}

impl fmt::Debug for Motion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner().fmt(f)
    }
}
