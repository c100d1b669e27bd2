//! BVH text to a [`Clip`], and back.

mod decimal;
mod encoding;
mod file;
mod header;
mod lexer;
mod numbers;
mod rows;
mod scan;
#[cfg(test)]
mod tests;
pub(crate) mod write;

use std::path::Path;

pub(crate) use file::read_bytes;

use crate::base::{Code, Error, Result, Warning, words};
use crate::clip::{Clip, limits};

impl Clip {
    /// Reads a BVH file.
    ///
    /// # Errors
    /// If it cannot be read or is not valid BVH. The error names the file and the line.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        read_bytes(path).and_then(open).and_then(Self::checked).map_err(|e| e.in_file(path))
    }

    /// Parses the bytes of a BVH file.
    ///
    /// # Errors
    /// If they are not valid BVH. The error gives the line.
    pub fn parse(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        open(bytes.into())?.checked()
    }

    fn checked(self) -> Result<Self> {
        let mut values = vec![0.0; self.skeleton.width()];
        (0..self.frames()).try_for_each(|frame| self.read_row(frame, &mut values)).map(|()| self)
    }
}

/// Parses the hierarchy and finds the rows, checking their widths and characters.
/// A misspelt number such as `1.2.3` is found only when its row is read.
pub(crate) fn open(bytes: Vec<u8>) -> Result<Clip> {
    let (text, wide_encoding) = encoding::to_narrow(bytes)?;
    let header = header::parse(&text)?;
    let mut warnings = header.warnings;
    let rows = rows::TextRows::find(text, header.end, &header.skeleton, &mut warnings)?;
    let found = crate::clip::Rows::count(&rows);
    limits::check_poses(header.skeleton.nodes().len(), found)?;
    if header.frames != Some(found as f64) {
        let declared = match header.frames {
            Some(frames) => format!("the header says `Frames: {frames:.0}`"),
            None => "the header gives no number of frames".into(),
        };
        let found = words::count(found, "whole row");
        let message = format!("{declared}, but the file has {found}; the rows are used");
        warnings.push(Warning::new(Code::FrameCount, message));
    }
    Ok(Clip {
        skeleton: header.skeleton,
        rows: Box::new(rows),
        fps: header.fps,
        encoding: wide_encoding.unwrap_or(header.encoding),
        warnings,
    })
}

/// An error at a byte of the text.
fn error_at(text: &[u8], offset: usize, message: impl Into<String>) -> Error {
    Error::new(message).at_line(line_number(text, offset))
}

/// LF, CR, CRLF and the CR CR LF of a doubly converted file each end one line.
fn line_number(text: &[u8], offset: usize) -> usize {
    let (mut line, mut returns) = (1, 0);
    for &byte in &text[..offset] {
        (line, returns) = match byte {
            b'\r' => (line, returns + 1),
            b'\n' => (line + 1, 0),
            _ => (line + returns, 0),
        };
    }
    line + returns
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// From `start` to the end of its line.
fn rest_of_line(text: &[u8], start: usize) -> &[u8] {
    text[start..].split(is_line_end).next().unwrap_or_default()
}
