//! Whether a body is a person's or an animal's, and which of its limbs it stands on.

use std::ops::Range;

use glam::{DQuat, DVec3};
use serde::{Deserialize, Serialize};

use super::body::Body;
use super::choice::Choice;
use super::figure::Figure;
use super::limbs::{Fit, Limb, Limbs, direction_of};
use super::rest::{MAX_UPRIGHT_COS, Rest};
use crate::clip::Transform;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Humanoid,
    Quadruped,
    Other,
}

/// The cosine between legs and trunk below which a body with many legs stands upright. They would
/// have to hang as a skirt does.
const MAX_UPRIGHT_MANY_LEGS_COS: f64 = -0.9;

/// An animal's trunk is level in at least this share of its poses.
const MIN_LEVEL_SHARE: f64 = 0.7;
/// A further pair of legs is this long, in the first pair's lengths, and leaves the trunk on the
/// same side: the parts of their directions that are across it have this product.
const MIN_FURTHER_LEG_LEGS: f64 = 0.75;
const MIN_SAME_SIDE_DOT: f64 = 0.15;
/// A limb that it stands on reaches this share of the way down that the legs do.
const MIN_STANDING_REACH_SHARE: f64 = 0.55;
/// In leg lengths: no person has a tail, an arm or a foot that is this long.
const MIN_TAIL_LEGS: f64 = 0.25;
const MIN_FORELEG_LEGS: f64 = 0.82;
const MIN_PAW_LEGS: f64 = 0.42;

/// Between these cosines of legs and trunk, the trunk is neither upright nor level.
const SLOPING_COS: Range<f64> = -0.87..-0.45;
/// Forelimbs that reach this share of the way down may or may not be stood on.
const UNCLEAR_REACH_SHARE: Range<f64> = 0.45..0.7;
/// A body with forelegs for arms may walk on them, if they are down in this share of its poses.
const MIN_ON_ALL_FOURS_SHARE: f64 = 0.25;
const MIN_DOWN_COS: f64 = 0.7;

pub(super) struct Build {
    pub kind: Choice<Kind>,
    /// The pairs of limbs that it stands on.
    pub standing_on: Vec<Limbs>,
    pub doubt: Option<Doubt>,
}

/// A choice that was a close call.
#[derive(Clone, Copy)]
pub(super) enum Doubt {
    /// It is never upright, but too little else shows an animal.
    Kind,
    /// An animal on two legs has a sloping trunk, which could be taken for upright or for level.
    Axes,
    /// Its arms may be legs too.
    Feet,
}

