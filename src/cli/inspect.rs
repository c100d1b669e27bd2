use rotfeat_core::base::words::{count, excerpt, figure, list, thousands};
use rotfeat_core::base::{Result, round_to};
use rotfeat_core::quality::faults::Fault;
use rotfeat_frames::stored::{Node, Rig};

use super::console::Console;
use super::inspect_dataset;
use super::table::{degrees, despiked, duration, group_lines, headed, table, vector};
use crate::commands::inspect::{
    BodySummary, ClipSummary, ClipsSummary, InspectOptions, InspectResult, SkeletonTotals, inspect,
};
use crate::commands::inspect_character::CharacterSummary;

/// Faults shown for one clip alone, and for each of many.
const MOST_FAULTS: (usize, usize) = (40, 3);

pub(super) const EXAMPLES: &str = "\
Examples:
  rotfeat inspect clips/run.bvh      the joints and their roles, and each automatic choice with its reason
  rotfeat inspect clips/             a line for each clip, and the faults found
  rotfeat inspect features/          a dataset's options, groups, splits and columns";

pub(super) fn run(options: &InspectOptions, console: &Console) -> Result<()> {
    let result = inspect(options, console)?;
    console.answer(&result, || match &result {
        InspectResult::Dataset(dataset) => inspect_dataset::lines(&options.paths[0], dataset),
        InspectResult::Clips(all) => {
            let mut lines = match &all.clips[..] {
                [] => Vec::new(),
                [clip @ ClipSummary { hierarchy: Some(nodes), .. }] => one_clip(clip, nodes, all),
                _ => many_clips(all),
            };
            lines.extend(despiked(
                all.clips.iter().filter_map(|clip| clip.despiked).reduce(|a, b| a + b),
            ));
            let is_alone = lines.is_empty() && all.characters.len() == 1;
            lines.extend(all.characters.iter().flat_map(|file| character(file, is_alone)));
            lines
        }
    });
    Ok(())
}

fn character(file: &CharacterSummary, with_tree: bool) -> Vec<String> {
    let CharacterSummary { path, rig, joints, .. } = file;
    let mut lines = vec![format!(
        "{path}: a skeleton with no motion; {}; {} below the root; body height {} m",
        rig.kind.as_deref().unwrap_or_default(),
        count(*joints, "joint"),
        figure(file.height)
    )];
    if with_tree {
        lines.push(String::new());
        lines.extend(tree(rig, *joints, &file.hierarchy));
        lines.push(String::new());
        let source = rig.rest_source.as_deref().unwrap_or_default();
        lines.push(format!("rest pose: {source}, {}", file.rest_reason));
    }
    lines
}

fn fault_lines(faults: &[Fault], most: usize) -> impl Iterator<Item = String> {
    let more = (faults.len() > most)
        .then(|| format!("and {} more; --json lists them", faults.len() - most));
    faults.iter().take(most).map(Fault::to_string).chain(more)
}

fn or_none(text: String, count: usize) -> String {
    if count == 0 { "none".into() } else { text }
}

fn describe(frames: usize, body: &BodySummary) -> String {
    let in_metres = |unit: f64| figure(body.height * unit) + " m";
    format!(
        "{} at {} fps, {}; {} below the root; body height {}",
        count(frames, "frame"),
        round_to(body.fps, 3),
        duration(body.duration_s),
        count(body.joints.len(), "joint"),
        body.metres_per_unit.map_or(figure(body.height), in_metres)
    )
}

/// `None` if it has none.
fn labels(clip: &ClipSummary) -> Option<String> {
    let shown = |name: &str| {
        let values = clip.labels.values(name).into_iter().map(|value| excerpt(value.as_bytes()));
        format!("{name} {}", list(values, 3))
    };
    let labels = Vec::from_iter(clip.labels.names().into_iter().map(shown));
    (!labels.is_empty()).then(|| labels.join("; "))
}

fn one_clip(clip: &ClipSummary, nodes: &[Node], all: &ClipsSummary) -> Vec<String> {
    let clearances = &clip.clearances;
    let mut lines = vec![format!("{} ({})", clip.path, clip.encoding)];
    match &clip.source {
        Some(source) => {
            lines.push(describe(source.frames, &source.body));
            lines.push(format!("after the edits: {}", describe(clearances.frames, &clip.output)));
        }
        None => lines.push(describe(clearances.frames, &clip.output)),
    }
    lines.extend(labels(clip).map(|labels| format!("labels: {labels}")));
    lines.push(String::new());
    let body = clip.source.as_ref().map_or(&clip.output, |source| &source.body);
    lines.extend(tree(&clip.rig, body.joints.len(), nodes));
    lines.push(String::new());
    let choices = clip
        .choices
        .iter()
        .map(|choice| [choice.name, &choice.value, &choice.reason, choice.flag].map(String::from));
    lines.extend(headed("llll", ["choice", "value", "reason", "flag"], choices));
    if let [chosen, rival, ..] = &clip.up_cues[..] {
        let row =
            |(name, a, b): (&str, f64, f64)| [name.into(), format!("{a:.1}"), format!("{b:.1}")];
        let cues = chosen.cues.iter().zip(&rival.cues).map(|(own, other)| (own.0, own.1, other.1));
        let rows = cues.filter(|(_, a, b)| (a - b).abs() >= 0.1).chain([(
            "all cues",
            chosen.score,
            rival.score,
        )]);
        lines.push(String::new());
        lines.extend(headed(
            "lrr",
            ["points for the up axis", &chosen.axis.to_string(), &rival.axis.to_string()],
            rows.map(row),
        ));
    }
    lines.push(String::new());
    lines.push(format!(
        "clearances: facing {}, lateral {}, best {} at {}",
        degrees(clearances.facing_deg),
        degrees(clearances.lateral_deg),
        degrees(clearances.search_deg),
        vector(clearances.search_direction.into())
    ));
    lines.extend(group_lines(&all.groups, all.margin_deg, 1));
    let codes = list(clearances.warnings.iter().map(|warning| warning.code()), 9);
    lines.push(format!("warnings: {}", or_none(codes, clearances.warnings.len())));
    lines.push(format!("faults: {}", or_none(thousands(clip.faults.len()), clip.faults.len())));
    lines.extend(fault_lines(&clip.faults, MOST_FAULTS.0).map(|line| format!("  {line}")));
    lines
}

