//! The readers and writers. A format ends at [`Clip`]: nothing after it knows one from another.
//!
//! This crate is an inner part of `rotfeat`. Nothing in it is promised, and any release may change
//! it. Depend on `rotfeat` instead.

mod amc;
mod arrays;
pub mod bvh;
mod decimal;
mod encoding;
pub mod export;
#[cfg(feature = "fbx")]
mod fbx;
mod file;
pub mod gltf;
pub mod humanml3d;
mod lines;
mod names;
pub mod numpy;
mod options;
mod piece_file;
mod rates;
mod scene;
pub mod smpl;
mod source;

use std::path::Path;

pub use encoding::read_text;
pub use file::{is_attribute_twin, read_bytes};
pub use names::{unused_name, without_namespace};
pub use options::{OpenOptions, Span};
pub use scene::NO_MOTION;
pub use source::{Source, as_file_name, renaming};

use rotfeat_core::base::{Error, Result, words};
use rotfeat_core::clip::Clip;

use gltf::{Actor, Character, CharacterOptions};
use smpl::Holding;

pub struct Format {
    /// In lower case. `--formats` knows it by this too.
    pub extension: &'static str,
    /// Unless `--formats` says otherwise, a folder gives the formats of the least rank that it has.
    /// It never gives one that has none.
    pub rank: Option<u8>,
    /// Where files of this extension often hold other things, what tells them apart.
    pub holding: Option<fn(&Path) -> Holding>,
    open: fn(&Path, &OpenOptions) -> Result<Source>,
}

impl Format {
    const fn new(
        extension: &'static str,
        rank: Option<u8>,
        open: fn(&Path, &OpenOptions) -> Result<Source>,
    ) -> Self {
        Self { extension, rank, holding: None, open }
    }

    const fn of_smpl(extension: &'static str, rank: Option<u8>) -> Self {
        Self {
            extension,
            rank,
            holding: Some(smpl::holding),
            open: |path, how| smpl::open(path, &how.smpl),
        }
    }
}

/// Every format that is read.
static FORMATS: &[Format] = &[
    Format::new("bvh", Some(0), |path, how| bvh::open(path, how.may_stay_on_disk, &how.known_rows)),
    Format::new("amc", Some(1), |path, how| {
        amc::open(path, how.asf.as_deref(), &how.skeletons, how.may_stay_on_disk)
    }),
    Format::new("gltf", Some(1), gltf::open),
    Format::new("glb", Some(1), gltf::open),
    Format::new("vrm", Some(1), gltf::open),
    Format::new("vrma", Some(1), gltf::open),
    Format::new("npy", None, arrays::open),
    #[cfg(feature = "fbx")]
    Format::new("fbx", Some(1), fbx::open),
    #[cfg(not(feature = "fbx"))]
    Format::new("fbx", Some(1), |_, _| {
        Err(Error::new(
            "this rotfeat was built without FBX; install it again with the cargo feature `fbx`",
        ))
    }),
    Format::of_smpl("npz", Some(2)),
    Format::of_smpl("smpl", Some(2)),
    Format::of_smpl("pkl", None),
    Format::of_smpl("pt", None),
];

/// Extensions that users may expect to be read, what they hold, and what to do.
const NOT_READ: [(&[&str], &str); 3] = [
    (&["asf"], "an ASF file is a skeleton with no motion; pass its .amc files instead"),
    (
        &["c3d", "trc"],
        "C3D and TRC files contain markers, not a skeleton; solve them to a skeleton, and export \
         BVH",
    ),
    (
        &["dae", "usd", "usda", "usdc", "usdz", "blend", "vmd"],
        "COLLADA, USD, Blender and VMD files are not supported; export glTF, FBX or BVH",
    ),
];

/// The formats that `--formats` lists.
pub fn named(names: &[String]) -> Result<Vec<&'static str>> {
    let all = || FORMATS.iter().map(|format| format.extension);
    let is_named = |format: &str, name: &String| {
        ["all", format].iter().any(|word| name.eq_ignore_ascii_case(word))
    };
    match names.iter().find(|name| !all().any(|format| is_named(format, name))) {
        Some(name) => Err(Error::new(format!(
            "--formats {name}: expected all, or some of {}",
            words::list(all(), FORMATS.len())
        ))
        .wrong_call()),
        None => {
            Ok(all().filter(|format| names.iter().any(|name| is_named(format, name))).collect())
        }
    }
}

/// The format that a file's extension names, in any letter case.
pub fn format_of(path: &Path) -> Option<&'static Format> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    FORMATS.iter().find(|format| format.extension == extension)
}

/// A file whose extension names no format is taken for BVH.
pub fn open(path: &Path, options: &OpenOptions) -> Result<Source> {
    let format = format_of(path).unwrap_or(&FORMATS[0]);
    let source = (format.open)(path, options)
        .map_err(|error| not_read(path).unwrap_or(error).in_file(path))?;
    let options = options.clone();
    Ok(source.map(move |clip| options.prepare(clip)))
}

/// The character in a file of scenes, or a figure for an FBX that has no mesh. `body` has the node of each of its joints.
pub fn actor(path: &Path, body: Vec<usize>, options: CharacterOptions) -> Result<Actor> {
    let read = || -> Result<Option<Character>> {
        #[cfg(feature = "fbx")]
        if format_of(path).is_some_and(|format| format.extension == "fbx") {
            let model = Some(fbx::model(path, options.keeps_animations)?);
            let model = model.filter(|model| !model.meshes.is_empty());
            return model.map(|model| Character::of_model(model, body, options)).transpose();
        }
        Character::read(path, body, options).map(Some)
    };
    let character = read().map_err(|error| error.in_file(path))?;
    Ok(character.map_or(Actor::Figure, |character| Actor::Character(character.into())))
}

fn not_read(path: &Path) -> Option<Error> {
    let extension = path.extension().filter(|_| path.is_file())?.to_str()?.to_ascii_lowercase();
    let (_, message) = NOT_READ.iter().find(|(extensions, _)| extensions.contains(&&*extension))?;
    Some(Error::new(*message))
}

/// Reads a file that holds one clip, and checks all its rows.
pub fn read_clip(path: &Path) -> Result<Clip> {
    let source = open(path, &OpenOptions::default())?;
    let clip = match source.takes.len() {
        1 => source.clip(0).and_then(checked),
        _ => {
            let names = words::list(source.labels(), 5);
            Err(Error::new(format!("the file contains several clips, not one: {names}")))
        }
    };
    clip.map_err(|error| error.in_file(path))
}

/// Parses the bytes of a BVH file, and checks all its rows.
pub fn parse_bvh(bytes: Vec<u8>) -> Result<Clip> {
    checked(bvh::parse(bytes)?)
}

fn checked(clip: Clip) -> Result<Clip> {
    if let Some((_, error)) = clip.gaps.first() {
        return Err(error.clone());
    }
    for frame in 0..clip.frames() {
        clip.poses.row(frame).transpose()?;
    }
    Ok(clip)
}
