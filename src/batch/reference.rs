//! A dataset that a run takes after: all of it under `--like`, or its directions or rigs.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rotfeat_core::base::words::list;
use rotfeat_core::base::{Code, Error, Result, Warning};
use rotfeat_frames::stored::{self, IndexRow};
use serde_json::{Value, json};

use crate::dataset::footer_source::read_footer;
use crate::dataset::index::{self, Listing};
use crate::dataset::{PLAN_FILE, RIGS_FILE, frames_path};
use crate::recipe::{Keywords, Recipe};

pub(crate) struct ReferenceDataset {
    pub folder: PathBuf,
    pub options: stored::Options,
    pub clips: Vec<Listing>,
}

impl ReferenceDataset {
    /// Any fault is a wrong call.
    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let unfinished =
            || Error::new("this is no finished dataset; give the folder that holds clips.parquet");
        let read = || {
            let clips = index::read(folder)?.unwrap_or_default();
            let first = clips.first().ok_or_else(unfinished)?;
            let footer = read_footer(&folder.join(frames_path(&first.clip)))?;
            Ok(Self { folder: folder.to_owned(), options: footer.provenance.options, clips })
        };
        read().map_err(|error: Error| error.in_file(folder).wrong_call())
    }

    /// The dataset that `path` is, or whose plan or rigs it is.
    pub(crate) fn behind(path: &Path) -> Option<Self> {
        let is_part = path.ends_with(PLAN_FILE) || path.ends_with(RIGS_FILE);
        let folder = path.parent().filter(|_| is_part).unwrap_or(path);
        path.exists().then(|| Self::read(folder).ok()).flatten()
    }

    /// `given`, with what it leaves out taken from the dataset.
    pub(crate) fn complete(&self, given: &Recipe) -> Result<Recipe> {
        let mut inherited = Keywords::of_stored(&self.options);
        // Either sets the size.
        if given.input.edits.height.or(given.input.edits.scale).is_some() {
            inherited.remove("height");
            inherited.remove("scale");
        }
        if self.folder.join(RIGS_FILE).is_file() {
            inherited.set("rig", Some(self.folder.as_os_str()));
        }
        inherited.set("direction", Some(self.folder.join(PLAN_FILE).as_os_str()));
        inherited.switch("mirror", self.clips.iter().any(|clip| clip.mirrored));
        Keywords::of(given).or(inherited).to_options().map_err(|error| error.in_file(&self.folder))
    }

    /// The warning, if the new clips' features would not suit a model that was trained on these.
    pub(crate) fn difference(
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
