//! Which limbs are the legs and the arms, and where the trunk runs.

use glam::DVec3;

use super::figure::{Figure, best_by};
use super::limbs::{self, ARM, Fit, LEG, Limb, Limbs, direction_of, misfit};
use super::names::HELPER;
use crate::base::sort_key;
use crate::clip::{Skeleton, Transform};

/// Pairs of branches that are tried as limbs, the longest first.
const MOST_BRANCHES: usize = 12;
/// The worst shape that is still a limb.
const WORST_SHAPE: f64 = -8.5;
/// What names must add for legs or arms to count with nothing else to go on.
const NAMED: f64 = 1.4;
/// What a body loses by having no legs, or no arms.
const LACKING: f64 = 7.0;

/// A body has legs, or arms, or both. An animal's hind legs are its legs.
#[derive(Debug, Clone, PartialEq)]
pub struct Body {
    pub pelvis: usize,
    pub legs: Option<Limbs>,
    pub arms: Option<Limbs>,
    /// From above the pelvis to the head, or as far as it goes.
    pub trunk: Vec<usize>,
}

pub(super) struct FoundBody {
    pub body: Body,
    /// The other pairs of limbs.
    pub spare: Vec<Fit>,
    /// How much worse it is to take other legs.
    pub lead: f64,
}

impl Body {
    pub(crate) fn legs(&self) -> &[Limb] {
        self.legs.as_ref().map_or(&[], |legs| legs)
    }

    pub(crate) fn arms(&self) -> &[Limb] {
        self.arms.as_ref().map_or(&[], |arms| arms)
    }

    /// The direction from the hips to the shoulders, or else along the trunk; zero if there is none.
    pub(crate) fn trunk_direction(&self, tree: &Skeleton, pose: &[Transform]) -> DVec3 {
        let middle = |[a, b]: Limbs| pose[a.upper].pos.midpoint(pose[b.upper].pos);
        let tip = |&last: &usize| pose[last].point(tree[last].tip());
        let top = self.arms.map(middle).or(self.trunk.last().map(tip));
        let bottom = self.legs.map_or(pose[self.pelvis].pos, middle);
        top.map_or(DVec3::ZERO, |top| (top - bottom).normalize_or_zero())
    }

    /// The cosine between the legs and the trunk, which is −1 if it stands straight.
    pub(super) fn legs_along_trunk(&self, tree: &Skeleton, pose: &[Transform]) -> f64 {
        direction_of(self.legs(), tree, pose).dot(self.trunk_direction(tree, pose))
    }

    /// Joins limbs that are known to the trunk between them.
    pub(super) fn of_limbs(
        figure: &Figure,
        twins: &[usize],
        legs: Option<Limbs>,
        arms: Option<Limbs>,
    ) -> Option<Self> {
        let (tree, names) = (&figure.tree, &figure.names);
        let hub = |[a, b]: Limbs| tree.fork(a.upper, b.upper);
        let (crotch, chest) = (legs.map(hub), arms.map(hub));
        let holds =
            |node: usize, other: Option<usize>| other.is_some_and(|other| tree.holds(node, other));
        let leads_to_limb = |node: usize| {
            let limbs = legs.iter().chain(&arms).flatten();
            limbs.into_iter().any(|limb| tree.holds(node, limb.upper)) && !holds(node, chest)
        };
        // The way to the chest, and from there the likeliest neck.
        let upwards = |&node: &usize| {
            let ways =
                tree.children(node).filter(|&child| twins[child] == child && !leads_to_limb(child));
            best_by(ways, |&child| {
                let is_named =
                    tree.subtree(child).take(64).any(|node| names[node].says("head neck 頭 首"));
                let joints = tree.subtree(child).len() as f64
                    + figure.branch_length(child) / figure.reach[0];
                1e9 * f64::from(holds(child, chest)) + 1e6 * f64::from(is_named) + joints
            })
        };
        let is_pelvis = |node: &usize| names[*node].says("hip hips pelvis");
        let mut pelvis = match (crotch, chest) {
            (Some(crotch), Some(chest)) => tree.fork(crotch, chest),
            (Some(crotch), None) => {
                let is_spine = |way: usize| {
                    names[way].says("spine chest torso abdomen back lowerback neck head")
                };
                tree.lineage(crotch)
                    .take(3)
                    .find(|node| upwards(node).is_some_and(is_spine))
                    .unwrap_or(crotch)
            }
            (None, Some(chest)) => tree.lineage(chest).filter(is_pelvis).last().unwrap_or(0),
            (None, None) => return None,
        };
        let mut trunk: Vec<usize> = std::iter::successors(upwards(&pelvis), upwards).collect();
        trunk.truncate(head_among(figure, &trunk, chest).map_or(trunk.len(), |head| head + 1));
        // 3ds Max hangs the thighs from the first spine joint, one below the pelvis.
        if let Some(parent) =
            tree[pelvis].parent.filter(is_pelvis).filter(|_| names[pelvis].says("spine"))
        {
            trunk.insert(0, pelvis);
            pelvis = parent;
        }
        Some(Self { pelvis, legs, arms, trunk })
    }
}

