//! The parts of a body in a tree of joints: pelvis, legs, trunk and arms.

use std::cmp::Reverse;

use glam::DVec3;

use super::sides::{Sides, words_of};
use crate::base::OneEntryCache;
use crate::clip::{Skeleton, Transform};
use crate::kinematics::{rest_pose, world_pose};

const LEG_WORDS: &[&str] =
    &["leg", "thigh", "femur", "knee", "shin", "calf", "tibia", "ankle", "foot", "toe", "足"];
const ARM_WORDS: &[&str] =
    &["arm", "hand", "shoulder", "shldr", "collar", "clavicle", "humerus", "elbow", "wrist", "腕"];
const TRUNK_WORDS: &[&str] = &["spine", "chest", "torso", "abdomen", "back", "neck", "head"];
const PELVIS_WORDS: &[&str] = &["hip", "pelvis"];

/// Whether a node's name, without its namespace, holds any of these words.
pub(super) fn is_named(tree: &Skeleton, node: usize, words: &[&str]) -> bool {
    let name = words_of(&tree[node].name).concat();
    words.iter().any(|word| name.contains(word))
}

/// A line of nodes, each the child of the one before.
#[derive(Debug, Clone)]
pub(super) struct Chain(pub Vec<usize>);

impl Chain {
    fn last(&self) -> usize {
        self.0[self.0.len() - 1]
    }

    /// Its last node's End Site, or that node.
    pub(super) fn tip(&self, tree: &Skeleton, world: &[Transform]) -> DVec3 {
        world[self.last()].point(tree[self.last()].end_sites.first().copied().unwrap_or_default())
    }

    /// From its first node to its tip.
    pub(super) fn span(&self, tree: &Skeleton, world: &[Transform]) -> DVec3 {
        self.tip(tree, world) - world[self.0[0]].pos
    }

    /// Along the bones, from its first node's parent.
    pub(super) fn length(&self, tree: &Skeleton, local: &[Transform]) -> f64 {
        let end = tree[self.last()].end_sites.first().map_or(0.0, |end| end.length());
        self.0.iter().map(|&node| local[node].pos.length()).sum::<f64>() + end
    }
}

/// Left, then right; in either order if they were found without names.
pub(super) type Limbs = [Chain; 2];

/// A body has legs, or a trunk with arms, or all of them.
#[derive(Debug, Clone)]
pub(super) struct Body {
    pub pelvis: usize,
    pub legs: Option<Limbs>,
    pub arms: Option<Limbs>,
    /// From above the pelvis to the head.
    pub trunk: Option<Chain>,
    pub sides_are_named: bool,
}

impl Body {
    /// The body at or below `top`, which becomes node 0. Names are tried first, then shape.
    pub(super) fn find(hierarchy: &Skeleton, top: usize, rows: &[Vec<Transform>]) -> Option<Self> {
        thread_local! {
            static CACHE: OneEntryCache<Skeleton, Option<Body>> = const { OneEntryCache::new() };
        }
        let tree = &hierarchy.below(top);
        let finder = BodyFinder::new(tree);
        let named = CACHE.with(|cache| {
            cache
                .get(|known| known == tree)
                .unwrap_or_else(|| cache.insert(tree.clone(), finder.by_names()))
        });
        if named.as_ref().is_some_and(|body| body.legs.is_some()) {
            return named;
        }
        let posed = |pose: &Vec<Transform>| pose[hierarchy.subtree(top)].to_vec();
        let on_rest_bones = |pose: Vec<Transform>| {
            pose.iter()
                .zip(tree.nodes())
                .map(|(local, node)| Transform { pos: node.offset, ..*local })
                .collect()
        };
        let poses =
            std::iter::once(rest_pose(tree)).chain(rows.iter().map(posed).map(on_rest_bones));
        finder.by_shape(poses.map(|pose| world_pose(tree, pose))).or(named)
    }

    pub(super) fn height(&self, tree: &Skeleton, local: &[Transform]) -> f64 {
        let leg = self.legs.as_ref().map(|[left, _]| left);
        leg.into_iter().chain(&self.trunk).map(|chain| chain.length(tree, local)).sum::<f64>() * 0.9
    }

