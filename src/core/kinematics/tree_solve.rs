//! One damped Gauss-Newton step for a whole skeleton, in time linear in its joints.
//!
//! A small world rotation ω at a joint is a twist: it moves every point p below by ω × (p − joint).
//! Those are the Jacobian's columns. Rather than form JᵀJ, the least-squares problem is eliminated
//! from the leaves up, each subtree passing its parent a quadratic in the parent's own twist.

use glam::{DMat3, DVec3};

/// A node's part in the problem, all in world axes.
pub(super) struct Term {
    /// `None` for the root, which turns but does not move.
    pub parent: Option<usize>,
    /// From the parent to this node.
    pub bone: DVec3,
    /// From the node to where it should be, if that is known.
    pub miss: Option<DVec3>,
    /// The cost of turning by ω is `ωᵀ·stiffness·ω − 2·torque·ω`. `None` if it cannot turn.
    pub stiffness: Option<DMat3>,
    pub torque: DVec3,
}

/// `vᵀAv + 2vᵀBω + ωᵀCω − 2a·v − 2c·ω`, the least cost of a subtree moved by v and turned by ω.
#[derive(Clone, Copy)]
struct Quadratic {
    moves: DMat3,
    mixed: DMat3,
    turns: DMat3,
    force: DVec3,
    torque: DVec3,
}

/// The matrix that takes x to `v × x`.
fn cross_matrix(v: DVec3) -> DMat3 {
    DMat3::from_cols(v.cross(DVec3::X), v.cross(DVec3::Y), v.cross(DVec3::Z))
}

/// The small world rotation to add at each node. Parents come first in `terms`.
pub(super) fn step(terms: &[Term]) -> Vec<DVec3> {
    let own = |term: &Term| Quadratic {
        moves: if term.miss.is_some() { DMat3::IDENTITY } else { DMat3::ZERO },
        mixed: DMat3::ZERO,
        turns: DMat3::ZERO,
        force: term.miss.unwrap_or_default(),
        torque: DVec3::ZERO,
    };
    let mut subtrees: Vec<Quadratic> = terms.iter().map(own).collect();
    let mut compliances = vec![DMat3::ZERO; terms.len()];
    for (node, term) in terms.iter().enumerate().rev() {
        let Quadratic { mut moves, mut mixed, mut turns, mut force, mut torque } = subtrees[node];
        if let Some(stiffness) = term.stiffness {
            // Put in the node's best turn, whatever its parent does.
            let compliance = (turns + stiffness).inverse();
            let (drive, lever) = (torque + term.torque, mixed * compliance);
            let share = turns * compliance;
            moves -= lever * mixed.transpose();
            force -= lever * drive;
            torque -= share * drive;
            (mixed, turns) = (lever * stiffness, share * stiffness);
            // Rounding leaves both a little asymmetric, and that would grow at each link of a chain.
            turns = (turns + turns.transpose()) * 0.5;
            moves = (moves + moves.transpose()) * 0.5;
            compliances[node] = compliance;
        }
        if let Some(parent) = term.parent {
            // The parent's twist (v, ω) moves this node by v − bone × ω.
            let (arm, parent) = (cross_matrix(term.bone), &mut subtrees[parent]);
            let shifted = mixed - moves * arm;
            parent.moves += moves;
            parent.mixed += shifted;
            parent.turns += turns + arm * shifted - mixed.transpose() * arm;
            parent.force += force;
            parent.torque += torque + term.bone.cross(force);
        }
    }
    let mut twists = vec![(DVec3::ZERO, DVec3::ZERO); terms.len()];
    let turn_of = |(node, term): (usize, &Term)| {
        let (moved, turned) = term.parent.map(|parent| twists[parent]).unwrap_or_default();
        let (moved, subtree) = (moved + turned.cross(term.bone), &subtrees[node]);
        let resisted = subtree.mixed.transpose() * moved + subtree.turns * turned;
        let turn = compliances[node] * (subtree.torque + term.torque - resisted);
        twists[node] = (moved, turned + turn);
        turn
    };
    terms.iter().enumerate().map(turn_of).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The gradient of the linearised cost, written out joint by joint, vanishes at the step.
    #[test]
    fn the_step_solves_the_normal_equations() {
        let mut rng = fastrand::Rng::with_seed(8);
        let mut vector = || DVec3::new(rng.f64(), rng.f64(), rng.f64()) - 0.5;
        let parents = [None, Some(0), Some(1), Some(2), Some(1), Some(0), Some(5), Some(6)];
        let term = |(node, parent): (usize, Option<usize>)| Term {
            parent,
            bone: vector(),
            miss: (node != 5).then(&mut vector),
            stiffness: (node != 2).then(|| DMat3::from_diagonal(vector() + 0.6)),
            torque: vector(),
        };
        let terms: Vec<Term> = parents.into_iter().enumerate().map(term).collect();
        let lineage = |node| std::iter::successors(Some(node), |&node: &usize| parents[node]);
        let place = |node| lineage(node).map(|above| terms[above].bone).sum::<DVec3>();
        let turns = step(&terms);
        let moved =
            |node| lineage(node).map(|j| turns[j].cross(place(node) - place(j))).sum::<DVec3>();
        for (joint, term) in terms.iter().enumerate() {
            let Some(stiffness) = term.stiffness else {
                assert_eq!(turns[joint], DVec3::ZERO);
                continue;
            };
            let below = (0..terms.len()).filter(|&node| lineage(node).any(|above| above == joint));
            let pull = |node: usize| {
                Some((place(node) - place(joint)).cross(moved(node) - terms[node].miss?))
            };
            let gradient =
                below.filter_map(pull).sum::<DVec3>() + stiffness * turns[joint] - term.torque;
            assert!(gradient.length() < 1e-12, "{joint}: {gradient}");
        }
    }
}
