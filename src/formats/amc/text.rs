//! The lines and words of both files.

use crate::base::{Error, Result, words};
use crate::formats::lines::{error_at, is_line_end, rest_of_line};

/// A line that is not blank, without its comment.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    text: &'a [u8],
    start: usize,
    content: &'a [u8],
}

#[derive(Clone)]
pub(super) struct Lines<'a> {
    text: &'a [u8],
    next: usize,
}

pub(super) fn lines(text: &[u8]) -> Lines<'_> {
    Lines { text, next: 0 }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        while self.next < self.text.len() {
            let (text, start) = (self.text, self.next);
            let whole = rest_of_line(text, start);
            self.next += whole.len() + 1;
            let line = Line { text, start, content: whole.split(|&byte| byte == b'#').next()? };
            if line.words().next().is_some() {
                return Some(line);
            }
        }
        None
    }
}

impl Lines<'_> {
    /// Takes the next line if it is just `name` and as many `values`, with one space before each.
    pub(super) fn take_plain(&mut self, name: &[u8], values: &mut [f64]) -> Option<()> {
        let mut rest = self.text.get(self.next..)?.trim_ascii_start().strip_prefix(name)?;
        for value in values {
            let (number, length) = fast_float2::parse_partial(rest.strip_prefix(b" ")?).ok()?;
            (*value, rest) =
                (Some(number).filter(|&x: &f64| (x as f32).is_finite())?, &rest[1 + length..]);
        }
        is_line_end(rest.first()?).then(|| self.next = self.text.len() - rest.len())
    }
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
