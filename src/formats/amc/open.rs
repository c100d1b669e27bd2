//! Finding an AMC file's skeleton, and reading the two.

use std::path::{Path, PathBuf};

use super::{asf, frames, poses};
use crate::base::{Error, Result, hash, words};
use crate::formats::encoding::to_narrow;
use crate::formats::file::{is_attribute_twin, read_bytes};
use crate::formats::source::{OpenOptions, Source};

pub(crate) fn open(path: &Path, options: &OpenOptions) -> Result<Source> {
    let motion = read_bytes(path)?;
    let asf_path = options.asf.clone().map_or_else(|| skeleton_beside(path), Ok)?;
    let skeleton = read_bytes(&asf_path)?;
    let hash = hash::hex_digest_of(&[&motion, &skeleton].map(|bytes| hash::hex_digest(bytes)));
    let asf = to_narrow(skeleton)
        .and_then(|(text, _)| asf::parse(&text))
        .map_err(|error| error.in_file(&asf_path))?;
    let frames = frames::parse(&to_narrow(motion)?.0, &asf)?;
    Ok(Source::of_one(hash, poses::to_clip(asf, frames)?))
}

/// The ASF whose stem is the longest that begins the motion's, up to a `_`; else the only one.
fn skeleton_beside(motion: &Path) -> Result<PathBuf> {
    let folder = motion.parent().filter(|folder| *folder != Path::new("")).unwrap_or(".".as_ref());
    let stem =
        |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase() + "_";
    let entries = folder.read_dir().map_err(|cause| Error::io("search it", folder, &cause))?;
    let is_skeleton = |name: &PathBuf| {
        name.extension().is_some_and(|found| found.eq_ignore_ascii_case("asf"))
            && !is_attribute_twin(name)
    };
    let names: Vec<PathBuf> =
        entries.flatten().map(|entry| entry.file_name().into()).filter(is_skeleton).collect();
    let own = stem(motion);
    let by_name = names
        .iter()
        .filter(|name| own.starts_with(&stem(name)))
        .max_by_key(|&name| (stem(name).len(), name));
    match (by_name, &names[..]) {
        (Some(name), _) | (None, [name]) => Ok(motion.with_file_name(name)),
        (None, []) => {
            Err(Error::new("its folder has no .asf skeleton; put it there, or name it with --asf"))
        }
        (None, _) => Err(Error::new(format!(
            "none of the {} in its folder is named for it; name one with --asf",
            words::count(names.len(), "skeleton")
        ))),
    }
}
