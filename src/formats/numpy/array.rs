//! A NumPy array of numbers, in any order of bytes or of axes.

use rotfeat_core::base::{Error, Result, words};

/// No array of NumPy's has more.
pub(super) const MAX_AXES: usize = 32;

pub(crate) struct Array {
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
    pub(crate) fn new(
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
                    "the values are of type {}; save them as float32 or float64",
                    words::excerpt(descr.as_bytes())
                )));
            }
        };
        let size =
            shape.iter().try_fold(element.1, |size, &length| size.checked_mul(length.max(1)));
        if size.is_none_or(|size| size > bytes.len() && !shape.contains(&0)) {
            return Err(Error::new(format!(
                "the array is cut off: its {} are too few for the shape {}; save it again",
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

    pub(crate) fn stride(&self, axis: usize) -> usize {
        self.strides[axis]
    }

    /// By its place in memory.
    pub(crate) fn at(&self, place: usize) -> f64 {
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

    /// With other steps along its axes, as a tensor has. `None` if they lead out of its bytes.
    pub(super) fn strided(self, shape: Vec<usize>, strides: Vec<usize>) -> Option<Self> {
        let mut steps = shape.iter().zip(&strides);
        let last = steps.try_fold(0usize, |last, (length, stride)| {
            last.checked_add(length.saturating_sub(1).checked_mul(*stride)?)
        })?;
        let fits = shape.contains(&0) || last < self.bytes.len() / self.element.1;
        (fits && shape.len() == strides.len()).then_some(Self { shape, strides, ..self })
    }

    /// With the last axis running fastest.
    pub(crate) fn values(&self) -> Vec<f64> {
        let count: usize = self.shape.iter().product();
        let in_order =
            |axis: usize| self.strides[axis] == self.shape[axis + 1..].iter().product::<usize>();
        let is_plain = !self.is_big_endian && (0..self.shape.len()).all(in_order);
        let place = |mut number: usize| {
            let mut place = 0;
            for (length, stride) in self.shape.iter().zip(&self.strides).rev() {
                (place, number) = (place + number % length * stride, number / length);
            }
            place
        };
        match self.element {
            (b'f', 8) if is_plain => self.bytes.as_chunks().0[..count]
                .iter()
                .map(|&word| f64::from_le_bytes(word))
                .collect(),
            (b'f', 4) if is_plain => self.bytes.as_chunks().0[..count]
                .iter()
                .map(|&word| f32::from_le_bytes(word).into())
                .collect(),
            _ => (0..count).map(|number| self.at(place(number))).collect(),
        }
    }
}

/// A shape as NumPy prints it.
pub(crate) fn shown(shape: &[usize]) -> String {
    format!("({}{})", words::list(shape, 8), if shape.len() == 1 { "," } else { "" })
}
