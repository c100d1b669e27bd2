//! A table about clips, as people type it and spreadsheets save it.
//!
//! The csv crate reads a quote that is never closed as one cell that swallows the rows below it,
//! and does not say so. That is a common slip in captions, so the cells are split here.

use std::path::Path;

use rotfeat_core::base::{Error, Result, words};
use rotfeat_formats::read_text;

use crate::dataset::labels::LabelRow;

const CLIP: &str = "clip";
const DELIMITERS: [char; 4] = ['\t', ';', ',', '|'];
/// A spreadsheet takes a cell that starts so for a formula, unless an apostrophe is put in front.
/// A carriage return has become a line feed by the time that it is looked for.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\n'];

pub(super) struct Table {
    /// Its cells are in lower case, and one is `clip`.
    pub header: Record,
    /// Without empty ones and comments.
    pub rows: Vec<Record>,
}

pub(super) struct Record {
    /// Where it starts in the file, from 1.
    pub line: usize,
    pub cells: Vec<String>,
    has_open_quote: bool,
}

impl Table {
    /// `columns` says which ones the first row should name.
    pub(super) fn read(path: &Path, columns: &str) -> Result<Self> {
        Self::parse(&read_text(path)?, columns)
    }

    fn parse(text: &str, columns: &str) -> Result<Self> {
        if text.starts_with("PK\u{3}\u{4}") {
            return Err(Error::new("this is a spreadsheet file; save it as CSV"));
        }
        let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        // Above the header may be a title, or the `sep=` line of a spreadsheet.
        let from_header = |delimiter| {
            let mut records = Records { rest: &text, delimiter, line: 1 };
            Some((records.find(|record| record.cells.iter().any(|cell| is_clip(cell)))?, records))
        };
        // Other rows may hold any of the delimiters as text.
        let found = DELIMITERS.into_iter().filter_map(from_header);
        let (mut header, records) = found
            .min_by_key(|(header, _)| (header.cells.len() == 1, header.line))
            .ok_or_else(|| Error::new(format!("there is no column clip; {columns}")))?;
        header.cells.iter_mut().for_each(|cell| *cell = cell.to_lowercase());
        if header.cells.iter().filter(|cell| is_clip(cell)).count() > 1 {
            let message = "there are two columns named clip; keep one";
            return Err(Error::new(message).at_line(header.line));
        }
        // Tables that were joined end to end repeat it.
        let is_header = |row: &Record| {
            row.cells.iter().map(|cell| cell.to_lowercase()).eq(header.cells.iter().cloned())
        };
        let rows = Vec::from_iter(records.filter(|row| !row.is_blank() && !is_header(row)));
        if let Some(row) = rows.iter().find(|row| row.has_open_quote) {
            let message =
                "a quote in this row is never closed; close it, and double any quote inside a cell";
            return Err(Error::new(message).at_line(row.line));
        }
        Ok(Self { header, rows })
    }

    /// The clip that a row names. The row must have `least` cells, and none past the header's.
    pub(super) fn clip_of<'a>(&self, row: &'a Record, least: usize) -> Result<&'a str> {
        let (cells, headings) = (&row.cells, &self.header.cells);
        if cells.len() < least || cells.iter().skip(headings.len()).any(|cell| !cell.is_empty()) {
            let (found, wanted) = (words::count(cells.len(), "cell"), headings.len());
            return Err(Error::new(format!(
                "this row has {found}, but the header has {wanted}; correct the row, and put \
                 quotes around any cell that contains a comma"
            )));
        }
        let named = self.filled(row).find(|(heading, _)| is_clip(heading));
        named
            .map(|(_, clip)| clip)
            .ok_or_else(|| Error::new("this row names no clip; fill in its clip column"))
    }

    /// Each cell that is not empty, after its heading.
    pub(super) fn filled<'a>(&self, row: &'a Record) -> impl Iterator<Item = (&str, &'a str)> {
        let cells = self.header.cells.iter().zip(&row.cells);
        cells.filter(|(_, cell)| !cell.is_empty()).map(|(heading, cell)| (&**heading, &**cell))
    }

    /// The headings, but for `clip`, empty ones, and those that `is_other` picks.
    pub(super) fn label_names(&self, is_other: fn(&str) -> bool) -> Vec<String> {
        let is_label = |name: &&String| !(name.is_empty() || is_clip(name) || is_other(name));
        self.header.cells.iter().filter(is_label).cloned().collect()
    }

    /// A row's cells under `names`. A name that heads several columns gives a row for each.
    pub(super) fn labels_of(&self, row: &Record, names: &[String]) -> Vec<LabelRow> {
        let mut rows: Vec<LabelRow> = Vec::new();
        for (name, value) in
            self.filled(row).filter(|(name, _)| names.iter().any(|own| own == name))
        {
            let place = rows.iter().take_while(|row| row.contains_key(name)).count();
            rows.resize_with(rows.len().max(place + 1), LabelRow::new);
            rows[place].insert(name.into(), value.into());
        }
        rows
    }
}

