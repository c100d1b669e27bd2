//! The columns that some options give for a skeleton, and their Arrow schema.

use std::collections::HashMap;

use arrow_schema::{DataType, Field, Schema};

use super::catalogue::{CATALOGUE, Per, Quantity, Sets, Value};
use super::options::{FeatureOptions, FeatureSet};
use super::selection::Selection;
use crate::base::sort_by_key;
use crate::rotation::Representation;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Column {
    pub name: String,
    pub quantity: Quantity,
    /// `Gf` for a column that all sets share, since neither is turned.
    pub set: FeatureSet,
    pub representation: Option<Representation>,
    /// Empty for a scalar.
    pub shape: Vec<usize>,
}

impl Column {
    pub(crate) fn width(&self) -> usize {
        self.shape.iter().product()
    }

    pub(crate) fn is_per_joint(&self) -> bool {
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
        sort_by_key(&mut columns, |column| {
            let entry = column.quantity.entry();
            (entry.per == Per::Foot, (entry.sets != Sets::Shared).then_some(column.set))
        });
        columns
    }

    fn field(&self) -> Field {
        let mut metadata =
            HashMap::from([("unit".to_owned(), self.quantity.entry().unit.to_owned())]);
        if self.shape.is_empty() {
            return Field::new(&self.name, DataType::Float32, false).with_metadata(metadata);
        }
        metadata.insert("shape".into(), format!("{:?}", self.shape).replace(' ', ""));
        let list = DataType::new_fixed_size_list(DataType::Float32, self.width() as i32, true);
        Field::new(&self.name, list, false).with_metadata(metadata)
    }
}

pub(crate) fn schema(columns: &[Column]) -> Schema {
    let leading =
        [("clip", DataType::Utf8), ("frame", DataType::Int32), ("time", DataType::Float64)];
    let leading = leading.map(|(name, data_type)| Field::new(name, data_type, false));
    Schema::new(leading.into_iter().chain(columns.iter().map(Column::field)).collect::<Vec<_>>())
}
