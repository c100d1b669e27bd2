//! What the page shows: every clip, the worst first, and animations of as many as fit.

use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Result, Warning};
use rotfeat_core::direction::Direction;
use rotfeat_core::quality::faults::Fault;
use rotfeat_frames::stored::VERSION;
use rotfeat_report::{Animation, POSE_TOLERANCE_HEIGHTS, ThinnedTracks};
use serde::Serialize;

use crate::batch::{
    ClearanceReport, Clearances, Details, Pipeline, Survey, SurveyedClip, TakeLoader,
};

/// The share of the page that animations take by default.
const ANIMATION_BYTES: usize = 7_000_000;
/// Clips that are read together before that share is looked at again.
const ANIMATED_AT_ONCE: usize = 8;
const FAULTS_SHOWN: usize = 8;

/// How many of the worst clips to animate.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Animate {
    AsManyAsFit,
    Worst(usize),
}

impl std::str::FromStr for Animate {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "auto" => Ok(Self::AsManyAsFit),
            "all" => Ok(Self::Worst(usize::MAX)),
            _ => text.parse().map(Self::Worst).map_err(|_| "expected auto, all, or a number"),
        }
    }
}

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    clearances: &'a Clearances,
    fps: f64,
    /// The time of frame 0.
    start_s: f64,
    fault_count: usize,
    faults: &'a [Fault],
    track: String,
    animation: Option<Animation>,
}

/// What the page's script reads.
#[derive(Serialize)]
pub(crate) struct Report<'a> {
    version: &'static str,
    margin_deg: f64,
    mirror: bool,
    directions: Vec<Direction>,
    warnings: &'a [Warning],
    errors: Vec<String>,
    track_tolerance_deg: f64,
    pose_tolerance: f64,
    /// The worst first.
    clips: Vec<Row<'a>>,
}

impl<'a> Report<'a> {
    pub(crate) fn new(
        survey: &'a Survey,
        details: &'a [Details],
        report: &'a ClearanceReport,
        pipeline: &Pipeline,
        mirror: bool,
        animate: Animate,
    ) -> Result<Self> {
        let margin_deg = report.plan.margin_deg;
        let directions: Vec<_> = report.plan.groups.iter().map(|group| group.direction).collect();
        // A clip that breaks dim is worse than any that only breaks dif.
        let rank = |clip: &Clearances| {
            if clip.clearance_deg < margin_deg {
                clip.clearance_deg - 90.0
            } else {
                clip.clearance_deg.min(clip.facing_deg)
            }
        };
        let mut clips: Vec<_> = survey
            .clips
            .iter()
            .zip(&report.clips)
            .zip(details)
            .map(|((clip, clearances), details)| Listed { clip, clearances, details })
            .collect();
        clips.sort_by(|a, b| rank(a.clearances).total_cmp(&rank(b.clearances)));

        let tracks =
            ThinnedTracks::of(&Vec::from_iter(clips.iter().map(|listed| &listed.clip.track)));
        let mut animations = animations(&clips, pipeline, &directions, animate)?.into_iter();
        let row = |(Listed { clip, clearances, details }, track): (Listed<'a>, String)| Row {
            clearances,
            fps: details.fps,
            start_s: clip.time(0.0),
            fault_count: details.faults.len(),
            faults: &details.faults[..details.faults.len().min(FAULTS_SHOWN)],
            track,
            animation: animations.next(),
        };
        Ok(Self {
            version: VERSION,
            margin_deg,
            mirror,
            directions,
            warnings: &report.warnings,
            errors: survey.failures.iter().map(|failure| failure.error.to_string()).collect(),
            track_tolerance_deg: tracks.tolerance_deg,
            pose_tolerance: POSE_TOLERANCE_HEIGHTS,
            clips: clips.into_iter().zip(tracks.packed).map(row).collect(),
        })
    }

    pub(crate) fn animated(&self) -> usize {
        self.clips.iter().filter(|clip| clip.animation.is_some()).count()
    }
}

struct Listed<'a> {
    clip: &'a SurveyedClip,
    clearances: &'a Clearances,
    details: &'a Details,
}

/// Of the first clips. The very worst is animated however long it is.
fn animations(
    clips: &[Listed],
    pipeline: &Pipeline,
    directions: &[Direction],
    animate: Animate,
) -> Result<Vec<Animation>> {
    let (count, room) = match animate {
        Animate::AsManyAsFit => (clips.len(), ANIMATION_BYTES),
        Animate::Worst(count) => (count.min(clips.len()), usize::MAX),
    };
    let (mut animations, mut bytes) = (Vec::new(), 0);
    for batch in clips[..count].chunks(ANIMATED_AT_ONCE) {
        let animate = |index: usize| -> Result<Animation> {
            let Listed { clip, clearances, .. } = batch[index];
            let take = TakeLoader::new(pipeline).load(clip);
            let motion = take.and_then(|take| take.motion(clip.frames.clone())?.whole());
            let motion = motion.map_err(|error| error.in_file(&clip.input.path))?;
            Ok(Animation::of(&motion, directions[clearances.group]))
        };
        for animation in map_in_order(batch.len(), animate) {
            let animation = animation?;
            bytes += animation.bytes();
            if bytes > room && !animations.is_empty() {
                return Ok(animations);
            }
            animations.push(animation);
        }
    }
    Ok(animations)
}
