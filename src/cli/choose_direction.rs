use std::path::PathBuf;

use serde_json::json;

use super::console::{Console, failures_json};
use super::flags::Clips;
use super::table::{degrees, group_lines, headed};
use crate::base::Result;
use crate::base::words::thousands;
use crate::batch::clearances::{ClearanceReport, Clearances};
use crate::batch::survey::Survey;
use crate::direction::{Direction, DirectionKind, DirectionRequest, DirectionSettings};
use crate::stored::FORMAT;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rotfeat choose-direction clips/
  rotfeat choose-direction clips/ --json > plan.json
  rotfeat extract clips/ --direction plan.json")]
pub(super) struct Args {
    /// BVH files, folders of them, or patterns
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    clips: Clips,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let setup = args.clips.setup(&args.paths, console.general)?;
    let mut survey = Survey::run(&setup.found, &setup.reading, console, |_, _| Ok(()))?;
    let report = survey.measure_clearances(&setup.settings, console.general.strict);
    console.warnings(report.clip_warnings(), &report.warnings);
    console.failures(&survey.failures);
    let json = || {
        json!({
            "format": FORMAT, "margin_deg": report.plan.margin_deg, "groups": crate::dataset::plan_file::to_stored(&report.plan).groups, "clips": report.clips,
            "warnings": report.warnings, "errors": failures_json(&survey.failures),
        })
    };
    console.result(json, || lines(&report, &setup.settings));
    Ok(())
}

fn lines(report: &ClearanceReport, settings: &DirectionSettings) -> Vec<String> {
    let ClearanceReport { plan, clips, .. } = report;
    if clips.is_empty() {
        return Vec::new();
    }
    let marked = |angle: f64| {
        format!("{}{}", degrees(angle), if angle < plan.margin_deg { "!" } else { " " })
    };
    let row = |clip: &Clearances| {
        [
            clip.clip.clone(),
            thousands(clip.frames),
            marked(clip.facing_deg),
            marked(clip.lateral_deg),
            marked(clip.search_deg),
            Direction::of_kind(clip.search_direction, DirectionKind::Search).to_string(),
            marked(clip.clearance_deg),
            clip.group.to_string(),
        ]
    };
    let headings = [
        "clip",
        "frames",
        "facing ",
        "lateral ",
        "best ",
        "its best direction",
        "chosen ",
        "group",
    ];
    let mut lines = headed("lrrrrlrr", headings, clips.iter().map(row));
    lines.push(String::new());
    lines.push(format!(
        "Clearance is the least angle to the vertical; ! marks one under the margin of {}°.",
        plan.margin_deg
    ));
    let used = (0..plan.groups.len()).filter(|&group| !plan.groups[group].clips.is_empty());
    for (line, group) in group_lines(plan, usize::MAX).into_iter().zip(used) {
        lines.extend([line, format!("  {}", reason(report, group, settings))]);
    }
    lines
}

fn reason(report: &ClearanceReport, group: usize, settings: &DirectionSettings) -> String {
    let nearest = |angle: fn(&Clearances) -> f64| {
        let members = report.clips.iter().filter(|clip| clip.group == group);
        let worst = members.min_by(|a, b| angle(a).total_cmp(&angle(b)));
        worst.map_or(String::new(), |clip| {
            format!("comes within {} of vertical in {}", degrees(angle(clip)), clip.clip)
        })
    };
    let (facing, lateral) = (nearest(|clip| clip.facing_deg), nearest(|clip| clip.lateral_deg));
    match (&settings.request, report.plan.groups[group].direction.kind) {
        (DirectionRequest::Pinned(_), _) => "because the plan pins it".into(),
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
