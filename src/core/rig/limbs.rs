//! Finding the two long bones of a limb among twist bones, helpers and fingers.
//!
//! Scores are rough log-likelihoods: a point is about how much one telling word of a name adds.

use glam::DVec3;

use super::figure::{Figure, best_by};
use super::names::{DIGITS, HELPER, MARKER, Terms};
use crate::clip::{Skeleton, Transform};

/// The hip, knee and ankle, or the shoulder, elbow and wrist.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Limb {
    pub upper: usize,
    pub lower: usize,
    /// `None` if the lower bone ends in an End Site.
    pub end: Option<usize>,
}

/// Left and then right, once the sides are known.
pub type Limbs = [Limb; 2];

impl Limb {
    pub fn joints(self) -> impl Iterator<Item = usize> {
        [self.upper, self.lower].into_iter().chain(self.end)
    }

    pub fn points(self, tree: &Skeleton, pose: &[Transform]) -> [DVec3; 3] {
        let tip = || pose[self.lower].point(tree[self.lower].tip());
        [pose[self.upper].pos, pose[self.lower].pos, self.end.map_or_else(tip, |end| pose[end].pos)]
    }

    /// Whether its lower joint is really an ankle, as in a leg that has no knee.
    pub(crate) fn lacks_knee(self, tree: &Skeleton, pose: &[Transform]) -> bool {
        let [upper, lower, tip] = self.points(tree, pose);
        self.end.is_none() && upper.distance(lower) > 2.5 * lower.distance(tip)
    }

    /// From the upper joint to the end.
    pub fn span(self, tree: &Skeleton, pose: &[Transform]) -> DVec3 {
        let [upper, _, end] = self.points(tree, pose);
        end - upper
    }

    /// Along the axis that it bends about, with a length of the sine of the bend.
    pub fn bend(self, tree: &Skeleton, pose: &[Transform]) -> DVec3 {
        let [upper, lower, end] = self.points(tree, pose);
        (lower - upper).normalize_or_zero().cross((end - lower).normalize_or_zero())
    }

    /// The axis that it bends about, in the coordinates of `node`; `None` if it hardly bends.
    pub fn hinge(self, tree: &Skeleton, poses: &[Vec<Transform>], node: usize) -> Option<DVec3> {
        /// The sine of the least bend that shows an axis, which is about 12°.
        const LEAST: f64 = 0.2;
        let bends = poses.iter().map(|pose| pose[node].rot.conjugate() * self.bend(tree, pose));
        bends
            .filter(|bend| bend.length() > LEAST)
            .map(|bend| bend * bend.length())
            .sum::<DVec3>()
            .try_normalize()
    }
}

/// The mean direction of some limbs, from the body outwards.
pub(crate) fn direction_of(limbs: &[Limb], tree: &Skeleton, pose: &[Transform]) -> DVec3 {
    limbs.iter().map(|limb| limb.span(tree, pose)).sum::<DVec3>().normalize_or_zero()
}

/// From right to left, between the first joints of a pair of limbs that are apart.
pub(super) fn across(tree: &Skeleton, [left, right]: Limbs, pose: &[Transform]) -> DVec3 {
    /// Two joints that are nearer than this, in upper bones, are in one place.
    const MIN_GAP_BONES: f64 = 0.02;
    let [own, other] = [left, right].map(|limb| limb.points(tree, pose));
    let least = MIN_GAP_BONES * own[0].distance(own[1]);
    let mut gaps = own.into_iter().zip(other).map(|(a, b)| a - b);
    gaps.find(|gap| gap.length() > least).map_or(DVec3::ZERO, DVec3::normalize)
}

/// Whether both arms start in one place and each hand is long for its forearm, as they
/// would if names had pulled every role one joint towards the neck.
pub(super) fn start_at_collarbones(figure: &Figure, arms: Limbs) -> bool {
    const MAX_GAP_BONES: f64 = 0.2;
    const MIN_HAND_FOREARMS: f64 = 0.45;
    let apart = |a: usize, b: usize| figure.rest[a].pos.distance(figure.rest[b].pos);
    let has_long_hand = |arm: &Limb| {
        arm.end.is_some_and(|hand| {
            let least = MIN_HAND_FOREARMS * apart(arm.lower, hand);
            figure.tree.children(hand).any(|next| apart(hand, next) > least)
        })
    };
    let [left, right] = arms;
    apart(left.upper, right.upper) < MAX_GAP_BONES * apart(left.upper, left.lower)
        && arms.iter().all(has_long_hand)
}

/// What a kind of limb is like.
pub(super) struct Pattern {
    /// The upper bone over the lower.
    ratio: f64,
    /// The gap between the two upper joints, over the limb's length.
    width: f64,
    /// For each of the three joints: words that name it, and words that may.
    terms: [[Terms; 2]; 3],
}

pub(super) const LEG: Pattern = Pattern {
    ratio: 1.0,
    width: 0.25,
    terms: [
        ["upleg upperleg legupper thigh femur", "hip leg 足"],
        ["knee shin calf tibia lowleg lowerleg loleg leglower ひざ", "leg"],
        ["ankle foot 足首", "paw hoof"],
    ],
};

