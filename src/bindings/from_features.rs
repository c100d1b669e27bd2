//! A motion from a model's arrays, as `restore` makes one from a file of them.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rotfeat_core::base::{Error, Result, first_beyond_f32, words};
use rotfeat_core::features::FeatureSet;
use rotfeat_core::features::restore::{
    ClipColumns, ColumnChoice, ColumnRequest, Method, frame_order, restore_poses,
};
use rotfeat_core::rotation::Representation;
use serde::Deserialize;

use super::arrays::Array;
use super::motion::MotionHandle;
use crate::batch::{Editing, Pipeline, RestoredPoses};
use crate::dataset::footer_source::{FooterSource, read_footer};
use crate::recipe::{InputOptions, Keywords, Recipe};

#[derive(Deserialize)]
struct RestoreRequest {
    from: Option<Method>,
    features: Option<FeatureSet>,
    rotations: Option<Representation>,
    input: InputOptions,
}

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

    fn rows(&self, name: &str, width: usize, frames: Range<usize>) -> Result<Vec<f64>> {
        let Array { shape, values } = &self.arrays[name];
        if shape.first() != Some(&self.frames) || values.len() != self.frames * width {
            if let [_, (2..), each @ ..] = &shape[..]
                && each.iter().product::<usize>() == width
            {
                return Err(Error::new(format!(
                    "{name} has the shape ({}), which looks like a batch; from_features takes one \
                     clip, with the frames first, so call it for each item of the batch",
                    words::list(shape, 8)
                )));
            }
            let meaning = "the frames first, followed by this skeleton's values in any shape";
            self.arrays[name].check(name, &[self.frames, width], meaning)?;
        }
        let rows = match &self.order {
            None => values[frames.start * width..frames.end * width].to_vec(),
            Some(order) => {
                Vec::from_iter(order[frames].iter().map(|row| &values[row * width..][..width]))
                    .concat()
            }
        };
        if first_beyond_f32(&rows).is_some() {
            self.arrays[name].check(name, shape, "")?;
        }
        Ok(rows)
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
    /// `keywords` are `from`, `features` and `rotations` as `restore` has them, and those of
    /// editing. `clip` lends its bones.
    pub fn from_features(
        arrays: HashMap<String, Array<f64>>,
        like: &Path,
        clip: Option<&str>,
        keywords: &Keywords,
    ) -> Result<Self> {
        let RestoreRequest { from, features, rotations, input } = keywords.to_options()?;
        let request = ColumnRequest { method: from, set: features, representation: rotations };
        let (footer, doubt) = if clip.is_none() && like.is_file() {
            (read_footer(like)?, None)
        } else {
            FooterSource::open(like)?.footer_or_first(clip)?
        };
        let layout = footer.layout()?;
        let choice = ColumnChoice::choose(&|column| arrays.contains_key(column), &layout, request)?;
        let frames = arrays[&choice.columns[0]].shape.first().map_or(1, |&frames| frames.max(1));
        let mut columns = Columns { arrays, frames, order: None };
        if columns.arrays.contains_key("frame") {
            columns.order = Some(frame_order(&columns)?);
        }
        let restored = restore_poses(Arc::new(columns), &layout, &choice)?;
        let editing = Pipeline::new(&input)?.editing;
        let unedited = Editing { trim: editing.trim.clone(), ..Editing::default() };
        let take = RestoredPoses::new(&footer, &layout, restored).take(&unedited)?;
        let mut motion = take.motion(take.anatomy.frames())?.whole()?;
        Arc::make_mut(&mut motion).warnings = Vec::from_iter(doubt);
        // The dataset's reading and edits are in the arrays already.
        let made_with: Recipe =
            Keywords::of_stored(&footer.provenance.options).to_options().unwrap_or_default();
        Self { options: Keywords::of(&made_with.input), ..motion.into() }.edited_by(&editing)
    }
}