/// `joints` is how many there are below the root.
fn tree(rig: &Rig, joints: usize, nodes: &[Node]) -> Vec<String> {
    const DEEPEST_INDENT: usize = 24;
    let lineage = |node: usize| std::iter::successors(Some(node), |&node| nodes[node].parent);
    let root = nodes.iter().position(|node| Some(&node.name) == rig.root.as_ref()).unwrap_or(0);
    let row = |(index, node): (usize, &Node)| {
        let depth = lineage(index).skip(1).take(DEEPEST_INDENT).count();
        let note = match index {
            _ if index == root => "the root",
            _ if lineage(root).any(|above| above == index) => "folded into the root",
            _ if !(root..=root + joints).contains(&index) => "left out",
            _ if !node.end_sites.is_empty() => "End Site",
            _ => "",
        };
        let role = rig
            .roles
            .iter()
            .find(|(_, joint)| **joint == *node.name)
            .map(|(role, _)| role.as_str());
        let notes = role
            .into_iter()
            .chain(rig.feet.iter().flatten().any(|foot| *foot == node.name).then_some("a foot"))
            .chain([note]);
        [
            format!("{}{}", "  ".repeat(depth), node.name),
            node.channels.join(" "),
            list(notes.filter(|note| !note.is_empty()), 3),
        ]
    };
    table("lll", nodes.iter().enumerate().map(row))
}

fn many_clips(all: &ClipsSummary) -> Vec<String> {
    let row = |clip: &ClipSummary| {
        let clearances = &clip.clearances;
        let notes = [(clearances.warnings.len(), "warning"), (clip.faults.len(), "fault")];
        let notes = notes.into_iter().filter(|(number, _)| *number > 0);
        [
            clearances.clip.clone(),
            clip.output.skeleton.clone(),
            clip.rig.kind.clone().unwrap_or_default(),
            thousands(clearances.frames),
            round_to(clip.output.fps, 2).to_string(),
            figure(clip.output.height),
            clip.up.to_string(),
            clip.skipped_frames.to_string(),
            degrees(clearances.facing_deg),
            degrees(clearances.lateral_deg),
            degrees(clearances.clearance_deg),
            list(notes.map(|(number, noun)| count(number, noun)), 2),
        ]
    };
    let headings = [
        "clip", "skeleton", "kind", "frames", "fps", "height", "up", "skipped", "facing",
        "lateral", "chosen", "",
    ];
    let mut lines = headed("lllrrrrrrrrl", headings, all.clips.iter().map(row));
    lines.push(String::new());
    let total = |SkeletonTotals { skeleton, joints, totals }: &SkeletonTotals| {
        let [joints, clips, frames] = [*joints, totals.clips, totals.frames].map(thousands);
        [skeleton.clone(), joints, clips, frames, duration(totals.duration_s)]
    };
    let headings = ["skeleton", "joints", "clips", "frames", "duration"];
    lines.extend(headed("lrrrr", headings, all.skeletons.iter().map(total)));
    lines.push(String::new());
    lines.extend(group_lines(&all.groups, all.margin_deg, 6));
    let assumed = all.clips.iter().filter(|clip| clip.fps_assumed);
    let ids = list(assumed.map(|clip| &clip.clearances.clip), 3);
    if !ids.is_empty() {
        lines.push(format!("the frame rate is assumed for {ids}; use --source-fps to set it"));
    }
    let labelled = all
        .clips
        .iter()
        .filter_map(|clip| Some(format!("  {}: {}", clip.clearances.clip, labels(clip)?)));
    let labelled = Vec::from_iter(labelled);
    lines.extend(
        (!labelled.is_empty()).then(|| format!("labels of {}:", count(labelled.len(), "clip"))),
    );
    lines.extend(labelled);
    let faulty: Vec<_> = all.clips.iter().filter(|clip| !clip.faults.is_empty()).collect();
    lines.push(match faulty.len() {
        0 => "faults: none".into(),
        clips => format!("faults in {}:", count(clips, "clip")),
    });
    for ClipSummary { clearances, faults, .. } in faulty {
        lines.extend(
            fault_lines(faults, MOST_FAULTS.1).map(|line| format!("  {}: {line}", clearances.clip)),
        );
    }
    lines
}
