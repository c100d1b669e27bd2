//! What is known of the clips of a page, whether they come from files or from a dataset.

use std::collections::BTreeMap;

use rotfeat_core::base::words::name_of;
use rotfeat_core::base::{Result, Warning};
use rotfeat_core::clip::RestSource;
use rotfeat_core::direction::{Direction, Plan, Track};
use rotfeat_core::quality::faults::Fault;
use rotfeat_core::quality::{ListedFault, Quality};
use rotfeat_report::Animation;
use serde::Serialize;

use crate::batch::{Clearances, Failure};
use crate::dataset::labels::ClipLabels;

pub(super) struct Listing {
    pub entries: Vec<Entry>,
    pub plan: Plan,
    /// Whether each clip's clearances count its mirror image too.
    pub mirror: bool,
    /// The flags that made the clips differ from their files.
    pub edits: Vec<String>,
    pub is_dataset: bool,
    pub warnings: Vec<Warning>,
    pub failures: Vec<Failure>,
    pub motions: Box<dyn Motions>,
}

/// The frames behind the entries, by their places in the listing.
pub(super) trait Motions: Sync {
    fn track(&self, entry: usize) -> &Track;
    /// Reads the clip again.
    fn animation(&self, entry: usize, direction: Direction) -> Result<Animation>;
}

#[derive(Serialize)]
pub(super) struct Entry {
    #[serde(flatten)]
    pub clearances: Clearances,
    pub fps: f64,
    /// When facing is nearest to the vertical, which may be between two frames.
    pub facing_frame: f64,
    pub origin: Origin,
    /// Whether its lengths are known to be metres.
    pub is_in_metres: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rest_source: Option<RestSource>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub split: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub mirrored: bool,
    pub labels: ClipLabels,
    pub quality: Measures,
    #[serde(skip)]
    pub faults: Vec<FaultNote>,
}

/// A clip's quality, in no more digits than a page has use for.
#[derive(Serialize)]
pub(super) struct Measures {
    pub foot_skate: f32,
    pub penetration: f32,
    pub floating: f32,
    pub jerk: f32,
}

impl Measures {
    pub(super) fn of(quality: &Quality) -> Self {
        let short = |value: f64| (value as f32).min(f32::MAX);
        Self {
            foot_skate: short(quality.foot_skate),
            penetration: short(quality.penetration),
            floating: short(quality.floating),
            jerk: short(quality.jerk),
        }
    }
}

#[derive(Serialize)]
pub(super) struct FaultNote {
    #[serde(flatten)]
    pub fault: ListedFault,
    message: String,
}

impl FaultNote {
    /// Those of `quality`, which has no messages, with those of the same faults among `found`.
    pub(super) fn list(quality: &Quality, found: &[Fault]) -> Vec<Self> {
        let messages = BTreeMap::from_iter(found.iter().map(|fault| {
            ((fault.frame, name_of(&fault.kind), fault.joint.clone()), &fault.message)
        }));
        let note = |fault: &ListedFault| {
            let message = messages.get(&(fault.frame, fault.kind.clone(), fault.joint.clone()));
            Self { fault: fault.clone(), message: message.map_or("", |text| text).into() }
        };
        quality.faults.iter().map(note).collect()
    }
}

/// Where a clip is in its source, as a table of cuts would say it.
#[derive(Serialize)]
pub(super) struct Origin {
    /// The id of its take.
    pub clip: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cut: Option<String>,
    /// The source's rate, and its frames that the clip is made from.
    pub fps: f64,
    pub start: usize,
    pub end: usize,
    /// Of the file, so that marks do not pass to another motion of the same name.
    pub hash: String,
}

impl Origin {
    /// `id` is that of the clip, without a mirrored copy's suffix.
    pub(super) fn new(
        id: &str,
        cut: Option<&str>,
        frames: std::ops::Range<usize>,
        fps: f64,
        hash: &str,
    ) -> Self {
        let take = cut.and_then(|cut| id.strip_suffix(cut)?.strip_suffix('/'));
        Self {
            clip: take.unwrap_or(id).into(),
            cut: cut.map(Into::into),
            fps,
            start: frames.start,
            end: frames.end,
            hash: hash.chars().take(8).collect(),
        }
    }
}
