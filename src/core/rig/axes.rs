//! The body axes: which way is left, up and forward in the root joint's own coordinates.
//!
//! The rest pose is the same in every clip, so it decides where it is a stance. Otherwise the poses do.

use glam::{DMat3, DQuat, DVec3};

use super::body::Body;
use super::choice::Choice;
use super::figure::Figure;
use super::kind::{Build, Kind};
use super::limbs::{Limb, Limbs, across, direction_of};
use super::rest::Rest;
use super::snap::{frame, nearest_right_angles, snapped};
use crate::base::round_to;
use crate::clip::{Axis, Transform};

/// Axes this near to the root's own are taken to be those, in degrees.
const SQUARE_DEG: f64 = 25.0;
/// A rest pose that stands gives its axes exactly, but for the rounding of a file's numbers.
const EXACT_DEG: f64 = 0.01;
/// Without a pose that stands, axes are known only this well.
const ROUGH_DEG: f64 = 40.0;
/// Other axes are rounded to this.
const STEP_DEG: f64 = 5.0;
/// The cosine between legs and trunk below which a pose shows the body's long axis.
const STRAIGHT: f64 = -0.85;
/// A body that always stands this far from its rest pose has a root that is oblique to it. A real
/// pelvis can tilt by nearly as much for a second.
const OBLIQUE_DEG: f64 = 30.0;

pub(super) struct Axes {
    pub matrix: Choice<DMat3>,
    /// Whether the rest pose is a stance in these axes.
    pub rest_is_stance: bool,
    /// How strongly the knees and toes say that the first limb of each pair is the left: −2 to 2.
    pub first_is_left: f64,
}

/// The axes for which the first limb of each pair is the left.
pub(super) fn find(
    figure: &Figure,
    body: &Body,
    build: &Build,
    rest: Option<&Rest>,
) -> Option<Axes> {
    let tree = &figure.tree;
    let pair = body.legs.or(body.arms)?;
    let is_humanoid = build.kind.value == Kind::Humanoid;
    // A person's rest pose has to stand. Zero rotations may also do so along no axis at all.
    let rest = rest.filter(|rest| !is_humanoid || rest.up.is_some() || !rest.is_meant());
    let stated = rest
        .filter(|rest| is_humanoid && rest.is_meant())
        .and_then(|rest| rest.axes_in(figure.top, across(tree, pair, &figure.rest)));
    let in_motion = || figure.mean(|pose| across(tree, pair, pose)).try_normalize();
    let left = stated.map(|[left, _]| left).or_else(in_motion)?;
    let legs: Vec<Limb> = build.standing_on.concat();
    let up_in = |pose: &[Transform]| {
        let (trunk, down) = (body.trunk_direction(tree, pose), direction_of(&legs, tree, pose));
        let back = trunk.cross(left);
        // An animal's back faces away from its legs.
        let up = if is_humanoid { trunk - down } else { -back * back.dot(down).signum() - down };
        up.reject_from_normalized(left).normalize_or_zero()
    };
    let stands = |pose: &[Transform]| !is_humanoid || body.legs_along_trunk(tree, pose) < STRAIGHT;
    let standing = figure.mean(|pose| up_in(pose) * f64::from(stands(pose))).try_normalize();
    let at_rest = up_in(&figure.rest).try_normalize().filter(|_| rest.is_some());
    let is_oblique = |at_rest: DVec3| {
        let is_off = |pose: &[Transform]| {
            stands(pose) && up_in(pose).angle_between(at_rest).to_degrees() > OBLIQUE_DEG
        };
        if is_humanoid {
            figure.poses.len() > 4
                && figure.share(is_off) > 0.6
                && figure.share(is_off) > 0.85 * figure.share(stands)
        } else {
            figure.share(is_off) > 0.9
        }
    };
    let at_rest = stated.map(|[_, up]| up).or(at_rest.filter(|&up| !is_oblique(up)));
    let along_trunk = |pose: &[Transform]| 2.0 * body.trunk_direction(tree, pose) + up_in(pose);
    let (up, within_deg, reason) = match (at_rest, standing) {
        (Some(up), _) => (up, SQUARE_DEG, "from the rest pose"),
        (None, Some(up)) => {
            (up, SQUARE_DEG, "from the standing frames, because the rest pose is not standing")
        }
        (None, None) => {
            (figure.mean(along_trunk), ROUGH_DEG, "from the trunk, because no pose is standing")
        }
    };
    let up = up.reject_from_normalized(left).try_normalize()?;
    let forward = left.cross(up);

    let toes = |pose: &[Transform]| {
        let foot = |ankle: usize| {
            let last = figure.longest_chain(ankle, |_| true).pop().unwrap_or(ankle);
            pose[last].point(tree[last].tip()) - pose[ankle].pos
        };
        legs.iter().filter_map(|leg| leg.end).map(foot).sum::<DVec3>().normalize_or_zero()
    };
    let first_is_left = if stated.is_some() {
        let flat_toes = toes(&figure.rest).reject_from_normalized(up).normalize_or_zero();
        flat_toes.dot(forward) + bends_at_rest(figure, body, forward)
    } else if is_humanoid {
        // A knee bends about the axis that points left.
        let bends = figure.mean(|pose| {
            legs.iter()
                .filter(|leg| !leg.lacks_knee(tree, pose))
                .map(|leg| leg.bend(tree, pose))
                .sum()
        });
        let elbows = figure.mean(|pose| body.arms().iter().map(|arm| arm.bend(tree, pose)).sum());
        let toes = if at_rest.is_some() { toes(&figure.rest) } else { figure.mean(toes) };
        toes.dot(forward) + (2.0 * bends.dot(left) - 0.5 * elbows.dot(left)).clamp(-1.0, 1.0)
    } else {
        2.0 * figure.mean(|pose| body.trunk_direction(tree, pose)).dot(forward)
    };
    let axes = frame(up, forward);
    let axes = if stated.is_some() { exact(axes) } else { rounded(axes, within_deg) };
    let matrix = Choice::new(axes, reason);
    Some(Axes { matrix, rest_is_stance: at_rest.is_some(), first_is_left })
}

