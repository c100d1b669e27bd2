//! Reading an AMC file with its skeleton.

use std::path::Path;

use rotfeat_core::base::{Result, hash};

use super::skeletons::Skeletons;
use super::{frames, poses};
use crate::encoding::to_narrow;
use crate::file::read_bytes;
use crate::source::Source;

pub fn open(path: &Path, asf: Option<&Path>, skeletons: &Skeletons) -> Result<Source> {
    let motion = read_bytes(path)?;
    let asf_path = asf.map_or_else(|| skeletons.beside(path), |asf| Ok(asf.to_owned()))?;
    let (asf_hash, asf) = &*skeletons.read(&asf_path)?;
    let hash = hash::hex_digest_of(&[&hash::hex_digest(&motion), asf_hash]);
    let frames = frames::parse(&to_narrow(motion)?.0, asf)?;
    Ok(Source::of_one(hash, poses::to_clip(asf, frames)?))
}
