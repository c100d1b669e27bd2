//! A motion from a model's arrays, as `restore` makes one from a file of them.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use rotfeat_core::base::words::from_name;
use rotfeat_core::base::{Error, Result};
use rotfeat_core::features::restore::{
    ClipColumns, ColumnChoice, ColumnRequest, frame_order, restore_poses,
};

use super::arrays::Array;
use super::motion::MotionHandle;
use crate::batch::{Editing, RestoredPoses};
use crate::dataset::footer_source::FooterSource;
use crate::recipe::Keywords;

struct Columns {
    arrays: HashMap<String, Array<f64>>,
    frames: usize,
    /// The row of each frame, if `frame` gives them.
    order: Option<Vec<usize>>,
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
        let Some(order) = &self.order else { return Ok(array.values) };
        Ok(Vec::from_iter(order.iter().map(|row| &array.values[row * width..][..width])).concat())
    }

    fn shape(&self, name: &str) -> Vec<usize> {
        self.arrays[name].shape.iter().skip(1).copied().collect()
    }

    fn fault(&self, column: &str, frame: usize, cause: &str) -> Error {
        let row = self.order.as_ref().map_or(frame, |order| order[frame]);
        Error::new(format!("{column}[{row}]: {cause}"))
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
        let mut columns = Columns { arrays, frames, order: None };
        if columns.arrays.contains_key("frame") {
            columns.order = Some(frame_order(&columns)?);
        }
        let restored = restore_poses(&columns, &layout, &choice)?;
        let take = RestoredPoses::new(&footer, &layout, restored).take(&Editing::default())?;
        let mut motion = take.motion(take.anatomy.frames())?.whole()?;
        Arc::make_mut(&mut motion).warnings = Vec::from_iter(doubt);
        Self::new(motion, &Editing::default()).edited(keywords)
    }
}
