//! One motion in memory, and what Python and Rust ask of it.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rotfeat_core::base::options::FilePath;
use rotfeat_core::base::{Error, Result, Warning};
use rotfeat_core::edit::EditOptions;
use rotfeat_core::motion::{Motion, MotionBlocks};
use rotfeat_core::rotation::Representation;

use super::arrays::Array;
use super::origin::Origin;
use crate::batch::{Editing, Item, Pipeline, RunTarget};
use crate::recipe::{InputOptions, Keywords};
use crate::writers::write_alone;

/// A motion, and how it was made. A clone shares its frames.
#[derive(Clone)]
pub struct MotionHandle {
    /// Its warnings are those of every step so far.
    pub motion: Arc<Motion>,
    pub(super) target: Option<Arc<RunTarget>>,
    /// The target's file, if that had gone or changed by the time that the motion was unpickled.
    pub(super) lost_target: Option<FilePath>,
    /// `None` if reading it with `options` would not give it again.
    pub(super) origin: Option<Origin>,
    /// Those that it was read with, and every edit since.
    pub(super) options: Keywords,
    pub(super) is_mirrored: bool,
    /// Where it was made from arrays, the place that the user gave each of the clip's nodes.
    pub(super) given_order: Option<Arc<[usize]>>,
    /// Seconds to add to its times, since a slice may begin between two frames of its file.
    pub(super) time_shift: f64,
}

impl From<Arc<Motion>> for MotionHandle {
    fn from(motion: Arc<Motion>) -> Self {
        Self {
            motion,
            target: None,
            origin: None,
            options: Keywords::default(),
            is_mirrored: false,
            given_order: None,
            lost_target: None,
            time_shift: 0.0,
        }
    }
}

impl MotionHandle {
    /// # Errors
    /// As for every call here: with the message that the command would give.
    pub fn read(path: &Path, take: Option<&str>, keywords: &Keywords) -> Result<Self> {
        let input = keywords.to_options()?;
        Self::from_origin(Origin::file(path, take), &input, &Pipeline::new(&input)?)
    }

    pub(super) fn from_origin(
        origin: Origin,
        input: &InputOptions,
        pipeline: &Pipeline,
    ) -> Result<Self> {
        let motion = Self::from(origin.motion(pipeline)?).with_target_of(&pipeline.editing);
        Ok(Self { origin: Some(origin), options: Keywords::of(input), ..motion })
    }

    pub(super) fn with_target_of(mut self, editing: &Editing) -> Self {
        if let Some(target) = &editing.target {
            if !target.warnings.is_empty() {
                Arc::make_mut(&mut self.motion).warnings.extend(target.warnings.clone());
            }
            (self.target, self.lost_target) = (Some(target.clone()), None);
        }
        self
    }

    /// With the editing options applied.
    pub fn edited(&self, keywords: &Keywords) -> Result<Self> {
        let edits: EditOptions = keywords.to_options()?;
        self.edited_by(&Pipeline::new(&InputOptions { edits, ..InputOptions::default() })?.editing)
    }

    pub(super) fn edited_by(&self, editing: &Editing) -> Result<Self> {
        let mut edited = self.clone();
        if !editing.edits.is_empty() {
            edited.motion = editing.edits.apply(self.blocks())?.whole()?;
        }
        let edits = Keywords::of(&editing.options);
        // Options can ask for each edit only once.
        if edits.names().any(|name| self.options.has(name)) {
            edited.origin = None;
        }
        edited.options = edits.or(edited.options);
        Ok(edited.with_target_of(editing))
    }

    pub(super) fn blocks(&self) -> MotionBlocks {
        MotionBlocks::InMemory(self.motion.clone())
    }

    /// Its mirror image.
    pub fn mirrored(&self) -> Result<Self> {
        let motion = self.blocks().mirrored()?.whole()?;
        Ok(Self { motion, is_mirrored: !self.is_mirrored, ..self.clone() })
    }

    /// Some of its frames, which keep their times.
    pub fn sliced(&self, frames: Range<usize>) -> Result<Self> {
        if frames.is_empty() || frames.end > self.motion.frames() {
            let count = self.motion.frames();
            return Err(Error::new(format!(
                "this slice of {count} frames is empty; keep at least one frame"
            )));
        }
        let motion = self.blocks().cut(frames.clone())?.whole()?;
        Ok(Self {
            time_shift: self.time_shift + self.motion.time(frames.start) - motion.time(0),
            motion,
            origin: None,
            ..self.clone()
        })
    }

    /// The root and each joint, with its parent's place.
    pub fn nodes(&self) -> Vec<(String, Option<usize>)> {
        self.motion.body.nodes().iter().map(|node| (node.name.clone(), node.parent)).collect()
    }

    /// Each joint's usual translation from its parent. The root has none.
    pub fn offsets(&self) -> Result<Array<f32>> {
        let body = self.blocks().usual_body()?;
        let joints = body.nodes()[1..].iter().flat_map(|node| node.offset.as_vec3().to_array());
        Ok(Array {
            shape: vec![body.len(), 3],
            values: [0.0; 3].into_iter().chain(joints).collect(),
        })
    }

    /// What the nodes are sorted by to be in the user's order. The root's is the least.
    pub fn ranks(&self) -> Vec<usize> {
        let given = self.given_order.as_ref().filter(|_| self.target.is_none());
        let rank = |node: usize| match given {
            Some(given) if node > 0 => 1 + given[self.motion.space.root + node],
            _ if self.motion.body[node].rank > 0 => self.motion.body[node].rank,
            _ => node,
        };
        (0..self.motion.body.len()).map(rank).collect()
    }

    /// Each role, and its joint's name.
    pub fn roles(&self) -> Vec<(String, String)> {
        let roles = self.motion.anatomy.rig.roles.value.iter();
        roles.map(|(role, node)| (role.to_string(), self.motion.body[node].name.clone())).collect()
    }

    /// Seconds from the start of its file.
    pub fn times(&self) -> Vec<f64> {
        (0..self.motion.frames()).map(|frame| self.motion.time(frame) + self.time_shift).collect()
    }

    /// In the world.
    pub fn positions(&self) -> Array<f32> {
        Array {
            shape: vec![self.motion.frames(), self.motion.body.len(), 3],
            values: self.motion.world_positions(),
        }
    }

    /// The root's in the world, and the joints' relative to their parents.
    pub fn rotations(&self, representation: Representation) -> Result<Array<f32>> {
        let shape = vec![self.motion.frames(), self.motion.body.len(), representation.width()];
        Ok(Array { shape, values: self.motion.local_rotations(representation)? })
    }

    /// In the format that its extension names. `keywords` are `force`, `root_motion` and `zero_pose`.
    pub fn write(&self, path: &Path, keywords: &Keywords) -> Result<Vec<Warning>> {
        let is_glb = path.extension().is_some_and(|found| found.eq_ignore_ascii_case("glb"));
        if let Some(target) = self.lost_target.as_ref().filter(|_| is_glb) {
            let message = "the target file has been removed or changed since this motion was \
                pickled; retarget the motion again";
            return Err(Error::new(message).in_file(target));
        }
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let item = Item::of_motion(&name, path, self.blocks());
        write_alone(
            &item,
            &Editing { target: self.target.clone(), ..Editing::default() },
            path,
            &keywords.to_options()?,
        )
    }
}
