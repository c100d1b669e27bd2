//! The columns that some options give for a skeleton.

use super::catalogue::{CATALOGUE, Per, Quantity, Sets, Value};
use super::options::{FeatureOptions, FeatureSet};
use super::selection::Selection;
use crate::rotation::Representation;

#[derive(Debug, Clone, PartialEq)]
pub struct Column {
    pub name: String,
    pub quantity: Quantity,
    /// `Gf` for a column that all sets share, since neither is turned.
    pub set: FeatureSet,
    pub representation: Option<Representation>,
    /// Empty for a scalar.
    pub shape: Vec<usize>,
}

impl Column {
    pub fn width(&self) -> usize {
        self.shape.iter().product()
    }

    pub fn unit(&self) -> &'static str {
        self.quantity.entry().unit
    }

    pub fn is_per_joint(&self) -> bool {
        self.quantity.entry().per == Per::Joint
    }

    /// The columns in their order: the shared ones, each set's, and contacts.
    pub(super) fn all(
        options: &FeatureOptions,
        selection: &Selection,
        offsets_move: bool,
    ) -> Vec<Self> {
        let wanted = CATALOGUE.iter().filter(|entry| {
            entry.extra.is_none_or(|extra| options.with.contains(&extra))
                && (entry.quantity != Quantity::JointOffset || offsets_move)
        });
        let mut columns = Vec::new();
        for entry in wanted {
            let sets =
                if entry.sets == Sets::Shared { &[FeatureSet::Gf][..] } else { &options.features };
            let sets = sets.iter().filter(|&&set| entry.sets.holds(set));
            let forms: Vec<(Option<Representation>, Option<usize>)> = match entry.value {
                Value::Scalar => vec![(None, None)],
                Value::Vector => vec![(None, Some(3))],
                Value::Horizontal | Value::Angle => vec![(None, Some(2))],
                Value::Rotation => {
                    options.rotations.iter().map(|&r| (Some(r), Some(r.width()))).collect()
                }
            };
            let count = (entry.per != Per::Frame).then(|| selection.items(entry.per).len());
            for (&set, &(representation, numbers)) in
                sets.flat_map(|set| forms.iter().map(move |form| (set, form)))
            {
                let name =
                    entry.quantity.column_name(set, representation.unwrap_or(Representation::SixD));
                let shape = count.into_iter().chain(numbers).collect();
                columns.push(Self { name, quantity: entry.quantity, set, representation, shape });
            }
        }
        columns.retain(|column| column.width() > 0);
        columns.sort_by_cached_key(|column| match column.quantity.entry() {
            entry if entry.per == Per::Foot => i64::MAX,
            entry if entry.sets == Sets::Shared => -1,
            _ => column.set as i64,
        });
        columns
    }
}
