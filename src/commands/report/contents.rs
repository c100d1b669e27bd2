//! What the page shows: every clip, the worst first, and animations of as many as fit.

use std::collections::BTreeMap;

use rotfeat_core::base::{Result, Warning};
use rotfeat_core::direction::Direction;

use rotfeat_frames::stored::VERSION;
use rotfeat_report::{POSE_TOLERANCE_HEIGHTS, ThinnedTracks, UNDER_FLOOR_HEIGHTS, to_html};
use serde::Serialize;

use super::animations::{self, Animated};
use super::listing::{Entry, FaultNote, Listing};
use super::options::{Animate, ReportOptions};
use crate::batch::Failure;

/// By default, animations take no more than the first, nor make the page larger than the second.
const MAX_ANIMATION_BYTES: usize = 7_000_000;
const MAX_PAGE_BYTES: usize = 9_800_000;
/// What they may take however large the table is.
const MIN_ANIMATION_BYTES: usize = 1_000_000;
/// Of a clip that is not animated.
const MAX_FAULTS_LISTED: usize = 4;

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    entry: &'a Entry,
    fault_counts: BTreeMap<&'a str, usize>,
    faults: &'a [FaultNote],
    track: String,
    animation: Option<Animated<'a>>,
}

/// What the page's script reads.
#[derive(Serialize)]
pub(super) struct Contents<'a> {
    version: &'static str,
    paths: Vec<String>,
    arguments: Vec<String>,
    edits: &'a [String],
    is_dataset: bool,
    margin_deg: f64,
    mirror: bool,
    directions: Vec<Direction>,
    warnings: &'a [Warning],
    errors: &'a [Failure],
    track_tolerance_deg: f64,
    pose_tolerance: f64,
    under_floor: f64,
    /// The id of the clip that `--show` names.
    opens_on: Option<&'a str>,
    /// The worst first.
    clips: Vec<Row<'a>>,
}

impl<'a> Contents<'a> {
    pub(super) fn new(listing: &'a Listing, options: &ReportOptions) -> Result<Self> {
        let Listing { entries, plan, motions, .. } = listing;
        let show = options.show.as_deref().filter(|_| !entries.is_empty());
        let shown = show.map(|id| animations::named(entries, id)).transpose()?.unwrap_or_default();
        let ranked = worst_first(entries, plan.margin_deg);
        let tracks = ThinnedTracks::of(&Vec::from_iter(ranked.iter().map(|&at| motions.track(at))));
        let rows =
            ranked.iter().zip(tracks.packed).map(|(&at, track)| Row::of(&entries[at], track));
        let mut contents = Self {
            version: VERSION,
            paths: options.paths.iter().map(|path| path.display().to_string()).collect(),
            arguments: options.arguments(),
            edits: &listing.edits,
            is_dataset: listing.is_dataset,
            margin_deg: plan.margin_deg,
            mirror: listing.mirror,
            directions: plan.groups.iter().map(|group| group.direction).collect(),
            warnings: &listing.warnings,
            errors: &listing.failures,
            track_tolerance_deg: tracks.tolerance_deg,
            pose_tolerance: POSE_TOLERANCE_HEIGHTS,
            under_floor: UNDER_FLOOR_HEIGHTS,
            opens_on: shown.first().map(|&at| entries[at].clearances.clip.as_str()),
            clips: rows.collect(),
        };
        let room = MAX_PAGE_BYTES.saturating_sub(to_html(&contents).len());
        let room = room.clamp(MIN_ANIMATION_BYTES, MAX_ANIMATION_BYTES);
        let animate = options.animate.unwrap_or(Animate::AsManyAsFit);
        let mut chosen = animations::choose(listing, &ranked, &shown, animate, room)?;
        for (row, &at) in contents.clips.iter_mut().zip(&ranked) {
            row.animation = chosen[at].take();
        }
        Ok(contents)
    }

    pub(super) fn animated(&self) -> usize {
        self.clips.iter().filter(|clip| clip.animation.is_some()).count()
    }
}

impl<'a> Row<'a> {
    fn of(entry: &'a Entry, track: String) -> Self {
        let mut fault_counts = BTreeMap::new();
        entry
            .faults
            .iter()
            .for_each(|note| *fault_counts.entry(&*note.fault.kind).or_default() += 1);
        let faults = &entry.faults[..entry.faults.len().min(MAX_FAULTS_LISTED)];
        Self { entry, fault_counts, faults, track, animation: None }
    }
}

/// A clip that breaks dim is worse than any that only breaks dif.
fn worst_first(entries: &[Entry], margin_deg: f64) -> Vec<usize> {
    let rank = |place: usize| {
        let clip = &entries[place].clearances;
        if clip.clearance_deg < margin_deg {
            clip.clearance_deg - 90.0
        } else {
            clip.clearance_deg.min(clip.facing_deg)
        }
    };
    let mut order = Vec::from_iter(0..entries.len());
    order.sort_by(|&a, &b| rank(a).total_cmp(&rank(b)));
    order
}