    /// From the pelvis to where the arms leave the trunk, or else to the trunk's tip.
    pub(super) fn trunk_span(&self, tree: &Skeleton, world: &[Transform]) -> Option<DVec3> {
        let chest = self.arms.as_ref().and_then(|[left, _]| tree[left.0[0]].parent);
        let top = match chest.filter(|&chest| chest != self.pelvis) {
            Some(chest) => world[chest].pos,
            None => self.trunk.as_ref()?.tip(tree, world),
        };
        (top - world[self.pelvis].pos).try_normalize()
    }
}

/// The mean direction of a pair of limbs, from the body outwards.
pub(super) fn direction_of(
    limbs: Option<&Limbs>,
    tree: &Skeleton,
    world: &[Transform],
) -> Option<DVec3> {
    limbs?.iter().map(|limb| limb.span(tree, world)).sum::<DVec3>().try_normalize()
}

struct BodyFinder<'a> {
    tree: &'a Skeleton,
    /// The longest way along the bones from each node's parent to a tip.
    reach: Vec<f64>,
}

impl<'a> BodyFinder<'a> {
    fn new(tree: &'a Skeleton) -> Self {
        let mut reach = vec![0.0; tree.len()];
        for node in (0..reach.len()).rev() {
            let ends = tree[node].end_sites.iter().map(|end| end.length());
            let below =
                tree.children(node).map(|child| reach[child]).chain(ends).fold(0.0, f64::max);
            // The tiny length lets more joints win among bones of no length.
            reach[node] = tree[node].offset.length() + below + 1e-30;
        }
        Self { tree, reach }
    }

    fn limb(&self, first: usize) -> Chain {
        let longest = |node: &usize| {
            self.tree.children(*node).max_by(|a, b| self.reach[*a].total_cmp(&self.reach[*b]))
        };
        Chain(std::iter::successors(Some(first), longest).collect())
    }

    /// Pairs of branches that have at least two joints each.
    fn limbs(&self, branches: impl Iterator<Item = [usize; 2]>) -> Vec<Limbs> {
        let long =
            branches.filter(|pair| pair.iter().all(|&first| self.tree.subtree(first).len() > 1));
        long.map(|pair| pair.map(|first| self.limb(first))).collect()
    }

    fn limb_is_named(&self, [left, _]: &Limbs, words: &[&str]) -> bool {
        left.0.iter().any(|&node| is_named(self.tree, node, words))
    }

    fn by_names(&self) -> Option<Body> {
        let (tree, sides) = (self.tree, Sides::of(self.tree));
        let central = |node: usize| sides.side(node).is_none();
        let branches = (0..self.reach.len())
            .filter(|&node| central(node))
            .flat_map(|node| sides.branches(tree, node).0);
        let mut pairs = self.limbs(branches);
        // Real legs have more joints than IK targets, and hind legs are nearer the top than front.
        let rank = |[left, _]: &Limbs| {
            (
                left.0.len().min(3),
                Reverse(tree.lineage(left.0[0]).count()),
                self.reach[left.0[0]].to_bits(),
            )
        };
        let named_legs =
            (0..pairs.len()).filter(|&index| self.limb_is_named(&pairs[index], LEG_WORDS));
        let legs =
            named_legs.max_by_key(|&index| rank(&pairs[index])).map(|index| pairs.remove(index));
        let arms = pairs.into_iter().filter(|pair| {
            self.limb_is_named(pair, ARM_WORDS) || self.limb_is_named(pair, LEG_WORDS)
        });
        let arms =
            arms.max_by_key(|[left, _]| (left.0.len().min(3), self.reach[left.0[0]].to_bits()));
        self.assemble(legs, arms, central, true)
    }

