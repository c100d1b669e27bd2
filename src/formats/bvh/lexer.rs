//! The words of a BVH header.

use rotfeat_core::base::{Error, Result, words};
use rotfeat_core::clip::limits;

use crate::lines::{error_at, is_line_end, line_number, rest_of_line};

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    text: &'a [u8],
    /// Where the word last taken begins; errors point there.
    start: usize,
    end: usize,
}

pub(super) fn is(word: &[u8], keyword: &str) -> bool {
    word.eq_ignore_ascii_case(keyword.as_bytes())
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a [u8], start: usize) -> Self {
        Self { text, start, end: start }
    }

    /// Just past the word last taken.
    pub(super) fn position(&self) -> usize {
        self.end
    }

    pub(super) fn error(&self, message: impl Into<String>) -> Error {
        error_at(self.text, self.start, message)
    }

    pub(super) fn placed(&self, error: Error) -> Error {
        error.at_line(line_number(self.text, self.start))
    }

    pub(super) fn unexpected(&self, expected: &str) -> Error {
        match &self.text[self.start..self.end] {
            [] => self.error(format!("the file ends where {expected} should be; it was cut short")),
            _ => {
                let found = words::excerpt(rest_of_line(self.text, self.start));
                self.error(format!("expected {expected}, but found {found}; correct this line"))
            }
        }
    }

    /// The next word, brace or colon; empty at the end of the text. Comment lines are passed over.
    pub(super) fn word(&mut self) -> Result<&'a [u8]> {
        let mut rest = self.text[self.end..].trim_ascii_start();
        while rest.starts_with(b"#") || rest.starts_with(b"//") {
            rest = rest[rest_of_line(rest, 0).len()..].trim_ascii_start();
        }
        let ends_word =
            |byte: &u8| byte.is_ascii_whitespace() || matches!(byte, b'{' | b'}' | b':');
        let length = match rest.iter().take(limits::TOKEN_BYTES + 1).position(ends_word) {
            Some(length) => length.max(1),
            None => rest.len(),
        };
        self.take(self.text.len() - rest.len(), length)
    }

    fn take(&mut self, start: usize, length: usize) -> Result<&'a [u8]> {
        (self.start, self.end) = (start, start + length);
        match length {
            ..=limits::TOKEN_BYTES => Ok(&self.text[self.start..self.end]),
            _ => Err(self.placed(limits::exceeded("the length of this word", limits::TOKEN_BYTES))),
        }
    }

    pub(super) fn peek(&self) -> &'a [u8] {
        self.clone().word().unwrap_or_default()
    }

    /// Takes the next word if it is `keyword`.
    pub(super) fn accept(&mut self, keyword: &str) -> bool {
        let mut ahead = self.clone();
        let is_next = ahead.word().is_ok_and(|word| is(word, keyword));
        if is_next {
            *self = ahead;
        }
        is_next
    }

    /// The next word, unless the line ends first.
    pub(super) fn word_on_this_line(&mut self) -> Result<&'a [u8]> {
        let blanks = self.text[self.end..].iter().take_while(|byte| byte.is_ascii_whitespace());
        if blanks.into_iter().any(is_line_end) { Ok(&[]) } else { self.word() }
    }

    /// A name and its opening brace. The name is the rest of the line, whatever it holds.
    pub(super) fn name_and_brace(&mut self) -> Result<&'a [u8]> {
        let start = self.text.len() - self.text[self.end..].trim_ascii_start().len();
        let line =
            rest_of_line(&self.text[..self.text.len().min(start + limits::TOKEN_BYTES + 1)], start);
        // A brace may be part of the name, or half of a Shift-JIS character.
        let opens_block = |&at: &usize| {
            let next = || Self::new(self.text, start + at + 1).peek();
            line[at] == b'{'
                && ["OFFSET", "CHANNELS", "JOINT", "End", "}"].iter().any(|k| is(next(), k))
        };
        let length = (0..line.len()).find(opens_block).unwrap_or(line.len());
        let name = self.take(start, length)?.trim_ascii_end();
        if self.accept("{") {
            Ok(name)
        } else if let Some(name) = name.strip_suffix(b"{") {
            Ok(name.trim_ascii_end())
        } else {
            self.word()?;
            Err(self.unexpected(&format!("`{{` after {}", words::excerpt(name))))
        }
    }
}
