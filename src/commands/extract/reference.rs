//! A dataset that a run takes after: all of it under `--like`, or its directions or rigs.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rotfeat_core::base::words::list;
use rotfeat_core::base::{Code, Error, Result, Warning};
use rotfeat_frames::stored::{self, IndexRow};
use serde_json::{Value, json};

use crate::dataset::footer_source::read_footer;
use crate::dataset::frames_path;
use crate::dataset::index::{self, Listing};

pub(super) struct ReferenceDataset {
    pub folder: PathBuf,
    pub options: stored::Options,
    pub clips: Vec<Listing>,
}

impl ReferenceDataset {
    pub(super) fn read(folder: &Path) -> Result<Self> {
        let unfinished = || {
            Error::new("this is no finished dataset; give the folder that holds clips.parquet")
                .in_file(folder)
        };
        let clips = index::read(folder)?.unwrap_or_default();
        let footer =
            read_footer(&folder.join(frames_path(&clips.first().ok_or_else(unfinished)?.clip)))?;
        Ok(Self { folder: folder.to_owned(), options: footer.provenance.options, clips })
    }

    /// The warning, if the new clips' features would not suit a model that was trained on these.
    pub(super) fn difference(
        &self,
        options: &stored::Options,
        rows: &[&IndexRow],
    ) -> Option<Warning> {
        let (theirs, ours) = (json!(self.options), json!(options));
        let shown = |value: &Value| match value {
            Value::Array(items) if !items.is_empty() => {
                items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(",")
            }
            Value::Null | Value::Array(_) => "not given".into(),
            other => other.as_str().map_or(other.to_string(), Into::into),
        };
        let keys: BTreeSet<&String> = [&theirs, &ours]
            .into_iter()
            .filter_map(Value::as_object)
            .flat_map(|object| object.keys())
            .collect();
        let differing = keys.into_iter().filter(|&key| {
            !["compress", "margin_deg"].contains(&key.as_str()) && theirs[key] != ours[key]
        });
        let mut differences: Vec<String> = differing
            .map(|key| {
                format!(
                    "--{} was {} and is {}",
                    key.replace('_', "-"),
                    shown(&theirs[key]),
                    shown(&ours[key])
                )
            })
            .collect();
        if differences.is_empty() {
            let rates: BTreeSet<u64> =
                self.clips.iter().map(|clip| (clip.fps * 100.0).round() as u64).collect();
            let skeletons: BTreeSet<&String> =
                self.clips.iter().map(|clip| &clip.skeleton).collect();
            let other_rate =
                rows.iter().find(|row| !rates.contains(&((row.fps * 100.0).round() as u64)));
            let other_skeleton = rows.iter().find(|row| !skeletons.contains(&row.skeleton));
            differences.extend(
                other_rate
                    .map(|row| format!("none of its clips has the frame rate of {}", row.clip)),
            );
            differences
                .extend(other_skeleton.map(|row| format!("none has the skeleton of {}", row.clip)));
        }
        let message = format!(
            "these features differ from those of {}: {}; --like takes its options",
            self.folder.display(),
            list(&differences, 6)
        );
        (!differences.is_empty()).then(|| Warning::new(Code::OptionsDiffer, message))
    }
}
