//! Flags that several commands share, and how their values are read.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use rotfeat_core::base::words;
use rotfeat_core::clip::{Axis, Positions};
use rotfeat_core::direction::Scope;
use serde::Serialize;
use serde::de::DeserializeOwned;
use strum::VariantArray;

use crate::commands::editing::EditOptions;
use crate::commands::options::{
    AutoOr, ClipOptions, DirectionOptions, ReadingOptions, three_numbers,
};

/// One of a plain enum's names, which help and completions then list.
pub(super) fn one_of<
    T: VariantArray + Serialize + DeserializeOwned + Clone + Send + Sync + 'static,
>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(words::names_of::<T>()).try_map(|name| words::from_name::<T>(&name))
}

pub(super) fn number(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().map_err(|_| "expected a number")
}

pub(super) fn shares(text: &str) -> Result<[f64; 3], &'static str> {
    three_numbers(text).ok_or("expected three percentages, such as 80,10,10")
}

fn auto_or<T>(
    parse: fn(&str) -> Result<T, String>,
) -> impl Fn(&str) -> Result<AutoOr<T>, String> + Clone {
    move |text| if text == "auto" { Ok(AutoOr::Auto) } else { parse(text).map(AutoOr::Given) }
}

fn axis(text: &str) -> Result<Axis, String> {
    text.parse().map_err(|_| "expected auto, x, y, z, -x, -y or -z".into())
}

fn frame_count(text: &str) -> Result<usize, String> {
    text.parse().map_err(|_| "expected auto, or a number of frames".into())
}

