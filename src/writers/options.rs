//! The options of `convert` and `restore` that say what is written.

use rotfeat_core::base::Result;
use rotfeat_core::base::options::FilePath;
use rotfeat_formats::export::{Animation, RootMotion, ZeroPose};
use serde::Deserialize;

use crate::recipe::{SplitOptions, one_of};

#[derive(Debug, Clone, Default, clap::Args, Deserialize)]
pub(crate) struct ExportOptions {
    /// Also write a mirrored copy of each clip
    #[arg(long)]
    pub mirror: bool,
    /// Write a single GLB file with every clip as a named animation, instead of a folder of files
    #[arg(long, value_name = "FILE.glb")]
    pub join: Option<FilePath>,
    #[command(flatten)]
    pub posing: PosingOptions,
    #[command(flatten)]
    pub(super) splits: SplitOptions,
    /// Allow overwriting an input, a file that you have changed, or a file that rotfeat did not
    /// write
    #[arg(long)]
    pub force: bool,
    /// Delete files left by earlier runs that are not part of this run, unless you have changed
    /// them
    #[arg(long)]
    pub prune: bool,
}

/// How a motion is put on the bones of a file.
#[derive(Debug, Clone, Copy, Default, clap::Args, Deserialize)]
pub(crate) struct PosingOptions {
    /// Where to put the movement across the floor: on the hips, on a root bone above them (along
    /// with the heading), or nowhere, so that the clip plays in place [default: hips]
    #[arg(long, value_name = "WHERE", value_parser = one_of::<RootMotion>())]
    root_motion: Option<RootMotion>,
    /// The pose of a BVH skeleton when all its rotations are zero: the same as in the source, or a
    /// T-pose [default: source]
    #[arg(long, value_name = "POSE", value_parser = one_of::<ZeroPose>())]
    zero_pose: Option<ZeroPose>,
}

impl ExportOptions {
    /// The name of the label that places a clip in a split.
    pub(crate) fn split_label(&self) -> Option<&str> {
        self.splits.label()
    }

    /// The flags that are given, of those that only some formats take.
    pub(super) fn special_flags(&self) -> impl Iterator<Item = &'static str> {
        let flags = [
            ("--join", self.join.is_some()),
            ("--root-motion", self.posing.root_motion() != RootMotion::Hips),
            ("--zero-pose", self.posing.zero_pose() != ZeroPose::Source),
        ];
        flags.into_iter().filter(|(_, is_given)| *is_given).map(|(flag, _)| flag)
    }
}

impl PosingOptions {
    pub(super) fn root_motion(self) -> RootMotion {
        self.root_motion.unwrap_or_default()
    }

    fn zero_pose(self) -> ZeroPose {
        self.zero_pose.unwrap_or_default()
    }

    /// Whether the bones stay those of the source.
    pub(crate) fn keep_hierarchy(self) -> bool {
        self.root_motion() != RootMotion::Root && self.zero_pose() == ZeroPose::Source
    }

    pub(super) fn apply(self, animation: Animation) -> Result<Animation> {
        self.root_motion().apply(self.zero_pose().apply(animation))
    }
}
