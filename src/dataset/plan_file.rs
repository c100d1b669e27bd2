//! A plan of directions as JSON, and back.

use std::path::Path;

use glam::DVec3;
use rotfeat_core::base::words::{from_name, name_of};
use rotfeat_core::base::{Error, Result};
use rotfeat_core::direction::{Direction, Group, Plan};
use rotfeat_frames::stored::{self, FORMAT, parse_versioned};

use super::json_file;
use super::paths::PLAN_FILE;

const REMEDY: &str = "write it again with `rotfeat choose-direction --json`";

pub(crate) fn to_stored(plan: &Plan) -> stored::Plan {
    let group = |group: &Group| stored::Group {
        direction: group.direction.stated.into(),
        kind: Some(name_of(&group.direction.kind)),
        clearance_deg: group.clearance_deg,
        clips: group.clips.clone(),
    };
    let groups = plan.groups.iter().map(group).collect();
    stored::Plan { format: FORMAT, margin_deg: plan.margin_deg, groups }
}

pub(crate) fn to_text(plan: &stored::Plan) -> String {
    serde_json::to_string_pretty(plan).expect("a plan serialises") + "\n"
}

/// Reads a plan file, or the plan of a dataset folder.
pub(crate) fn read(path: &Path) -> Result<Plan> {
    let path = &if path.is_dir() { path.join(PLAN_FILE) } else { path.to_owned() };
    let text = json_file::read_text(path, "plan")?;
    let damaged = |why| Error::new(format!("this plan is damaged ({why}); {REMEDY}"));
    parse_versioned(text.as_bytes(), "plan", REMEDY)
        .and_then(|stored| from_stored(stored).map_err(damaged))
        .map_err(|error| error.in_file(path))
}

fn from_stored(stored: stored::Plan) -> Result<Plan, String> {
    let group = |group: stored::Group| {
        let vector = DVec3::from(group.direction);
        if !vector.length().is_normal() {
            return Err("a direction is zero".to_owned());
        }
        let kind = group.kind.as_deref().map(from_name).transpose()?.unwrap_or_default();
        let direction = Direction::of_kind(vector, kind);
        Ok(Group { direction, clearance_deg: group.clearance_deg, clips: group.clips })
    };
    let plan = Plan {
        margin_deg: stored.margin_deg,
        groups: stored.groups.into_iter().map(group).collect::<Result<_, _>>()?,
    };
    if plan.groups.is_empty() {
        return Err("it has no groups".into());
    }
    if !(0.0..=90.0).contains(&plan.margin_deg) {
        return Err("margin_deg is not between 0 and 90".into());
    }
    let group_of = plan.group_of_each_clip();
    for (index, group) in plan.groups.iter().enumerate() {
        if let Some(clip) = group.clips.iter().find(|clip| group_of[clip.as_str()] != index) {
            return Err(format!("{clip} is in two groups"));
        }
    }
    Ok(plan)
}
