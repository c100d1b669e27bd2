//! The numbers in an Arrow column, whatever type and layout another library gave them.

use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::types::{
    Float16Type, Float32Type, Float64Type, Int8Type, Int16Type, Int32Type, Int64Type, UInt8Type,
    UInt16Type, UInt32Type, UInt64Type,
};
use arrow_array::{Array, ArrowPrimitiveType};
use arrow_schema::{DataType, Field};
use rotfeat_core::base::extend_widened;
use serde::Deserialize;

/// Appends the numbers of some rows, however deeply they are nested.
pub(crate) fn flatten(
    array: &dyn Array,
    rows: Range<usize>,
    out: &mut Vec<f64>,
) -> Result<(), String> {
    if array.null_count() > 0 && rows.clone().any(|row| array.is_null(row)) {
        return Err("a value is null (pandas writes NaN as null); check the model's output".into());
    }
    match array.data_type() {
        DataType::List(_) => {
            let (list, offsets) = (array.as_list::<i32>(), array.as_list::<i32>().offsets());
            return flatten(
                list.values(),
                offsets[rows.start] as usize..offsets[rows.end] as usize,
                out,
            );
        }
        DataType::Float16 => append::<Float16Type>(array, rows, out, |x| x.to_f64()),
        DataType::Float32 => {
            extend_widened(out, &array.as_primitive::<Float32Type>().values()[rows])
        }
        DataType::Float64 => {
            out.extend_from_slice(&array.as_primitive::<Float64Type>().values()[rows])
        }
        DataType::Int8 => append::<Int8Type>(array, rows, out, f64::from),
        DataType::Int16 => append::<Int16Type>(array, rows, out, f64::from),
        DataType::Int32 => append::<Int32Type>(array, rows, out, f64::from),
        DataType::Int64 => append::<Int64Type>(array, rows, out, |x| x as f64),
        DataType::UInt8 => append::<UInt8Type>(array, rows, out, f64::from),
        DataType::UInt16 => append::<UInt16Type>(array, rows, out, f64::from),
        DataType::UInt32 => append::<UInt32Type>(array, rows, out, f64::from),
        DataType::UInt64 => append::<UInt64Type>(array, rows, out, |x| x as f64),
        other => {
            return Err(format!(
                "the values are of type {other}; write floats, or lists of floats"
            ));
        }
    }
    Ok(())
}

fn append<T: ArrowPrimitiveType>(
    array: &dyn Array,
    rows: Range<usize>,
    out: &mut Vec<f64>,
    widen: fn(T::Native) -> f64,
) {
    out.extend(array.as_primitive::<T>().values()[rows].iter().map(|&x| widen(x)));
}

/// The lengths of a row's lists, from the outermost in.
pub(super) fn nested_shape(array: &dyn Array, row: usize) -> Vec<usize> {
    let Some(list) = array.as_list_opt::<i32>().filter(|list| row < list.len()) else {
        return Vec::new();
    };
    let items = list.value(row);
    [vec![items.len()], nested_shape(&items, 0)].concat()
}

/// A fixed-shape tensor, whose axes may be stored in another order than they are meant.
#[derive(Deserialize)]
pub(super) struct Tensor {
    /// As stored.
    shape: Vec<usize>,
    /// The stored axis of each axis that is meant. arrow-rs spells it in the plural.
    #[serde(default, alias = "permutations")]
    permutation: Vec<usize>,
}

impl Tensor {
    pub(super) fn of(field: &Field) -> Option<Self> {
        let is_tensor = field.metadata().get("ARROW:extension:name")? == "arrow.fixed_shape_tensor";
        serde_json::from_str(
            field.metadata().get("ARROW:extension:metadata").filter(|_| is_tensor)?,
        )
        .ok()
    }

    pub(super) fn is_permuted(&self) -> bool {
        !self.permutation.is_empty()
    }

    pub(super) fn meant_shape(&self) -> Vec<usize> {
        let axis = |place: usize| self.permutation.get(place).copied().unwrap_or(place);
        (0..self.shape.len()).filter_map(|place| self.shape.get(axis(place)).copied()).collect()
    }

    /// Where each of `width` values is stored; `None` if the shape or the permutation cannot be.
    pub(super) fn places(&self, width: usize) -> Option<Vec<usize>> {
        let Self { shape, permutation } = self;
        let size = shape.iter().try_fold(1usize, |size, &length| size.checked_mul(length))?;
        let is_whole = permutation.len() == shape.len()
            && (0..shape.len()).all(|axis| permutation.contains(&axis));
        let along = |places: Vec<usize>, &axis: &usize| {
            let stride: usize = shape[axis + 1..].iter().product();
            places
                .iter()
                .flat_map(|place| (0..shape[axis]).map(move |step| place + step * stride))
                .collect()
        };
        (size == width && width > 0 && is_whole).then(|| permutation.iter().fold(vec![0], along))
    }
}
