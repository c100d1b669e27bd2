//! Which clips are animated: those that are asked for, and then the worst that fit.

use std::collections::HashSet;

use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Error, Result, words};

use rotfeat_core::quality::faults::FaultKind;
use rotfeat_report::{Animation, bytes_in_page};
use serde::Serialize;

use super::listing::{Entry, FaultNote, Listing};
use super::options::Animate;

/// Clips that are read together before the room is looked at again.
const ANIMATED_AT_ONCE: usize = 8;
/// More marks than this cannot be told apart on a timeline.
const MAX_FAULTS_MARKED: usize = 300;

#[derive(Serialize)]
pub(super) struct Animated<'a> {
    #[serde(flatten)]
    animation: Animation,
    faults: &'a [FaultNote],
}

/// The entries that `--show` names. Brackets are common in ids, so the plain text counts first.
pub(super) fn named(entries: &[Entry], wanted: &str) -> Result<Vec<usize>> {
    let ids = || entries.iter().map(|entry| entry.clearances.clip.as_str());
    if let Some(entry) = ids().position(|id| id == wanted) {
        return Ok(vec![entry]);
    }
    let pattern = glob::Pattern::new(wanted).unwrap_or_default();
    let found = ids().enumerate().filter(|(_, id)| pattern.matches(id)).map(|(entry, _)| entry);
    Some(Vec::from_iter(found)).filter(|found| !found.is_empty()).ok_or_else(|| {
        let suggestion = words::suggestion(wanted, ids());
        Error::new(format!("--show `{wanted}` matches no clip{suggestion}")).wrong_call()
    })
}

/// For each entry. `ranked` has them worst first, and `room` is the bytes that `auto` may take.
pub(super) fn choose<'a>(
    listing: &'a Listing,
    ranked: &[usize],
    shown: &[usize],
    animate: Animate,
    room: usize,
) -> Result<Vec<Option<Animated<'a>>>> {
    let (others, mut room) = match animate {
        Animate::AsManyAsFit => (worst_by_any_measure(&listing.entries, ranked), room),
        Animate::Worst(count) => (ranked[..count.min(ranked.len())].to_vec(), usize::MAX),
    };
    let mut seen = HashSet::new();
    let wanted = shown.iter().chain(&others).copied().filter(|&entry| seen.insert(entry));
    let wanted = Vec::from_iter(wanted.enumerate());
    let mut chosen = Vec::from_iter(listing.entries.iter().map(|_| None));
    for batch in wanted.chunks(ANIMATED_AT_ONCE) {
        let made = map_in_order(batch.len(), |index| animated(listing, batch[index].1));
        let mut left_out = 0;
        for (&(place, entry), animated) in batch.iter().zip(made) {
            let animated = animated?;
            let bytes = bytes_in_page(&animated);
            // The page always has a clip to open on, however long that is.
            if bytes <= room || place < shown.len().max(1) {
                (room, chosen[entry]) = (room.saturating_sub(bytes), Some(animated));
            } else {
                left_out += 1;
            }
        }
        if 2 * left_out > batch.len() {
            break;
        }
    }
    Ok(chosen)
}

fn animated(listing: &Listing, place: usize) -> Result<Animated<'_>> {
    let entry = &listing.entries[place];
    let direction = listing.plan.groups[entry.clearances.group].direction;
    Ok(Animated {
        animation: listing.motions.animation(place, direction)?,
        faults: &entry.faults[..entry.faults.len().min(MAX_FAULTS_MARKED)],
    })
}

/// The worst in the table's order, then the worst by each measure, then the second worst of each,
/// and so on: whatever people sort by, its first rows play. Mirrored copies and duplicates come last.
fn worst_by_any_measure(entries: &[Entry], ranked: &[usize]) -> Vec<usize> {
    let measures: [fn(&Entry) -> f32; 6] = [
        |entry| entry.faults.len() as f32,
        |entry| entry.clearances.warnings.len() as f32,
        |entry| entry.quality.foot_skate,
        |entry| entry.quality.penetration,
        |entry| entry.quality.floating,
        |entry| entry.quality.jerk,
    ];
    let duplicate = words::name_of(&FaultKind::Duplicate);
    let is_copy = |entry: &Entry| {
        entry.mirrored || entry.faults.iter().any(|note| note.fault.kind == duplicate)
    };
    let (copies, originals): (Vec<usize>, Vec<usize>) =
        ranked.iter().partition(|&&entry| is_copy(&entries[entry]));
    let by = |measure: fn(&Entry) -> f32| {
        let mut order = originals.clone();
        order.sort_by(|&a, &b| measure(&entries[b]).total_cmp(&measure(&entries[a])));
        order
    };
    let orders = Vec::from_iter([originals.clone()].into_iter().chain(measures.map(by)));
    let in_turn = (0..originals.len()).flat_map(|rank| orders.iter().map(move |order| order[rank]));
    in_turn.chain(copies).collect()
}