pub(super) fn find(
    figure: &Figure,
    body: &Body,
    spare: &[Fit],
    rest: Option<&Rest>,
    given: Option<Kind>,
) -> Build {
    let humanoid =
        |kind, doubt| Build { kind, standing_on: body.legs.into_iter().collect(), doubt };
    let Some(legs) = body.legs.filter(|_| given != Some(Kind::Humanoid)) else {
        return humanoid(
            given.map_or(Choice::new(Kind::Humanoid, "it has a trunk and arms"), Choice::given),
            None,
        );
    };
    // The hindmost of many legs point backwards, as a person's would if lying down.
    let posed = |limbs: &[Limb]| {
        figure.mean(|pose| limbs.iter().map(|limb| limb.span(&figure.tree, pose)).sum())
    };
    let trunk = figure.mean(|pose| body.trunk_direction(&figure.tree, pose)).normalize_or_zero();
    let off_trunk = |pair: &Limbs| posed(pair).normalize_or_zero().reject_from_normalized(trunk);
    let is_leg = |pair: &Limbs| {
        (posed(pair).dot(posed(&legs)) > 0.0
            || off_trunk(pair).dot(off_trunk(&legs)) > MIN_SAME_SIDE_DOT)
            && length(figure, pair[0]) > MIN_FURTHER_LEG_LEGS * length(figure, legs[0])
            && moves(figure, pair)
    };
    let further_legs = spare.iter().map(|fit| fit.limbs).filter(is_leg);
    let all_legs: Vec<Limb> = [legs].into_iter().chain(further_legs).flatten().collect();
    let is_level = |pose: &[Transform]| {
        let trunk = body.trunk_direction(&figure.tree, pose);
        trunk != DVec3::ZERO
            && direction_of(&all_legs, &figure.tree, pose).dot(trunk)
                > if all_legs.len() > 4 { MAX_UPRIGHT_MANY_LEGS_COS } else { MAX_UPRIGHT_COS }
    };
    let rests_level = rest.is_some() && is_level(&figure.rest);
    let rests_upright = rest.is_some() && !rests_level;
    let stays_level = figure.share(is_level) > MIN_LEVEL_SHARE;
    let limbs = body.arms.into_iter().chain(spare.iter().map(|fit| fit.limbs));
    let standing_on = standing_limbs(figure, &all_legs, limbs, rests_level && !stays_level);
    let signs = animal_signs(figure, body, legs, &standing_on);
    let is_animal = match (rests_level, stays_level) {
        (true, _) => signs > 0 || standing_on.len() > 1 || body.arms.is_none(),
        // A character that was made upright is no animal for sitting through a take.
        (false, true) if rests_upright && rest.is_some_and(Rest::is_meant) => false,
        (false, true) => signs > usize::from(rests_upright) + usize::from(standing_on.len() == 1),
        (false, false) => false,
    };
    let slope = |pose: &[Transform]| DVec3::splat(body.legs_along_trunk(&figure.tree, pose));
    let slope = if rest.is_some() { slope(&figure.rest) } else { figure.mean(slope) }.x;
    let sloping = (signs > 0 && SLOPING_COS.contains(&slope)).then_some(Doubt::Axes);
    if !is_animal && given.is_none() {
        let is_never_upright =
            stays_level && !rests_upright && (signs > 0 || standing_on.len() > 1);
        let is_on_all_fours = |(pose, turn): &(&Vec<Transform>, &DQuat)| {
            // One who sits has the same pose, but not the legs below.
            let has_legs_below =
                (**turn * direction_of(&legs, &figure.tree, pose)).y < -MIN_DOWN_COS;
            has_legs_below
                && is_level(pose)
                && arms_reach(figure, body, legs, std::slice::from_ref(pose))
                    > UNCLEAR_REACH_SHARE.end
        };
        let on_all_fours = figure.poses.iter().zip(&figure.in_world).filter(is_on_all_fours).count()
            as f64
            / figure.poses.len() as f64;
        let is_ape = has_forelegs(figure, body, legs) && on_all_fours > MIN_ON_ALL_FOURS_SHARE;
        let doubt =
            is_never_upright.then_some(Doubt::Kind).or(sloping).or(is_ape.then_some(Doubt::Feet));
        let reason = if stays_level && !rests_upright {
            "it has a person's proportions"
        } else {
            "it stands upright on two legs"
        };
        return humanoid(Choice::new(Kind::Humanoid, reason), doubt);
    }
    let found = match standing_on.len() {
        1 => Choice::new(Kind::Other, "an animal with a level trunk on two legs"),
        2 => Choice::new(Kind::Quadruped, "its trunk is level, on four legs"),
        _ => Choice::new(Kind::Other, "an animal on more than four legs"),
    };
    let usual_reach = arms_reach(figure, body, legs, &figure.poses);
    let unclear_arms = UNCLEAR_REACH_SHARE.contains(&usual_reach).then_some(Doubt::Feet);
    let doubt = match standing_on.len() {
        1 => sloping.or(unclear_arms),
        2 if !has_animal_names(figure, &standing_on) => unclear_arms,
        _ => None,
    };
    let standing_on = match (given, body.arms) {
        (Some(Kind::Quadruped), Some(arms)) => vec![legs, arms],
        _ => standing_on,
    };
    Build { kind: given.map_or(found, Choice::given), standing_on, doubt }
}

