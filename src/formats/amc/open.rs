//! Reading an AMC file with its skeleton.

use std::path::Path;

use rotfeat_core::base::{Result, hash};

use super::asf::Asf;
use super::skeletons::Skeletons;
use super::{frames, long_file, poses};
use crate::encoding::to_narrow;
use crate::file::read_bytes;
use crate::piece_file::PieceFile;
use crate::source::Source;

/// A run leaves a long file on the disk. Any other caller may outlive the file, so it gets it whole.
pub fn open(
    path: &Path,
    asf: Option<&Path>,
    skeletons: &Skeletons,
    may_stay_on_disk: bool,
) -> Result<Source> {
    let skeleton =
        || skeletons.read(&asf.map_or_else(|| skeletons.beside(path), |asf| Ok(asf.to_owned()))?);
    let source = |skeleton: &(String, Asf), own_hash: &str, frames, on_disk| {
        let hash = hash::hex_digest_of(&[own_hash, &skeleton.0]);
        Ok(Source::of_one(hash, poses::to_clip(&skeleton.1, frames, on_disk)?))
    };
    if let Some(file) = PieceFile::open(path).filter(|_| may_stay_on_disk)
        && let Ok(skeleton) = skeleton()
        && let Some((hash, frames, on_disk)) = long_file::open(file, &skeleton)
    {
        return source(&skeleton, &hash, frames, Some(on_disk));
    }
    let (motion, skeleton) = (read_bytes(path)?, skeleton()?);
    let hash = hash::hex_digest(&motion);
    source(&skeleton, &hash, frames::parse(&to_narrow(motion)?.0, &skeleton.1)?, None)
}
