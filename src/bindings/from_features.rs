//! A motion from a model's arrays, as `restore` makes one from a file of them.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use rotfeat_core::anatomy::{Anatomy, PoseSample, ReadOptions};
use rotfeat_core::base::words::from_name;
use rotfeat_core::base::{Error, Result};
use rotfeat_core::clip::{Clip, Hints, PoseTable, Transform};
use rotfeat_core::features::restore::{
    ClipColumns, ColumnChoice, ColumnRequest, Layout, restore_poses,
};
use rotfeat_core::motion::Motion;
use rotfeat_core::rig::{Rig, RigHints};
use rotfeat_frames::rig_hints;
use rotfeat_frames::stored::Footer;

use super::arrays::Array;
use super::motion::MotionHandle;
use crate::batch::Editing;
use crate::dataset::footer_source::FooterSource;
use crate::recipe::Keywords;

struct Columns {
    arrays: HashMap<String, Array<f64>>,
    frames: usize,
}

impl ClipColumns for Columns {
    fn frames(&self) -> usize {
        self.frames
    }

    fn column(&self, name: &str, width: usize) -> Result<Vec<f64>> {
        let mut array = self.arrays[name].clone();
        if array.shape.first() == Some(&self.frames) && array.values.len() == self.frames * width {
            array.shape = vec![self.frames, width];
        }
        array.check(
            name,
            &[self.frames, width],
            "the frames first, and then this skeleton's values in any shape",
        )?;
        Ok(array.values)
    }

    fn fault(&self, column: &str, frame: usize, cause: &str) -> Error {
        Error::new(format!("{column}[{frame}]: {cause}"))
    }
}

impl MotionHandle {
    /// `choices` are `restore`'s `--from`, `--features` and `--rotations`. `clip` lends its bones.
    pub fn from_features(
        arrays: HashMap<String, Array<f64>>,
        like: &Path,
        clip: Option<&str>,
        choices: [Option<String>; 3],
        keywords: &Keywords,
    ) -> Result<Self> {
        let (footers, [method, set, representation]) = (FooterSource::open(like)?, choices);
        let (footer, doubt) = footers.footer_or_first(clip)?;
        let request = ColumnRequest {
            method: method.map(|name| from_name(&name)).transpose().map_err(Error::new)?,
            set: set.map(|name| from_name(&name)).transpose().map_err(Error::new)?,
            representation: representation.map(|name| name.parse()).transpose()?,
        };
        let layout = footer.layout()?;
        let choice = ColumnChoice::choose(&|column| arrays.contains_key(column), &layout, request)?;
        let frames = arrays[&choice.columns[0]].shape.first().map_or(1, |&frames| frames.max(1));
        let poses = restore_poses(&Columns { arrays, frames }, &layout, &choice)?.poses;
        let mut motion = to_motion(&footer, &layout, poses)?;
        motion.warnings = Vec::from_iter(doubt);
        Self::new(motion.into(), &Editing::default()).edited(keywords)
    }
}

/// On the rig that the footer states.
fn to_motion(footer: &Footer, layout: &Layout, mut poses: Vec<Vec<Transform>>) -> Result<Motion> {
    let from_body = layout.space.body_rotation().conjugate();
    poses.iter_mut().for_each(|pose| pose[0].rot *= from_body);
    let body =
        layout.body.with_lengths(|index, node| node.slides = [index == 0 || node.can_slide(); 3]);
    let clip = Clip::new(
        body,
        PoseTable { nodes: layout.body.len(), locals: poses.concat() },
        Hints::in_metres(layout.fps),
    );
    let mut options = ReadOptions::default();
    options.skip_frames = Some(0);
    let stated = rig_hints(&footer.rig).map_err(Error::new)?;
    let hints = RigHints {
        root: Some(footer.root.clone()),
        body_axes: Some(layout.space.body_axes),
        ..stated
    };
    let sampled = PoseSample::of(&clip, &options)?;
    let rig = Rig::find(&sampled.bones, &sampled.samples(), &hints)?;
    Motion::with_anatomy(&clip, Anatomy::of(&clip, &sampled, Arc::new(rig), &options)?)
}
