use std::collections::BTreeMap;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::console::{Console, failures_json};
use super::flags::Clips;
use super::inspect_dataset;
use super::table::{degrees, duration, figure, group_lines, headed, table};
use crate::base::words::{count, list, name_of, thousands};
use crate::base::{Error, Result, round_to};
use crate::batch::clearances::{ClearanceReport, Clearances};
use crate::batch::inspect::{self, Details, Totals};
use crate::batch::survey::SurveyedClip;
use crate::clip::Axis;
use crate::dataset::{is_dataset, stored_nodes};
use crate::direction::{Direction, DirectionKind};
use crate::kinematics::FileSpace;
use crate::quality::faults::Fault;

/// Faults shown for one clip alone, and for each of many.
const MOST_FAULTS: (usize, usize) = (40, 3);

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rotfeat inspect clips/run.bvh      the joint tree, and each automatic choice with its reason
  rotfeat inspect clips/             a line for each clip, and the faults found
  rotfeat inspect features/          a dataset's options, groups, splits and columns")]
pub(super) struct Args {
    /// BVH files, folders of them, or patterns; or one dataset
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    clips: Clips,
}

type Inspected<'a> = (&'a SurveyedClip<Details>, &'a Clearances);

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    if let [path] = &args.paths[..]
        && (is_dataset(path) || path.extension().is_some_and(|extension| extension == "parquet"))
    {
        return inspect_dataset::run(path, console);
    }
    let setup = args.clips.setup(&args.paths, console.general)?;
    let mut survey = inspect::clips(&setup.found, &setup.reading, console)?;
    let report = survey.measure_clearances(&setup.settings, console.general.strict);
    console.warnings(report.clip_warnings(), &report.warnings);
    for clip in survey.clips.iter().filter(|_| console.general.strict) {
        let refusal =
            |fault: &Fault| Error::new(format!("{} (an error under --strict)", describe(fault)));
        survey
            .failures
            .extend(clip.extra.faults.first().map(|fault| clip.input.failure(refusal(fault))));
    }
    console.failures(&survey.failures);
    let clips: Vec<Inspected> = survey.clips.iter().zip(&report.clips).collect();
    let json = || {
        let skeletons: Vec<Value> = (totals(&clips).into_iter())
            .map(|((skeleton, joints), totals)| {
                merged(json!({"skeleton": skeleton, "joints": joints}), json!(totals))
            })
            .collect();
        json!({
            "clips": clips.iter().copied().map(clip_json).collect::<Vec<_>>(), "skeletons": skeletons, "groups": crate::dataset::plan_file::to_stored(&report.plan).groups,
            "warnings": report.warnings, "errors": failures_json(&survey.failures),
        })
    };
    console.result(json, || match clips[..] {
        [] => Vec::new(),
        [clip] if setup.found.inputs.len() == 1 => one_clip(clip, &report),
        _ => many_clips(&clips, &report),
    });
    Ok(())
}

fn merged(mut object: Value, more: Value) -> Value {
    if let (Value::Object(object), Value::Object(more)) = (&mut object, more) {
        object.extend(more);
    }
    object
}

fn seconds(clip: &SurveyedClip<Details>) -> f64 {
    clip.track.frames() as f64 / clip.anatomy.source_fps
}

/// Each automatic choice: its name, value, reason and flag.
fn choices(clip: &SurveyedClip<Details>) -> [[String; 4]; 5] {
    let found = &clip.anatomy;
    [
        ("root", clip.skeleton.names[0].clone(), found.root.reason, "--root"),
        ("up", found.up.value.to_string(), found.up.reason, "--up"),
        (
            "body axes",
            Axis::describe_body(found.body_axes.value),
            found.body_axes.reason,
            "--forward, --body-up",
        ),
        (
            "skipped frames",
            found.skipped_frames.value.to_string(),
            found.skipped_frames.reason,
            "--skip-frames",
        ),
        ("positions", name_of(&found.positions.value), found.positions.reason, "--positions"),
    ]
    .map(|(name, value, reason, flag)| [name.into(), value, reason.into(), flag.into()])
}

fn feet(clip: &SurveyedClip<Details>) -> Vec<&str> {
    clip.anatomy.feet.iter().map(|&foot| clip.skeleton.names[foot].as_str()).collect()
}

fn clip_json((clip, clearances): Inspected) -> Value {
    let found = &clip.anatomy;
    let choices = choices(clip).map(|[name, value, reason, flag]| json!({"name": name, "value": value, "reason": reason, "flag": flag}));
    let mut details = json!({
        "path": clearances.path, "fps": found.source_fps, "duration_s": seconds(clip), "height": found.height,
        "encoding": clip.encoding, "skeleton": clip.skeleton.id, "root": clip.skeleton.names[0], "joints": clip.skeleton.names[1..],
        "feet": feet(clip), "up": found.up.value, "body_axes": found.body_axes.value.transpose().to_cols_array(),
        "skipped_frames": found.skipped_frames.value, "positions": found.positions.value, "choices": choices, "faults": clip.extra.faults,
    });
    if let Some(hierarchy) = &clip.extra.hierarchy {
        details["hierarchy"] = json!(stored_nodes(hierarchy));
    }
    merged(json!(clearances), details)
}

fn describe(fault: &Fault) -> String {
    let joint = fault.joint.as_ref().map_or(String::new(), |joint| format!("{joint} "));
    match fault.kind {
        crate::quality::faults::FaultKind::Duplicate => format!("duplicate: {}", fault.message),
        kind => format!(
            "{} at {:.2} s (frame {}): {joint}{}",
            name_of(&kind),
            fault.time,
            fault.frame,
            fault.message
        ),
    }
}

