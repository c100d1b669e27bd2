//! The plan for a run, and each clip's clearances beside it, for the commands that only look.

use glam::DVec3;
use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Warning, round_to};
use rotfeat_core::direction::{Direction, DirectionSearch, DirectionSettings, Plan, Tracks};
use serde::Serialize;

use super::failure::refuse_warnings;
use super::pipeline::Pipeline;
use super::survey::Survey;
use super::surveyed_clip::SurveyedClip;

/// With `--mirror`, each is the lesser of the clip's and its mirror image's.
#[derive(Debug, Serialize)]
pub(crate) struct Clearances {
    pub clip: String,
    pub frames: usize,
    pub facing_deg: f64,
    pub lateral_deg: f64,
    /// The best that any direction gives this clip alone.
    pub search_deg: f64,
    pub search_direction: DVec3,
    pub group: usize,
    /// Of its group's direction.
    pub clearance_deg: f64,
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub path: String,
}

pub(crate) struct ClearanceReport {
    pub plan: Plan,
    /// In the survey's order.
    pub clips: Vec<Clearances>,
    pub warnings: Vec<Warning>,
}

impl Survey {
    /// Under `strict`, a clip with too little clearance is still listed, and is a failure too.
    pub(crate) fn measure_clearances(
        &mut self,
        settings: &DirectionSettings,
        pipeline: &Pipeline,
    ) -> ClearanceReport {
        let (plan, search) = (self.plan(settings), DirectionSearch::new(settings));
        let group_of = plan.group_of_each_clip();
        let measure = |clip: &SurveyedClip| {
            let group = group_of[clip.id.as_str()];
            let (tracks, direction) =
                (Tracks::new([&clip.track], settings.mirror), plan.groups[group].direction);
            let (best, clearance) =
                (search.best(&tracks), |direction| round_to(tracks.clearance_deg(direction), 4));
            let too_near = clip
                .check(direction, false, settings)
                .1
                .or_else(|| clip.check(direction, settings.mirror, settings).1);
            Clearances {
                clip: clip.id.clone(),
                frames: clip.frames_made,
                facing_deg: clearance(Direction::FACING),
                lateral_deg: clearance(Direction::LATERAL),
                search_deg: clearance(best),
                search_direction: best.stated,
                group,
                clearance_deg: clearance(direction),
                warnings: clip
                    .anatomy
                    .warnings()
                    .into_iter()
                    .chain(
                        pipeline
                            .editing
                            .output_rig(&clip.rig.rig)
                            .unpaired_warning()
                            .filter(|_| settings.mirror),
                    )
                    .chain(too_near)
                    .collect(),
                path: clip.input.path.display().to_string(),
            }
        };
        let clips = map_in_order(self.clips.len(), |index| measure(&self.clips[index]));
        for (clip, measured) in self.clips.iter().zip(&clips) {
            self.failures.extend(
                refuse_warnings(pipeline.strict, &measured.warnings)
                    .err()
                    .map(|error| clip.failure(error)),
            );
        }
        let warnings =
            self.mixtures(&pipeline.editing).into_iter().chain(plan.warning(settings)).collect();
        ClearanceReport { plan, clips, warnings }
    }
}
