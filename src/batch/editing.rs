//! What a run does to each clip between reading and writing it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rotfeat_core::anatomy::Anatomy;
use rotfeat_core::base::{Error, Result, Warning, words};
use rotfeat_core::clip::{Clip, LentPoses};
use rotfeat_core::edit::{EditOptions, Edits, Resampling, Target, check_humanoid};
use rotfeat_core::kinematics::FileSpace;
use rotfeat_core::motion::RootMotion;
use rotfeat_core::rig::Rig;

use rotfeat_formats::gltf::{Actor, CharacterOptions};
use rotfeat_formats::smpl::BodyModels;

use crate::dataset::sources::PinnedTarget;
use crate::recipe::{AutoOr, TrimOptions};

#[derive(Clone, Default)]
pub(crate) struct Editing {
    pub trim: TrimOptions,
    pub options: EditOptions,
    pub target: Option<Arc<RunTarget>>,
    /// What `options` come to.
    pub edits: Edits,
    /// Those of `--body-model`, for a format that brings its own target.
    pub body_models: Option<Arc<BodyModels>>,
}

/// The skeleton of `--retarget`.
#[derive(Clone)]
pub(crate) struct RunTarget {
    pub target: Arc<Target>,
    /// As it was given.
    pub name: String,
    /// Of all in it that can change the output.
    pub fingerprint: String,
    /// Its file, and each of its nodes' numbers in that file's scene.
    pub file: Option<(PathBuf, Vec<usize>)>,
    /// What a dataset keeps of a file, to know it again.
    pub pin: Option<PinnedTarget>,
    /// For clips of its own skeleton that come without a skin.
    pub rest: Option<LentPoses>,
    pub warnings: Vec<Warning>,
    /// The entry of `--rig` that it was decided with.
    pub rig_entry: Option<usize>,
}

impl RunTarget {
    /// The target's mesh and all, if its file has one.
    pub(crate) fn actor(&self, options: CharacterOptions) -> Result<Actor> {
        let Some((path, nodes)) = self.file.as_ref().filter(|(_, nodes)| !nodes.is_empty()) else {
            return Ok(Actor::Figure);
        };
        let space = &self.target.space;
        let body = nodes[space.hierarchy.subtree(space.root)].to_vec();
        rotfeat_formats::actor(path, body, options).map_err(Error::wrong_call)
    }
}

impl Editing {
    pub(crate) fn new(
        trim: &TrimOptions,
        options: &EditOptions,
        target: Option<RunTarget>,
    ) -> Result<Self> {
        let edits = options.edits(target.as_ref().map(|run| &run.target))?;
        Ok(Self {
            trim: trim.clone(),
            options: options.clone(),
            target: target.map(Arc::new),
            body_models: None,
            edits,
        })
    }

    pub(crate) fn target_file(&self) -> Option<&Path> {
        Some(&self.target.as_ref()?.file.as_ref()?.0)
    }

    /// `anatomy` without the frames that `--skip-last` drops. What is left is the whole take.
    pub(crate) fn trimmed(&self, clip: &Clip, mut anatomy: Anatomy) -> Result<Anatomy> {
        let kept = anatomy.frames().len();
        anatomy.end_frame -= match self.trim.skip_last {
            None => 0,
            Some(AutoOr::Auto) => anatomy.trailing_frames(clip)?.min(kept - 1),
            Some(AutoOr::Given(frames)) if frames < kept => frames,
            Some(AutoOr::Given(frames)) => {
                let all = words::count(kept, "frame");
                let message = format!(
                    "--skip-last {frames} leaves nothing of the clip's {all}; skip fewer frames"
                );
                return Err(Error::new(message));
            }
        };
        Ok(anatomy)
    }

    /// The number of spikes that were replaced in a motion, if that was asked for.
    pub(crate) fn despiked(&self, motion: &RootMotion) -> Option<usize> {
        self.options.despike.then(|| motion.despiked())
    }

    /// How many frames these of a take come to.
    pub(super) fn frames_made(&self, anatomy: &Anatomy, frames: &Range<usize>) -> Result<usize> {
        let Some(fps) = self.options.fps else { return Ok(frames.len()) };
        let nodes = self.output_rig(&anatomy.rig).names.len();
        Ok(Resampling::new(nodes, frames.len(), anatomy.source_fps, fps)?.frames)
    }

    /// The rig that a clip with the rig `own` ends on.
    pub(crate) fn output_rig<'a>(&'a self, own: &'a Rig) -> &'a Rig {
        self.target.as_ref().map_or(own, |run| &run.target.anatomy.rig)
    }

    /// The space whose root turns as that of the output will.
    pub(super) fn root_space(&self, clip: &Clip, anatomy: &Anatomy) -> Result<FileSpace> {
        let (mut space, rig) = (anatomy.file_space(clip), &anatomy.rig);
        if let Some(run) = &self.target {
            check_humanoid(rig)?;
            if let hips @ 1.. = run.target.leader_in(rig, &space.body()) {
                let upright = rig.t_pose_in_world(&space.body())[hips].rot;
                (space.root, space.body_axes) =
                    (space.root + hips, glam::DMat3::from_quat(upright.conjugate()));
            }
        }
        Ok(space)
    }
}
