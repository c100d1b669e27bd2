//! One motion in memory, and what Python asks of it.

use std::path::Path;
use std::sync::Arc;

use rotfeat_core::base::{Result, Warning};
use rotfeat_core::direction::{Plan, Track, Tracks};
use rotfeat_core::features::{Extractor, FeatureSet};
use rotfeat_core::motion::{Motion, MotionBlocks};
use rotfeat_core::rotation::{Representation, Rotation};

use super::arrays::{Array, NamedColumn};
use super::rotations::fill;
use crate::batch::{Editing, Item, Pipeline, RunTarget};
use crate::recipe::{InputOptions, Keywords, Recipe};
use crate::writers::write_alone;

/// A motion, and the file that it was retargeted to.
pub struct MotionHandle {
    /// Its warnings are those of every step so far.
    pub motion: Arc<Motion>,
    target: Option<Arc<RunTarget>>,
}

impl MotionHandle {
    pub(super) fn new(mut motion: Arc<Motion>, editing: &Editing) -> Self {
        if let Some(target) = editing.target.as_ref().filter(|target| !target.warnings.is_empty()) {
            Arc::make_mut(&mut motion).warnings.extend(target.warnings.clone());
        }
        Self { motion, target: editing.target.clone() }
    }

    /// # Errors
    /// As for every call here: with the message that the command would give.
    pub fn read(path: &Path, take: Option<&str>, keywords: &Keywords) -> Result<Self> {
        let pipeline = Pipeline::new(&keywords.to_options()?)?;
        let source = rotfeat_formats::open(path, &pipeline.open)?;
        let motion =
            pipeline.motion_in(path, &source, take).map_err(|error| error.in_file(path))?;
        Ok(Self::new(motion, &pipeline.editing))
    }

    /// With the editing options applied.
    pub fn edited(&self, keywords: &Keywords) -> Result<Self> {
        self.edited_as(&keywords.to_options()?)
    }

    pub(super) fn edited_as(&self, input: &InputOptions) -> Result<Self> {
        let editing = Pipeline::new(input)?.editing;
        let mut motion = self.motion.clone();
        if !editing.edits.is_empty() {
            motion = editing.edits.apply(Arc::unwrap_or_clone(motion))?.into();
        }
        let edited = Self::new(motion, &editing);
        Ok(Self { target: edited.target.or(self.target.clone()), ..edited })
    }

    /// Its mirror image.
    pub fn mirrored(&self) -> Result<Self> {
        Ok(Self { motion: self.motion.mirrored().into(), target: self.target.clone() })
    }

    /// The root and each joint, with its parent's place.
    pub fn nodes(&self) -> Vec<(String, Option<usize>)> {
        self.motion.body.nodes().iter().map(|node| (node.name.clone(), node.parent)).collect()
    }

    /// Each role, and its joint's name.
    pub fn roles(&self) -> Vec<(String, String)> {
        self.motion
            .anatomy
            .rig
            .roles
            .value
            .iter()
            .map(|(role, node)| (role.to_string(), self.motion.body[node].name.clone()))
            .collect()
    }

    /// Seconds from the start of its file.
    pub fn times(&self) -> Vec<f64> {
        (0..self.motion.frames()).map(|frame| self.motion.time(frame)).collect()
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
        let (motion, nodes, width) = (&self.motion, self.motion.body.len(), representation.width());
        let (mut values, from_body) =
            (vec![0.0; motion.frames() * nodes * width], motion.space.body_rotation().conjugate());
        fill(&mut values, width, |index, numbers| {
            let (frame, node) = (index / nodes, index % nodes);
            let rot = if node == 0 {
                motion.root[frame].rot * from_body
            } else {
                motion.joint_rot(frame, node)
            };
            representation.encode_into(Rotation(rot.normalize()), numbers);
            Ok(())
        })?;
        // As in a dataset, each takes the sign nearer the frame before.
        let is_continuous =
            matches!(representation, Representation::Quat | Representation::QuatXyzw);
        for at in (4 * nodes..values.len()).step_by(4).filter(|_| is_continuous) {
            let [before, now] =
                [at - 4 * nodes, at].map(|at| glam::Vec4::from_slice(&values[at..]));
            (now * before.dot(now).signum()).write_to_slice(&mut values[at..]);
        }
        Ok(Array { shape: vec![motion.frames(), nodes, width], values })
    }

    /// The columns that `extract` would write, and the motion that they are of if it was edited.
    pub fn features(
        &self,
        keywords: &Keywords,
    ) -> Result<(Vec<NamedColumn>, Vec<Warning>, Option<Self>)> {
        let recipe: Recipe = keywords.to_options()?;
        let (settings, wanted) = (recipe.directions.resolve()?, recipe.columns.resolve());
        // As in a run, the direction is chosen before resampling.
        let track = Track::of_motion(&self.motion);
        let plan = Plan::choose(&[""], &Tracks::new([&track], false), &settings);
        let direction = plan.groups[plan.group_of_each_clip()[""]].direction;
        let edited = Some(self.edited_as(&recipe.input)?);
        let motion = &edited.as_ref().unwrap_or(self).motion;
        wanted.check_patterns(&Vec::from_iter(motion.body.names()))?;

        let blocks = MotionBlocks::InMemory(motion.clone());
        let extractor = Extractor::new(&blocks, direction, &wanted)?;
        let approach = track.approach(direction.unit());
        let too_near = direction.warning(
            approach.clearance_deg(),
            self.motion.time(approach.frame as usize),
            &settings,
        );
        let too_near = too_near.filter(|_| wanted.features.contains(&FeatureSet::Dim));
        let warnings: Vec<Warning> =
            extractor.selection.warnings.iter().cloned().chain(too_near).collect();
        crate::batch::refuse_warnings(recipe.input.reading.strict, &warnings)?;
        let columns =
            extractor.columns.iter().zip(extractor.values()?).map(|(column, values)| NamedColumn {
                name: column.name.clone(),
                array: Array { shape: [&[motion.frames()], &column.shape[..]].concat(), values },
                joints: column.is_per_joint().then(|| extractor.selection.joints.clone()),
            });
        let columns = columns.collect();
        Ok((columns, warnings, edited))
    }

    /// As BVH or GLB, by its extension.
    pub fn write(&self, path: &Path, force: bool) -> Result<()> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let item = Item::of_motion(&name, path, MotionBlocks::InMemory(self.motion.clone()));
        write_alone(
            &item,
            &Editing { target: self.target.clone(), ..Editing::default() },
            path,
            force,
        )
    }
}
