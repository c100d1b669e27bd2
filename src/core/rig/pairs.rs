//! Which joint is which one's twin on the other side, by names and by shape.

use std::collections::HashMap;

use super::figure::Figure;
use crate::base::sort_key;

/// The most unlike that twins may be, by [`unlikeness`], without and with names that say so.
const ALIKE: f64 = 0.12;
const ALIKE_IF_NAMED: f64 = 0.6;
/// Where names have sides, a branch with none is a twin only if it is this share of the figure.
const LEAST_UNNAMED: f64 = 0.3;
/// Children of one node that are compared by shape, each with each.
const MOST_COMPARED: usize = 32;

/// Each node's twin, or itself. The parents of twins are twins, or one node.
pub(super) fn counterparts(figure: &Figure, given: &[[usize; 2]]) -> Vec<usize> {
    let tree = &figure.tree;
    let mut forced = HashMap::new();
    for &[a, b] in
        given.iter().filter(|[a, b]| tree.lineage(*a).count() == tree.lineage(*b).count())
    {
        let apart = tree.lineage(a).zip(tree.lineage(b)).take_while(|(a, b)| a != b);
        forced.extend(apart.flat_map(|(a, b)| [(a, b), (b, a)]));
    }
    let has_sides = figure.names.iter().any(|name| name.side.is_some());
    let matcher = Matcher { figure, forced, has_sides };
    let mut counterparts = Vec::from_iter(0..tree.len());
    let mut waiting = vec![[0, 0]];
    while let Some([a, b]) = waiting.pop() {
        let twins = matcher.children(a, b);
        for &[a, b] in &twins {
            (counterparts[a], counterparts[b]) = (b, a);
        }
        let central = tree.children(a).filter(|&child| a == b && counterparts[child] == child);
        waiting.extend(central.map(|child| [child, child]).chain(twins));
    }
    counterparts
}

struct Matcher<'a> {
    figure: &'a Figure,
    forced: HashMap<usize, usize>,
    has_sides: bool,
}

impl Matcher<'_> {
    /// Pairs children of `a` with those of `b`, which may be the same node.
    fn children(&self, a: usize, b: usize) -> Vec<[usize; 2]> {
        let (tree, names) = (&self.figure.tree, &self.figure.names);
        let by_name: HashMap<_, usize> = tree
            .children(b)
            .map(|child| ((names[child].side, names[child].key()), child))
            .collect();
        let named = |child: usize| {
            by_name.get(&(Some(names[child].side?.other()), names[child].key())).copied()
        };
        let mut twins = Vec::new();
        let mut taken = std::collections::HashSet::new();
        let mut take = |x: usize, y: usize| {
            if !taken.contains(&x) && !taken.contains(&y) {
                taken.extend([x, y]);
                twins.push([x, y]);
            }
        };
        tree.children(a).for_each(|x| self.forced.get(&x).into_iter().for_each(|&y| take(x, y)));
        tree.children(a).for_each(|x| named(x).into_iter().for_each(|y| take(x, y)));

        let unnamed = |node: usize| {
            let children = tree.children(node).filter(|&child| named(child).is_none() || a != b);
            Vec::from_iter(children.take(MOST_COMPARED))
        };
        let (own, others) = (unnamed(a), unnamed(b));
        let candidates = own.iter().flat_map(|&x| others.iter().map(move |&y| (x, y)));
        let candidates = candidates.filter(|(x, y)| a != b || x < y);
        let mut candidates: Vec<_> =
            candidates.filter_map(|(x, y)| Some((self.cost(x, y, a == b)?, x, y))).collect();
        candidates.sort_by_cached_key(|candidate| sort_key(candidate.0));
        candidates.into_iter().for_each(|(_, x, y)| take(x, y));
        twins
    }

    /// `None` if they cannot be twins.
    fn cost(&self, a: usize, b: usize, are_siblings: bool) -> Option<f64> {
        let (figure, names) = (self.figure, &self.figure.names);
        let most = match [a, b].map(|node| names[node].side) {
            _ if !are_siblings => ALIKE_IF_NAMED,
            [Some(own), Some(other)] if own != other => ALIKE_IF_NAMED,
            [None, None] if self.could_be_unnamed_twins(a, b) => ALIKE,
            _ => return None,
        };
        let cost = unlikeness(figure, a, b)
            - if names[a].stem() == names[b].stem() && self.has_sides { 0.5 } else { 0.0 };
        let is_only_child = |node: usize| {
            figure.tree[node].parent.is_some_and(|parent| figure.tree.children(parent).count() == 1)
        };
        (cost < most || is_only_child(a) && is_only_child(b)).then_some(cost)
    }

    fn could_be_unnamed_twins(&self, a: usize, b: usize) -> bool {
        let figure = self.figure;
        let (length, least) = (figure.branch_length(a), LEAST_UNNAMED * figure.reach[0]);
        let chains = [a, b].map(|first| figure.longest_chain(first, |_| true));
        let gap =
            |(&a, &b): (&usize, &usize)| figure.mean(|pose| pose[a].pos - pose[b].pos).length();
        (!self.has_sides || length > least && unlikeness(figure, a, b) < ALIKE)
            && chains[0].iter().zip(&chains[1]).map(gap).any(|gap| gap > 0.02 * length)
    }
}

/// From 0 for branches with the same bones, to about 1 for ones with nothing in common.
fn unlikeness(figure: &Figure, a: usize, b: usize) -> f64 {
    let distances = |first: usize| -> Vec<f64> {
        let bones = figure.longest_chain(first, |_| true).into_iter().take(MOST_COMPARED);
        let along = bones.scan(0.0, |sum, node| {
            *sum += figure.length(node);
            Some(*sum)
        });
        along.chain([figure.branch_length(first)]).collect()
    };
    let (own, other) = (distances(a), distances(b));
    let worst_miss = |from: &[f64], to: &[f64]| {
        let miss = |x: &f64| to.iter().map(|y| (x - y).abs()).fold(f64::MAX, f64::min);
        from.iter().map(miss).fold(0.0, f64::max)
    };
    let length = figure.branch_length(a).max(figure.branch_length(b)).max(f64::MIN_POSITIVE);
    let [joints_a, joints_b] = [a, b].map(|node| figure.tree.subtree(node).len() as f64);
    worst_miss(&own, &other).max(worst_miss(&other, &own)) / length
        + 0.3 * (joints_a - joints_b).abs() / joints_a.max(joints_b)
}
