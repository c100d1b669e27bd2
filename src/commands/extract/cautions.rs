//! Warnings of what would go wrong when the dataset is used.

use std::collections::BTreeMap;

use rotfeat_core::base::words::{count, list};
use rotfeat_core::base::{Code, Warning};
use rotfeat_core::direction::Direction;
use rotfeat_core::features::FeatureSet;
use rotfeat_frames::stored::IndexRow;

use super::settings::Settings;
use crate::batch::{Survey, duplicate_warning};

pub(super) fn dif_unsafe(survey: &Survey, settings: &Settings, margin_deg: f64) -> Option<Warning> {
    let clips = survey.clips.iter().filter(|_| settings.writes(FeatureSet::Dif));
    let failing = clips.filter(|clip| clip.clearance_deg(Direction::FACING) < margin_deg);
    let ids: Vec<&str> = failing.map(|clip| clip.id.as_str()).collect();
    let message = format!(
        "the facing direction comes close to vertical in {} ({}), so the dif features may jump \
         there; train on the dim features instead",
        count(ids.len(), "clip"),
        list(&ids, 3)
    );
    (!ids.is_empty()).then(|| Warning::new(Code::DifUnsafe, message))
}

pub(super) fn duplicate_clips(survey: &Survey, settings: &Settings) -> Option<Warning> {
    let signed = survey.clips.iter().filter_map(|clip| {
        let signature = clip.signature.as_ref()?;
        Some((&*clip.id, settings.split_of(clip), signature))
    });
    duplicate_warning(signed.collect())
}

pub(super) fn hidden_ids(rows: &[&IndexRow]) -> Option<Warning> {
    let is_hidden = |id: &&String| id.split('/').any(|part| part.starts_with(['_', '.']));
    let ids = list(rows.iter().map(|row| &row.clip).filter(is_hidden), 3);
    let message = format!(
        "pyarrow skips names that begin with _ or . when it reads a folder, so it would skip \
         {ids}; rename the source files, or load the files listed in clips.parquet"
    );
    (!ids.is_empty()).then(|| Warning::new(Code::HiddenIds, message))
}

pub(super) fn no_statistics(rows: &[&IndexRow]) -> Option<Warning> {
    let mut trains: BTreeMap<(&str, usize), bool> = BTreeMap::new();
    for row in rows {
        *trains.entry((&row.skeleton, row.group)).or_default() |= row.split == "train";
    }
    let lacking = trains.iter().filter(|(_, trains)| !**trains);
    let groups = list(
        lacking.map(|((skeleton, group), _)| format!("group {group} of skeleton {skeleton}")),
        3,
    );
    let message = format!(
        "stats.parquet has no statistics for {groups}, which has no clip in the train split; \
         change --split, or use --scope dataset"
    );
    // An empty train split has its own warning.
    (!groups.is_empty() && trains.values().any(|&trains| trains))
        .then(|| Warning::new(Code::NoStatistics, message))
}
