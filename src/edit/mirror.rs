//! The mirror image: world x negated, left and right swapped.
//!
//! A reflection M in the world and a reflection S in each joint's own axes leave a rotation:
//! joint j takes `M·W·S` from its counterpart's world rotation W, and that joint's offset reflected
//! by its parent's S. Positions are exact for any S. It is chosen so that the copy's bones lie as
//! the original's do, which keeps the joint rotations of the two comparable.

use fearless_simd::{dispatch, prelude::*};
use glam::{DMat3, DQuat, DVec3};

use crate::anatomy::sides::counterparts;
use crate::base::Result;
use crate::clip::Transform;
use crate::motion::Motion;
use crate::simd::{self, Lane, Quats, Vectors};

/// Reflections, as the diagonal of their matrix.
const REFLECTIONS: [DVec3; 4] = [
    DVec3::new(-1.0, 1.0, 1.0),
    DVec3::new(1.0, -1.0, 1.0),
    DVec3::new(1.0, 1.0, -1.0),
    DVec3::NEG_ONE,
];

/// `S·q·S`.
fn reflected(q: DQuat, reflection: DVec3) -> DQuat {
    DQuat::from_vec4((-reflection * q.xyz()).extend(q.w))
}

/// The product of two reflections: no rotation, or half a turn.
fn between(a: DVec3, b: DVec3) -> DQuat {
    DQuat::from_mat3(&DMat3::from_diagonal(a * b))
}

/// How one joint of the copy is made.
struct Source {
    counterpart: usize,
    parent_reflection: DVec3,
    reflection: DVec3,
}

impl Motion {
    /// The exact mirror image. On an uneven skeleton its bones are the mirrored ones.
    ///
    /// # Errors
    /// If the joints' names do not pair left with right.
    pub fn mirrored(&self) -> Result<Self> {
        let sources = self.mirror_sources(&counterparts(&self.body)?);
        let mut space = self.space.clone();
        space.hierarchy = self.space.hierarchy.with_lengths(|index, node| {
            let Some(source) = index.checked_sub(space.root).and_then(|node| sources.get(node))
            else {
                return;
            };
            let other = &self.space.hierarchy[space.root + source.counterpart];
            node.end_sites =
                other.end_sites.iter().map(|end| source.reflection * *end + 0.0).collect();
            if index != space.root {
                node.offset = source.parent_reflection * other.offset + 0.0;
            }
        });
        let root = |root: &Transform| Transform {
            rot: reflected(root.rot, REFLECTIONS[0]),
            pos: REFLECTIONS[0] * root.pos,
        };
        let tile = |tile: &Vec<Lane>| dispatch!(simd::level(), simd => mirror_tile(simd, tile, &sources[1..]));
        Ok(Self {
            body: space.body(),
            space,
            anatomy: self.anatomy.clone(),
            fps: self.fps,
            root: self.root.iter().map(root).collect(),
            tiles: self.tiles.iter().map(tile).collect(),
        })
    }

    fn mirror_sources(&self, counterparts: &[usize]) -> Vec<Source> {
        let body = &self.body;
        // How far the bones that leave a node are from their counterparts' reflections, and their length.
        let misfit = |node: usize, reflection: DVec3| {
            let bones = body
                .children(node)
                .map(|child| (body[child].offset, body[counterparts[child]].offset));
            let ends = body[node]
                .end_sites
                .iter()
                .copied()
                .zip(body[counterparts[node]].end_sites.iter().copied());
            let each = |(own, other): (DVec3, DVec3)| {
                (own.distance(reflection * other), (own.length() + other.length()) / 2.0)
            };
            bones.chain(ends).map(each).fold((0.0, 0.0), |sum, one| (sum.0 + one.0, sum.1 + one.1))
        };
        let lateral = DVec3::ONE - 2.0 * self.space.body_axes.x_axis.abs();
        let misfits = (0..counterparts.len()).map(|node| misfit(node, lateral));
        let rest_is_symmetric =
            misfits.map(|(misfit, length)| misfit - 0.5 * length).sum::<f64>() <= 0.0;

        let mut sources =
            vec![Source { counterpart: 0, parent_reflection: lateral, reflection: lateral }];
        for (node, &counterpart) in counterparts.iter().enumerate().skip(1) {
            let parent_reflection = sources[body[node].parent.unwrap_or(0)].reflection;
            let reflection = if rest_is_symmetric {
                lateral
            } else if counterpart < node {
                sources[counterpart].reflection
            } else {
                // Bones first. They leave a half turn about the bone open, which the pose settles.
                let cost = |reflection: &DVec3| {
                    let (misfit, length) = misfit(node, *reflection);
                    let likeness = self.likeness(node, counterpart, parent_reflection, *reflection);
                    2.0 * misfit / length.max(f64::MIN_POSITIVE) - likeness
                };
                REFLECTIONS
                    .into_iter()
                    .min_by(|a, b| cost(a).total_cmp(&cost(b)))
                    .unwrap_or(lateral)
            };
            sources.push(Source { counterpart, parent_reflection, reflection });
        }
        sources
    }

    /// From 0 to 1: how near the joint's mirrored rotations would be to its own.
    fn likeness(
        &self,
        node: usize,
        counterpart: usize,
        parent_reflection: DVec3,
        reflection: DVec3,
    ) -> f64 {
        let frames = (0..self.frames()).step_by(self.frames().div_ceil(32));
        let like = |frame: usize| {
            let mirrored = reflected(self.joint_rot(frame, counterpart), parent_reflection)
                * between(parent_reflection, reflection);
            mirrored.dot(self.joint_rot(frame, node)).powi(2)
        };
        frames.clone().map(like).sum::<f64>() / frames.count() as f64
    }
}

#[inline(always)]
fn mirror_tile<S: Simd>(simd: S, tile: &[Lane], joints: &[Source]) -> Vec<Lane> {
    let mut mirrored = tile.to_vec();
    let first_offset = 4 * joints.len();
    for (index, source) in joints.iter().enumerate() {
        let reflection = source.parent_reflection.as_vec3();
        let Quats { w, v } = Quats::load(simd, tile, source.counterpart - 1);
        let turn =
            Quats::splat(simd, between(source.parent_reflection, source.reflection).as_quat());
        Quats { w, v: v.stretched(-reflection) }.compose(turn).store(&mut mirrored, index);
        if tile.len() > first_offset {
            let offset = Vectors::load(simd, &tile[first_offset..], source.counterpart - 1);
            offset.stretched(reflection).store(&mut mirrored[first_offset..], index);
        }
    }
    mirrored
}
