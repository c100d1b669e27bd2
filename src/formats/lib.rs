//! The readers and writers. A format ends at [`Clip`]: nothing after it knows one from another.
//!
//! This crate is an inner part of `rotfeat`. Nothing in it is promised, and any release may change
//! it. Depend on `rotfeat` instead.

mod amc;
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
mod scene;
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

pub struct Format {
    /// In lower case. `--formats` knows it by this too.
    pub extension: &'static str,
    open: fn(&Path, &OpenOptions) -> Result<Source>,
}

/// Every format that is read.
static FORMATS: &[Format] = &[
    Format {
        extension: "bvh",
        open: |path, how| bvh::open(path, how.may_stay_on_disk, &how.known_rows),
    },
    Format {
        extension: "amc",
        open: |path, how| amc::open(path, how.asf.as_deref(), &how.skeletons),
    },
    Format { extension: "gltf", open: gltf::open },
    Format { extension: "glb", open: gltf::open },
    Format { extension: "vrm", open: gltf::open },
    Format { extension: "vrma", open: gltf::open },
    Format { extension: "npy", open: |path, how| humanml3d::open(path, how.normalisation.clone()) },
    #[cfg(feature = "fbx")]
    Format { extension: "fbx", open: fbx::open },
    #[cfg(not(feature = "fbx"))]
    Format {
        extension: "fbx",
        open: |_, _| {
            Err(Error::new(
                "this rotfeat was built without FBX; install it again with the cargo feature `fbx`",
            ))
        },
    },
];

/// Extensions that users may expect to be read, what they hold, and what to do.
const NOT_READ: [(&[&str], &str); 4] = [
    (&["asf"], "an ASF file is a skeleton with no motion; name its .amc files"),
    (&["c3d", "trc"], "C3D and TRC hold markers, not a skeleton; solve them, and export BVH"),
    (&["npz"], "SMPL's npz needs its body model for the bones; export BVH with that model's tools"),
    (
        &["dae", "usd", "usda", "usdc", "usdz", "blend", "vmd"],
        "COLLADA, USD, Blender and VMD files are not read; export glTF, FBX or BVH",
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
            words::list(all(), 9)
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
            Err(Error::new(format!("it holds several clips, not one: {names}")))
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