pub(super) const ARM: Pattern = Pattern {
    ratio: 1.15,
    width: 0.65,
    terms: [
        ["uparm upperarm armupper humerus", "arm shoulder shldr 腕"],
        ["elbow forearm lowarm lowerarm loarm armlower radius ひじ", "arm"],
        ["wrist hand 手首", "paw"],
    ],
};

/// The most joints that a bone may be split by, and the most that lead to a limb.
const MOST_SPLITS: usize = 3;
const DEEPEST_START: usize = 5;
/// A long bone is at least this share of its branch.
const SHORTEST_BONE: f64 = 0.08;

#[derive(Debug, Clone, Copy)]
pub(super) struct Fit {
    pub limbs: Limbs,
    /// Of both bones.
    pub length: f64,
    pub by_shape: f64,
    pub by_names: f64,
}

impl Fit {
    pub(super) fn score(&self) -> f64 {
        self.by_shape + self.by_names
    }
}

/// The cost of a ratio that is off, where `spread` is the usual logarithm of how far.
pub(super) fn misfit(found: f64, usual: f64, spread: f64) -> f64 {
    const MOST: f64 = 4.0;
    (((found / usual).ln() / spread).powi(2) / 2.0).min(MOST)
}

/// The best limb in the branch that starts at `first`, and its twin.
pub(super) fn fit(
    figure: &Figure,
    twins: &[usize],
    first: usize,
    pattern: &Pattern,
) -> Option<Fit> {
    let tree = &figure.tree;
    let depth_below = |above: usize, node: usize| {
        let steps = tree.lineage(node).filter(|&found| found == above || !figure.is_pivot[found]);
        steps.take(DEEPEST_START + 2).position(|found| found == above)
    };
    let below = |above: usize, most: usize| {
        let near = move |&node: &usize| {
            twins[node] != node
                && !figure.is_pivot[node]
                && depth_below(above, node).is_some_and(|depth| depth <= most)
        };
        tree.subtree(above).filter(near)
    };
    let whole = figure.branch_length(first).min(figure.branch_length(twins[first]));
    let is_long = |above: usize, node: usize| {
        figure.rest[above].pos.distance(figure.rest[node].pos) > SHORTEST_BONE * whole
    };
    let mut fits = Vec::new();
    for upper in below(first, DEEPEST_START) {
        for lower in below(upper, MOST_SPLITS + 1).filter(|&lower| is_long(upper, lower)) {
            let tip =
                tree[lower].end_sites.first().filter(|tip| tip.length() > SHORTEST_BONE * whole);
            // Where fingers grow from the forearm, none of them is the hand.
            let can_end = |&end: &usize| {
                is_long(lower, end) && !(tip.is_some() && figure.names[end].says(DIGITS))
            };
            let ends = below(lower, MOST_SPLITS + 1).filter(can_end).map(Some);
            for end in ends.chain(tip.map(|_| None)) {
                let twin = Limb {
                    upper: twins[upper],
                    lower: twins[lower],
                    end: end.map(|end| twins[end]),
                };
                fits.push(score(figure, [Limb { upper, lower, end }, twin], whole, pattern));
            }
        }
    }
    best_by(fits.into_iter().filter(|fit| fit.score().is_finite()), Fit::score)
}

fn score(figure: &Figure, limbs: Limbs, whole: f64, pattern: &Pattern) -> Fit {
    /// For a bone that is bent by 1% at the joints that split it.
    const SLACK: f64 = 0.3;
    const SPLIT: f64 = 0.25;
    const NO_END_JOINT: f64 = 1.5;
    const COVERAGE: f64 = 4.0;
    let (tree, limb) = (&figure.tree, limbs[0]);
    let [upper, lower, width] = figure
        .mean(|pose| {
            let [a, b, c] = limb.points(tree, pose);
            DVec3::new(a.distance(b), b.distance(c), a.distance(pose[limbs[1].upper].pos))
        })
        .to_array();
    let length = upper + lower;
    let split_cost = |above: usize, node: usize, direct: f64| {
        let path = figure.path(above, node);
        let along: f64 = path.iter().map(|&node| figure.length(node)).sum();
        let splits = path.iter().filter(|&&node| !figure.is_pivot[node]).count() - 1;
        SPLIT * splits as f64 + SLACK * 100.0 * (along / direct - 1.0)
    };
    // A hand has fingers and a foot toes, which a muscle beside the bone does not.
    let carries = |end: usize| 0.1 * (tree.subtree(end).len() as f64).ln();
    let by_shape = COVERAGE * (length / whole).ln()
        - misfit(upper / lower, pattern.ratio, 0.25)
        - misfit(width / length, pattern.width, 0.55)
        - split_cost(limb.upper, limb.lower, upper)
        - limb.end.map_or(NO_END_JOINT, |end| split_cost(limb.lower, end, lower) - carries(end));
    let name_score = |(node, [sure, likely]): (usize, [Terms; 2])| match &figure.names[node] {
        name if name.says(HELPER)
            || name.says(DIGITS)
            || name.says(MARKER) && Some(node) != limb.end =>
        {
            -1.5
        }
        name if name.says(sure) => 1.5,
        name if name.says(likely) => 0.75,
        _ => 0.0,
    };
    Fit {
        limbs,
        length,
        by_shape,
        by_names: limb.joints().zip(pattern.terms).map(name_score).sum(),
    }
}