    /// Twin branches that point away from a third of some length, in the rest pose or the clip.
    fn by_shape(&self, mut poses: impl Iterator<Item = Vec<Transform>>) -> Option<Body> {
        let tree = self.tree;
        let twins = |a: usize, b: usize| {
            tree.subtree(a).len() == tree.subtree(b).len()
                && (self.reach[a] - self.reach[b]).abs() < 0.1 * self.reach[a]
        };
        let branches = (0..self.reach.len()).flat_map(|node| {
            let children: Vec<usize> = tree.children(node).take(8).collect();
            let later =
                |(index, &a): (usize, &usize)| children[index + 1..].iter().map(move |&b| [a, b]);
            children
                .iter()
                .enumerate()
                .flat_map(later)
                .filter(|&[a, b]| twins(a, b))
                .collect::<Vec<_>>()
        });
        let pairs = self.limbs(branches.take(16));
        let bodies: Vec<Body> = (pairs.iter().filter(|legs| {
            !self.limb_is_named(legs, ARM_WORDS) || self.limb_is_named(legs, LEG_WORDS)
        }))
        .filter_map(|legs| {
            let apart = |arms: &&Limbs| {
                tree[arms[0].0[0]].parent != tree[legs[0].0[0]].parent
                    && !legs.iter().any(|leg| tree.subtree(leg.0[0]).contains(&arms[0].0[0]))
            };
            let arms =
                pairs.iter().filter(apart).max_by_key(|[left, _]| self.reach[left.0[0]].to_bits());
            let central = |node: usize| {
                !legs.iter().chain(arms.into_iter().flatten()).any(|limb| limb.0[0] == node)
            };
            self.assemble(Some(legs.clone()), arms.cloned(), central, false)
        })
        .collect();
        let rest = rest_pose(tree);
        let stands = |body: &Body, world: &[Transform]| {
            let (Some(legs), Some(trunk), Some(up)) =
                (&body.legs, &body.trunk, body.trunk_span(tree, world))
            else {
                return false;
            };
            let proportion = trunk.length(tree, &rest) / legs[0].length(tree, &rest);
            (0.5..2.0).contains(&proportion)
                && legs.iter().all(|leg| leg.span(tree, world).normalize_or_zero().dot(up) < -0.7)
        };
        bodies.first()?;
        let standing =
            poses.find_map(|world| bodies.iter().position(|body| stands(body, &world)))?;
        bodies.into_iter().nth(standing)
    }

    fn assemble(
        &self,
        legs: Option<Limbs>,
        arms: Option<Limbs>,
        central: impl Fn(usize) -> bool,
        sides_are_named: bool,
    ) -> Option<Body> {
        let tree = self.tree;
        let fork = |limbs: &Option<Limbs>| tree[limbs.as_ref()?[0].0[0]].parent;
        let (crotch, chest) = (fork(&legs), fork(&arms));
        let holds = |node: usize, other: Option<usize>| {
            other.is_some_and(|other| tree.subtree(node).contains(&other))
        };
        // The way to the chest if there is one, else the biggest branch, and never back to the legs.
        let upwards = |&node: &usize| {
            let ways = tree.children(node).filter(|&child| central(child) && !holds(child, crotch));
            ways.max_by_key(|&child| (holds(child, chest), tree.subtree(child).len()))
        };
        let mut pelvis = match (crotch, chest) {
            (Some(crotch), Some(_)) => tree.lineage(crotch).find(|&node| holds(node, chest))?,
            (Some(crotch), None) => {
                let leads_to_trunk = |node: &usize| {
                    upwards(node).is_some_and(|way| is_named(tree, way, TRUNK_WORDS))
                };
                tree.lineage(crotch).take(3).find(leads_to_trunk).unwrap_or(crotch)
            }
            (None, Some(chest)) => tree
                .lineage(chest)
                .filter(|&node| is_named(tree, node, PELVIS_WORDS))
                .last()
                .unwrap_or(0),
            (None, None) => return None,
        };
        let mut trunk: Vec<usize> = std::iter::successors(upwards(&pelvis), upwards).collect();
        if let Some(head) = trunk.iter().position(|&node| is_named(tree, node, &["head"])) {
            trunk.truncate(head + 1);
        }
        // 3ds Max hangs the thighs from the first spine joint, one below the pelvis.
        if let Some(parent) = tree[pelvis].parent.filter(|&parent| {
            is_named(tree, parent, PELVIS_WORDS) && is_named(tree, pelvis, &["spine"])
        }) {
            trunk.insert(0, pelvis);
            pelvis = parent;
        }
        let trunk = (!trunk.is_empty()).then_some(Chain(trunk));
        (legs.is_some() || trunk.is_some()).then_some(Body {
            pelvis,
            legs,
            arms,
            trunk,
            sides_are_named,
        })
    }
}
