//! Choosing a direction for each clip, and warning where that falls short.

use std::cmp::Reverse;

use super::groups;
use super::plan::{Group, Plan};
use super::search::DirectionSearch;
use super::settings::{DirectionRequest, DirectionSettings, Scope};
use super::track::{Track, Tracks};
use super::vector::{Direction, DirectionKind};
use crate::base::parallel::map_in_order;
use crate::base::{Code, Warning, round_to, words};
use crate::motion::Motion;

impl Direction {
    /// One direction for all the motions: facing if it stays `margin_deg` from the vertical,
    /// else lateral if that does, else the best there is.
    pub fn choose<'a>(motions: impl IntoIterator<Item = &'a Motion>, margin_deg: f64) -> Self {
        let tracks: Vec<Track> =
            motions.into_iter().map(|motion| Track::of_motion(motion)).collect();
        let settings =
            DirectionSettings { margin_deg: Some(margin_deg), ..DirectionSettings::default() };
        DirectionSearch::new(&settings).by_policy(&Tracks::new(&tracks, false))
    }

    /// The least angle to the vertical line during the motion, between its frames too: 0° to 90°.
    pub fn clearance_deg(self, motion: &Motion) -> f64 {
        Track::of_motion(motion).approach(self.unit()).clearance_deg()
    }

    /// The warning for a clip on which it comes within the margin, at `time` seconds.
    pub fn warning(
        self,
        clearance_deg: f64,
        time: f64,
        settings: &DirectionSettings,
    ) -> Option<Warning> {
        let remedy = match (&settings.request, settings.scope) {
            (DirectionRequest::Fixed(_) | DirectionRequest::Pinned(_), _) => "try --direction auto",
            (_, Scope::Dataset) => "try --scope groups, or mask frames by dim_clearance_deg",
            _ if !settings.refine => "try without --no-refine, or mask frames by dim_clearance_deg",
            _ => {
                "no direction stays far enough from vertical in this clip, so mask frames by dim_clearance_deg"
            }
        };
        let name = if matches!(self.kind, DirectionKind::Search | DirectionKind::Given) {
            format!("the direction {self}")
        } else {
            self.to_string()
        };
        let message = format!(
            "{name} comes within {clearance_deg:.1}° of vertical at {time:.2} s, so dim features may jump there; {remedy}; or use --features steady, which works in any pose"
        );
        (clearance_deg < settings.margin_deg()).then(|| Warning::new(Code::LowClearance, message))
    }
}

impl Plan {
    /// `ids` are sorted, and `tracks` is in their order, so the arguments' order cannot matter.
    pub fn choose(ids: &[&str], tracks: &Tracks, settings: &DirectionSettings) -> Self {
        let search = DirectionSearch::new(settings);
        let all = || (0..ids.len()).collect::<Vec<usize>>();
        let mut groups = match (&settings.request, settings.scope) {
            (DirectionRequest::Pinned(plan), _) => plan.assign(ids, tracks, &search),
            _ if ids.is_empty() => Vec::new(),
            (DirectionRequest::Fixed(direction), _) => vec![(*direction, all())],
            (_, Scope::Groups) if search.any_that_clears(tracks).is_none() => {
                groups::split(&search, tracks)
            }
            (_, Scope::Groups | Scope::Dataset) => vec![(search.by_policy(tracks), all())],
            (_, Scope::Clip) => each_its_own(&search, tracks),
        };
        groups.iter_mut().for_each(|(_, members)| members.sort_unstable());
        // A pinned plan keeps its numbering, so that `group` means the same in both datasets.
        if !matches!(settings.request, DirectionRequest::Pinned(_)) {
            groups.sort_by_key(|(_, members)| (Reverse(members.len()), members.first().copied()));
        }
        let group = |(direction, members): (Direction, Vec<usize>)| Group {
            direction,
            clearance_deg: round_to(tracks.subset(&members).clearance_deg(direction), 4),
            clips: members.into_iter().map(|clip| ids[clip].to_owned()).collect(),
        };
        Self { margin_deg: search.margin_deg, groups: groups.into_iter().map(group).collect() }
    }

    fn assign(
        &self,
        ids: &[&str],
        tracks: &Tracks,
        search: &DirectionSearch,
    ) -> Vec<(Direction, Vec<usize>)> {
        let listed = self.group_of_each_clip();
        let mut groups: Vec<_> =
            self.groups.iter().map(|group| (group.direction, Vec::new())).collect();
        for (clip, id) in ids.iter().enumerate() {
            // Every group that clears the margin ties, and the first of a tie wins.
            let safety = |group: &usize| {
                tracks.subset(&[clip]).clearance_deg(groups[*group].0).min(search.margin_deg)
            };
            let best = || (0..groups.len()).min_by(|a, b| safety(b).total_cmp(&safety(a)));
            let group = listed.get(id).copied().or_else(best).unwrap_or(0);
            groups[group].1.push(clip);
        }
        groups
    }

    /// The warning that the clips had to be split, which they only are under `--scope groups`.
    pub fn warning(&self, settings: &DirectionSettings) -> Option<Warning> {
        let chosen = matches!(settings.request, DirectionRequest::Auto | DirectionRequest::Search)
            && settings.scope == Scope::Groups;
        let forcing = self.groups.iter().skip(1).flat_map(|group| &group.clips);
        (chosen && self.groups.len() > 1).then(|| {
            let message = format!(
                "no single direction stays {}° from vertical in all the clips, so they form {} \
                 groups, forced by {}. The dim features are only comparable within a group \
                 (`group` in clips.parquet); use --features steady, which needs no groups, or \
                 --scope dataset to use one direction anyway",
                self.margin_deg,
                self.groups.len(),
                words::list(forcing, 8)
            );
            Warning::new(Code::SeveralGroups, message)
        })
    }
}

/// Clips that happen to take the same direction share a group.
fn each_its_own(search: &DirectionSearch, tracks: &Tracks) -> Vec<(Direction, Vec<usize>)> {
    let own = map_in_order(tracks.members.len(), |clip| search.by_policy(&tracks.subset(&[clip])));
    let mut groups: Vec<(Direction, Vec<usize>)> = Vec::new();
    for (clip, direction) in own.into_iter().enumerate() {
        match groups.iter_mut().find(|(shared, _)| *shared == direction) {
            Some((_, members)) => members.push(clip),
            None => groups.push((direction, vec![clip])),
        }
    }
    groups
}
