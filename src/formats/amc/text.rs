//! The lines and words of both files.

use crate::base::{Error, Result, words};
use crate::formats::lines::{error_at, is_line_end};

/// A line that is not blank, without its comment.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    text: &'a [u8],
    start: usize,
    content: &'a [u8],
}

pub(super) fn lines(text: &[u8]) -> impl Iterator<Item = Line<'_>> {
    let mut next = 0;
    let all = text.split(is_line_end).map(move |line| {
        let start = next;
        next += line.len() + 1;
        Line { text, start, content: line.split(|&byte| byte == b'#').next().unwrap_or(line) }
    });
    all.filter(|line| line.words().next().is_some())
}

impl<'a> Line<'a> {
    pub(super) fn words(self) -> impl Iterator<Item = &'a [u8]> {
        let is_gap = |byte: &u8| byte.is_ascii_whitespace() || matches!(byte, b'(' | b')');
        self.content.split(is_gap).filter(|word| !word.is_empty())
    }

    /// The first word, in lower case.
    pub(super) fn keyword(self) -> Vec<u8> {
        self.words().next().unwrap_or_default().to_ascii_lowercase()
    }

    pub(super) fn error(self, message: impl Into<String>) -> Error {
        error_at(self.text, self.start, message)
    }

    /// Whether the file stops in it, with no line end.
    pub(super) fn is_unfinished(self) -> bool {
        self.start + self.content.len() == self.text.len()
    }

    pub(super) fn number(self, word: &[u8]) -> Result<f64> {
        let number = fast_float2::parse::<f64, _>(word).ok().filter(|&x| (x as f32).is_finite());
        number.ok_or_else(|| {
            self.error(format!(
                "expected a finite number, but found {}; mend it",
                words::excerpt(word)
            ))
        })
    }

    /// Those that follow the keyword.
    pub(super) fn numbers<const N: usize>(self) -> Result<[f64; N]> {
        let found = self.words().skip(1).take(N).map(|word| self.number(word));
        let found = found.collect::<Result<Vec<f64>>>()?;
        found.try_into().map_err(|_| {
            self.error(format!("expected {} here; mend it", words::count(N, "number")))
        })
    }
}
