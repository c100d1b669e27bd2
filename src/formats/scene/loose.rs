//! Bones that hang beside the body that they belong to, and where they go.

use glam::DVec3;
use rotfeat_core::clip::depth_first;
use rotfeat_core::rig::{Part, best_by};

use super::tree::{Content, Placed, Scene};

/// A bone continues a limb if it starts within this share of the limb's last bone from its tip.
const MAX_GAP_BONES: f64 = 0.1;
/// Or, where that has no tip, if it is a hand or a foot, and is this near to the bone's line.
const MAX_OFF_LINE_DEG: f64 = 20.0;
/// A copy of a joint is no further from it than this share of the body's size.
const MAX_COPY_GAP_SIZES: f64 = 1e-3;
/// The chest may be this share of the trunk higher than the shoulders.
const MAX_CHEST_RISE_SHARE: f64 = 0.05;

pub(super) struct JointTree<'a> {
    pub scene: &'a Scene,
    pub rest: &'a [Placed],
    /// Of each node, those that are joints.
    pub children: Vec<Vec<usize>>,
}

impl JointTree<'_> {
    fn place(&self, node: usize) -> DVec3 {
        self.rest[node].rigid.pos
    }

    fn part(&self, node: usize) -> Option<Part> {
        Part::named(&self.scene.nodes[node].name)
    }

    pub(super) fn subtree(&self, node: usize) -> Vec<usize> {
        depth_first(&self.children, &[node]).into_iter().map(|(node, _)| node).collect()
    }

    /// The place of the empty node that marks where a last bone ends.
    fn marked_tip(&self, node: usize) -> Option<DVec3> {
        let is_marker = |&child: &usize| {
            self.scene.nodes[child].content == Content::Nothing
                && self.scene.children[child].is_empty()
        };
        let marker = self.scene.children[node].iter().copied().find(is_marker);
        marker.filter(|_| self.children[node].is_empty()).map(|marker| self.place(marker))
    }

    /// A forearm or a shin that has no hand or foot, as long as the bone above it. Exporters keep no
    /// bone's length, but each bone of a limb lies along the same one of its own axes.
    fn handless_bone(&self, node: usize) -> Option<DVec3> {
        let parent = self.scene.nodes[node].parent?;
        let is_handless = self.part(node) == Some(Part::ForearmOrShin)
            && matches!(self.part(parent), Some(Part::UpperArm | Part::Thigh))
            && self.children[node].iter().all(|&child| self.part(child) == Some(Part::Digit));
        let above = self.rest[parent].rigid.inverse().point(self.place(node));
        is_handless.then(|| self.rest[node].rigid.rot * above)
    }

    /// Where a joint's End Site is in the world, if it has one.
    pub(super) fn tip(&self, node: usize) -> Option<DVec3> {
        self.marked_tip(node).or_else(|| Some(self.place(node) + self.handless_bone(node)?))
    }

    /// Whether the tree from `top` mostly repeats joints of that from `other`, as clothes do.
    pub(super) fn repeats(&self, top: usize, other: usize) -> bool {
        let (own, others) = (self.subtree(top), self.subtree(other));
        let size = others
            .iter()
            .map(|&node| self.place(node).distance(self.place(other)))
            .fold(0.0, f64::max);
        let has_namesake = |node: &&usize| {
            others.iter().any(|&other| {
                self.scene.nodes[other].name == self.scene.nodes[**node].name
                    && self.place(other).distance(self.place(**node)) < MAX_COPY_GAP_SIZES * size
            })
        };
        2 * own.iter().filter(has_namesake).count() > own.len()
    }

    /// Attaches what hangs loose from the first fork below `top`, and gives those that it moved.
    pub(super) fn attach_loose_bones(&mut self, top: usize) -> Vec<usize> {
        let mut chain =
            std::iter::successors(Some(top), |&node| self.children[node].first().copied());
        let Some(fork) = chain.find(|&node| self.children[node].len() > 1) else {
            return Vec::new();
        };
        let mut moved = Vec::new();
        for find in [Self::loose_limbs, Self::loose_ends] {
            for (loose, parent) in find(self, fork) {
                self.children[fork].retain(|&child| child != loose);
                self.children[parent].push(loose);
                moved.push(loose);
            }
        }
        moved
    }

    /// A rig that is exported without its controls may have its limbs beside its trunk. Each comes
    /// with its new parent.
    fn loose_limbs(&self, fork: usize) -> Vec<(usize, usize)> {
        let named = |nodes: &[usize], parts: &[Part]| -> Vec<usize> {
            let is_one = |node: &usize| self.part(*node).is_some_and(|part| parts.contains(&part));
            nodes.iter().copied().filter(is_one).collect()
        };
        let beside = |part: Part| named(&self.children[fork], &[part]);
        let up_the_trunk = |&node: &usize| {
            let ways = named(&self.children[node], &[Part::Hips, Part::Spine]);
            best_by(ways, |&way| self.subtree(way).len() as f64)
        };
        let trunk = Vec::from_iter(std::iter::successors(up_the_trunk(&fork), up_the_trunk));
        let (collars, arms) = (beside(Part::Collar), beside(Part::UpperArm));
        let [hips, .., last] = trunk[..] else { return Vec::new() };
        // Legs beside a spine are where they belong, if the fork is itself the hips.
        let is_hips = self.part(hips) != Some(Part::Hips) && collars.is_empty() && arms.is_empty();
        if is_hips || self.part(fork).is_some() {
            return Vec::new();
        }
        let back = self.place(last) - self.place(hips);
        let chest_of = |loose: usize| {
            let rise = |node: usize| (self.place(node) - self.place(loose)).dot(back);
            let is_below =
                |node: &usize| rise(*node) < MAX_CHEST_RISE_SHARE * back.length_squared();
            trunk.iter().copied().rfind(is_below).unwrap_or(last)
        };
        let all_collars = [collars.clone(), named(&self.subtree(hips), &[Part::Collar])].concat();
        let collar_of = |arm: usize| {
            let distance = |collar: &usize| -self.place(*collar).distance(self.place(arm));
            best_by(all_collars.iter().copied(), distance).unwrap_or_else(|| chest_of(arm))
        };
        let legs = beside(Part::Thigh).into_iter().map(|thigh| (thigh, hips));
        legs.chain(collars.iter().map(|&collar| (collar, chest_of(collar))))
            .chain(arms.into_iter().map(|arm| (arm, collar_of(arm))))
            .collect()
    }

    /// A rig that is made for IK hangs its feet or hands beside the body.
    fn loose_ends(&self, fork: usize) -> Vec<(usize, usize)> {
        let branches = self.children[fork].iter().map(|&child| self.subtree(child));
        let body = branches.max_by_key(Vec::len).unwrap_or_default();
        if 2 * body.len() < self.subtree(fork).len() {
            return Vec::new();
        }
        let continues = |last: usize, loose: usize| match self.marked_tip(last) {
            Some(tip) => {
                tip.distance(self.place(loose)) < MAX_GAP_BONES * tip.distance(self.place(last))
            }
            None => self.handless_bone(last).is_some_and(|bone| {
                let off_line = bone.angle_between(self.place(loose) - self.place(last));
                // It may hang from its own control.
                self.subtree(loose)
                    .into_iter()
                    .any(|node| self.part(node) == Some(Part::HandOrFoot))
                    && off_line.to_degrees() < MAX_OFF_LINE_DEG
            }),
        };
        let limb_of = |&loose: &usize| {
            let limbs = body.iter().copied().filter(|&last| continues(last, loose));
            let last = best_by(limbs, |&last| -self.place(last).distance(self.place(loose)));
            Some((loose, last?))
        };
        self.children[fork].iter().filter(|&&loose| loose != body[0]).filter_map(limb_of).collect()
    }
}
