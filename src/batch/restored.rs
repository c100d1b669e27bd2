//! A clip that is made from columns of features, as `restore` and `from_features` make it.

use std::sync::Arc;

use glam::DQuat;
use rotfeat_core::anatomy::{Anatomy, PoseSample, ReadOptions};
use rotfeat_core::base::{Error, Result};
use rotfeat_core::clip::{Clip, Hints, RestSource, StatedPose};
use rotfeat_core::features::restore::{Layout, Restored};
use rotfeat_core::rig::{Rig, RigHints};
use rotfeat_formats::bvh::Hierarchy;
use rotfeat_formats::export::Animation;
use rotfeat_frames::rig_hints;
use rotfeat_frames::stored::Footer;

use super::editing::Editing;
use super::take::Take;

pub(crate) struct RestoredPoses<'a> {
    footer: &'a Footer,
    clip: Clip,
    /// Unedited. Its BVH is in the axes, units and channels of the clip's source.
    pub animation: Animation,
}

impl<'a> RestoredPoses<'a> {
    pub(crate) fn new(footer: &'a Footer, layout: &Layout, restored: Restored) -> Self {
        let body = layout
            .body
            .with_lengths(|index, node| node.slides = [index == 0 || node.can_slide(); 3]);
        let mut hints = Hints::in_metres(layout.fps);
        if let Some(smpl) = &footer.smpl {
            let at_zero = body.with_lengths(|_, node| node.rest_rot = DQuat::IDENTITY);
            hints.rest_poses = vec![StatedPose::at_rest(RestSource::Stated, &at_zero)];
            hints.smpl = Some(smpl.clone().into());
        }
        let is_from_bvh = layout.space.channels.is_some();
        // A column may move joints that the footer holds still, and a writer must hear of that.
        let has_offsets = restored.poses.has_offsets();
        let clip = Clip {
            channels: is_from_bvh.then(|| Hierarchy::of(&body, None).names),
            ..Clip::new(body, restored.poses, hints)
        };
        let animation = Animation {
            body: layout
                .body
                .with_lengths(|_, node| node.slides = node.slides.map(|own| own || has_offsets)),
            poses: clip.poses.clone(),
            fps: layout.fps,
            scale: 1.0,
            bvh_space: layout.space.clone(),
            is_from_bvh,
            has_root_bone: false,
            warnings: Vec::new(),
        };
        Self { footer, clip, animation }
    }

    /// On the rig that the footer states.
    pub(crate) fn take(&self, editing: &Editing) -> Result<Take> {
        let mut options = ReadOptions::default();
        options.skip_frames = Some(0);
        options.up = Some(rotfeat_core::clip::Axis::Y);
        let hints = RigHints {
            root: Some(self.footer.root.clone()),
            body_axes: Some(self.animation.bvh_space.body_axes),
            ..rig_hints(&self.footer.rig).map_err(Error::new)?
        };
        let sampled = PoseSample::of(&self.clip, &options)?;
        let rig = Rig::find(&sampled.bones, &sampled.samples(), &hints)?;
        let anatomy = Anatomy::of(&self.clip, &sampled, Arc::new(rig), &options)?;
        Ok(Take::new(self.clip.clone(), editing.trimmed(&self.clip, anatomy)?, &editing.edits))
    }
}
