//! Some frames of one column, straight from a frames file's pages.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use super::metadata::Chunk;
use super::pages::decompressed_floats;

/// Each value less its `mean`, over its `scale`. `None` if the file cannot be read.
pub fn read_normalised(
    file: &File,
    chunks: &[Chunk],
    frames: Range<usize>,
    mean: &[f32],
    scale: &[f32],
) -> Option<Vec<f32>> {
    let width = mean.len();
    let mut values = read_values(file, chunks, frames.start * width..frames.end * width)?;
    for row in values.chunks_exact_mut(width) {
        for (value, (mean, scale)) in row.iter_mut().zip(mean.iter().zip(scale)) {
            *value = (*value - mean) / scale;
        }
    }
    Some(values)
}

/// A page ends with its values, which lie there as in memory unless it is compressed.
fn read_values(mut file: &File, chunks: &[Chunk], wanted: Range<usize>) -> Option<Vec<f32>> {
    let (mut values, mut start) = (vec![0.0; wanted.len()], 0);
    let mut read_at = |offset: usize, bytes: &mut [u8]| {
        file.seek(SeekFrom::Start(offset as u64)).and_then(|_| file.read_exact(bytes)).ok()
    };
    for chunk in chunks {
        let (from, to) = (wanted.start.max(start), wanted.end.min(start + chunk.values));
        if from < to {
            let part = &mut values[from - wanted.start..to - wanted.start];
            if chunk.is_compressed {
                let mut page = vec![0; chunk.bytes];
                read_at(chunk.offset, &mut page)?;
                part.copy_from_slice(
                    &decompressed_floats(&page, chunk.values)?[from - start..to - start],
                );
            } else {
                read_at(
                    (chunk.offset + chunk.bytes).checked_sub(4 * (start + chunk.values - from))?,
                    bytemuck::cast_slice_mut(part),
                )?;
            }
        }
        start += chunk.values;
    }
    Some(values)
}
