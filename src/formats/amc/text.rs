//! The lines and words of both files.

use fearless_simd::{prelude::*, u8x32};
use rotfeat_core::base::{Error, Result, words};

use crate::decimal::fits_f32;
use crate::lines::{error_at, is_line_end, rest_of_line};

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

impl<'a> Lines<'a> {
    /// Takes the next line if it is `name` and then `count` words, parted by spaces. Gives what follows
    /// the name. After `None` its place is lost, so try it on a copy.
    #[inline(always)]
    pub(super) fn take_plain<S: Simd>(
        &mut self,
        simd: S,
        name: &[u8],
        count: usize,
    ) -> Option<&'a [u8]> {
        let (start, rest) =
            self.text.get(self.next..)?.trim_ascii_start().split_at_checked(name.len())?;
        // For a few bytes, this is quicker than a call to compare them.
        start.iter().eq(name).then_some(())?;
        let (mut words, mut in_word) = (0, 0);
        for (index, bytes) in rest.as_chunks::<32>().0.iter().enumerate() {
            let bytes = u8x32::from_slice(simd, bytes);
            let (controls, inked) = (
                (bytes.simd_lt(b' ') | bytes.simd_eq(b',')).to_bitmask(),
                bytes.simd_gt(b' ').to_bitmask(),
            );
            let so_far = controls ^ controls.wrapping_sub(1);
            words += (inked & !(inked << 1 | in_word) & so_far).count_ones() as usize;
            in_word = inked >> 31;
            if controls != 0 {
                let end = 32 * index + controls.trailing_zeros() as usize;
                self.next = self.text.len() - rest.len() + end;
                return (words == count && rest[0] <= b' ' && is_line_end(&rest[end]))
                    .then(|| &rest[..end]);
            }
        }
        None
    }
}

impl<'a> Line<'a> {
    pub(super) fn words(self) -> impl Iterator<Item = &'a [u8]> {
        let is_gap = |byte: &u8| byte.is_ascii_whitespace() || matches!(byte, b'(' | b')' | b',');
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
        let number = fast_float2::parse::<f64, _>(word).ok().filter(fits_f32);
        number.ok_or_else(|| {
            self.error(format!("expected a finite number, but found {}", words::excerpt(word)))
        })
    }

    /// Those that follow the keyword. One more is refused, as decimal commas would give that.
    pub(super) fn numbers<const N: usize>(self) -> Result<[f64; N]> {
        let found = self.words().skip(1).take(N).map(|word| self.number(word));
        let mut found = found.collect::<Result<Vec<f64>>>()?;
        found.extend(self.words().nth(N + 1).and_then(|word| self.number(word).ok()));
        found.try_into().map_err(|_| {
            self.error(format!(
                "expected {} here; commas separate numbers, so use a point for decimals",
                words::count(N, "number")
            ))
        })
    }
}