#[derive(clap::Args, Clone, Copy)]
#[command(next_help_heading = "General", next_display_order = 900)]
pub(super) struct General {
    /// Print the result as one JSON document
    #[arg(long, global = true)]
    pub json: bool,
    /// Print no progress, warnings or summary; only errors, and results that were asked for
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// Threads to use; by default one for each core
    #[arg(short, long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Make a warning fail its clip
    #[arg(long, global = true)]
    pub strict: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(super) struct ReadingFlags {
    /// Leading frames to drop; auto drops a T-pose that a converter put in front [default: auto]
    #[arg(long, value_name = "auto|N", value_parser = auto_or(frame_count))]
    skip_frames: Option<AutoOr<usize>>,
    /// The file's up axis: y, z, x, -y, -z or -x [default: auto]
    #[arg(long, value_name = "auto|AXIS", allow_hyphen_values = true, value_parser = auto_or(axis))]
    up: Option<AutoOr<Axis>>,
    /// The joint that carries the body; also picks one of several ROOTs [default: auto]
    #[arg(long, value_name = "auto|NAME", value_parser = auto_or(|text| Ok(text.to_owned())))]
    root: Option<AutoOr<String>>,
    /// Where the body faces, in the root joint's own coordinates [default: auto]
    #[arg(long, value_name = "auto|AXIS", allow_hyphen_values = true, value_parser = auto_or(axis))]
    forward: Option<AutoOr<Axis>>,
    /// From the feet to the head, in the root joint's own coordinates [default: auto]
    #[arg(long, value_name = "auto|AXIS", allow_hyphen_values = true, value_parser = auto_or(axis))]
    body_up: Option<AutoOr<Axis>>,
    /// Whether position channels replace a joint's OFFSET or add to it; root adds only the root's [default: auto]
    #[arg(long, value_name = "auto|replace|add|root", value_parser = auto_or(words::from_name::<Positions>))]
    positions: Option<AutoOr<Positions>>,
    /// The frame rate, where a file's is wrong; glTF and FBX curves are sampled at it
    #[arg(long, value_name = "FPS", value_parser = number)]
    source_fps: Option<f64>,
    /// Drop everything up to the last colon of each joint's name, as in mixamorig:Hips
    #[arg(long)]
    strip_namespaces: bool,
    /// A rigs.json, or a dataset that holds one; what it leaves out is found as usual
    #[arg(long, value_name = "FILE")]
    rig: Option<PathBuf>,
    /// The formats to take from folders: bvh, amc, gltf, glb, vrm, vrma, fbx, npy or all; by default bvh, or the others but npy if there is none
    #[arg(long, value_name = "FORMAT,...", value_delimiter = ',')]
    formats: Vec<String>,
    /// The skeleton of AMC files; by default the .asf beside each that is named for it
    #[arg(long, value_name = "FILE")]
    asf: Option<PathBuf>,
    /// The takes or animations to read from files that have several, by name or pattern; by default all
    #[arg(long, value_name = "PATTERN,...", value_delimiter = ',')]
    takes: Vec<String>,
    /// With --std, the Mean.npy that HumanML3D vectors were normalised with
    #[arg(long, value_name = "FILE")]
    mean: Option<PathBuf>,
    /// With --mean, their Std.npy
    #[arg(long, value_name = "FILE")]
    std: Option<PathBuf>,
}

impl ReadingFlags {
    pub(super) fn options(self, General { strict, .. }: General) -> ReadingOptions {
        let Self {
            skip_frames,
            up,
            root,
            forward,
            body_up,
            positions,
            source_fps,
            strip_namespaces,
            rig,
            formats,
            asf,
            takes,
            mean,
            std,
        } = self;
        ReadingOptions {
            skip_frames,
            up,
            root,
            forward,
            body_up,
            positions,
            source_fps,
            strip_namespaces,
            rig,
            formats,
            asf,
            takes,
            mean,
            std,
            strict,
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Editing, in this order")]
pub(super) struct EditFlags {
    /// Trailing frames to drop; auto drops a rest pose that ends a take [default: 0]
    #[arg(long, value_name = "auto|N", value_parser = auto_or(frame_count))]
    skip_last: Option<AutoOr<usize>>,
    /// A CSV or TSV of clip, start, end and an optional name; each row becomes a clip
    #[arg(long, value_name = "FILE")]
    cuts: Option<PathBuf>,
    /// Put every humanoid clip on one skeleton: the built-in one, or that of a file
    #[arg(long, value_name = "humanoid|FILE")]
    retarget: Option<PathBuf>,
    /// Scale each clip so that its T-pose is this tall, from sole to crown
    #[arg(long, value_name = "H", value_parser = number)]
    height: Option<f64>,
    /// Multiply every length; 0.056444 turns CMU's units into metres [default: 1]
    #[arg(long, value_name = "FACTOR", value_parser = number)]
    scale: Option<f64>,
    /// Move each clip up or down so that its floor is y = 0
    #[arg(long)]
    ground: bool,
    /// Resample to this frame rate
    #[arg(long, value_name = "N", value_parser = number)]
    fps: Option<f64>,
}

impl EditFlags {
    pub(super) fn options(self) -> EditOptions {
        let Self { skip_last, cuts, retarget, height, scale, ground, fps } = self;
        EditOptions { skip_last, cuts, retarget, height, scale, ground, fps }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Motion direction")]
struct DirectionFlags {
    /// auto (facing, else lateral, else search), facing, lateral, search, X,Y,Z in body axes, or a
    /// plan: a file from choose-direction --json, or a dataset [default: auto]
    #[arg(long, value_name = "DIRECTION", allow_hyphen_values = true)]
    direction: Option<PathBuf>,
    /// The least angle to the up axis that counts as safe; a plan brings its own [default: 20]
    #[arg(long, value_name = "DEG", value_parser = number)]
    margin: Option<f64>,
    /// groups: one direction if one clears the margin, else as few as can be found;
    /// dataset: always one; clip: each its own [default: groups]
    #[arg(long, hide_possible_values = true, value_parser = one_of::<Scope>())]
    scope: Option<Scope>,
    /// Directions in the Fibonacci sample that a search starts from [default: 4096]
    #[arg(long, value_name = "N")]
    samples: Option<usize>,
    /// Take the best of the sample, rather than the true optimum
    #[arg(long)]
    no_refine: bool,
    /// Count each clip's mirror image too; extract writes it as <clip id>.mirror
    #[arg(long)]
    mirror: bool,
}

/// What every command that chooses directions takes, besides its paths.
#[derive(clap::Args)]
pub(super) struct ClipFlags {
    /// The folder that clip ids start from; by default the deepest that holds every PATH
    #[arg(long, value_name = "DIR", help_heading = "Reading")]
    base: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadingFlags,
    #[command(flatten)]
    directions: DirectionFlags,
}

impl ClipFlags {
    pub(super) fn options(self, paths: Vec<PathBuf>, general: General) -> ClipOptions {
        let DirectionFlags { direction, margin, scope, samples, no_refine, mirror } =
            self.directions;
        let directions = DirectionOptions { direction, margin, scope, samples, no_refine, mirror };
        ClipOptions { paths, base: self.base, reading: self.reading.options(general), directions }
    }
}
