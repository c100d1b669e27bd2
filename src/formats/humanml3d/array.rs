//! A NumPy array of numbers, in any order of bytes or of axes.

use rotfeat_core::base::{Error, Result, words};

pub(super) struct Array {
    pub shape: Vec<usize>,
    /// In elements.
    strides: Vec<usize>,
    /// NumPy's letter for the type, and its size.
    element: (u8, usize),
    is_big_endian: bool,
    bytes: Vec<u8>,
}

impl Array {
    /// `descr` is NumPy's name for the type, such as `<f4`.
    pub(super) fn new(
        descr: &str,
        shape: Vec<usize>,
        is_fortran: bool,
        bytes: Vec<u8>,
    ) -> Result<Self> {
        let element = match descr.trim_start_matches(['<', '>', '=', '|']).as_bytes() {
            &[kind @ (b'f' | b'i' | b'u'), size @ (b'4' | b'8')] => {
                (kind, usize::from(size - b'0'))
            }
            _ => {
                return Err(Error::new(format!(
                    "its values are of the type {}; save them as float32 or float64",
                    words::excerpt(descr.as_bytes())
                )));
            }
        };
        let size =
            shape.iter().try_fold(element.1, |size, &length| size.checked_mul(length.max(1)));
        if size.is_none_or(|size| size > bytes.len() && !shape.contains(&0)) {
            return Err(Error::new(format!(
                "it is cut off: its {} are too few for the shape {}; save it again",
                words::count(bytes.len(), "byte"),
                shown(&shape)
            )));
        }
        let stride = |axis: usize| {
            if is_fortran { &shape[..axis] } else { &shape[axis + 1..] }.iter().product()
        };
        Ok(Self {
            strides: (0..shape.len()).map(stride).collect(),
            shape,
            element,
            is_big_endian: descr.starts_with('>'),
            bytes,
        })
    }

    pub(super) fn stride(&self, axis: usize) -> usize {
        self.strides[axis]
    }

    /// By its place in memory.
    pub(super) fn at(&self, place: usize) -> f64 {
        let ((kind, size), mut word) = (self.element, [0; 8]);
        word[..size].copy_from_slice(&self.bytes[place * size..][..size]);
        if self.is_big_endian {
            word[..size].reverse();
        }
        match (kind, size, u64::from_le_bytes(word)) {
            (b'f', 4, bits) => f32::from_bits(bits as u32).into(),
            (b'f', _, bits) => f64::from_bits(bits),
            (b'i', 4, bits) => (bits as i32).into(),
            (.., bits) => bits as i64 as f64,
        }
    }

    /// In the order of memory.
    pub(super) fn values(&self) -> impl Iterator<Item = f64> {
        (0..self.shape.iter().product()).map(|place| self.at(place))
    }
}

/// A shape as NumPy prints it.
pub(super) fn shown(shape: &[usize]) -> String {
    format!("({}{})", words::list(shape, 8), if shape.len() == 1 { "," } else { "" })
}
