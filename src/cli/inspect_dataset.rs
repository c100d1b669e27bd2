//! `inspect`, when its path is a dataset.

use std::path::Path;

use rotfeat_core::base::words::{count, list};
use serde_json::{Value, json};

use super::table::{duration, group_lines, headed};
use crate::commands::inspect_dataset::{DatasetSummary, Totals};

fn amount(totals: &Totals) -> String {
    format!(
        "{}, {} ({})",
        count(totals.clips, "clip"),
        count(totals.frames, "frame"),
        duration(totals.duration_s)
    )
}

/// The options as the flags that would give them again.
fn flags(options: &Value) -> String {
    let text = |value: &Value| {
        value
            .as_str()
            .map_or_else(|| value.to_string().trim_end_matches(".0").to_owned(), Into::into)
    };
    let flag = |(key, value): (&String, &Value)| {
        let name = key.trim_end_matches("_deg").replace('_', "-");
        let value = match value {
            Value::Bool(true) => return Some(format!("--{name}")),
            Value::Null => String::new(),
            Value::Array(items) => items.iter().map(text).collect::<Vec<_>>().join(","),
            other => text(other),
        };
        (!value.is_empty()).then(|| format!("--{name} {value}"))
    };
    options.as_object().into_iter().flatten().filter_map(flag).collect::<Vec<_>>().join(" ")
}

pub(super) fn lines(path: &Path, summary: &DatasetSummary) -> Vec<String> {
    if summary.totals.clips == 0 {
        return Vec::new();
    }
    let mut lines = vec![format!(
        "{}: {}, written by rotfeat {}",
        path.display(),
        amount(&summary.totals),
        summary.version
    )];
    if !summary.complete {
        lines.push(
            "unfinished: there is no clips.parquet; run extract again, without --shard".into(),
        );
    }
    lines.push(format!(
        "options: {}{}",
        flags(&json!(summary.options)),
        if summary.mirrored > 0 { " --mirror" } else { "" }
    ));
    lines.extend(
        summary.plan.iter().flat_map(|plan| group_lines(&plan.groups, plan.margin_deg, 20)),
    );
    let splits = ["train", "val", "test"]
        .into_iter()
        .filter_map(|split| summary.splits.get_key_value(split));
    lines.extend(splits.map(|(split, totals)| format!("split {split}: {}", amount(totals))));
    for skeleton in &summary.skeletons {
        lines.push(String::new());
        lines.push(format!("skeleton {}: {}", skeleton.skeleton, amount(&skeleton.totals)));
        lines.push(format!(
            "root {}; {}: {}",
            skeleton.root,
            count(skeleton.joints.len(), "joint"),
            list(&skeleton.joints, 5)
        ));
        let rows = skeleton.columns.iter().map(|column| {
            let shape = if column.shape.is_empty() {
                "scalar".into()
            } else {
                format!("{:?}", column.shape)
            };
            [column.name.clone(), shape, column.unit.clone(), column.meaning.into()]
        });
        lines.extend(headed("llll", ["column", "shape", "unit", "meaning"], rows));
    }
    lines
}
