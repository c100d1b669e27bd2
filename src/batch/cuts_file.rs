//! The table of `--cuts`.

use std::path::Path;

use rotfeat_core::base::{Error, Result, words};

use super::table_file::{Record, Table};
use crate::dataset::labels::LabelRow;

const COLUMNS: &str = "the first row should name the columns clip, start and end";
const MARKS: [&str; 4] = ["start", "end", "start_frame", "end_frame"];

/// A place in a clip's file.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Seconds(f64),
    Frame(f64),
}

#[derive(Debug, Clone)]
pub(crate) struct Row {
    /// From 1, as a spreadsheet counts.
    pub line: usize,
    pub clip: String,
    pub name: String,
    /// `None` is that end of the clip.
    pub start: Option<Mark>,
    pub end: Option<Mark>,
    /// From its other columns.
    pub labels: Vec<LabelRow>,
}

/// The rows, and the names of their labels.
pub(super) fn read(path: &Path) -> Result<(Vec<Row>, Vec<String>)> {
    Table::read(path, COLUMNS).and_then(rows_of).map_err(|error| error.in_file(path).wrong_call())
}

fn rows_of(mut table: Table) -> Result<(Vec<Row>, Vec<String>)> {
    for heading in &mut table.header.cells {
        let joined = heading.replace([' ', '-'], "_");
        if MARKS.contains(&&*joined) {
            *heading = joined;
        }
    }
    check_headings(&table.header.cells).map_err(|error| error.at_line(table.header.line))?;
    if table.rows.is_empty() {
        return Err(Error::new(format!(
            "the file lists no cuts; {COLUMNS}, followed by one row for each cut"
        )));
    }
    let names = table.label_names(|name| name == "name" || MARKS.contains(&name));
    let row = |record: &Record| {
        row_of(&table, record, &names).map_err(|error| error.at_line(record.line))
    };
    Ok((table.rows.iter().map(row).collect::<Result<_>>()?, names))
}

fn check_headings(headings: &[String]) -> Result<()> {
    let count = |name: &str| headings.iter().filter(|own| *own == name).count();
    for name in ["start", "end", "name"] {
        let (plain, in_frames) = (count(name), count(&format!("{name}_frame")));
        if plain > 1 || in_frames > 1 {
            return Err(Error::new(format!("there are two columns named {name}; keep one")));
        } else if plain + in_frames == 0 && name != "name" {
            return Err(Error::new(format!("there is no column {name}; {COLUMNS}")));
        }
    }
    Ok(())
}

fn row_of(table: &Table, record: &Record, label_names: &[String]) -> Result<Row> {
    let last_mark = table.header.cells.iter().rposition(|name| MARKS.contains(&&**name));
    let clip = table.clip_of(record, last_mark.unwrap_or(0) + 1)?;
    let cell =
        |name: &str| table.filled(record).find(|(own, _)| *own == name).map(|(_, cell)| cell);
    let number =
        |name: &str, is_whole| cell(name).map(|text| number(name, text, is_whole)).transpose();
    let mark = |name: &str| match (number(name, false)?, number(&format!("{name}_frame"), true)?) {
        (Some(_), Some(_)) => {
            Err(Error::new(format!("this row has both {name} and {name}_frame; keep one")))
        }
        (seconds, frame) => Ok(seconds.map(Mark::Seconds).or(frame.map(Mark::Frame))),
    };
    Ok(Row {
        line: record.line,
        clip: clip.into(),
        name: cell("name").unwrap_or_default().into(),
        start: mark("start")?,
        end: mark("end")?,
        labels: table.labels_of(record, label_names),
    })
}

fn number(name: &str, text: &str, is_whole: bool) -> Result<f64> {
    // In 1,200 frames the comma is no decimal one.
    let is_grouped = text.rfind([',', '.']).is_some_and(|mark| text.len() - mark == 4);
    let fits =
        |number: &f64| number.is_finite() && !(is_whole && (number.fract() != 0.0 || is_grouped));
    text.replace(',', ".").parse().ok().filter(fits).ok_or_else(|| {
        let wanted = if is_whole { "a whole number of frames" } else { "a number of seconds" };
        Error::new(format!("{name} is {}; expected {wanted}", words::excerpt(text.as_bytes())))
    })
}
