//! Columns of text that line up, and the figures that go in them.

use rotfeat_core::base::round_to;
use rotfeat_core::base::words::count;
use rotfeat_frames::stored::Group;
use unicode_width::UnicodeWidthStr;

use super::console::escaped;

/// `align` has an `l` or an `r` for each column.
pub(super) fn table<const N: usize>(
    align: &str,
    rows: impl IntoIterator<Item = [String; N]>,
) -> Vec<String> {
    let rows: Vec<[String; N]> =
        rows.into_iter().map(|row| row.map(|cell| escaped(&cell))).collect();
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).zip(align.chars()).map(|((cell, width), side)| {
            let padding = " ".repeat(width - cell.width());
            if side == 'r' { padding + cell } else { format!("{cell}{padding}") }
        });
        cells.collect::<Vec<_>>().join("  ")
    };
    rows.iter().map(line).collect()
}

/// A table under a row of headings.
pub(super) fn headed<const N: usize>(
    align: &str,
    headings: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Vec<String> {
    table(align, std::iter::once(headings.map(String::from)).chain(rows))
}

pub(super) fn duration(seconds: f64) -> String {
    match seconds {
        ..120.0 => format!("{seconds:.2} s"),
        ..7200.0 => format!("{:.1} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}

pub(super) fn degrees(angle: f64) -> String {
    format!("{angle:.1}°")
}

/// A direction's three numbers.
pub(super) fn vector(direction: [f64; 3]) -> String {
    let [x, y, z] = direction.map(|component| round_to(component, 4));
    format!("({x}, {y}, {z})")
}

/// A line for each group that has clips, up to `most`.
pub(super) fn group_lines(groups: &[Group], margin_deg: f64, most: usize) -> Vec<String> {
    let used: Vec<_> =
        groups.iter().enumerate().filter(|(_, group)| !group.clips.is_empty()).collect();
    let line = |&(index, group): &(usize, &Group)| {
        let direction = match group.kind.as_deref() {
            Some("search") => vector(group.direction) + " by search",
            Some("given") | None => vector(group.direction) + " as given",
            Some(name) => name.into(),
        };
        let label = match groups.len() {
            1 => "direction".into(),
            _ => format!("group {index} ({})", count(group.clips.len(), "clip")),
        };
        let clearance = degrees(group.clearance_deg);
        format!("{label}: {direction}, clearance {clearance} (margin {margin_deg}°)")
    };
    let more = (used.len() > most)
        .then(|| format!("and {} in plan.json", count(used.len() - most, "more group")));
    used.iter().take(most).map(line).chain(more).collect()
}

/// A line for each kind of input that was seen and not read.
pub(super) fn passed_over(
    hidden_folders: usize,
    other_formats: usize,
    without_motion: usize,
    not_in_cuts: usize,
) -> impl Iterator<Item = String> {
    let kinds = [
        (hidden_folders, "hidden folder", "; pass one by name to read it"),
        (other_formats, "file", " of other formats; use --formats all to read them"),
        (without_motion, "file", " with no SMPL motion, or with the id of another file"),
        (not_in_cuts, "clip", " that --cuts does not list"),
    ];
    let seen = kinds.into_iter().filter(|(number, ..)| *number > 0);
    seen.map(|(number, noun, rest)| format!("passed over: {}{rest}", count(number, noun)))
}

pub(super) fn pruned(files: usize) -> Option<String> {
    (files > 0).then(|| format!("pruned: {} from earlier runs", count(files, "file")))
}

pub(super) fn despiked(spikes: Option<usize>) -> Option<String> {
    spikes.map(|spikes| format!("despiked: {} replaced", count(spikes, "spike")))
}
