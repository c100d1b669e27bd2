use std::fmt;
use std::path::Path;

use rotfeat_core::base::{Result, Warning};

/// A motion capture clip as its file has it, before anything is assumed about its skeleton.
#[derive(Clone)]
pub struct Clip(pub(super) rotfeat_core::clip::Clip);

impl Clip {
    /// Reads a file that holds one clip.
    ///
    /// # Errors
    /// If it cannot be read or is not valid. The error names the file and the line.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        rotfeat_formats::read_clip(path.as_ref()).map(Self)
    }

    /// Parses the bytes of a BVH file.
    ///
    /// # Errors
    /// If they are not valid BVH. The error gives the line.
    pub fn parse(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        rotfeat_formats::parse_bvh(bytes.into()).map(Self)
    }

    /// The number of frames; at least 1.
    pub fn frames(&self) -> usize {
        self.0.frames()
    }

    /// The names of every ROOT and JOINT, in file order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.skeleton.names()
    }

    /// The channel values of one frame, in the file's order and units. A format without channels
    /// gives each node's translation, and then its rotation as w, x, y, z.
    ///
    /// # Errors
    /// If there is no such frame.
    pub fn values(&self, frame: usize) -> Result<Vec<f64>> {
        self.0.values(frame)
    }

    /// What was repaired while reading.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }
}

impl fmt::Debug for Clip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[cfg(feature = "bvh_anim")]
impl TryFrom<&bvh_anim::Bvh> for Clip {
    type Error = rotfeat_core::base::Error;

    /// Takes the clip as bvh_anim read it, so names that it cut at a colon stay cut.
    fn try_from(bvh: &bvh_anim::Bvh) -> Result<Self> {
        rotfeat_formats::bvh::from_bvh_anim(bvh).map(Self)
    }
}
