//! A long file's rows, left on the disk and read a piece at a time, so that its text is never all in
//! memory. This is only for a file with nothing to repair or refuse; any other is read whole.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rotfeat_core::base::hash::{self, PIECE};
use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Error, OneEntryCache, Result};
use rotfeat_core::clip::{Clip, limits};

use super::channels::Hierarchy;
use super::poses::{Rows, to_clip};
use super::{header, numbers, rows};
use crate::decimal;
use crate::file::PADDING;
use crate::lines::{is_line_end, rest_of_line};
use crate::source::Source;

/// A shorter file is read whole, which is quicker.
const SHORTEST: u64 = 16 << 20;
/// The bytes that are read on either side of a piece, to hold the rows that cross its ends.
const MARGIN: usize = 32 << 10;

struct Piece {
    /// Of its text, with the margins.
    hash: u128,
    first_frame: usize,
    /// Of the rows that start in it, in that text.
    starts: Vec<u32>,
}

struct PieceFile {
    path: PathBuf,
    size: usize,
}

struct DiskRows {
    file: PieceFile,
    pieces: Vec<Piece>,
    frames: usize,
}

impl PieceFile {
    /// With its margins, and line ends where the file has none to give.
    fn text(&self, piece: usize) -> Option<Vec<u8>> {
        let (from, to) =
            ((piece * PIECE).saturating_sub(MARGIN), self.size.min((piece + 1) * PIECE + MARGIN));
        let mut text = Vec::with_capacity(PIECE + 2 * MARGIN + PADDING);
        text.resize(if piece == 0 { MARGIN } else { 0 }, b'\n');
        let mut file = File::open(&self.path).ok()?;
        file.seek(SeekFrom::Start(from as u64)).ok()?;
        file.take((to - from) as u64)
            .read_to_end(&mut text)
            .ok()
            .filter(|&read| read == to - from)?;
        text.extend([b'\n'; PADDING]);
        Some(text)
    }

    /// With the hash of the piece alone. The file's rows start at `first`.
    fn scan(&self, piece: usize, first: usize, hierarchy: &Hierarchy) -> Option<(Piece, u128)> {
        let (text, end) = (self.text(piece)?, MARGIN + PIECE.min(self.size - piece * PIECE));
        let next_line = |at: usize| {
            Some(rest_of_line(&text, at - 1).len())
                .filter(|&rest| rest < MARGIN)
                .map(|rest| at + rest)
        };
        let span = if piece == 0 { MARGIN + first } else { next_line(MARGIN)? }..next_line(end)?;
        let (starts, gaps) = rows::row_starts(&text, span, hierarchy).ok()?;
        let starts = starts.into_iter().map(|start| start as u32).collect();
        // Without a line end, the last number may be cut off.
        let is_whole =
            gaps.is_empty() && ((piece + 1) * PIECE < self.size || is_line_end(&text[end - 1]));
        is_whole.then(|| {
            (
                Piece { hash: hash::of_piece(&text), first_frame: 0, starts },
                hash::of_piece(&text[MARGIN..end]),
            )
        })
    }
}

pub(super) fn open(path: &Path) -> Option<Source> {
    let size = path
        .metadata()
        .ok()
        .filter(|found| found.is_file() && (SHORTEST..=limits::FILE_BYTES).contains(&found.len()))?
        .len();
    let file = PieceFile { path: path.to_owned(), size: size.try_into().ok()? };
    let header = header::parse(&file.text(0)?[MARGIN..])
        .ok()
        .filter(|header| header.end < PIECE && header.hierarchy.width() > 0)?;
    let scanned = map_in_order(file.size.div_ceil(PIECE), |piece| {
        file.scan(piece, header.end, &header.hierarchy)
    });
    let (mut pieces, hashes): (Vec<Piece>, Vec<u128>) =
        scanned.into_iter().collect::<Option<_>>()?;
    let mut frames = 0;
    for piece in &mut pieces {
        piece.first_frame = frames;
        frames += piece.starts.len();
    }
    limits::check_poses(header.hierarchy.skeleton.len(), frames)
        .ok()
        .filter(|()| frames > 0 && header.frames == Some(frames as f64))?;
    let clip = to_clip(header.hierarchy, DiskRows { file, pieces, frames }, header.fps);
    Some(Source::of_one(
        hash::of_pieces(&hashes),
        Clip { encoding: header.encoding, warnings: header.warnings, ..clip },
    ))
}

impl Rows for DiskRows {
    fn count(&self) -> usize {
        self.frames
    }

    fn read(&self, hierarchy: &Hierarchy, frame: usize, values: &mut [f64]) -> Result<()> {
        thread_local! {
            static LAST: OneEntryCache<u128, Arc<Vec<u8>>> = const { OneEntryCache::new() };
        }
        let number = self.pieces.partition_point(|piece| piece.first_frame <= frame) - 1;
        let Piece { hash, first_frame, starts } = &self.pieces[number];
        let load =
            || self.file.text(number).filter(|text| hash::of_piece(text) == *hash).map(Arc::new);
        let text = LAST.with(|last| {
            last.get(|known| known == hash).or_else(|| Some(last.insert(*hash, load()?)))
        });
        let (text, start) = (
            text.ok_or_else(|| {
                Error::new("the file changed while it was being read; run the command again")
            })?,
            starts[frame - first_frame] as usize,
        );
        match decimal::parse_row(&text, start, values) {
            Some(()) => Ok(()),
            None => numbers::parse_row(rest_of_line(&text, start), hierarchy, values)
                .map_err(|error| Error::new(format!("frame {frame}: {}", error.message()))),
        }
    }
}
