//! The rows of the motion section: where they are, and what to make of whatever follows the last.

use std::collections::HashSet;
use std::ops::Range;

use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Code, Error, Result, Warning, words};
use rotfeat_core::simd::{self, dispatch};

use super::channels::{ChannelKind, Hierarchy};
use super::known_rows::KnownRows;
use super::poses::Rows;
use super::{numbers, scan};
use crate::decimal;
use crate::file::PADDING;
use crate::lines::{is_line_end, line_number, rest_of_line};

/// About how much text one thread scans at a time.
const PIECE: usize = 1 << 20;

pub(super) struct TextRows {
    text: Vec<u8>,
    starts: Vec<usize>,
    /// Each node that has a value which is not finite, with the error for its first.
    pub gaps: Vec<(usize, Error)>,
}

impl TextRows {
    /// `known` is what the run has seen, and this file's hash.
    pub(super) fn find(
        mut text: Vec<u8>,
        start: usize,
        hierarchy: &Hierarchy,
        known: Option<(&KnownRows, &str)>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        if hierarchy.width() == 0 {
            return Err(Error::new(
                "there are no frames, because no joint has CHANNELS; export the clip with its animation",
            ));
        }
        let end = end_of_rows(&text, start, hierarchy, warnings);
        text.truncate(end);
        // So that a whole vector can be loaded anywhere in the text.
        text.extend([b'\n'; PADDING]);
        if let Some(starts) = known.and_then(|(known, hash)| known.starts(hash)) {
            return Ok(Self { text, starts, gaps: Vec::new() });
        }
        let rows = Self::scan(text, start..end, hierarchy)?;
        if let Some((known, hash)) = known.filter(|_| rows.gaps.is_empty()) {
            known.keep(hash, &rows.starts);
        }
        Ok(rows)
    }

    fn scan(
        text: Vec<u8>,
        Range { start, end }: Range<usize>,
        hierarchy: &Hierarchy,
    ) -> Result<Self> {
        let mut cuts = vec![start];
        while let Some(&cut) = cuts.last().filter(|&&cut| cut <= end) {
            let near = end.min(cut + PIECE);
            cuts.push(near + rest_of_line(&text, near).len() + 1);
        }
        let pieces =
            map_in_order(cuts.len() - 1, |i| row_starts(&text, cuts[i]..cuts[i + 1], hierarchy));
        let (mut starts, mut gaps) = (Vec::new(), Vec::new());
        for piece in pieces {
            let (more_starts, more_gaps) = piece?;
            starts.extend(more_starts);
            gaps.extend(more_gaps);
        }
        let mut seen = HashSet::new();
        gaps.retain(|(node, ..)| seen.insert(*node));
        let mut place = (0, 1);
        let located = |(node, start, error): Gap| {
            if place.0 != start {
                place = (start, line_number(&text, start));
            }
            (node, error.at_line(place.1))
        };
        let gaps = gaps.into_iter().map(located).collect();
        if starts.is_empty() {
            return Err(Error::new("there are no frames; export the clip with its animation"));
        }
        Ok(Self { text, starts, gaps })
    }
}

impl Rows for TextRows {
    fn count(&self) -> usize {
        self.starts.len()
    }

    fn read(&self, hierarchy: &Hierarchy, frame: usize, values: &mut [f64]) -> Result<()> {
        let (text, start) = (&self.text[..], self.starts[frame]);
        match decimal::parse_row(text, start, values) {
            Some(()) => Ok(()),
            None => parse_line(text, start, hierarchy, values, &mut |column, error| {
                let node = hierarchy.node_of(column);
                if self.gaps.iter().any(|(known, _)| *known == node) { Ok(()) } else { Err(error) }
            }),
        }
    }
}

/// A node, the start of the row in which it has a value that is not finite, and the error for that.
pub(super) type Gap = (usize, usize, Error);

fn parse_line(
    text: &[u8],
    start: usize,
    hierarchy: &Hierarchy,
    values: &mut [f64],
    on_gap: &mut dyn FnMut(usize, Error) -> Result<()>,
) -> Result<()> {
    numbers::parse_row_with_gaps(rest_of_line(text, start), hierarchy, values, on_gap)
        .map_err(|error| error.at_line(line_number(text, start)))
}

