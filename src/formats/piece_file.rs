//! A long text file that is left on the disk, and read a piece at a time.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use rotfeat_core::base::hash::{self, PIECE};
use rotfeat_core::base::{Error, Result};
use rotfeat_core::clip::limits;

use crate::file::PADDING;

/// A shorter file is read whole, which is quicker.
const SHORTEST: u64 = 16 << 20;
/// The bytes that are read on either side of a piece, to hold the frames that cross its ends.
pub(crate) const MARGIN: usize = 32 << 10;

pub(crate) struct PieceFile {
    path: PathBuf,
    size: usize,
}

impl PieceFile {
    /// `None` unless it is long.
    pub(crate) fn open(path: &Path) -> Option<Self> {
        let size = path.metadata().ok().filter(|found| found.is_file())?.len();
        (SHORTEST..=limits::FILE_BYTES).contains(&size).then_some(())?;
        Some(Self { path: path.to_owned(), size: size.try_into().ok()? })
    }

    pub(crate) fn pieces(&self) -> usize {
        self.size.div_ceil(PIECE)
    }

    /// Where a piece itself is in its text.
    pub(crate) fn own_bytes(&self, piece: usize) -> Range<usize> {
        MARGIN..MARGIN + PIECE.min(self.size - piece * PIECE)
    }

    /// With its margins, and line ends where the file has none to give.
    pub(crate) fn text(&self, piece: usize) -> Option<Vec<u8>> {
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

    /// The same, if it still has this hash.
    pub(crate) fn text_again(&self, piece: usize, known: u128) -> Result<Vec<u8>> {
        let text = self.text(piece).filter(|text| hash::of_piece(text) == known);
        text.ok_or_else(|| Error::new("the file changed while it was being read; run again"))
    }
}
