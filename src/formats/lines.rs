//! Lines of text, whatever ends them.

use rotfeat_core::base::Error;

/// An error at a byte of the text.
pub(super) fn error_at(text: &[u8], offset: usize, message: impl Into<String>) -> Error {
    Error::new(message).at_line(line_number(text, offset))
}

/// LF, CR, CRLF and the CR CR LF of a doubly converted file each end one line.
pub(super) fn line_number(text: &[u8], offset: usize) -> usize {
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

pub(super) fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// From `start` to the end of its line.
pub(super) fn rest_of_line(text: &[u8], start: usize) -> &[u8] {
    text[start..].split(is_line_end).next().unwrap_or_default()
}