/// The legs, and those of the other limbs that reach nearly as far down.
fn standing_limbs(
    figure: &Figure,
    all_legs: &[Limb],
    others: impl Iterator<Item = Limbs>,
    at_rest: bool,
) -> Vec<Limbs> {
    let mean = |measure: &dyn Fn(&[Transform]) -> DVec3| {
        if at_rest { measure(&figure.rest) } else { figure.mean(measure) }
    };
    let drop = |pair: Limbs| mean(&|pose| drop_of(figure, pair, pose));
    let (pairs, legs) = (all_legs.as_chunks().0, [all_legs[0], all_legs[1]]);
    let down = pairs.iter().copied().map(drop).sum::<DVec3>() / pairs.len() as f64;
    let stands = |pair: &Limbs| {
        let is_one_of_many = pairs.len() > 2 && pairs.contains(pair);
        (is_one_of_many || drop(*pair).dot(down) > MIN_STANDING_REACH_SHARE * down.length_squared())
            && (moves(figure, pair) || !moves(figure, &legs))
    };
    [legs].into_iter().chain(others.filter(stands)).collect()
}

/// How many things about it no person has.
fn animal_signs(figure: &Figure, body: &Body, legs: Limbs, standing_on: &[Limbs]) -> usize {
    let tree = &figure.tree;
    let leg = length(figure, legs[0]);
    let is_tail = |first: usize| {
        let chain = figure.longest_chain(first, |_| true);
        let last = chain[chain.len() - 1];
        let tip = tree[last].tip();
        let away = figure.mean(|pose| {
            DVec3::splat(
                -(pose[last].point(tip) - pose[body.pelvis].pos)
                    .dot(body.trunk_direction(tree, pose)),
            )
        });
        let leads_to_limb = standing_on.iter().flatten().any(|limb| tree.holds(first, limb.upper));
        !leads_to_limb
            && !body.trunk.contains(&first)
            && chain.len() > 1
            && away.x > MIN_TAIL_LEGS * leg
    };
    let hubs = [body.pelvis, tree.fork(legs[0].upper, legs[1].upper)];
    let signs = [
        hubs.into_iter().flat_map(|hub| tree.children(hub)).any(is_tail),
        has_forelegs(figure, body, legs),
        // It walks on its toes, below a long foot.
        legs[0].end.is_some_and(|ankle| figure.reach[ankle] > MIN_PAW_LEGS * leg),
        has_animal_names(figure, standing_on),
        standing_on.len() > 2,
    ];
    signs.into_iter().filter(|&sign| sign).count()
}

fn has_animal_names(figure: &Figure, limbs: &[Limbs]) -> bool {
    let mut joints = limbs.iter().flatten().flat_map(|limb| figure.tree.subtree(limb.upper));
    joints.any(|node| figure.names[node].says("paw hoof hind front foreleg rear"))
}

fn has_forelegs(figure: &Figure, body: &Body, [leg, _]: Limbs) -> bool {
    body.arms.is_some_and(|[arm, _]| length(figure, arm) > MIN_FORELEG_LEGS * length(figure, leg))
}

/// How far the arms reach along the legs over these poses, as a share of those.
fn arms_reach(figure: &Figure, body: &Body, legs: Limbs, poses: &[Vec<Transform>]) -> f64 {
    let drop = |pair| poses.iter().map(|pose| drop_of(figure, pair, pose)).sum::<DVec3>();
    body.arms.map_or(0.0, |arms| drop(arms).dot(drop(legs)) / drop(legs).length_squared())
}

/// The sum of the ways from the tops of two limbs to their tips.
fn drop_of(figure: &Figure, pair: Limbs, pose: &[Transform]) -> DVec3 {
    let drop = |limb: Limb| {
        let last = figure.longest_chain(limb.lower, |_| true).pop().filter(|_| limb.end.is_some());
        last.map_or_else(
            || limb.span(&figure.tree, pose),
            |last| pose[last].pos - pose[limb.upper].pos,
        )
    };
    drop(pair[0]) + drop(pair[1])
}

fn length(figure: &Figure, limb: Limb) -> f64 {
    let [a, b, c] = limb.points(&figure.tree, &figure.poses[0]);
    a.distance(b) + b.distance(c)
}

fn moves(figure: &Figure, pair: &Limbs) -> bool {
    pair.iter().flat_map(|limb| limb.joints()).any(|node| figure.moves[node])
}
