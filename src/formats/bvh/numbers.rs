//! Numbers in every spelling: the plain twin of `decimal`, and the source of every error in a row.

use rotfeat_core::base::{Error, Result, words};
use rotfeat_core::clip::limits;

use super::channels::{ChannelKind, Hierarchy};
use crate::decimal::fits_f32;

/// The words of a line that should be numbers.
///
/// Fixed-width writers leave no space before a minus. A comma separates values where the line
/// shows that it cannot be a decimal comma.
pub(super) fn split(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let commas_separate = line.contains(&b',')
        && (line.contains(&b'.')
            || line.split(|byte| !byte.is_ascii_digit() && *byte != b',').any(|run| {
                run.ends_with(b",") || run.iter().filter(|&&byte| byte == b',').count() > 1
            }));
    let between = move |byte: &u8| byte.is_ascii_whitespace() || (commas_separate && *byte == b',');
    line.split(between).flat_map(|word| word.chunk_by(|a, b| !(a.is_ascii_digit() && *b == b'-')))
}

/// Any number, infinite and NaN too.
pub(super) fn parse(word: &[u8]) -> Option<f64> {
    if word.len() > limits::TOKEN_BYTES {
        return None;
    }
    fast_float2::parse(word).ok().or_else(|| {
        let spelt = word.to_ascii_lowercase();
        // Microsoft's C library prints -1.#IND00, 1.#QNAN, 1.#INF and -nan(ind).
        if spelt.windows(3).any(|part| part == b"1.#" || part == b"nan") && spelt.len() <= 16 {
            return Some(f64::NAN);
        }
        let pointed: Vec<u8> = spelt.iter().map(|&b| if b == b',' { b'.' } else { b }).collect();
        fast_float2::parse(pointed).ok()
    })
}

pub(super) fn finite(word: &[u8]) -> Option<f64> {
    parse(word).filter(fits_f32)
}

/// Checks a whole row, and fills `values` with its first channels.
pub(super) fn parse_row(line: &[u8], hierarchy: &Hierarchy, values: &mut [f64]) -> Result<()> {
    parse_row_with_gaps(line, hierarchy, values, &mut |_, error| Err(error))
}

/// The same, but `on_gap` is given the column of each value that is not finite. If it lets that
/// pass, the channel is at rest.
pub(super) fn parse_row_with_gaps(
    line: &[u8],
    hierarchy: &Hierarchy,
    values: &mut [f64],
    on_gap: &mut dyn FnMut(usize, Error) -> Result<()>,
) -> Result<()> {
    let (mut count, width) = (0, hierarchy.width());
    for word in split(line) {
        let Some(mut value) = parse(word) else {
            return Err(not_a_number(line, word, count));
        };
        if count < width
            && let Err(error) = check_value(word, value, hierarchy, count)
        {
            if fits_f32(&value) {
                return Err(error);
            }
            on_gap(count, error)?;
            let (node, channel) = hierarchy.owner(count);
            value =
                if channel.kind == ChannelKind::Position { node.offset[channel.axis] } else { 0.0 };
        }
        if let Some(slot) = values.get_mut(count) {
            *slot = value;
        }
        count += 1;
    }
    if count == width {
        return Ok(());
    }
    Err(Error::new(format!(
        "this frame has {count} values, but the hierarchy declares {width} channels; correct the \
         row or the CHANNELS lines, or export the clip again"
    )))
}

fn not_a_number(line: &[u8], word: &[u8], column: usize) -> Error {
    if word.len() > limits::TOKEN_BYTES {
        return limits::exceeded("the length of a word on this line", limits::TOKEN_BYTES);
    }
    let conflict = [b"<<<<<<<", b"=======", b">>>>>>>"].iter().any(|mark| word.starts_with(*mark));
    Error::new(match column {
        0 if conflict => {
            format!("found {} among the frames; resolve this merge conflict", words::excerpt(line))
        }
        0 => format!(
            "expected a frame, but found {}; remove or correct this line",
            words::excerpt(line)
        ),
        _ => format!("value {} is {}, which is not a number", column + 1, words::excerpt(word)),
    })
}

fn check_value(word: &[u8], value: f64, hierarchy: &Hierarchy, column: usize) -> Result<()> {
    let (node, channel) = hierarchy.owner(column);
    let fault = if !fits_f32(&value) {
        "which is not a finite number in float32; correct the frame or export the clip again"
    } else if channel.kind == ChannelKind::Scale && (value - 1.0).abs() > 1e-4 {
        "but only a scale of 1 is supported; bake the scale into the OFFSETs"
    } else {
        return Ok(());
    };
    Err(Error::new(format!(
        "{} of {} is {}, {fault}",
        channel.name(),
        node.name,
        words::excerpt(word)
    )))
}
