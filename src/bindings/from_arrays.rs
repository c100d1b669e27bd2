//! A motion that is in no file.

use std::collections::HashSet;

use glam::DVec3;
use rotfeat_core::base::{Error, Result};
use rotfeat_core::clip::{
    Clip, Hints, Node, PoseTable, Positions, Skeleton, Transform, depth_first, limits,
};
use rotfeat_core::rotation::Representation;

use super::arrays::Array;
use super::motion::MotionHandle;
use super::origin::Origin;
use crate::batch::Pipeline;
use crate::recipe::Keywords;

/// The arguments of Python's `from_arrays`. The joints may come in any order.
#[expect(missing_docs, reason = "Python's documentation has them")]
pub struct BodyArrays {
    pub names: Vec<String>,
    pub parents: Vec<i64>,
    pub offsets: Array<f64>,
    pub rotations: Array<f64>,
    pub root_pos: Array<f64>,
    pub fps: f64,
    pub representation: Representation,
}

impl BodyArrays {
    /// # Errors
    /// If a shape is wrong, a value is not finite, or the parents do not form a tree.
    pub fn into_motion(self, keywords: &Keywords) -> Result<MotionHandle> {
        let (order, input) = (self.order()?, keywords.to_options()?);
        let origin = Origin::Arrays(self.to_clip(&order)?.into());
        let mut motion = MotionHandle::from_origin(origin, &input, &Pipeline::new(&input)?)?;
        motion.given_order = Some(order.iter().map(|(joint, _)| *joint).collect());
        Ok(motion)
    }

    /// Each joint, followed by its descendants, with its parent's place in that order.
    fn order(&self) -> Result<Vec<(usize, Option<usize>)>> {
        let (count, mut seen) = (self.names.len(), HashSet::new());
        if let Some(name) = self.names.iter().find(|&name| name.is_empty() || !seen.insert(name)) {
            return Err(Error::new(format!(
                "names has `{name}` twice, or an empty name; each joint needs a unique name"
            )));
        } else if self.parents.len() != count || self.parents.first() != Some(&-1) {
            return Err(Error::new(format!(
                "expected {count} parents, one for each name, and the root first with parent -1"
            )));
        }
        let mut children = vec![Vec::new(); count];
        for (joint, &parent) in self.parents.iter().enumerate().skip(1) {
            let siblings = usize::try_from(parent).ok().and_then(|parent| children.get_mut(parent));
            siblings
                .ok_or_else(|| {
                    self.not_a_tree(
                        joint,
                        &format!("has the parent {parent}, which is out of range"),
                    )
                })?
                .push(joint);
        }
        let order = depth_first(&children, &[0]);
        let reached: HashSet<usize> = order.iter().map(|(joint, _)| *joint).collect();
        let Some(stray) = (0..count).find(|joint| !reached.contains(joint)) else {
            return Ok(order);
        };
        // Going up as many times as there are joints ends in the loop.
        let in_loop = (0..count).fold(stray, |joint, _| self.parents[joint] as usize);
        Err(self.not_a_tree(in_loop, "is its own ancestor"))
    }

    fn not_a_tree(&self, joint: usize, fault: &str) -> Error {
        Error::new(format!(
            "parents must form a tree, but joint {joint} ({}) {fault}",
            self.names[joint]
        ))
    }

    fn to_clip(&self, order: &[(usize, Option<usize>)]) -> Result<Clip> {
        let (count, width) = (self.names.len(), self.representation.width());
        let frames = self.rotations.shape.first().map_or(1, |&frames| frames.max(1));
        self.offsets.check("offsets", &[count, 3], "(N, 3)")?;
        self.rotations.check(
            "rotations",
            &[frames, count, width],
            &format!("(T, N, {width}) in {}", self.representation),
        )?;
        self.root_pos.check("root_pos", &[frames, 3], "(T, 3)")?;
        if !limits::FPS.contains(&self.fps) {
            return Err(Error::new(format!(
                "fps is {}; expected a number from 0.001 to 1,000,000",
                self.fps
            )));
        }
        let vector = |array: &Array<f64>, row: usize| DVec3::from_slice(&array.values[3 * row..]);
        let node = |&(joint, parent): &(usize, Option<usize>)| Node {
            name: self.names[joint].clone(),
            parent,
            offset: vector(&self.offsets, joint),
            turns: true,
            slides: [joint == 0; 3],
            ..Node::default()
        };
        let local = |(frame, joint): (usize, usize)| {
            let rotation = self
                .representation
                .decode(&self.rotations.values[(frame * count + joint) * width..][..width]);
            let rot = rotation
                .map_err(|error| Error::new(format!("rotations[{frame}, {joint}]: {error}")))?
                .0;
            Ok(Transform {
                rot,
                pos: if joint == 0 {
                    vector(&self.root_pos, frame)
                } else {
                    vector(&self.offsets, joint)
                },
            })
        };
        let skeleton = Skeleton::try_from(Vec::from_iter(order.iter().map(node)))?;
        let locals = (0..frames)
            .flat_map(|frame| order.iter().map(move |(joint, _)| (frame, *joint)))
            .map(local);
        let hints = Hints { positions: Some(Positions::Replace), ..Hints::at_rate(Ok(self.fps)) };
        Ok(Clip::new(
            skeleton,
            PoseTable { nodes: count, locals: locals.collect::<Result<_>>()? },
            hints,
        ))
    }
}
