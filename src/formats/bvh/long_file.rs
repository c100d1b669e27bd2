//! A long file's rows, left on the disk and read a piece at a time, so that its text is never all in
//! memory. This is only for a file with nothing to repair or refuse; any other is read whole.

use std::path::Path;
use std::sync::Arc;

use rotfeat_core::base::hash::{self, PIECE};
use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Error, OneEntryCache, Result};
use rotfeat_core::clip::{Clip, limits};

use super::channels::Hierarchy;
use super::poses::{Rows, to_clip};
use super::{header, numbers, rows};
use crate::decimal;
use crate::lines::{is_line_end, rest_of_line};
use crate::piece_file::{MARGIN, PieceFile};
use crate::source::Source;

struct Piece {
    /// Of its text, with the margins.
    hash: u128,
    first_frame: usize,
    /// Of the rows that start in it, in that text.
    starts: Vec<u32>,
}

struct DiskRows {
    file: PieceFile,
    pieces: Vec<Piece>,
    frames: usize,
}

impl Piece {
    /// With the hash of the piece alone. The file's rows start at `first`.
    fn scan(
        file: &PieceFile,
        piece: usize,
        first: usize,
        hierarchy: &Hierarchy,
    ) -> Option<(Self, u128)> {
        let (text, end) = (file.text(piece)?, file.own_bytes(piece).end);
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
            gaps.is_empty() && (piece + 1 < file.pieces() || is_line_end(&text[end - 1]));
        is_whole.then(|| {
            (
                Piece { hash: hash::of_piece(&text), first_frame: 0, starts },
                hash::of_piece(&text[MARGIN..end]),
            )
        })
    }
}

pub(super) fn open(path: &Path) -> Option<Source> {
    let file = PieceFile::open(path)?;
    let header = header::parse(&file.text(0)?[MARGIN..])
        .ok()
        .filter(|header| header.end < PIECE && header.hierarchy.width() > 0)?;
    let scanned = map_in_order(file.pieces(), |piece| {
        Piece::scan(&file, piece, header.end, &header.hierarchy)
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
        let load = || Ok(Arc::new(self.file.text_again(number, *hash)?));
        let text = LAST.with(|last| last.get_or_try(*hash, load))?;
        let start = starts[frame - first_frame] as usize;
        match decimal::parse_row(&text, start, values) {
            Some(()) => Ok(()),
            None => numbers::parse_row(rest_of_line(&text, start), hierarchy, values)
                .map_err(|error| Error::new(format!("frame {frame}: {}", error.message()))),
        }
    }
}
