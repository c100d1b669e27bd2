//! The .npy container: a header that is a Python dict, and then the array or a pickle.

use rotfeat_core::base::{Error, Result};

use super::array::{Array, MAX_AXES, shown};

const MAGIC: &[u8] = b"\x93NUMPY";
/// NumPy puts a comma before the brace, so this tells our files from the user's.
const OUR_ENDING: &str = ")}";

pub(crate) enum Content {
    Array(Array),
    /// An array of strings, of which this is the first.
    Text(String),
    Pickle(Vec<u8>),
}

/// The header, and where what follows it begins.
fn header(bytes: &[u8]) -> Option<(&str, usize)> {
    let (start, length) = match *bytes.strip_prefix(MAGIC)? {
        [1, _, a, b, ..] => (10, u32::from_le_bytes([a, b, 0, 0])),
        [2 | 3, _, a, b, c, d, ..] => (12, u32::from_le_bytes([a, b, c, d])),
        _ => return None,
    };
    let text = bytes[start..].get(..length as usize)?;
    Some((str::from_utf8(text).ok()?, start + text.len()))
}

pub(crate) fn parse(mut bytes: Vec<u8>) -> Result<Content> {
    let fields = |(header, end): (&str, usize)| {
        let header = header.replace('"', "'").replace([' ', '\t', '\n'], "");
        let after = |key: &str| Some(header.split_once(&format!("'{key}':"))?.1);
        let descr = after("descr")?.trim_start_matches('\'').split('\'').next()?.to_owned();
        let lengths = after("shape")?.strip_prefix('(')?.split_once(')')?.0.split_terminator(',');
        let shape = lengths
            .map(|length| length.trim_end_matches('L').parse().ok())
            .collect::<Option<Vec<usize>>>()?;
        let is_fortran = ["False", "True"]
            .iter()
            .position(|word| after("fortran_order").is_some_and(|rest| rest.starts_with(word)))?
            == 1;
        (shape.len() <= MAX_AXES).then_some((descr, shape, is_fortran, end))
    };
    let (descr, shape, is_fortran, end) = header(&bytes).and_then(fields).ok_or_else(|| {
        Error::new("the .npy header is missing or incomplete; save the array with numpy.save")
    })?;
    bytes.drain(..end);
    match descr.as_bytes() {
        b"|O" => Ok(Content::Pickle(bytes)),
        [_, b'S' | b'U', ..] => Ok(Content::Text(first_text(&descr, &bytes))),
        _ => Array::new(&descr, shape, is_fortran, bytes).map(Content::Array),
    }
}

/// `|S6` is six bytes, and `<U6` six units of UTF-32. Both are padded with zeros.
fn first_text(descr: &str, bytes: &[u8]) -> String {
    let length = descr[2..].parse().unwrap_or(0);
    let unit = |word: &[u8; 4]| {
        if descr.starts_with('>') { u32::from_be_bytes(*word) } else { u32::from_le_bytes(*word) }
    };
    let units: Vec<u32> = match descr.as_bytes()[1] {
        b'S' => bytes.iter().take(length).map(|&byte| byte.into()).collect(),
        _ => bytes.as_chunks().0.iter().take(length).map(unit).collect(),
    };
    units.into_iter().take_while(|&unit| unit > 0).filter_map(char::from_u32).collect()
}

fn with_header(descr: &str, shape: &[usize], data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let header =
        format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': {}}}", shown(shape));
    let width = (header.len() + 11).next_multiple_of(64) - 11;
    let mut bytes = [
        MAGIC,
        &[1, 0],
        &(width as u16 + 1).to_le_bytes(),
        format!("{header:width$}\n").as_bytes(),
    ]
    .concat();
    bytes.extend(data);
    bytes
}

pub fn write_npy(shape: &[usize], values: &[f32]) -> Vec<u8> {
    with_header("<f4", shape, values.iter().flat_map(|value| value.to_le_bytes()))
}

pub(crate) fn npy_of_floats(shape: &[usize], values: &[f64]) -> Vec<u8> {
    with_header("<f8", shape, values.iter().flat_map(|value| value.to_le_bytes()))
}

pub(crate) fn npy_of_integer(value: i64) -> Vec<u8> {
    with_header("<i8", &[], value.to_le_bytes())
}

pub(crate) fn npy_of_text(text: &str) -> Vec<u8> {
    let units = text.chars().flat_map(|c| u32::from(c).to_le_bytes());
    with_header(&format!("<U{}", text.chars().count()), &[], units)
}

pub fn is_our_own(bytes: &[u8]) -> bool {
    header(bytes).is_some_and(|(header, _)| header.trim_end().ends_with(OUR_ENDING))
}
