//! An .npy file, which may hold HumanML3D's arrays, or SMPL's parameters or joints.

use std::path::Path;

use rotfeat_core::base::{Result, hash};

use super::file::read_bytes;
use super::numpy::{self, Content};
use super::options::OpenOptions;
use super::source::Source;
use super::{humanml3d, smpl};

pub(super) fn open(path: &Path, options: &OpenOptions) -> Result<Source> {
    let bytes = read_bytes(path)?;
    let hash = hash::hex_digest(&bytes);
    let content = numpy::parse(bytes)?;
    if let Content::Array(array) = &content
        && smpl::is_bare_motion(array)
    {
        return smpl::open_bare(hash, array, &options.smpl);
    }
    let is_of_smpl =
        matches!(&content, Content::Array(array) if humanml3d::has_more_joints(&array.shape));
    let has_given_fps = options.fps.is_some();
    Ok(humanml3d::open(hash, content, options.normalisation.clone())?.map(move |mut clip| {
        if is_of_smpl {
            (clip.hints.fps, clip.hints.is_fps_assumed) = (Ok(smpl::USUAL_FPS), true);
            clip.run_warnings.extend((!has_given_fps).then(smpl::rate_assumed));
        }
        Ok(clip)
    }))
}
