//! What is worked out once for a motion, before its columns are filled.

use super::columns::Column;
use super::options::{Extra, FeatureOptions, FeatureSet};
use super::selection::Selection;
use crate::base::{Code, Error, Result, Warning};
use crate::direction::Direction;
use crate::kinematics::lanes::Bones;
use crate::motion::{MotionBlocks, contacts};

/// The heading that a feature set removes.
pub(super) struct RemovedHeading {
    pub set: FeatureSet,
    /// `None` for the steady heading.
    pub direction: Option<Direction>,
    pub headings: Vec<f64>,
}

pub struct Extractor<'a> {
    pub motion: &'a MotionBlocks,
    pub columns: Vec<Column>,
    pub selection: Selection,
    pub(super) bones: Bones,
    pub(super) removed_headings: Vec<RemovedHeading>,
    pub(super) with_links: bool,
    /// For each foot joint and frame.
    pub(super) contacts: Vec<Vec<bool>>,
    /// The trajectory's, in frames.
    pub(super) offsets: Vec<isize>,
}

impl<'a> Extractor<'a> {
    pub fn new(
        motion: &'a MotionBlocks,
        chosen: Direction,
        options: &FeatureOptions,
    ) -> Result<Self> {
        options.check_times()?;
        let mut selection = Selection::new(motion, options);
        let removed = |&set: &FeatureSet| {
            Some(RemovedHeading {
                set,
                direction: set.direction(chosen),
                headings: set.headings(&motion.root, chosen)?,
            })
        };
        let with = |extra| options.with.contains(&extra);
        let found = (with(Extra::Contacts) && !selection.feet.is_empty())
            .then(|| contacts::find(motion, &selection.feet))
            .transpose()?;
        if found.as_ref().is_some_and(|found| found.is_in_place) {
            let message = "few foot contacts were found: the feet never stop, the root does not \
                travel, and no constant treadmill speed fits the motion; do not train on this \
                clip's contacts";
            selection.warnings.push(Warning::new(Code::InPlace, message));
        }
        let contacts = found.map_or(Vec::new(), |found| found.planted);
        Ok(Self {
            motion,
            columns: Column::all(options, &selection, motion.offsets_move()),
            bones: Bones::new(&motion.body, with(Extra::EndSites)),
            removed_headings: options.features.iter().filter_map(removed).collect(),
            with_links: with(Extra::Links),
            offsets: options
                .trajectory_times
                .iter()
                .map(|time| (time * motion.fps).round() as isize)
                .collect(),
            contacts,
            selection,
        })
    }

    pub fn overflow(&self, column: usize) -> Error {
        let name = &self.columns[column].name;
        Error::new(format!("{name} is too large for float32; check the file's numbers and --scale"))
    }
}