/// Riggers bend knees a little forwards and elbows back, for IK. Together they count as toes do.
fn bends_at_rest(figure: &Figure, body: &Body, forward: DVec3) -> f64 {
    /// A middle joint that is this far off the limb's line, in its lengths, is clearly bent.
    const CLEAR_BEND_LIMBS: f64 = 0.025;
    const WEIGHT_OF_A_LIMB: f64 = 0.25;
    let ahead = |limb: &Limb| {
        let [upper, lower, end] = limb.points(&figure.tree, &figure.rest);
        let off_line = (lower - upper).reject_from(end - upper) / upper.distance(end);
        (off_line.dot(forward) / CLEAR_BEND_LIMBS).clamp(-1.0, 1.0)
    };
    let sum =
        |limbs: &[Limb]| limbs.iter().map(ahead).filter(|ahead| ahead.is_finite()).sum::<f64>();
    WEIGHT_OF_A_LIMB * (sum(body.legs()) - sum(body.arms()))
}

fn exact(axes: DMat3) -> DMat3 {
    let rotation = DQuat::from_mat3(&axes).normalize();
    let (nearest, off_deg) = nearest_right_angles(rotation);
    if off_deg <= EXACT_DEG { nearest } else { as_written(rotation) }
}

fn rounded(axes: DMat3, within_deg: f64) -> DMat3 {
    let rotation = DQuat::from_mat3(&axes);
    let (nearest, off_deg) = nearest_right_angles(rotation);
    if off_deg <= within_deg { nearest } else { as_written(snapped(rotation, 0.0, STEP_DEG)) }
}

fn as_written(rotation: DQuat) -> DMat3 {
    let numbers = DMat3::from_quat(rotation).to_cols_array();
    DMat3::from_cols_array(&numbers.map(|number| round_to(number, 9)))
}

/// The axes of the same body facing the other way.
pub(super) fn turned_about(axes: DMat3) -> DMat3 {
    DMat3::from_cols(0.0 - axes.x_axis, axes.y_axis, 0.0 - axes.z_axis)
}

/// What `--forward` and `--body-up` make of the axes that were found.
pub(super) fn with_flags(found: DMat3, forward: Option<Axis>, up: Option<Axis>) -> Option<DMat3> {
    let square = |wanted: DVec3, otherwise: DVec3, given: DVec3| {
        Axis::nearest(if wanted.dot(given).abs() < 0.7 { wanted } else { otherwise }, given)
            .vector()
    };
    let left = found.x_axis;
    match (up.map(Axis::vector), forward.map(Axis::vector)) {
        (Some(up), Some(forward)) => Some(frame(up, forward)),
        (Some(up), None) => Some(frame(up, square(found.z_axis, left.cross(up), up))),
        (None, Some(forward)) => {
            Some(frame(square(found.y_axis, forward.cross(left), forward), forward))
        }
        (None, None) => None,
    }
}

/// A pair with the limb that is farther along `left` first.
pub(super) fn left_first(figure: &Figure, pair: Limbs, left: DVec3) -> Limbs {
    let is_swapped = figure.mean(|pose| across(&figure.tree, pair, pose)).dot(left) < 0.0;
    if is_swapped { [pair[1], pair[0]] } else { pair }
}
