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
    /// The formats to read from folders: bvh, amc, gltf, glb, vrm, vrma, fbx, npz, smpl, npy, pkl,
    /// pt or all. By default bvh; if there are none, then amc, gltf, glb, vrm, vrma and fbx; if
    /// there are none of those either, then npz and smpl
    #[arg(long, value_name = "FORMAT,...", value_delimiter = ',')]
    pub formats: Vec<String>,
    /// The takes (animations) to read from files that have several, by name or glob pattern; by
    /// default all
    #[arg(long, value_name = "PATTERN,...", value_delimiter = ',')]
    pub takes: Vec<String>,
}

#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize)]
#[command(next_help_heading = "Reading")]
pub(crate) struct ReadingOptions {
    /// The number of frames to drop from the start; auto drops a T-pose that a converter added
    /// there [default: auto]
    #[arg(long, value_name = "auto|N")]
    pub skip_frames: Option<AutoOr<usize>>,
    /// The file's up axis: y, z, x, -y, -z or -x [default: auto]
    #[arg(long, value_name = "auto|AXIS", allow_hyphen_values = true)]
    pub up: Option<AutoOr<Axis>>,
    /// The joint to use as the root of the body; also selects one of a file's several ROOTs
    /// [default: auto]
    #[arg(long, value_name = "auto|NAME")]
    pub root: Option<AutoOr<String>>,
    /// The axis that the body faces along, in the root joint's local coordinates [default: auto]
    #[arg(long, value_name = "auto|AXIS", allow_hyphen_values = true)]
    pub forward: Option<AutoOr<Axis>>,
    /// The axis from the feet to the head, in the root joint's local coordinates [default: auto]
    #[arg(long, value_name = "auto|AXIS", allow_hyphen_values = true)]
    pub body_up: Option<AutoOr<Axis>>,
    /// Whether a BVH's position channels replace a joint's OFFSET or are added to it; "root" adds
    /// them only for the root joint [default: auto]
    #[arg(long, value_name = "auto|replace|add|root")]
    pub positions: Option<AutoOr<Positions>>,
    /// Override the input's frame rate, if it is missing or wrong; glTF and FBX curves are sampled
    /// at this rate
    #[arg(long, value_name = "FPS", value_parser = number)]
    pub source_fps: Option<f64>,
    /// The time range of an FBX take: "take" uses the range that the take states; "keys" runs from
    /// its first key to its last [default: take]
    #[arg(long, value_name = "take|keys", hide_possible_values = true, value_parser = one_of::<Span>())]
    pub span: Option<Span>,
    /// Remove prefixes such as mixamorig: from joint names (everything up to the last colon)
    #[arg(long)]
    pub strip_namespaces: bool,
    /// A rigs.json that corrects the detected rig, or a dataset that has one; anything it leaves
    /// out is detected as usual
    #[arg(long, value_name = "FILE")]
    pub rig: Option<FilePath>,
    /// Take the clips' rest pose from this file, such as their character or a T-pose; joints are
    /// matched by name
    #[arg(long, value_name = "FILE")]
    pub rest: Option<FilePath>,
    /// The ASF skeleton for AMC files; by default the .asf with a matching name in the same folder
    #[arg(long, value_name = "FILE")]
    pub asf: Option<FilePath>,
    /// Your SMPL, SMPL+H or SMPL-X body model, or a folder of them; bone lengths then follow each clip's betas
    #[arg(long, value_name = "PATH")]
    pub body_model: Option<FilePath>,
    /// The model family of SMPL clips, if the one guessed from their number of joints is wrong
    #[arg(long, value_name = "FAMILY", value_parser = one_of::<Family>())]
    pub smpl_family: Option<Family>,
    /// Whether SMPL finger rotations start from a flat hand (absolute) or a relaxed one (relative);
    /// by default relative only for Motion-X
    #[arg(long, value_name = "HANDS", value_parser = one_of::<Hands>())]
    pub smpl_hands: Option<Hands>,
    /// The Mean.npy that HumanML3D vectors were normalised with; needs --std
    #[arg(long, value_name = "FILE")]
    pub mean: Option<FilePath>,
    /// The Std.npy that HumanML3D vectors were normalised with; needs --mean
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
    /// The number of frames to drop from the end; auto drops a rest pose that ends a take
    /// [default: 0]
    #[arg(long, value_name = "auto|N")]
    pub skip_last: Option<AutoOr<usize>>,
    /// A CSV or TSV file with the columns clip, start, end and optionally name. Each row becomes a
    /// clip, and clips without a row are left out
    #[arg(long, value_name = "FILE")]
    pub cuts: Option<FilePath>,
}
