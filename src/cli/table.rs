//! Columns of text that line up, and the figures that go in them.

use unicode_width::UnicodeWidthStr;

use super::console::escaped;
use crate::base::words::count;
use crate::direction::{DirectionKind, Plan};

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

/// Three significant digits, whatever the units.
pub(super) fn figure(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size @ 1e-3..1e6 => format!("{value:.*}", (2.0 - size.log10().floor()).max(0.0) as usize),
        _ => format!("{value:.2e}"),
    }
}

/// A line for each group that has clips, up to `most`.
pub(super) fn group_lines(plan: &Plan, most: usize) -> Vec<String> {
    let used: Vec<_> =
        plan.groups.iter().enumerate().filter(|(_, group)| !group.clips.is_empty()).collect();
    let line = |&(index, group): &(usize, &crate::direction::Group)| {
        let origin = match group.direction.kind {
            DirectionKind::Search => " by search",
            DirectionKind::Given => " as given",
            DirectionKind::Facing | DirectionKind::Lateral => "",
        };
        let label = if plan.groups.len() > 1 {
            format!("group {index} ({})", count(group.clips.len(), "clip"))
        } else {
            "direction".into()
        };
        format!(
            "{label}: {}{origin}, clearance {} (margin {}°)",
            group.direction,
            degrees(group.clearance_deg),
            plan.margin_deg
        )
    };
    let more = (used.len() > most)
        .then(|| format!("and {} in plan.json", count(used.len() - most, "more group")));
    used.iter().take(most).map(line).chain(more).collect()
}
