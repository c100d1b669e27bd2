//! One motion in memory, and what Python asks of it.

use std::path::Path;
use std::sync::Arc;

use rotfeat_core::base::{Error, Result, Warning};
use rotfeat_core::direction::{Plan, Track, Tracks};
use rotfeat_core::features::{Extractor, FeatureSet};
use rotfeat_core::motion::Motion;
use rotfeat_core::rotation::{Representation, Rotation};
use rotfeat_formats::{bvh, export, gltf};

use super::arrays::{Array, NamedColumn};
use super::rotations::fill;
use crate::batch::{Reading, RunTarget};
use crate::cli::embedded::{Options, extract_options};
use crate::commands::convert::Folder;
use crate::commands::extract::ExtractOptions;

const EDITS: [&str; 5] = ["retarget", "height", "scale", "ground", "fps"];
const OF_FEATURES: [&str; 11] = [
    "features",
    "rotations",
    "with",
    "joints",
    "exclude_joints",
    "feet",
    "direction",
    "margin",
    "samples",
    "no_refine",
    "strict",
];
/// The flags under "Reading" that are about finding files.
const OF_RUNS: [&str; 3] = ["base", "formats", "takes"];

/// A motion, and the file that it was retargeted to.
pub struct MotionHandle {
    /// Its warnings are those of every step so far.
    pub motion: Motion,
    target: Option<Arc<RunTarget>>,
}

impl MotionHandle {
    /// `read` is given the options of reading and editing.
    pub(super) fn made(
        options: &Options,
        read: impl FnOnce(&mut Reading) -> Result<Motion>,
    ) -> Result<Self> {
        let is_offered = |name: &str, heading: &str| {
            (heading == "Reading" && !OF_RUNS.contains(&name))
                || EDITS.contains(&name)
                || ["skip_last", "strict"].contains(&name)
        };
        let ExtractOptions { clips, edits, .. } = extract_options(options, &is_offered)?;
        let mut reading = clips.reading.resolve()?;
        reading.edits = edits.without_cuts(&reading)?;
        let mut motion = read(&mut reading)?;
        motion
            .warnings
            .extend(reading.edits.target.iter().flat_map(|target| target.warnings.clone()));
        Ok(Self { motion, target: reading.edits.target })
    }

    /// # Errors
    /// As for every call here: with the message that the command would give.
    pub fn read(path: &Path, take: Option<&str>, options: &Options) -> Result<Self> {
        Self::made(options, |reading| reading.motion_in(path, take))
    }

    /// With the editing options applied.
    pub fn edited(&self, options: &Options) -> Result<Self> {
        let mut edited = Self::made(options, |reading| reading.edits.apply(self.motion.clone()))?;
        edited.target = edited.target.or(self.target.clone());
        Ok(edited)
    }

    /// Its mirror image.
    pub fn mirrored(&self) -> Result<Self> {
        Ok(Self { motion: self.motion.mirrored(), target: self.target.clone() })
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
        options: &Options,
    ) -> Result<(Vec<NamedColumn>, Vec<Warning>, Option<Self>)> {
        let asked = extract_options(options, &|name, _| {
            OF_FEATURES.contains(&name) || EDITS.contains(&name)
        })?;
        let (settings, wanted) = (asked.clips.directions.resolve()?, asked.feature_options());
        // As in a run, the direction is chosen before resampling.
        let track = Track::of_motion(&self.motion);
        let plan = Plan::choose(&[""], &Tracks::new([&track], false), &settings);
        let direction = plan.groups[plan.group_of_each_clip()[""]].direction;
        let edits: Options =
            options.iter().filter(|(name, _)| EDITS.contains(&&**name)).cloned().collect();
        let edited = (!edits.is_empty()).then(|| self.edited(&edits)).transpose()?;
        let motion = &edited.as_ref().unwrap_or(self).motion;
        wanted.check_patterns(&Vec::from_iter(motion.body.names()))?;

        let blocks = motion.clone().into();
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
        crate::batch::refuse_warnings(asked.clips.reading.strict, &warnings)?;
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
        let name = path
            .to_str()
            .ok_or_else(|| Error::new("its name is not UTF-8; choose another").in_file(path))?;
        let folder = Folder::new(
            "".as_ref(),
            self.target.iter().flat_map(|target| &target.file).map(|(file, _)| &**file),
            force,
        );
        let written = match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "bvh" => {
                folder.write(name, &export::to_bvh(&self.motion)?, &bvh::is_our_own)
            }
            Some(extension) if extension == "glb" => {
                let character =
                    self.target.as_ref().map(|target| target.character()).transpose()?.flatten();
                let take = path.file_stem().unwrap_or_default().to_string_lossy();
                folder.write(
                    name,
                    &export::to_glb(&self.motion, &take, character.as_ref())?,
                    &gltf::is_our_own,
                )
            }
            _ => Err(Error::new("expected a name that ends in .bvh or .glb").in_file(path)),
        };
        written.map(drop)
    }
}
