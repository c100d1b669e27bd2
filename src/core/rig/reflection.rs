//! How each joint's axes map to its twin's in a mirror.
//!
//! The mirrored motion gives joint j the world rotation `M·W·S`, where W is its twin's and M negates
//! x. Positions are exact for any reflection S. The right one is that which leaves the T-pose as it is.
//! S is kept as the rotation `−S`.

use glam::{DMat3, DQuat, DVec3};

use super::figure::{Figure, best_by};
use super::snap::{nearest_right_angles, right_angle_turns};
use crate::clip::Skeleton;
use crate::rotation::angle_between;

/// Nearly every rig maps axes to axes. It is taken to if most of its joints come this near, in degrees.
const CLEARLY_SQUARE_DEG: f64 = 15.0;
/// And then so is any joint that comes this near.
const SQUARE_DEG: f64 = 50.0;

pub(super) fn find(figure: &Figure, twins: &[usize], t_pose: &[DQuat], axes: DMat3) -> Vec<DQuat> {
    let root = DQuat::from_vec4(axes.x_axis.normalize().extend(0.0));
    let exact = top_down(figure, twins, t_pose, root, |_, found| found);
    let is_square = |turn: &&DQuat| nearest_right_angles(**turn).1 < CLEARLY_SQUARE_DEG;
    if 2 * exact[1..].iter().filter(is_square).count() < exact.len() - 1 {
        return exact;
    }
    let tree = &figure.tree;
    let squared = |node: usize, found: DQuat| {
        // How far the joint's bones are from its twin's mirrored ones, in their own lengths.
        let miss = |turn: DQuat| {
            let paired =
                tree.children(node).filter(|&child| tree[twins[child]].parent == Some(twins[node]));
            let bones = paired.map(|child| (tree[child].offset, tree[twins[child]].offset));
            let ends = tree[node]
                .end_sites
                .iter()
                .copied()
                .zip(tree[twins[node]].end_sites.iter().copied());
            let each = |(own, other): (DVec3, DVec3)| {
                DVec3::new(own.distance(turn.conjugate() * -other), own.length(), 0.0)
            };
            let sum: DVec3 = bones.chain(ends).map(each).sum();
            sum.x / sum.y.max(f64::MIN_POSITIVE)
        };
        let turns = right_angle_turns().map(|turn| exactly(DQuat::from_mat3(&turn)));
        let turns = turns.filter(|turn| twins[node] != node || turn.w == 0.0);
        let best =
            best_by(turns, |&turn| -angle_between(turn, found) - miss(turn)).unwrap_or(found);
        let fits =
            angle_between(best, found).to_degrees() < SQUARE_DEG || miss(best) + 0.3 < miss(found);
        if fits { best } else { found }
    };
    top_down(figure, twins, t_pose, root, squared)
}

pub(super) fn rides_on_a_side(tree: &Skeleton, twins: &[usize], node: usize) -> bool {
    twins[node] == node && tree.lineage(node).any(|above| twins[above] != above)
}

/// A right-angle turn whose zeros and ones are exact.
fn exactly(turn: DQuat) -> DQuat {
    DQuat::from_array(
        turn.to_array().map(|number| {
            if (number - number.round()).abs() < 1e-9 { number.round() } else { number }
        }),
    )
}

fn top_down(
    figure: &Figure,
    twins: &[usize],
    t_pose: &[DQuat],
    root: DQuat,
    adjust: impl Fn(usize, DQuat) -> DQuat,
) -> Vec<DQuat> {
    let mut turns = vec![root];
    // As `turns`, but for a joint that hangs from one side only, whose axes map to themselves.
    let mut lateral = vec![root.xyz()];
    for (node, &twin) in twins.iter().enumerate().skip(1) {
        let parent = figure.tree[node].parent.unwrap_or(0);
        let (own, other) = (t_pose[node].normalize(), t_pose[twin].normalize());
        lateral.push(own.conjugate() * lateral[parent]);
        let turn = if twin < node {
            turns[twin].conjugate()
        } else if rides_on_a_side(&figure.tree, twins, node) {
            DQuat::from_vec4(lateral[node].extend(0.0))
        } else {
            adjust(node, other.conjugate() * turns[parent] * own)
        };
        turns.push(turn);
    }
    turns
}
