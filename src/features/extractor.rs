//! What is worked out once for a motion, before its columns are filled.

use super::columns::Column;
use super::contacts;
use super::options::{Extra, FeatureOptions, FeatureSet};
use super::selection::Selection;
use crate::base::Error;
use crate::direction::{Direction, headings};
use crate::kinematics::lanes::Bones;
use crate::motion::Motion;

/// The heading that a feature set removes.
pub(super) struct RemovedHeading {
    pub set: FeatureSet,
    pub direction: Direction,
    pub headings: Vec<f64>,
}

pub(crate) struct Extractor<'a> {
    pub motion: &'a Motion,
    pub columns: Vec<Column>,
    pub selection: Selection,
    pub(super) bones: Bones,
    pub(super) removed_headings: Vec<RemovedHeading>,
    pub(super) with_links: bool,
    /// For each foot joint and frame.
    pub(super) contacts: Vec<Vec<bool>>,
}

impl<'a> Extractor<'a> {
    pub(crate) fn new(motion: &'a Motion, chosen: Direction, options: &FeatureOptions) -> Self {
        let selection = Selection::new(motion, options);
        let removed = |&set: &FeatureSet| {
            let direction = set.direction(chosen)?;
            Some(RemovedHeading { set, direction, headings: headings(&motion.root, direction) })
        };
        let with = |extra| options.with.contains(&extra);
        Self {
            motion,
            columns: Column::all(options, &selection, motion.offsets_move()),
            bones: Bones::new(&motion.body, with(Extra::EndSites)),
            removed_headings: options.features.iter().filter_map(removed).collect(),
            with_links: with(Extra::Links),
            contacts: if with(Extra::Contacts) {
                contacts::find(motion, &selection.feet)
            } else {
                Vec::new()
            },
            selection,
        }
    }

    pub(crate) fn overflow(&self, column: usize) -> Error {
        let name = &self.columns[column].name;
        Error::new(format!("{name} is too large for float32; check the file's numbers and --scale"))
    }
}