fn fault_lines(faults: &[Fault], most: usize) -> impl Iterator<Item = String> {
    let more = (faults.len() > most)
        .then(|| format!("  and {} more; --json lists them", faults.len() - most));
    faults.iter().take(most).map(|fault| format!("  {}", describe(fault))).chain(more)
}

fn one_clip((clip, clearances): Inspected, report: &ClearanceReport) -> Vec<String> {
    let found = &clip.anatomy;
    let mut lines = vec![
        format!("{} ({})", clearances.path, clip.encoding),
        format!(
            "{} at {} fps, {}; {} below the root; body height {}",
            count(clearances.frames, "frame"),
            round_to(found.source_fps, 3),
            duration(seconds(clip)),
            count(clip.skeleton.names.len() - 1, "joint"),
            found
                .metres_per_unit
                .map_or(figure(found.height), |unit| figure(found.height * unit) + " m")
        ),
        String::new(),
    ];
    lines.extend(clip.extra.hierarchy.iter().flat_map(tree));
    lines.push(String::new());
    let feet = if found.feet.is_empty() { "none".into() } else { count(found.feet.len(), "joint") };
    let feet = ["feet".into(), feet, list(self::feet(clip), 8), "extract --feet".into()];
    lines.extend(headed(
        "llll",
        ["choice", "value", "reason", "flag"],
        choices(clip).into_iter().chain([feet]),
    ));
    lines.push(String::new());
    lines.push(format!(
        "clearances: facing {}, lateral {}, best {} at {}",
        degrees(clearances.facing_deg),
        degrees(clearances.lateral_deg),
        degrees(clearances.search_deg),
        Direction::of_kind(clearances.search_direction, DirectionKind::Search)
    ));
    lines.extend(group_lines(&report.plan, 1));
    let none_or = |number: usize| if number == 0 { "none".into() } else { thousands(number) };
    lines.push(format!(
        "warnings: {}",
        if clearances.warnings.is_empty() {
            "none".into()
        } else {
            list(clearances.warnings.iter().map(|w| w.code()), 9)
        }
    ));
    lines.push(format!("faults: {}", none_or(clip.extra.faults.len())));
    lines.extend(fault_lines(&clip.extra.faults, MOST_FAULTS.0));
    lines
}

fn tree(space: &FileSpace) -> Vec<String> {
    let (hierarchy, root) = (&space.hierarchy, space.root);
    const DEEPEST_INDENT: usize = 24;
    let row = |(index, node): (usize, &crate::stored::Node)| {
        let depth = hierarchy.lineage(index).skip(1).take(DEEPEST_INDENT).count();
        let role = match index {
            _ if index == root => "the root",
            _ if hierarchy.subtree(index).contains(&root) => "folded into the root",
            _ if !hierarchy.subtree(root).contains(&index) => "left out",
            _ if !node.end_sites.is_empty() => "End Site",
            _ => "",
        };
        [format!("{}{}", "  ".repeat(depth), node.name), node.channels.join(" "), role.into()]
    };
    table("lll", stored_nodes(space).iter().enumerate().map(row))
}

/// By skeleton id and number of joints.
fn totals<'a>(clips: &[Inspected<'a>]) -> BTreeMap<(&'a str, usize), Totals> {
    let mut totals: BTreeMap<_, Totals> = BTreeMap::new();
    for (clip, _) in clips {
        let skeleton = (clip.skeleton.id.as_str(), clip.skeleton.names.len() - 1);
        totals.entry(skeleton).or_default().add(clip.track.frames(), clip.anatomy.source_fps);
    }
    totals
}

fn many_clips(clips: &[Inspected], report: &ClearanceReport) -> Vec<String> {
    let row = |&(clip, clearances): &Inspected| {
        let notes = [(clearances.warnings.len(), "warning"), (clip.extra.faults.len(), "fault")];
        [
            clearances.clip.clone(),
            clip.skeleton.id.clone(),
            thousands(clearances.frames),
            round_to(clip.anatomy.source_fps, 2).to_string(),
            figure(clip.anatomy.height),
            clip.anatomy.up.value.to_string(),
            clip.anatomy.skipped_frames.value.to_string(),
            degrees(clearances.facing_deg),
            degrees(clearances.lateral_deg),
            degrees(clearances.clearance_deg),
            list(
                notes
                    .into_iter()
                    .filter(|(number, _)| *number > 0)
                    .map(|(number, noun)| count(number, noun)),
                2,
            ),
        ]
    };
    let headings = [
        "clip", "skeleton", "frames", "fps", "height", "up", "skipped", "facing", "lateral",
        "chosen", "",
    ];
    let mut lines = headed("llrrrrrrrrl", headings, clips.iter().map(row));
    lines.push(String::new());
    let total = |((skeleton, joints), totals): ((&str, usize), Totals)| {
        [
            skeleton.into(),
            joints.to_string(),
            thousands(totals.clips),
            thousands(totals.frames),
            duration(totals.duration_s),
        ]
    };
    lines.extend(headed(
        "lrrrr",
        ["skeleton", "joints", "clips", "frames", "duration"],
        totals(clips).into_iter().map(total),
    ));
    lines.push(String::new());
    lines.extend(group_lines(&report.plan, 6));
    let faulty: Vec<_> = clips.iter().filter(|(clip, _)| !clip.extra.faults.is_empty()).collect();
    lines.push(if faulty.is_empty() {
        "faults: none".into()
    } else {
        format!("faults in {}:", count(faulty.len(), "clip"))
    });
    for (clip, _) in faulty {
        lines.extend(
            fault_lines(&clip.extra.faults, MOST_FAULTS.1)
                .map(|line| format!("  {}: {}", clip.input.id, line.trim_start())),
        );
    }
    lines
}
