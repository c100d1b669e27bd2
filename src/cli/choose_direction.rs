use rotfeat_core::base::Result;
use rotfeat_core::base::words::thousands;

use super::console::Console;
use super::table::{degrees, group_lines, headed, vector};
use crate::batch::Clearances;
use crate::commands::choose_direction::{
    ChooseDirectionOptions, ChooseDirectionResult, choose_direction,
};

pub(super) const EXAMPLES: &str = "\
Examples:
  rotfeat choose-direction clips/
  rotfeat choose-direction clips/ --json > plan.json
  rotfeat extract clips/ --direction plan.json";

pub(super) fn run(options: &ChooseDirectionOptions, console: &Console) -> Result<()> {
    let result = choose_direction(options, console)?;
    console.answer(&result, || lines(&result));
    Ok(())
}

fn lines(
    ChooseDirectionResult { plan, clips, reasons, .. }: &ChooseDirectionResult,
) -> Vec<String> {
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
            vector(clip.search_direction.into()),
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
        "Clearance is a direction's smallest angle to the vertical; ! marks one below the margin \
         of {}°.",
        plan.margin_deg
    ));
    let used = (0..plan.groups.len()).filter(|&group| !plan.groups[group].clips.is_empty());
    for (line, group) in
        group_lines(&plan.groups, plan.margin_deg, usize::MAX).into_iter().zip(used)
    {
        lines.extend([line, format!("  {}", reasons[group])]);
    }
    lines
}
