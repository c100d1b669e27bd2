//! A long file's frames, left on the disk and parsed a piece at a time. This is only for a file with
//! nothing to repair or refuse; any other is read whole.

use std::ops::Range;
use std::sync::Arc;

use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{OneEntryCache, Result, hash};
use rotfeat_core::clip::limits;

use super::asf::{Asf, Dof};
use super::frames::{self, Frames};
use crate::file::PADDING;
use crate::lines::{is_line_end, rest_of_line};
use crate::piece_file::{MARGIN, PieceFile};

struct Piece {
    /// Of its text, with the margins.
    hash: u128,
    /// The frames that start in it, and where they are in that text.
    frames: Range<usize>,
    span: Range<usize>,
}

pub(super) struct DiskFrames {
    file: PieceFile,
    /// The skeleton, after its hash.
    asf: Arc<(String, Asf)>,
    pieces: Vec<Piece>,
    /// The root's values in each frame, which are asked for far more often than the others.
    pub root_values: Vec<f64>,
    pub count: usize,
}

/// The start of the first line from `at` on that is a frame's number, and that number.
fn next_frame(text: &[u8], at: usize) -> Option<(usize, u64)> {
    (at..text.len()).filter(|&start| is_line_end(&text[start - 1])).find_map(|start| {
        Some((start, str::from_utf8(rest_of_line(text, start).trim_ascii()).ok()?.parse().ok()?))
    })
}

/// The frames that start in one piece. Only the root's values are kept.
struct Scanned {
    /// Its frames count from 0.
    piece: Piece,
    /// The number that the file gives the first.
    number: u64,
    frames: Frames,
}

impl Scanned {
    fn of(text: &[u8], start: usize, end: usize, asf: &Asf) -> Option<Self> {
        let (first, number) = next_frame(text, start)?;
        // A setting would hold for the other pieces too.
        (!text.get(first..end)?.contains(&b':')).then_some(())?;
        let mut frames =
            frames::parse(&text[start..end], asf).ok().filter(|read| read.warning.is_none())?;
        let rows = frames.values.chunks_exact(frames.width());
        let piece = Piece { hash: hash::of_piece(text), frames: 0..rows.len(), span: start..end };
        frames.values = rows.flat_map(|row| &row[..frames.columns[1]]).copied().collect();
        Some(Self { piece, number, frames })
    }
}

/// The file's hash; its settings, with no values; and its frames.
pub(super) fn open(
    file: PieceFile,
    asf: &Arc<(String, Asf)>,
) -> Option<(String, Frames, DiskFrames)> {
    let bones = &asf.1.bones;
    // What a bone's length means depends on all its values.
    bones.iter().all(|bone| !bone.dofs.contains(&Dof::Length)).then_some(())?;
    let scan = |piece: usize| {
        let (text, own) = (file.text(piece)?, file.own_bytes(piece));
        let reaches_the_end =
            piece + 1 == file.pieces() || file.own_bytes(piece + 1).len() < MARGIN;
        let frame_from = |at: usize| {
            let found = next_frame(&text, at).map(|(start, _)| start);
            found.or(reaches_the_end.then_some(text.len() - PADDING))
        };
        let (start, end) =
            (if piece == 0 { own.start } else { frame_from(own.start)? }, frame_from(own.end)?);
        let scanned =
            if start < end { Some(Scanned::of(&text, start, end, &asf.1)?) } else { None };
        Some((hash::of_piece(&text[own]), scanned))
    };
    let (hashes, scanned): (Vec<u128>, Vec<_>) =
        map_in_order(file.pieces(), scan).into_iter().collect::<Option<_>>()?;
    let mut disk = DiskFrames {
        file,
        asf: asf.clone(),
        pieces: Vec::new(),
        root_values: Vec::new(),
        count: 0,
    };
    let mut first = None;
    for Scanned { piece, number, mut frames } in scanned.into_iter().flatten() {
        disk.root_values.append(&mut frames.values);
        let (first_number, _) = first.get_or_insert((number, frames));
        (first_number.checked_add(disk.count as u64) == Some(number)).then_some(())?;
        let frames = disk.count..disk.count + piece.frames.len();
        disk.count = frames.end;
        disk.pieces.push(Piece { frames, ..piece });
    }
    limits::check_poses(bones.len(), disk.count).ok()?;
    Some((hash::of_pieces(&hashes), first?.1, disk))
}

impl DiskFrames {
    /// A row of `width` values for each frame.
    pub(super) fn rows(&self, frames: Range<usize>, width: usize) -> Result<Vec<f64>> {
        thread_local! {
            static LAST: OneEntryCache<(u128, String), Arc<Vec<f64>>> = const { OneEntryCache::new() };
        }
        let mut rows = Vec::with_capacity(frames.len() * width);
        for (number, piece) in self.pieces.iter().enumerate() {
            let (from, to) =
                (frames.start.max(piece.frames.start), frames.end.min(piece.frames.end));
            let parse = || {
                let text = self.file.text_again(number, piece.hash)?;
                Ok(Arc::new(frames::parse(&text[piece.span.clone()], &self.asf.1)?.values))
            };
            if from < to {
                let values =
                    LAST.with(|last| last.get_or_try((piece.hash, self.asf.0.clone()), parse))?;
                rows.extend_from_slice(
                    &values[(from - piece.frames.start) * width..][..(to - from) * width],
                );
            }
        }
        Ok(rows)
    }
}
