//! Ankles and toes.

use super::body::{Body, Chain, is_named};
use crate::base::sort;
use crate::clip::Skeleton;

/// The node at which a leg becomes a foot: by name, or else at the end of its last long bone.
pub(super) fn ankle(tree: &Skeleton, Chain(leg): &Chain) -> Option<usize> {
    let bone = |node: &usize| tree[*node].offset.length();
    let length: f64 = leg.iter().map(bone).sum();
    let named = leg
        .iter()
        .skip(1)
        .find(|&&node| is_named(tree, node, &["ankle", "foot", "paw", "hoof", "足首"]));
    let at_last_long_bone = || leg.iter().skip(2).rfind(|node| bone(node) > 0.25 * length);
    named.or_else(at_last_long_bone).copied()
}

fn toe(tree: &Skeleton, ankle: usize) -> Option<usize> {
    let is_marker = |node: usize| is_named(tree, node, &["end", "nub", "heel", "twist", "roll"]);
    let named = tree.subtree(ankle).skip(1).find(|&node| is_named(tree, node, &["toe", "ball"]));
    named.or_else(|| {
        tree.children(ankle).find(|&node| !is_marker(node) && tree[node].offset.length() > 0.0)
    })
}

/// Each leg's ankle and its toe joint, if any, in file order.
pub(super) fn find(tree: &Skeleton, body: &Body, four_legged: bool) -> Vec<usize> {
    let front = body.arms.iter().filter(|_| four_legged);
    let ankles = body.legs.iter().chain(front).flatten().filter_map(|leg| ankle(tree, leg));
    let mut feet: Vec<usize> =
        ankles.flat_map(|ankle| [Some(ankle), toe(tree, ankle)]).flatten().collect();
    sort(&mut feet);
    feet
}
