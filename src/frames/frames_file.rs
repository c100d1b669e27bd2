//! Writing one clip's frames: each block of the extractor becomes a row group.

use std::fs::File;
use std::io::{self, IoSlice, Write};
use std::path::Path;

use parquet::arrow::ARROW_SCHEMA_META_KEY;
use rotfeat_core::base::parallel::Turnstile;
use rotfeat_core::base::{Error, Result};
use rotfeat_core::features::{Block, Column, Extractor};

use super::checksum::{self, RowGroupHash};
use super::footer;
use super::metadata::{self, MAGIC, RowGroup};
use super::moments::{self, Moments};
use super::pages::{Compression, Page, PageInfo};
use crate::stored::Footer;

/// `clip`, `frame` and `time`.
const LEADING_COLUMNS: usize = 3;

/// What the blocks visit in order.
struct FileSoFar<'a> {
    file: io::Result<&'a File>,
    row_groups: Vec<RowGroup>,
    hashes: Vec<u64>,
    moments: Vec<Moments>,
}

/// `path` is only for errors.
pub fn write_frames(
    file: &File,
    path: &Path,
    extractor: &Extractor,
    footer: &Footer,
    compression: Compression,
) -> Result<()> {
    let columns = &extractor.columns;
    if compression == Compression::None {
        reserve(
            file,
            4 * footer.frames * columns.iter().map(|column| column.width()).sum::<usize>(),
        );
    }
    let so_far = Turnstile::new(FileSoFar {
        file: Ok(file),
        row_groups: Vec::new(),
        hashes: Vec::new(),
        moments: vec![Moments::default(); columns.len()],
    });
    extractor.map_blocks(|index, block| {
        let rows = block.frames.len();
        let pages = pages(extractor, &footer.provenance.clip, block, compression);
        let (mut hasher, mut moments) =
            (RowGroupHash::default(), Vec::with_capacity(columns.len()));
        for (place, page) in pages.iter().flatten().enumerate() {
            hasher.add(&page.head);
            hasher.add(&page.body);
            // The hash has just read the column in order, so it is in cache for the strides of this.
            if let Some(column) = place.checked_sub(LEADING_COLUMNS) {
                moments.push(Moments::of(
                    block.padded_values(column),
                    columns[column].width(),
                    rows,
                ));
            }
        }
        let hash = hasher.finish();
        so_far.pass(index, |so_far| {
            so_far.moments.iter_mut().zip(&moments).for_each(|(all, block)| all.merge(block));
            so_far.hashes.push(hash);
            let Ok(file) = so_far.file else { return };
            let lead = if index == 0 { MAGIC } else { &[] };
            match pages.and_then(|pages| write_pages(file, lead, &pages)) {
                Ok(pages) => so_far.row_groups.push(RowGroup { rows, pages }),
                Err(cause) => so_far.file = Err(cause),
            }
        });
    })?;
    let so_far = so_far.into_inner();
    if let Some(column) = so_far.moments.iter().position(|moments| !moments.is_finite()) {
        return Err(extractor.overflow(column));
    }
    let ending = ending(columns, footer, &so_far);
    let finish = |mut file: &File| file.write_all(&ending);
    so_far.file.and_then(finish).map_err(|cause| Error::io("write it", path, &cause))
}

/// Claiming the blocks at once spares the file system its bookkeeping for each write.
#[cfg(target_os = "linux")]
fn reserve(file: &File, bytes: usize) {
    // If this fails, so will the writes, with the same reason.
    let _ = rustix::fs::fallocate(file, rustix::fs::FallocateFlags::empty(), 0, bytes as u64);
}

#[cfg(not(target_os = "linux"))]
fn reserve(_: &File, _: usize) {}

fn pages<'a>(
    extractor: &Extractor,
    clip: &str,
    block: &'a Block,
    compression: Compression,
) -> io::Result<Vec<Page<'a>>> {
    let frames = || block.frames.clone();
    let leading: [Vec<u8>; LEADING_COLUMNS] = [
        [&(clip.len() as u32).to_le_bytes(), clip.as_bytes()].concat().repeat(frames().len()),
        frames().flat_map(|frame| (frame as i32).to_le_bytes()).collect(),
        frames().flat_map(|frame| extractor.motion.time(frame).to_le_bytes()).collect(),
    ];
    let leading = leading.into_iter().map(|bytes| Page::plain(bytes, frames().len(), compression));
    let features = extractor.columns.iter().enumerate().map(|(index, column)| {
        Page::floats(
            block.values(index),
            (!column.shape.is_empty()).then(|| column.width()),
            compression,
        )
    });
    leading.chain(features).collect()
}

fn write_pages(mut file: &File, lead: &[u8], pages: &[Page]) -> io::Result<Vec<PageInfo>> {
    let parts = pages.iter().flat_map(|page| [&page.head[..], &page.body]);
    let mut slices: Vec<IoSlice> = [lead].into_iter().chain(parts).map(IoSlice::new).collect();
    let mut left = &mut slices[..];
    while !left.is_empty() {
        match file.write_vectored(left) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(written) => IoSlice::advance_slices(&mut left, written),
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(cause),
        }
    }
    Ok(pages.iter().map(|page| page.info).collect())
}

/// Everything after the last row group.
fn ending(columns: &[Column], footer: &Footer, so_far: &FileSoFar) -> Vec<u8> {
    let json = serde_json::to_string(footer).expect("a footer serialises");
    let names = columns.iter().map(|column| column.name.as_str());
    let pairs = [
        // pyarrow shows a schema's own metadata in place of the file's, so the footer goes in both.
        (ARROW_SCHEMA_META_KEY, metadata::arrow_schema(columns, footer::KEY, &json)),
        (footer::KEY, json),
        (moments::KEY, moments::encode(names.zip(&so_far.moments))),
        (checksum::KEY, checksum::unsigned(so_far.hashes.iter().copied())),
    ];
    let mut bytes = metadata::encode(columns, &so_far.row_groups, &pairs);
    checksum::sign(&mut bytes);
    bytes
}
