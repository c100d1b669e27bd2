//! Telling the variants apart by their content, since extensions lie.

use std::path::Path;

use rotfeat_core::base::{Error, Result, hash};

use super::clip::{Shaped, SmplOptions};
use super::pickles::{self, People};
use super::{bare_arrays, npz};
use crate::file::read_bytes;
use crate::numpy::{self, Archive, Array, Content, Pickle, PickledArrays, member_names};

use crate::source::Source;

const TORCH_MEMBER: &str = "/data.pkl";

/// What a file that may hold anything has for us.
#[derive(Clone, Copy, PartialEq)]
pub enum Holding {
    /// Motion; or else it is damaged, which reading it will tell.
    Motion,
    /// It is sound, and holds something else.
    Nothing,
    /// It holds no motion, and would be refused for what it is.
    Foreign,
}

pub fn holding(path: &Path) -> Holding {
    let names = member_names(path);
    if let Some(names) =
        names.as_ref().filter(|names| !names.iter().any(|name| name.ends_with(TORCH_MEMBER)))
    {
        let has_key = |key: &str| names.iter().any(|name| name.strip_suffix(".npy") == Some(key));
        return if npz::has_motion(&has_key) { Holding::Motion } else { Holding::Nothing };
    }
    let Ok(bytes) = read_bytes(path) else { return Holding::Motion };
    let inner = names.and_then(|_| Some(torch_pickle(&Archive::new(&bytes).ok()?).ok()??.1));
    let pickle = inner.as_ref().unwrap_or(&bytes);
    let has = |key: &str| pickle.windows(key.len()).any(|window| window == key.as_bytes());
    let is_named_a_pickle = path
        .extension()
        .is_some_and(|ending| ["pkl", "pt"].iter().any(|own| ending.eq_ignore_ascii_case(own)));
    if pickle.starts_with(b"PK")
        || pickle.starts_with(b"version https://git-lfs")
        || pickles::KEYS.into_iter().any(has)
    {
        Holding::Motion
    } else if is_named_a_pickle && Pickle::parse(pickle).is_ok() {
        Holding::Nothing
    } else {
        Holding::Foreign
    }
}

/// The folder in PyTorch's container, and its pickle.
fn torch_pickle(archive: &Archive) -> Result<Option<(String, Vec<u8>)>> {
    let Some(name) = archive.names().into_iter().find(|name| name.ends_with(TORCH_MEMBER)) else {
        return Ok(None);
    };
    Ok(archive.member(&name)?.map(|bytes| (name[..name.len() - TORCH_MEMBER.len()].into(), bytes)))
}

pub fn open(path: &Path, options: &SmplOptions) -> Result<Source> {
    let bytes = read_bytes(path)?;
    let hash = hash::hex_digest(&bytes);
    let people = match bytes[..] {
        [b'P', b'K', ..] => of_zip(&bytes)?,
        [0x80, ..] => pickles::read(&PickledArrays::parse(&bytes)?)?,
        [0x78, ..] => {
            return Err(pickles::in_camera_axes("a compressed pickle, as 4D-Humans writes"));
        }
        [0x93, ..] => match numpy::parse(bytes)? {
            Content::Array(array) if bare_arrays::is_bare_motion(&array) => {
                return open_bare(hash, &array, options);
            }
            _ => {
                return Err(Error::new(
                    "this is an npy file, not an archive of SMPL parameters; rename it to end in \
                     .npy",
                ));
            }
        },
        _ if bytes.starts_with(b"version https://git-lfs") => {
            return Err(Error::new("this is a Git LFS pointer; run `git lfs pull`"));
        }
        _ => {
            return Err(Error::new(
                "this is not an npz, pickle or PyTorch file; download or save it again",
            ));
        }
    };
    to_source(hash, people, options)
}

fn of_zip(bytes: &[u8]) -> Result<People> {
    let archive = Archive::new(bytes)?;
    match torch_pickle(&archive)? {
        Some((folder, pickle)) => {
            pickles::read(&PickledArrays::of_torch(&pickle, &archive, &folder, bytes.len())?)
        }
        None => Ok(vec![(None, Ok(npz::read(&archive)?))]),
    }
}

/// `hash` is that of the array's file.
pub fn open_bare(hash: String, array: &Array, options: &SmplOptions) -> Result<Source> {
    to_source(hash, vec![(None, Ok(bare_arrays::read(array)?))], options)
}

fn to_source(hash: String, people: People, options: &SmplOptions) -> Result<Source> {
    let (names, people): (Vec<_>, Vec<_>) = people.into_iter().unzip();
    let people = Vec::from_iter(people.into_iter().map(|person| Shaped::of(person?, options)));
    // A clip is redone if its body model changes.
    let models = people.iter().flatten().filter_map(Shaped::model_hash);
    let hash = models.fold(hash, |before, model| hash::hex_digest_of(&(before, model)));
    let (takes, has_given_fps) = (names.clone(), options.has_given_fps);
    Ok(Source::new(hash, takes, move |take| {
        let clip = people[take]
            .as_ref()
            .map_err(Error::clone)
            .and_then(|person| person.to_clip(has_given_fps));
        clip.map_err(|error| match &names[take] {
            Some(name) if !error.is_wrong_call() => {
                Error::new(format!("person {name}: {}", error.message()))
            }
            _ => error,
        })
    }))
}
