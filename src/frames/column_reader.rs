//! Some frames of one column, straight from a frames file's pages.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use rotfeat_core::base::{Error, Result};
use rotfeat_core::features::restore::ClipColumns;

use super::checksum::ChecksummedFile;
use super::metadata::Chunk;
use super::pages::decompressed_floats;
use crate::stored::Footer;

/// A frames file that is exactly as it was written.
pub struct FramesFile {
    pub footer: Footer,
    file: Mutex<File>,
    columns: Vec<(String, Vec<Chunk>)>,
    frames: usize,
}

fn values_in(chunks: &[Chunk]) -> usize {
    chunks.iter().map(|chunk| chunk.values).sum()
}

impl FramesFile {
    pub fn open(path: &Path) -> Option<Self> {
        let file = ChecksummedFile::open(path).filter(ChecksummedFile::data_is_whole)?;
        let (footer, columns) = (file.footer()?, file.columns()?);
        let frames = values_in(&columns.iter().find(|(name, _)| name == "frame")?.1);
        (frames > 0).then(|| Self { footer, file: file.file.into(), columns, frames })
    }

    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|(name, _)| name.as_str())
    }
}

impl ClipColumns for FramesFile {
    fn frames(&self) -> usize {
        self.frames
    }

    fn rows(&self, name: &str, width: usize, frames: Range<usize>) -> Result<Vec<f64>> {
        let (_, chunks) = (self.columns.iter().find(|(own, _)| own == name))
            .ok_or_else(|| Error::new(format!("there is no column {name}")))?;
        if values_in(chunks) != self.frames * width {
            return Err(self.wrong_width(name, 0, values_in(chunks) / self.frames, width));
        }
        let file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let values = read_values(&file, chunks, frames.start * width..frames.end * width)
            .ok_or_else(|| Error::new("the file changed while it was being read; run again"))?;
        drop(file);
        Ok(values.into_iter().map(f64::from).collect())
    }

    /// Its joints always come first.
    fn shape(&self, _: &str) -> Vec<usize> {
        Vec::new()
    }

    fn fault(&self, column: &str, frame: usize, cause: &str) -> Error {
        Error::new(format!("column {column}, row {frame}: {cause}"))
    }
}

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
