//! A scene's nodes, and where they are in the world.

use glam::{DAffine3, DMat3, DQuat, DVec3};
use rotfeat_core::base::{Error, Result};
use rotfeat_core::clip::{Bounds, Transform, limits};

use super::binding::Binding;

/// A scale, then a rotation, then a translation.
#[derive(Debug, Clone, Copy)]
pub struct Trs {
    pub pos: DVec3,
    pub rot: DQuat,
    pub scale: DVec3,
}

impl Default for Trs {
    fn default() -> Self {
        Self { pos: DVec3::ZERO, rot: DQuat::IDENTITY, scale: DVec3::ONE }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Content {
    #[default]
    Nothing,
    Bone,
    Mesh,
    /// A camera or a light.
    View,
}

/// How a parent's scale reaches a node.
#[derive(Debug, Clone, Copy, Default)]
pub enum ScaleRule {
    /// As matrices multiply.
    #[default]
    Matrix,
    /// It moves the node without shearing it. The node's own scale is multiplied by that of this one.
    #[cfg_attr(not(feature = "fbx"), expect(dead_code))]
    ByAxis(Option<usize>),
}

#[derive(Debug, Clone, Default)]
pub struct SceneNode {
    /// Empty if it has none.
    pub name: String,
    pub parent: Option<usize>,
    pub content: Content,
    pub rest: Trs,
    pub scale_rule: ScaleRule,
    /// The box around its mesh in its own coordinates, if that has no skin.
    pub mesh: Option<Bounds>,
}

pub struct Scene {
    /// Just one has no parent. That is the world.
    pub nodes: Vec<SceneNode>,
    pub children: Vec<Vec<usize>>,
    /// The world first, and each node followed by its descendants.
    pub order: Vec<usize>,
    /// The joints of each skin.
    pub skins: Vec<Vec<usize>>,
    /// The most trusted first.
    pub bindings: Vec<Binding>,
    /// Each VRM role that the file states, and its node.
    pub roles: Vec<(String, usize)>,
    /// The top nodes of the scene that a viewer shows first, where a file has several.
    pub shown: Vec<usize>,
}

/// A node in the world.
#[derive(Debug, Clone, Copy)]
pub struct Placed {
    /// What is left of it without scale and shear.
    pub rigid: Transform,
    pub linear: DMat3,
    /// `linear`, but for the node's own `scale`.
    unscaled: DMat3,
    scale: DVec3,
    /// −1 for each axis of `rigid` that a negative scale has reversed.
    pub signs: DVec3,
    unscaled_signs: DVec3,
}

impl Default for Placed {
    fn default() -> Self {
        let (linear, scale) = (DMat3::IDENTITY, DVec3::ONE);
        Self {
            rigid: Transform::default(),
            linear,
            unscaled: linear,
            scale,
            signs: scale,
            unscaled_signs: scale,
        }
    }
}

impl Placed {
    /// From its own coordinates to the world's.
    pub(crate) fn affine(&self) -> DAffine3 {
        DAffine3::from_mat3_translation(self.linear, self.rigid.pos)
    }

    /// A child's rotation as it looks along this node's unreversed axes. It is its own inverse.
    pub(crate) fn unreversed(&self, rot: DQuat) -> DQuat {
        unreversed(rot, self.signs)
    }
}

fn unreversed(rot: DQuat, signs: DVec3) -> DQuat {
    DQuat::from_vec4((rot.xyz() * signs * signs.element_product()).extend(rot.w))
}

impl Scene {
    pub fn new(nodes: Vec<SceneNode>, skins: Vec<Vec<usize>>) -> Result<Self> {
        let mut children = vec![Vec::new(); nodes.len()];
        let (mut order, mut waiting) = (Vec::new(), Vec::new());
        for (index, node) in nodes.iter().enumerate() {
            match node.parent {
                Some(parent) => children[parent].push(index),
                None => waiting.push((index, 0)),
            }
        }
        waiting.truncate(1);
        let mut is_reached = vec![false; nodes.len()];
        while let Some((node, depth)) = waiting.pop() {
            if depth > limits::DEPTH {
                return Err(limits::exceeded("the depth of the hierarchy", limits::DEPTH));
            }
            order.push(node);
            is_reached[node] = true;
            waiting.extend(children[node].iter().rev().map(|&child| (child, depth + 1)));
        }
        match is_reached.iter().position(|reached| !reached) {
            Some(node) => Err(Error::new(format!(
                "node {node} is in a cycle of nodes, or below one; export the file again"
            ))),
            None => Ok(Self {
                nodes,
                children,
                order,
                skins,
                bindings: Vec::new(),
                roles: Vec::new(),
                shown: Vec::new(),
            }),
        }
    }

    /// The node, its parent, and so on up to the world.
    pub fn lineage(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
    }

    /// Those of `nodes` that are shown first, or all if none is.
    pub(crate) fn shown_among(&self, nodes: Vec<usize>) -> Vec<usize> {
        let is_shown = |node: &usize| self.lineage(*node).any(|above| self.shown.contains(&above));
        let shown = Vec::from_iter(nodes.iter().copied().filter(is_shown));
        if shown.is_empty() { nodes } else { shown }
    }

    /// Puts `node` into `world`, where its ancestors already are.
    pub fn place(&self, node: usize, local: Trs, world: &mut [Placed]) {
        let parent = self.nodes[node].parent.map_or_else(Placed::default, |parent| world[parent]);
        let (axes, signs, pos, scale) = match self.nodes[node].scale_rule {
            ScaleRule::Matrix => (parent.linear, parent.signs, local.pos, local.scale),
            ScaleRule::ByAxis(from) => {
                let inherited = from.map_or(DVec3::ONE, |from| world[from].scale);
                (
                    parent.unscaled,
                    parent.unscaled_signs,
                    local.pos * parent.scale,
                    local.scale * inherited,
                )
            }
        };
        let unscaled = axes * DMat3::from_quat(local.rot);
        world[node] = Placed {
            rigid: Transform {
                rot: parent.rigid.rot * unreversed(local.rot, signs),
                pos: parent.rigid.pos + axes * pos,
            },
            linear: unscaled * DMat3::from_diagonal(scale),
            unscaled,
            scale,
            signs: signs * scale.signum(),
            unscaled_signs: signs,
        };
    }

    pub(crate) fn at_rest(&self) -> Vec<Placed> {
        let mut world = vec![Placed::default(); self.nodes.len()];
        self.order.iter().for_each(|&node| self.place(node, self.nodes[node].rest, &mut world));
        world
    }
}
