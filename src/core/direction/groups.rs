//! Splitting clips that no one direction serves into few groups, the first as large as can be.
//!
//! This is a set cover, so it is not solved exactly. Candidate directions are tried on every clip;
//! the candidate that leaves the fewest groups, and then holds the most clips, starts a group; and
//! exact searches add the clips that it narrowly missed.

use glam::DVec3;

use super::sample::fibonacci_sphere;
use super::search::DirectionSearch;
use super::settings::DEFAULT_SAMPLES;
use super::track::{Tracks, mirror_image};
use super::vector::Direction;
use crate::base::parallel::map_in_order;
use crate::base::sort_key;

/// How far short of the margin a clip may fall for an exact search to try to add it.
const NEAR_MISS_DEG: f64 = 6.0;
const MOST_NEAR_MISSES: usize = 12;
/// Starts that are followed through when no two candidates hold every clip.
const MOST_STARTS: usize = 16;

/// A set of clips.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct ClipSet(Vec<u64>);

impl ClipSet {
    fn of(clips: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self(vec![0; clips.div_ceil(64)]);
        members.into_iter().for_each(|clip| set.0[clip / 64] |= 1 << (clip % 64));
        set
    }

    fn contains(&self, clip: usize) -> bool {
        self.0[clip / 64] >> (clip % 64) & 1 == 1
    }

    fn shared_with(&self, other: &Self) -> u32 {
        self.0.iter().zip(&other.0).map(|(a, b)| (a & b).count_ones()).sum()
    }

    fn within(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a & !b == 0)
    }

    fn without(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a & !b).collect())
    }
}

/// A direction, and the clips that it clears.
type Candidate = (ClipSet, DVec3);

/// Each group's direction and clips. A clip that no direction clears joins the group best for it.
pub(super) fn split(search: &DirectionSearch, tracks: &Tracks) -> Vec<(Direction, Vec<usize>)> {
    let all: Vec<usize> = (0..tracks.members.len()).collect();
    let mut candidates = candidates(tracks, &first_directions(search), search.margin_deg);
    let served = |clip: usize, candidates: &[Candidate]| {
        candidates.iter().any(|(set, _)| set.contains(clip))
    };
    let unserved: Vec<usize> =
        all.iter().copied().filter(|&clip| !served(clip, &candidates)).collect();
    let own = map_in_order(unserved.len(), |index| {
        search.any_that_clears(&tracks.subset(&[unserved[index]]))
    });
    let own: Vec<DVec3> = own.into_iter().flatten().map(Direction::unit).collect();
    candidates.extend(self::candidates(tracks, &own, search.margin_deg));

    let (mut left, hopeless): (Vec<usize>, Vec<usize>) =
        all.iter().partition(|&&clip| served(clip, &candidates));
    if left.is_empty() {
        return vec![(search.by_policy(tracks), all)];
    }
    let mut groups = Vec::new();
    while !left.is_empty() {
        let members = match search.any_that_clears(&tracks.subset(&left)) {
            Some(_) => left.clone(),
            None => grown(
                search,
                tracks,
                best_start(&candidates, &ClipSet::of(all.len(), left.iter().copied())),
                &left,
            ),
        };
        left.retain(|clip| members.binary_search(clip).is_err());
        groups.push((search.by_policy(&tracks.subset(&members)), members));
    }
    for clip in hopeless {
        let clearance = |group: &(Direction, _)| tracks.subset(&[clip]).clearance_deg(group.0);
        if let Some((_, members)) =
            groups.iter_mut().min_by(|a, b| clearance(b).total_cmp(&clearance(a)))
        {
            members.push(clip);
        }
    }
    groups
}

fn first_directions(search: &DirectionSearch) -> Vec<DVec3> {
    let sample = if search.refine {
        // `r` and `−r` are one direction, so half of a denser sample serves.
        fibonacci_sphere(DEFAULT_SAMPLES)[..DEFAULT_SAMPLES / 2].to_vec()
    } else {
        search.sample().to_vec()
    };
    search.preferred.iter().map(|direction| direction.unit()).chain(sample).collect()
}

fn candidates(tracks: &Tracks, directions: &[DVec3], margin_deg: f64) -> Vec<Candidate> {
    let clips = tracks.members.len();
    let mirrored: Vec<DVec3> = directions.iter().copied().map(mirror_image).collect();
    let cleared_by = map_in_order(clips, |clip| {
        let own = tracks.members[clip].clears(directions, margin_deg);
        let copy = tracks.mirror.then(|| tracks.members[clip].clears(&mirrored, margin_deg));
        ClipSet::of(
            directions.len(),
            (0..directions.len()).filter(|&i| own[i] && copy.as_ref().is_none_or(|copy| copy[i])),
        )
    });
    let set_of = |index: usize| {
        ClipSet::of(clips, (0..clips).filter(|&clip| cleared_by[clip].contains(index)))
    };
    let mut candidates: Vec<Candidate> =
        directions.iter().enumerate().map(|(index, &r)| (set_of(index), r)).collect();
    candidates.sort_by(|a, b| a.0.cmp(&b.0));
    candidates.dedup_by(|a, b| a.0 == b.0);
    candidates
}

/// The largest candidate among those that leave the fewest groups.
fn best_start<'a>(candidates: &'a [Candidate], left: &ClipSet) -> &'a Candidate {
    let mut largest_first: Vec<&Candidate> =
        candidates.iter().filter(|(set, _)| set.shared_with(left) > 0).collect();
    largest_first.sort_by_cached_key(|(set, _)| -(set.shared_with(left) as i64));
    let leaves_one = |(first, _): &&&Candidate| {
        let rest = left.without(first);
        candidates.iter().any(|(second, _)| rest.within(second))
    };
    let greedy_count = |(first, _): &&&Candidate| {
        let take_largest = |rest: &ClipSet| {
            let largest =
                candidates.iter().map(|(set, _)| set).max_by_key(|set| set.shared_with(rest))?;
            (largest.shared_with(rest) > 0).then(|| rest.without(largest))
        };
        std::iter::successors(Some(left.without(first)), take_largest).count()
    };
    let followed = || largest_first.iter().take(MOST_STARTS).min_by_key(greedy_count);
    largest_first
        .iter()
        .find(leaves_one)
        .or_else(followed)
        .expect("every clip left has a candidate")
}

/// The candidate's clips among those `left`, and those that a small move of it also clears; sorted.
fn grown(
    search: &DirectionSearch,
    tracks: &Tracks,
    (set, r): &Candidate,
    left: &[usize],
) -> Vec<usize> {
    let (mut members, others): (Vec<usize>, Vec<usize>) =
        left.iter().partition(|&&clip| set.contains(clip));
    let clearance = |clip: usize| (tracks.subset(&[clip]).approach(*r).clearance_deg(), clip);
    let mut near: Vec<(f64, usize)> = others.into_iter().map(clearance).collect();
    near.retain(|(clearance, _)| *clearance > search.margin_deg - NEAR_MISS_DEG);
    near.sort_by_cached_key(|member| sort_key(-member.0));
    for (_, clip) in near.into_iter().take(MOST_NEAR_MISSES) {
        members.push(clip);
        if search.any_that_clears(&tracks.subset(&members)).is_none() {
            members.pop();
        }
    }
    members.sort_unstable();
    members
}
