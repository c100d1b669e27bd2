//! Which clips take which direction, and the JSON that pins it.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{DEFAULT_MARGIN_DEG, DEFAULT_SAMPLES, Direction, DirectionSearch, Tracks, groups};
use crate::base::parallel::map_in_order;
use crate::base::{Code, Error, FORMAT, Result, Warning, parse_versioned, round_to, words};

#[derive(Debug, Clone, Default)]
pub(crate) enum DirectionRequest {
    #[default]
    Auto,
    Search,
    Fixed(Direction),
    Pinned(Plan),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Scope {
    #[default]
    Groups,
    Dataset,
    Clip,
}

/// How directions are to be chosen.
#[derive(Debug, Clone)]
pub(crate) struct DirectionSettings {
    pub request: DirectionRequest,
    pub margin_deg: Option<f64>,
    pub samples: usize,
    pub refine: bool,
    pub scope: Scope,
    pub mirror: bool,
}

impl Default for DirectionSettings {
    fn default() -> Self {
        Self {
            request: DirectionRequest::Auto,
            margin_deg: None,
            samples: DEFAULT_SAMPLES,
            refine: true,
            scope: Scope::Groups,
            mirror: false,
        }
    }
}

impl DirectionSettings {
    /// As given, or else the pinned plan's, so that its clips get the same files again.
    pub(crate) fn margin_deg(&self) -> f64 {
        self.margin_deg.unwrap_or(match &self.request {
            DirectionRequest::Pinned(plan) => plan.margin_deg,
            _ => DEFAULT_MARGIN_DEG,
        })
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Group {
    #[serde(flatten)]
    pub direction: Direction,
    /// The least over its clips; 90 if it has none.
    #[serde(default)]
    pub clearance_deg: f64,
    #[serde(default)]
    pub clips: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Plan {
    format: u32,
    #[serde(default = "default_margin")]
    pub margin_deg: f64,
    pub groups: Vec<Group>,
}

fn default_margin() -> f64 {
    DEFAULT_MARGIN_DEG
}

impl Plan {
    /// Reads a plan file, or the plan of a dataset folder.
    pub(crate) fn read(path: &Path) -> Result<Self> {
        const REMEDY: &str = "write it again with `rotfeat choose-direction --json`";
        let path = &if path.is_dir() { path.join("plan.json") } else { path.to_owned() };
        let bytes =
            std::fs::read(path).map_err(|cause| Error::io("read the plan", path, &cause))?;
        // PowerShell's `>` writes UTF-16, or UTF-8 with a mark.
        let text = encoding_rs::UTF_8.decode(&bytes).0;
        let mut plan: Self =
            parse_versioned(text.as_bytes(), "plan", REMEDY).map_err(|e| e.in_file(path))?;
        let damaged = |why: &str| {
            Err(Error::new(format!("this plan is damaged ({why}); {REMEDY}")).in_file(path))
        };
        if plan.groups.is_empty() {
            return damaged("it has no groups");
        }
        if !(0.0..=90.0).contains(&plan.margin_deg) {
            return damaged("margin_deg is not between 0 and 90");
        }
        for Group { direction, .. } in &mut plan.groups {
            if !direction.stated.length().is_normal() {
                return damaged("a direction is zero");
            }
            *direction = Direction::of_kind(direction.stated, direction.kind);
        }
        let group_of = plan.group_of_each_clip();
        let mut listed = plan
            .groups
            .iter()
            .enumerate()
            .flat_map(|(index, group)| group.clips.iter().map(move |clip| (index, clip)));
        match listed.find(|(index, clip)| group_of[clip.as_str()] != *index) {
            Some((_, clip)) => damaged(&format!("{clip} is in two groups")),
            None => Ok(plan),
        }
    }

    /// `ids` are sorted, and `tracks` is in their order, so the arguments' order cannot matter.
    pub(crate) fn choose(ids: &[&str], tracks: &Tracks, settings: &DirectionSettings) -> Self {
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
        Self {
            format: FORMAT,
            margin_deg: search.margin_deg,
            groups: groups.into_iter().map(group).collect(),
        }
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

    pub(crate) fn group_of_each_clip(&self) -> HashMap<&str, usize> {
        let groups = self.groups.iter().enumerate();
        groups
            .flat_map(|(index, group)| group.clips.iter().map(move |clip| (clip.as_str(), index)))
            .collect()
    }

    /// The warning that the clips had to be split, which they only are under `--scope groups`.
    pub(crate) fn warning(&self, settings: &DirectionSettings) -> Option<Warning> {
        let chosen = matches!(settings.request, DirectionRequest::Auto | DirectionRequest::Search)
            && settings.scope == Scope::Groups;
        let forcing = self.groups.iter().skip(1).flat_map(|group| &group.clips);
        (chosen && self.groups.len() > 1).then(|| {
            let message = format!(
                "no one direction clears {}° for all the clips, so they form {} groups, forced by {}. \
                 dim features compare only within a group (`group` in clips.parquet); \
                 --scope dataset takes one direction anyway",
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
