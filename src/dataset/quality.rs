//! The columns that `--with quality` adds to clips.parquet.

use std::collections::HashSet;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int32Type};
use arrow_array::{Array, ArrayRef, Float64Array, Int32Array, RecordBatch, StringArray};
use rotfeat_core::quality::{ListedFault, Quality};
use rotfeat_frames::stored::IndexRow;

use super::paths::MIRROR_SUFFIX;
use super::table::{strings, struct_lists};

pub(super) const COLUMNS: [&str; 5] = ["faults", "foot_skate", "penetration", "floating", "jerk"];

/// There are none unless every row has a quality.
pub(super) fn columns(rows: &[&IndexRow]) -> Vec<(&'static str, ArrayRef)> {
    let Some(qualities) = with_duplicates(rows) else { return Vec::new() };
    let numbers = |number: fn(&Quality) -> f64| -> ArrayRef {
        Arc::new(Float64Array::from_iter_values(qualities.iter().map(number)))
    };
    let all = Vec::from_iter(qualities.iter().flat_map(|quality| &quality.faults));
    let fields = [
        ("kind", strings(all.iter().map(|fault| &fault.kind))),
        ("joint", Arc::new(StringArray::from_iter(all.iter().map(|fault| fault.joint.as_ref())))),
        (
            "frame",
            Arc::new(Int32Array::from_iter_values(all.iter().map(|fault| fault.frame as i32))),
        ),
    ];
    let arrays = [
        struct_lists(fields, qualities.iter().map(|quality| quality.faults.len())),
        numbers(|quality| quality.foot_skate),
        numbers(|quality| quality.penetration),
        numbers(|quality| quality.floating),
        numbers(|quality| quality.jerk),
    ];
    COLUMNS.into_iter().zip(arrays).collect()
}

/// The first clip with a motion is no duplicate, and a mirrored copy is one if its original is.
fn with_duplicates(rows: &[&IndexRow]) -> Option<Vec<Quality>> {
    let (mut seen, mut duplicates) = (HashSet::new(), HashSet::new());
    let of_row = |row: &'_ &IndexRow| {
        let own = row.quality.as_ref()?;
        let original = row.clip.strip_suffix(MIRROR_SUFFIX).filter(|_| row.mirrored);
        let mut quality = own.quality.clone();
        if original.map_or_else(|| !seen.insert(own.identity.clone()), |id| duplicates.contains(id))
        {
            duplicates.insert(row.clip.clone());
            quality.mark_duplicate();
        }
        Some(quality)
    };
    rows.iter().map(of_row).collect()
}

/// `None` if the index has no such columns.
pub(super) fn of_row(batch: &RecordBatch, row: usize) -> Option<Quality> {
    let number = |name: &str| {
        Some(batch.column_by_name(name)?.as_primitive_opt::<Float64Type>()?.value(row))
    };
    let faults = batch.column_by_name("faults")?.as_list_opt::<i32>()?.value(row);
    let field = |name: &str| faults.as_struct_opt()?.column_by_name(name);
    let fault = |item: usize| {
        let joints = field("joint")?.as_string_opt::<i32>()?;
        Some(ListedFault {
            kind: field("kind")?.as_string_opt::<i32>()?.value(item).into(),
            joint: joints.is_valid(item).then(|| joints.value(item).into()),
            frame: field("frame")?.as_primitive_opt::<Int32Type>()?.value(item) as usize,
        })
    };
    Some(Quality {
        faults: (0..faults.len()).map(fault).collect::<Option<_>>()?,
        foot_skate: number("foot_skate")?,
        penetration: number("penetration")?,
        floating: number("floating")?,
        jerk: number("jerk")?,
    })
}
