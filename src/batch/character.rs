//! A file that is read for its skeleton and its rest pose, and not for any motion.

use std::path::Path;
use std::sync::Arc;

use rotfeat_core::anatomy::{Anatomy, PoseSample};
use rotfeat_core::base::Result;
use rotfeat_core::clip::{Clip, LentPoses, RestSource, StatedPose};
use rotfeat_core::kinematics::world_pose;
use rotfeat_formats::smpl::SmplOptions;
use rotfeat_formats::{self as formats, OpenOptions};

use super::alone::judge_alone;
use super::pipeline::Pipeline;
use super::rig_pool::RunRig;

/// A file with no usable rate still has a skeleton.
const ANY_FPS: f64 = 30.0;

pub(crate) struct CharacterFile {
    pub hash: String,
    pub clip: Clip,
    pub anatomy: Anatomy,
    pub rig: Arc<RunRig>,
}

impl CharacterFile {
    /// A scene's own takes are read only if its T-pose has to be guessed.
    pub(crate) fn read(path: &Path, pipeline: &Pipeline) -> Result<Self> {
        let read = |as_character: bool| {
            let open = OpenOptions { as_character, ..pipeline.open.clone() };
            let source = formats::open(path, &open)?;
            let mut clip = source.clip(0)?;
            clip.hints.fps = clip.hints.fps.or(Ok(ANY_FPS));
            let (anatomy, rig) = judge_alone(&clip, pipeline)?;
            Ok(Self { hash: source.hash, clip, anatomy, rig })
        };
        let still: Self = read(true)?;
        let is_guessed = still.rig.rig.rest_source == RestSource::Motion;
        Ok(if is_guessed { read(false).unwrap_or(still) } else { still })
    }

    /// The poses that it states, unless they are no stance.
    pub(super) fn lent_poses(&self) -> Result<LentPoses> {
        let sampled = PoseSample::of(&self.clip, &Default::default())?;
        let mut poses = sampled.stated.rest_poses;
        poses.retain(|_| self.rig.rig.rest.is_some());
        Ok(LentPoses { skeleton: sampled.bones, poses })
    }

    /// Its first frame, which is how a BVH file holds a T-pose.
    pub(super) fn first_frame(&self) -> Result<StatedPose> {
        let (skeleton, positions) = (&self.clip.skeleton, self.anatomy.positions.value);
        let local = skeleton.nodes().iter().zip(self.clip.pose(0)?).enumerate().map(
            |(index, (node, read))| positions.at(index > self.rig.rig.root.value).apply(node, read),
        );
        let world = world_pose(skeleton, local.collect()).into();
        Ok(StatedPose { source: RestSource::RestFile, world, mesh: None, is_t_pose: false })
    }
}

impl Pipeline {
    /// For a file that is none of the clips. Reading options describe those, so only the rig file,
    /// the namespaces and the body model apply.
    pub(super) fn for_other_file(&self) -> Self {
        let smpl = SmplOptions { models: self.open.smpl.models.clone(), ..SmplOptions::default() };
        let open = OpenOptions {
            strip_namespaces: self.open.strip_namespaces,
            smpl,
            ..OpenOptions::default()
        };
        Self { open, rig_file: self.rig_file.clone(), ..Self::default() }
    }

    /// With the poses of the file that `--rest` names.
    pub(super) fn resting_as(self, path: &Path) -> Result<Self> {
        let read = || -> Result<LentPoses> {
            let file = CharacterFile::read(path, &self.for_other_file())?;
            let mut lent = file.lent_poses()?;
            lent.poses.push(file.first_frame()?);
            Ok(lent)
        };
        let rest = read().map_err(|error| error.in_file(path).wrong_call())?;
        Ok(Self { rest: Some(Arc::new(rest)), ..self })
    }
}
