//! Each clip's clearances, and the direction that `extract` would use.

use std::path::PathBuf;

use rotfeat_core::base::{Result, Warning};
use rotfeat_core::direction::{DirectionKind, DirectionRequest};
use rotfeat_frames::stored;
use serde::{Deserialize, Serialize};

use super::clips::{ClipOptions, Setup};
use super::outcome::{Notices, Outcome};
use crate::batch::{ClearanceReport, Clearances, Failure, Progress, Survey};
use crate::dataset::plan_file;

#[derive(Debug, Clone, clap::Args, Deserialize)]
pub(crate) struct ChooseDirectionOptions {
    /// Motion files (BVH, AMC, glTF, FBX or SMPL), folders of them, or glob patterns
    #[arg(value_name = "PATH", default_value = ".")]
    #[serde(skip)]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub clips: ClipOptions,
}

/// It reads as a plan too.
#[derive(Serialize)]
pub(crate) struct ChooseDirectionResult {
    #[serde(flatten)]
    pub plan: stored::Plan,
    pub clips: Vec<Clearances>,
    pub warnings: Vec<Warning>,
    pub errors: Vec<Failure>,
    /// Why each group has its direction.
    #[serde(skip)]
    pub reasons: Vec<String>,
}

impl Outcome for ChooseDirectionResult {
    fn notices(&self) -> Notices {
        Notices::of_clearances(&self.clips, &self.warnings, &self.errors)
    }
}

pub(crate) fn choose_direction(
    options: &ChooseDirectionOptions,
    progress: &dyn Progress,
) -> Result<ChooseDirectionResult> {
    let Setup { files, pipeline, directions } = options.clips.resolve(&options.paths)?;
    let mut survey = Survey::run(&files, &pipeline, progress)?;
    let report = survey.measure_clearances(&directions, &pipeline);
    let groups = 0..report.plan.groups.len();
    Ok(ChooseDirectionResult {
        reasons: groups.map(|group| reason(&report, group, &directions.request)).collect(),
        plan: plan_file::to_stored(&report.plan),
        clips: report.clips,
        warnings: report.warnings,
        errors: survey.failures,
    })
}

fn reason(report: &ClearanceReport, group: usize, request: &DirectionRequest) -> String {
    let nearest = |angle: fn(&Clearances) -> f64| {
        let members = report.clips.iter().filter(|clip| clip.group == group);
        let worst = members.min_by(|a, b| angle(a).total_cmp(&angle(b)));
        worst.map_or(String::new(), |clip| {
            format!("comes within {:.1}° of vertical in {}", angle(clip), clip.clip)
        })
    };
    let (facing, lateral) = (nearest(|clip| clip.facing_deg), nearest(|clip| clip.lateral_deg));
    match (request, report.plan.groups[group].direction.kind) {
        (DirectionRequest::Pinned(_), _) => "because the plan specifies it".into(),
        (DirectionRequest::Fixed(_) | DirectionRequest::Search, _) => {
            "because --direction asks for it".into()
        }
        (_, DirectionKind::Facing) => "because facing, the usual choice, clears the margin".into(),
        (_, DirectionKind::Lateral) => {
            format!("because facing {facing}, and lateral clears the margin")
        }
        _ => format!("because facing {facing}, and lateral {lateral}"),
    }
}