/// Any row that is not plainly the right number of decimals is parsed now, to find its fault.
pub(super) fn row_starts(
    text: &[u8],
    span: Range<usize>,
    hierarchy: &Hierarchy,
) -> Result<(Vec<usize>, Vec<Gap>)> {
    let scaled = hierarchy.channels().iter().any(|channel| channel.kind == ChannelKind::Scale);
    let (mut starts, mut gaps, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    let visit = |line: scan::Line| {
        if scaled || !line.plain || line.words != hierarchy.width() {
            parse_line(text, line.start, hierarchy, &mut [], &mut |column, error| {
                let node = hierarchy.node_of(column);
                // Nothing can do without the first node.
                if node == 0 {
                    return Err(error);
                }
                gaps.extend(seen.insert(node).then_some((node, line.start, error)));
                Ok(())
            })?;
        }
        starts.push(line.start);
        Ok(())
    };
    dispatch!(simd::level(), simd => scan::for_each_line(simd, text, span, visit))?;
    Ok((starts, gaps))
}

/// Where the last whole row ends, if all that follows is a cut-off row or text.
/// Otherwise the end of the text, so that the scan reports the first bad row.
fn end_of_rows(
    text: &[u8],
    start: usize,
    hierarchy: &Hierarchy,
    warnings: &mut Vec<Warning>,
) -> usize {
    let mut lines = lines_backwards(text, start).peekable();
    let mut tail: Option<Range<usize>> = None;
    let (mut cut_off, mut seen_a_row) = (false, false);
    while let Some(span) = lines.next() {
        let line = &text[span.clone()];
        let lost_digits = span.end == text.len()
            && lines.peek().is_some_and(|before| lost_digits(line, &text[before.clone()]));
        if !lost_digits && numbers::parse_row(line, hierarchy, &mut []).is_ok() {
            if let Some(tail) = tail {
                let (number, found) = (line_number(text, tail.start), words::excerpt(&text[tail]));
                warnings.push(if cut_off {
                    let message =
                        format!("the last row, line {number}, is cut off and was left out");
                    Warning::new(Code::LastRowCut, message)
                } else {
                    let message =
                        format!("text after the last row was ignored, from line {number}: {found}");
                    Warning::new(Code::TrailingText, message)
                });
            }
            return span.end;
        }
        let numeric = numbers::split(line).filter_map(numbers::parse).count();
        let looks_like_a_row = 2 * numeric > hierarchy.width();
        let could_be_cut = lost_digits || is_start_of_row(line, hierarchy.width());
        if seen_a_row || (looks_like_a_row && !could_be_cut) {
            break;
        }
        seen_a_row = looks_like_a_row;
        cut_off = could_be_cut && (looks_like_a_row || tail.is_none());
        tail = Some(span);
    }
    text.len()
}

/// The lines from `start` on that are not blank, the last first.
fn lines_backwards(text: &[u8], start: usize) -> impl Iterator<Item = Range<usize>> {
    let mut end = text.len() + 1;
    let spans = text[start..].rsplit(is_line_end).map(move |line| {
        end -= line.len() + 1;
        end..end + line.len()
    });
    spans.filter(|span| !text[span.clone()].trim_ascii().is_empty())
}

/// Too few finite numbers, of which the last may be unfinished.
fn is_start_of_row(line: &[u8], width: usize) -> bool {
    let words: Vec<&[u8]> = numbers::split(line).take(width + 1).collect();
    let whole = words.iter().take_while(|word| numbers::finite(word).is_some()).count();
    let unfinished = |word: &[u8]| numbers::finite(&[word, b"0"].concat()).is_some();
    whole < width
        && (whole == words.len() || (whole + 1 == words.len() && unfinished(words[whole])))
}

/// Whether the file stops inside its last number: every other in this row and the one before has
/// the same count of decimals, and this has fewer.
fn lost_digits(last_row: &[u8], row_before: &[u8]) -> bool {
    let decimals =
        |word: &[u8]| word.iter().rev().position(|byte| b".,".contains(byte)).unwrap_or(0);
    let mut counts: Vec<usize> =
        numbers::split(row_before).chain(numbers::split(last_row)).map(decimals).collect();
    let last = counts.pop().unwrap_or(0);
    last_row.last().is_some_and(|byte| !byte.is_ascii_whitespace())
        && numbers::split(last_row).count() == numbers::split(row_before).count()
        && numbers::split(last_row).all(|word| numbers::finite(word).is_some())
        && counts.iter().all(|&count| count == counts[0] && count > last)
}
