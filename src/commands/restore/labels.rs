//! The labels of restored clips: their dataset's, and their cuts'.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use rotfeat_core::base::{Result, Warning};

use crate::batch::find::expand;
use crate::batch::{Cuts, group_by_label};
use crate::dataset::labels::{self, ClipLabels, SPLIT_LABEL, split_named};
use crate::dataset::{MIRROR_SUFFIX, index};

/// By the ids that the clips will have.
#[derive(Default)]
pub(super) struct RestoredLabels {
    pub by_id: BTreeMap<String, ClipLabels>,
    pub warning: Option<Warning>,
}

impl RestoredLabels {
    pub(super) fn read(
        arguments: &[PathBuf],
        cuts: Option<&Cuts>,
        splits_by: Option<&str>,
    ) -> Result<Self> {
        let mut by_id = of_datasets(arguments)?;
        if let Some(cuts) = cuts {
            let whole = std::mem::take(&mut by_id);
            for (id, cut) in
                cuts.file_ids().flat_map(|id| cuts.of_file(id).iter().map(move |cut| (id, cut)))
            {
                let mut labels = whole.get(id).cloned().unwrap_or_default();
                cut.labels().iter().for_each(|row| labels.add(row));
                by_id.insert(cut.id(id), labels);
            }
        }
        let Some(name) = splits_by else { return Ok(Self { by_id, warning: None }) };
        let known = BTreeSet::from_iter(by_id.values().flat_map(ClipLabels::names));
        let known = Vec::from_iter(known.into_iter().map(String::from));
        let mut clips = Vec::from_iter(by_id.iter_mut().map(|(id, labels)| (id.as_str(), labels)));
        let warning = group_by_label(name, &known, &mut clips)?;
        // A mirrored copy's label may name the other side.
        for id in Vec::from_iter(by_id.keys().filter(|id| id.contains(MIRROR_SUFFIX)).cloned()) {
            if let Some(original) = by_id.get(&id.replace(MIRROR_SUFFIX, "")) {
                let group = original.group.clone();
                by_id.entry(id).or_default().group = group;
            }
        }
        Ok(Self { by_id, warning })
    }
}

/// An argument that cannot be read has its error when its files are looked for.
fn of_datasets(arguments: &[PathBuf]) -> Result<BTreeMap<String, ClipLabels>> {
    let mut by_id = BTreeMap::new();
    for folder in arguments.iter().flat_map(|argument| expand(argument)).flatten() {
        let Ok(Some(listed)) = index::read(&folder) else { continue };
        let mut stored = labels::read(&folder)?;
        for index::Listing { clip, split, .. } in listed {
            let mut labels = stored.remove(&clip).unwrap_or_default();
            // The index shows whether the label placed the clip.
            let is_stated =
                labels.values(SPLIT_LABEL).iter().any(|value| value.eq_ignore_ascii_case(&split));
            labels.split = split_named(&split).filter(|_| is_stated);
            by_id.insert(clip, labels);
        }
    }
    Ok(by_id)
}
