//! What a run does to each clip between reading and writing it.

use std::path::PathBuf;
use std::sync::Arc;

use rotfeat_core::anatomy::Anatomy;
use rotfeat_core::base::{Error, Result, Warning, words};
use rotfeat_core::clip::Clip;
use rotfeat_core::edit::{Target, check_humanoid};
use rotfeat_core::kinematics::FileSpace;
use rotfeat_core::motion::Motion;
use rotfeat_core::rig::roles::Bone;
use rotfeat_formats::format_of;
use rotfeat_formats::gltf::Character;

use super::cuts::{Cut, Cuts};

#[derive(Clone, Default)]
pub(crate) struct Edits {
    /// A number of frames; or `None`, for a rest pose if there is one.
    pub skip_last: Option<Option<usize>>,
    pub cuts: Option<Arc<Cuts>>,
    pub target: Option<Arc<RunTarget>>,
    pub height: Option<f64>,
    pub list: rotfeat_core::edit::Edits,
}

/// The skeleton of `--retarget`.
pub(crate) struct RunTarget {
    pub target: Arc<Target>,
    /// As it was given.
    pub name: String,
    /// Of all in it that can change the output.
    pub fingerprint: String,
    /// Its file, and each of its nodes' numbers in that file's scene.
    pub file: Option<(PathBuf, Vec<usize>)>,
    pub warnings: Vec<Warning>,
    /// The entry of `--rig` that it was decided with.
    pub rig_entry: Option<usize>,
}

impl RunTarget {
    /// The target's mesh and all, if it is a glTF file.
    pub(crate) fn character(&self) -> Result<Option<Character>> {
        let is_gltf = |path| {
            format_of(path)
                .is_some_and(|format| ["gltf", "glb", "vrm", "vrma"].contains(&format.extension))
        };
        let Some((path, nodes)) = self.file.as_ref().filter(|(path, _)| is_gltf(path)) else {
            return Ok(None);
        };
        let space = &self.target.space;
        Character::read(path, nodes[space.hierarchy.subtree(space.root)].to_vec())
            .map(Some)
            .map_err(Error::wrong_call)
    }
}

impl Edits {
    /// `anatomy` with only the frames that are kept.
    pub(super) fn trimmed(
        &self,
        clip: &Clip,
        mut anatomy: Anatomy,
        cut: Option<&Cut>,
    ) -> Result<Anatomy> {
        let trailing = match self.skip_last {
            Some(None) => anatomy.trailing_frames(clip)?.min(anatomy.frames().len() - 1),
            Some(Some(frames)) if frames >= anatomy.frames().len() => {
                let all = words::count(anatomy.frames().len(), "frame");
                return Err(Error::new(format!(
                    "--skip-last {frames} leaves nothing of its {all}; skip fewer"
                )));
            }
            Some(Some(frames)) => frames,
            None => 0,
        };
        anatomy.end_frame -= trailing;
        if let Some(cut) = cut {
            let frames = cut.frames(clip.frames(), &anatomy)?;
            (anatomy.skipped_frames.value, anatomy.end_frame) = (frames.start, frames.end);
        }
        Ok(anatomy)
    }

    /// The space whose root turns as that of the output will.
    pub(super) fn root_space(&self, clip: &Clip, anatomy: &Anatomy) -> Result<FileSpace> {
        let (mut space, rig) = (anatomy.file_space(clip), &anatomy.rig);
        if self.target.is_some() {
            check_humanoid(rig)?;
            if let Some(hips @ 1..) = rig.roles.value.get(Bone::Hips) {
                let upright = rig.t_pose_in_world(&space.body())[hips].rot;
                (space.root, space.body_axes) =
                    (space.root + hips, glam::DMat3::from_quat(upright.conjugate()));
            }
        }
        Ok(space)
    }

    /// Whether the kept frames come out as they go in.
    pub(crate) fn only_drop_frames(&self) -> bool {
        self.list.is_empty()
    }

    pub(crate) fn motion(&self, clip: &Clip, anatomy: Anatomy) -> Result<Motion> {
        self.apply(Motion::with_anatomy(clip, anatomy)?)
    }

    /// All but those that drop frames.
    pub(crate) fn apply(&self, motion: Motion) -> Result<Motion> {
        self.list.apply(motion)
    }
}
