//! The JSON in a frames file's footer.

use std::num::NonZeroUsize;

use rotfeat_core::base::hash;
use rotfeat_core::clip::smpl::SmplBody;
use rotfeat_core::quality::Quality;
use serde::{Deserialize, Serialize};

use super::rigs::Rig;
use super::version::VERSION;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Footer {
    pub format: u32,
    pub version: String,
    #[serde(flatten)]
    pub provenance: Provenance,
    pub frames: usize,
    pub fps: f64,
    pub source_fps: f64,
    pub skipped_frames: usize,
    pub up: String,
    pub scale: f64,
    pub positions: String,
    pub skeleton: String,
    pub root: String,
    pub joints: Vec<String>,
    pub parents: Vec<i64>,
    pub offsets: Vec<[f64; 3]>,
    pub end_sites: Vec<String>,
    pub end_offsets: Vec<[f64; 3]>,
    pub feet: Vec<String>,
    pub body_axes: [f64; 9],
    pub first_root_height: f64,
    pub hierarchy: Vec<Node>,
    /// Whether the source had no channels, so that those are the usual ones. Since 0.3.0.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub channels_derived: bool,
    /// The kind, the roles and the T-pose. Version 0.1.0 wrote neither this nor the two below.
    #[serde(default)]
    pub rig: Rig,
    #[serde(default)]
    pub hinges: Vec<Hinge>,
    /// Each joint whose translation is usually not its OFFSET, in the output's lengths.
    #[serde(default)]
    pub usual_offsets: Vec<(String, [f64; 3])>,
    /// The number of spikes that were replaced, under `--despike`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub despiked: Option<usize>,
    /// Only on one of SMPL's skeletons, at its own size. Since 0.3.0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub smpl: Option<SmplBody>,
    /// Only under `--with quality`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub quality: Option<OwnQuality>,
}

/// A clip's quality, less the faults that take other clips to find.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct OwnQuality {
    #[serde(flatten)]
    pub quality: Quality,
    /// Equal for clips that are duplicates.
    pub identity: String,
}

/// A knee or an elbow.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Hinge {
    pub joint: String,
    /// The hip or shoulder, whose twist its bend shows.
    pub above: String,
    /// In the coordinates of the joint's parent.
    pub axis: [f64; 3],
}

/// What the run knows of a clip, and the motion does not.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Provenance {
    pub clip: String,
    /// The id of its source file, which all of that's takes, cuts and copies share. Since 0.3.0.
    #[serde(default)]
    pub source_id: Option<String>,
    /// Its name in the source, if it has one.
    #[serde(default)]
    pub take: Option<String>,
    /// The last part of its id, if it is a cut. Since 0.3.0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cut: Option<String>,
    /// `humanoid`, or the file whose skeleton it was put on.
    #[serde(default)]
    pub retarget: Option<String>,
    pub mirrored: bool,
    pub direction: [f64; 3],
    pub direction_kind: String,
    /// Over the whole clip, between frames too.
    pub clearance_deg: f64,
    pub encoding: String,
    pub source_hash: String,
    pub options: Options,
    /// Of all that decides the file's bytes.
    pub fingerprint: String,
    pub warnings: Vec<Warning>,
}

impl Provenance {
    /// Sets the fingerprint. `choices` are what else decides the file's bytes.
    pub fn sign(&mut self, choices: &[&str]) {
        self.fingerprint = hash::hex_digest_of(&(VERSION, &*self, choices));
    }
}

/// The options that decide a frames file's bytes, by their flags' names. `None` is `auto`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    pub skip_frames: Option<usize>,
    pub up: Option<String>,
    pub root: Option<String>,
    pub forward: Option<String>,
    pub body_up: Option<String>,
    pub positions: Option<String>,
    pub source_fps: Option<f64>,
    pub features: Vec<String>,
    pub rotations: Vec<String>,
    pub with: Vec<String>,
    pub joints: Vec<String>,
    pub exclude_joints: Vec<String>,
    pub feet: Vec<String>,
    pub scale: f64,
    pub fps: Option<f64>,
    pub compress: String,
    pub margin_deg: f64,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub strip_namespaces: bool,
    /// A number, or `auto`; here `None` is 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skip_last: Option<serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub retarget: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height: Option<f64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub ground: bool,
    /// Those that came after 0.2.0, where they are given.
    #[serde(flatten)]
    pub later: serde_json::Map<String, serde_json::Value>,
}

/// A node of the source, as BVH would have it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Node {
    pub name: String,
    pub parent: Option<usize>,
    pub offset: [f64; 3],
    pub channels: Vec<String>,
    pub end_sites: Vec<[f64; 3]>,
    /// Its place in the arrays, where those are not depth first. Since 0.3.0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rank: Option<NonZeroUsize>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Warning {
    pub code: String,
    pub message: String,
}

impl From<&rotfeat_core::base::Warning> for Warning {
    fn from(warning: &rotfeat_core::base::Warning) -> Self {
        Self { code: warning.code().into(), message: warning.message().into() }
    }
}

impl From<&Warning> for rotfeat_core::base::Warning {
    fn from(stored: &Warning) -> Self {
        Self::with_code_name(&stored.code, &stored.message)
    }
}