fn is_clip(heading: &str) -> bool {
    heading.eq_ignore_ascii_case(CLIP)
}

impl Record {
    /// Empty, a comment, or the fence of a table that was copied from Markdown.
    fn is_blank(&self) -> bool {
        let first = &self.cells[0];
        (first.is_empty() || first.starts_with('#') || first == "```")
            && self.cells[1..].iter().all(String::is_empty)
    }
}

struct Records<'a> {
    rest: &'a str,
    delimiter: char,
    line: usize,
}

impl Iterator for Records<'_> {
    type Item = Record;

    fn next(&mut self) -> Option<Record> {
        self.rest.chars().next()?;
        let mut record = Record { line: self.line, cells: Vec::new(), has_open_quote: false };
        loop {
            let cell = self.cell(&mut record.has_open_quote);
            record.cells.push(
                unescaped(cell.trim_start_matches(is_padding)).trim_end_matches(is_padding).into(),
            );
            let is_last = !self.rest.starts_with(self.delimiter);
            self.rest = self.rest.get(1..).unwrap_or_default();
            if is_last {
                self.line += 1;
                return Some(record);
            }
        }
    }
}

impl Records<'_> {
    /// Reads up to the next delimiter or line break that is outside quotes.
    fn cell(&mut self, has_open_quote: &mut bool) -> String {
        let ends = [self.delimiter, '\n'];
        if let Some(inside) = self.rest.trim_start_matches(' ').strip_prefix('"') {
            let (text, after) = up_to_closing_quote(inside).unwrap_or(("\n", "\""));
            let after = after.trim_start_matches(' ');
            if after.is_empty() || after.starts_with(ends) {
                self.line += text.matches('\n').count();
                self.rest = after;
                return text.replace("\"\"", "\"");
            }
            // Otherwise a cell only begins with a quotation, as in: "Hello" he waves.
            *has_open_quote |= text.contains('\n');
        }
        let (cell, after) = self.rest.split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        self.rest = after;
        cell.into()
    }
}

/// What is before the first quote that is not doubled, and what is after it.
fn up_to_closing_quote(text: &str) -> Option<(&str, &str)> {
    let mut from = 0;
    loop {
        let quote = from + text[from..].find('"')?;
        if !text[quote + 1..].starts_with('"') {
            return Some((&text[..quote], &text[quote + 1..]));
        }
        from = quote + 2;
    }
}

fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\0' | '\u{200B}' | '\u{FEFF}')
}

fn unescaped(cell: &str) -> &str {
    let is_guarded = cell.trim_start_matches('\'').starts_with(FORMULA_STARTS);
    cell.strip_prefix('\'').filter(|_| is_guarded).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str) -> Result<Vec<(usize, String)>> {
        let rows = Table::parse(text, "")?.rows;
        Ok(rows.into_iter().map(|row| (row.line, row.cells.join("·"))).collect())
    }

    #[test]
    fn quotes_hold_delimiters_line_breaks_and_doubled_quotes() {
        let text = "clip,a\nw, \"x, \"\"y\"\"\r\nz\" \n\nw,\"Hi\" he says\nw,5\" tall,\n\"\",\"é\"";
        let expected =
            [(2, "w·x, \"y\"\nz"), (5, "w·\"Hi\" he says"), (6, "w·5\" tall·"), (7, "·é")];
        assert_eq!(rows(text).unwrap(), expected.map(|(line, cells)| (line, cells.into())));
    }

    #[test]
    fn what_copying_and_joining_leave_behind_is_passed_over() {
        let text = "```csv\nclip,a\n\u{200B}w\u{A0},x\0\n\u{FEFF}Clip,A\n# done\n```\n";
        assert_eq!(rows(text).unwrap(), [(3, "w·x".into())]);
    }

    #[test]
    fn a_quote_that_is_left_open_swallows_no_row() {
        for below in ["", "\nrun,b\n", "\nrun,\"b, c\"\n"] {
            let error = rows(&format!("\"A title\nclip,a\nwalk,\"a{below}")).unwrap_err();
            assert_eq!(error.line(), Some(3), "{below}");
        }
    }

    #[test]
    fn one_apostrophe_is_dropped_only_where_it_guards_against_a_formula() {
        let found = rows("clip,a\n'=1+1,''-x,'@a,'+a,\"'\ta\",'tis,',-1").unwrap();
        assert_eq!(found[0].1, "=1+1·'-x·@a·+a·\ta·'tis·'·-1");
    }
}