/// The head's place on the line from the pelvis, which may run on into a jaw, hair or a marker.
fn head_among(figure: &Figure, line: &[usize], chest: Option<usize>) -> Option<usize> {
    let above_chest = chest
        .and_then(|chest| line.iter().position(|&node| node == chest))
        .map_or(0, |place| place + 1);
    let places = || above_chest..line.len();
    let is_named = |&place: &usize| {
        let name = &figure.names[line[place]];
        !figure.is_pivot[line[place]] && name.says("head skull 頭") && !name.says(HELPER)
    };
    let has_face =
        |&place: &usize| chest.is_some() && figure.tree.children(line[place]).count() > 1;
    let real = || places().filter(|&place| !figure.is_marker(line[place]));
    let last_that_moves = || real().skip(1).filter(|&place| figure.moves[line[place]]).last();
    // A skull is longer than any bone of the neck.
    let own_bone = |&place: &usize| {
        line.get(place + 1).map_or(figure.reach[line[place]], |&next| figure.length(next))
    };
    let longest = || best_by(real().skip(1), own_bone).or(real().next());
    let by_shape = || last_that_moves().max(longest());
    places().find(is_named).or_else(|| places().skip(1).find(has_face)).or_else(by_shape)
}

pub(super) fn find(figure: &Figure, twins: &[usize]) -> Option<FoundBody> {
    let tree = &figure.tree;
    let starts_pair =
        |&node: &usize| node < twins[node] && tree[node].parent == tree[twins[node]].parent;
    let mut branches: Vec<usize> = (0..tree.len()).filter(starts_pair).collect();
    branches.sort_by_cached_key(|&branch| sort_key(-figure.reach[branch]));
    let fits = |&first: &usize| {
        let fit = |pattern| {
            limbs::fit(figure, twins, first, pattern).filter(|fit| fit.by_shape > WORST_SHAPE)
        };
        [fit(&LEG), fit(&ARM)]
    };
    let fits: Vec<[Option<Fit>; 2]> = branches.iter().take(MOST_BRANCHES).map(fits).collect();
    let longest = fits.iter().flatten().flatten().map(|fit| fit.length).fold(0.0, f64::max);

    // A branch for the legs and one for the arms; the place past the last stands for none.
    let mut bodies = Vec::new();
    for (legs_at, arms_at) in (0..=fits.len()).flat_map(|a| (0..=fits.len()).map(move |b| (a, b))) {
        let [legs, arms] =
            [(legs_at, 0), (arms_at, 1)].map(|(at, part)| fits.get(at).and_then(|fits| fits[part]));
        if legs_at != arms_at
            && let Some(body) =
                Body::of_limbs(figure, twins, legs.map(|fit| fit.limbs), arms.map(|fit| fit.limbs))
            && let Some(score) = plausibility(figure, &body, legs, arms, longest)
        {
            let used = [legs.map(|_| legs_at), arms.map(|_| arms_at)];
            bodies.push((score, body, used));
        }
    }
    let (score, body, used) = best_by(&bodies, |(score, ..)| *score)?.clone();
    let rivals = bodies.iter().filter(|(_, _, other)| other[0] != used[0]);
    let spare = fits.iter().enumerate().filter(|(at, _)| !used.contains(&Some(*at)));
    Some(FoundBody {
        lead: rivals.map(|(rival, ..)| score - rival).fold(f64::INFINITY, f64::min),
        spare: spare.filter_map(|(_, [leg, arm])| leg.or(*arm)).collect(),
        body,
    })
}

/// `None` if these limbs make no body.
fn plausibility(
    figure: &Figure,
    body: &Body,
    legs: Option<Fit>,
    arms: Option<Fit>,
    longest: f64,
) -> Option<f64> {
    const LENGTH: f64 = 3.0;
    const MOVING: f64 = 1.5;
    const LEGS_NEARER_ROOT: f64 = 2.0;
    const HAS_HEAD: f64 = 1.0;
    const STANDING: f64 = 1.5;
    let tree = &figure.tree;
    let own = |fit: &Fit| {
        let moves = fit.limbs.iter().flat_map(|limb| limb.joints()).any(|node| figure.moves[node]);
        fit.score() + LENGTH * (fit.length / longest).ln() + MOVING * f64::from(moves)
    };
    let opposed = |pose: &[Transform]| {
        -direction_of(body.legs(), tree, pose).dot(body.trunk_direction(tree, pose))
    };
    let standing = figure.mean(|pose| DVec3::splat(opposed(pose))).x;
    match (legs, arms) {
        (Some(legs), Some(arms)) => {
            let [crotch, chest] =
                [legs, arms].map(|Fit { limbs: [a, b], .. }| tree.fork(a.upper, b.upper));
            let [crotch_depth, chest_depth] =
                [crotch, chest].map(|hub| tree.lineage(hub).count() as f64);
            let back =
                figure.mean(|pose| pose[arms.limbs[0].upper].pos - pose[legs.limbs[0].upper].pos);
            let has_head =
                body.trunk.last().is_some_and(|&last| last != chest && tree.holds(chest, last));
            // The fingers of a hand can pass for two pairs of limbs, but they leave one joint.
            (crotch != chest || legs.by_names + arms.by_names > NAMED).then(|| {
                own(&legs) + own(&arms) - misfit(back.length() / legs.length, 0.65, 0.6)
                    + LEGS_NEARER_ROOT * (chest_depth - crotch_depth).clamp(-1.0, 1.0)
                    + HAS_HEAD * f64::from(has_head)
                    + STANDING * standing.max(0.0)
            })
        }
        (Some(legs), None) => {
            let has_trunk = body
                .trunk
                .first()
                .is_some_and(|&first| figure.branch_length(first) > 0.4 * legs.length);
            let [hip, other] = legs.limbs.map(|limb| figure.poses[0][limb.upper].pos);
            let has_shape = has_trunk && standing > 0.3 && hip.distance(other) > 0.05 * legs.length;
            (legs.by_names > NAMED || has_shape).then(|| own(&legs) - LACKING)
        }
        (None, Some(arms)) => {
            (arms.by_names > NAMED && !body.trunk.is_empty()).then(|| own(&arms) - LACKING)
        }
        (None, None) => None,
    }
}
