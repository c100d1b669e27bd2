//! Which clips are read, how, and what is done to them: every command that reads clips has these.

use rotfeat_core::anatomy::ReadOptions;
use rotfeat_core::base::Result;
use rotfeat_core::base::options::{FilePath, number};
use rotfeat_core::clip::smpl::{Family, Hands};
use rotfeat_core::clip::{Axis, Positions};
use rotfeat_core::edit::EditOptions;
use rotfeat_formats::Span;
use serde::{Deserialize, Serialize};

use super::values::{AutoOr, one_of};

#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize)]
pub(crate) struct InputOptions {
    #[command(flatten)]
    pub trim: TrimOptions,
    #[command(flatten)]
    pub edits: EditOptions,
    #[command(flatten)]
    pub picking: PickOptions,
    #[command(flatten)]
    pub reading: ReadingOptions,
}

#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize)]
#[command(next_help_heading = "Reading")]
pub(crate) struct PickOptions {
    /// The formats to take from folders: bvh, amc, gltf, glb, vrm, vrma, fbx, npz, smpl, npy, pkl, pt or all; by default bvh, else those up to fbx, else npz and smpl
    #[arg(long, value_name = "FORMAT,...", value_delimiter = ',')]
    pub formats: Vec<String>,
    /// The takes or animations to read from files that have several, by name or pattern; by default all
    #[arg(long, value_name = "PATTERN,...", value_delimiter = ',')]
    pub takes: Vec<String>,
}

#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize)]
#[command(next_help_heading = "Reading")]
pub(crate) struct ReadingOptions {
    /// Leading frames to drop; auto drops a T-pose that a converter put in front [default: auto]
    #[arg(long, value_name = "auto|N")]
    pub skip_frames: Option<AutoOr<usize>>,
    /// The file's up axis: y, z, x, -y, -z or -x [default: auto]
    #[arg(long, value_name = "auto|AXIS", allow_hyphen_values = true)]
    pub up: Option<AutoOr<Axis>>,
    /// The joint that carries the body; also picks one of several ROOTs [default: auto]
    #[arg(long, value_name = "auto|NAME")]
    pub root: Option<AutoOr<String>>,
    /// Where the body faces, in the root joint's own coordinates [default: auto]
    #[arg(long, value_name = "auto|AXIS", allow_hyphen_values = true)]
    pub forward: Option<AutoOr<Axis>>,
    /// From the feet to the head, in the root joint's own coordinates [default: auto]
    #[arg(long, value_name = "auto|AXIS", allow_hyphen_values = true)]
    pub body_up: Option<AutoOr<Axis>>,
    /// Whether position channels replace a joint's OFFSET or add to it; root adds only the root's [default: auto]
    #[arg(long, value_name = "auto|replace|add|root")]
    pub positions: Option<AutoOr<Positions>>,
    /// The frame rate, where a file's is wrong; glTF and FBX curves are sampled at it
    #[arg(long, value_name = "FPS", value_parser = number)]
    pub source_fps: Option<f64>,
    /// How long an FBX take lasts: as long as it says, or from its first key to its last [default: take]
    #[arg(long, value_name = "take|keys", hide_possible_values = true, value_parser = one_of::<Span>())]
    pub span: Option<Span>,
    /// Drop everything up to the last colon of each joint's name, as in mixamorig:Hips
    #[arg(long)]
    pub strip_namespaces: bool,
    /// A rigs.json, or a dataset that holds one; what it leaves out is found as usual
    #[arg(long, value_name = "FILE")]
    pub rig: Option<FilePath>,
    /// A file whose rest pose the clips take, matched by joint name: their character, or a T-pose
    #[arg(long, value_name = "FILE")]
    pub rest: Option<FilePath>,
    /// The skeleton of AMC files; by default the .asf beside each that is named for it
    #[arg(long, value_name = "FILE")]
    pub asf: Option<FilePath>,
    /// Your SMPL, SMPL+H or SMPL-X body model, or a folder of them; bone lengths then follow each clip's betas
    #[arg(long, value_name = "PATH")]
    pub body_model: Option<FilePath>,
    /// The family of SMPL clips, where the number of their joints misleads
    #[arg(long, value_name = "FAMILY", value_parser = one_of::<Family>())]
    pub smpl_family: Option<Family>,
    /// Whether SMPL fingers are measured from a flat hand or a relaxed one; by default relative only in Motion-X
    #[arg(long, value_name = "HANDS", value_parser = one_of::<Hands>())]
    pub smpl_hands: Option<Hands>,
    /// With --std, the Mean.npy that HumanML3D vectors were normalised with
    #[arg(long, value_name = "FILE")]
    pub mean: Option<FilePath>,
    /// With --mean, their Std.npy
    #[arg(long, value_name = "FILE")]
    pub std: Option<FilePath>,
    #[arg(from_global)]
    pub strict: bool,
}

impl ReadingOptions {
    /// The choices that are given, and so are not found automatically.
    pub(crate) fn overrides(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::default();
        options.skip_frames = AutoOr::given(&self.skip_frames);
        options.up = AutoOr::given(&self.up);
        options.root = AutoOr::given(&self.root);
        options.forward = AutoOr::given(&self.forward);
        options.body_up = AutoOr::given(&self.body_up);
        options.positions = AutoOr::given(&self.positions);
        options.source_fps = self.source_fps;
        options.check()?;
        Ok(options)
    }
}

#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize)]
#[command(next_help_heading = EditOptions::HEADING)]
pub(crate) struct TrimOptions {
    /// Trailing frames to drop; auto drops a rest pose that ends a take [default: 0]
    #[arg(long, value_name = "auto|N")]
    pub skip_last: Option<AutoOr<usize>>,
    /// A CSV or TSV of clip, start, end and an optional name; each row becomes a clip
    #[arg(long, value_name = "FILE")]
    pub cuts: Option<FilePath>,
}
