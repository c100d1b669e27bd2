//! The table of `--cuts`, as people type it and spreadsheets save it.

use std::path::Path;

use rotfeat_core::base::{Error, Result, words};
use rotfeat_formats::read_text;

const COLUMNS: &str = "a first row should name the columns clip, start and end";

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
}

pub(super) fn read(path: &Path) -> Result<Vec<Row>> {
    read_text(path).and_then(|text| parse(&text)).map_err(|error| error.in_file(path).wrong_call())
}

fn reader_of(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes())
}

/// The one that splits the earliest row into headings. Other rows may hold any of them as text.
fn delimiter_of(text: &str) -> u8 {
    let is_header = |row: &csv::StringRecord| {
        row.len() > 1 && row.iter().any(|cell| cell.eq_ignore_ascii_case("clip"))
    };
    let header_line = |delimiter| {
        Some((
            reader_of(text, delimiter).records().flatten().find(is_header)?.position()?.line(),
            delimiter,
        ))
    };
    let found =
        [b'\t', b';', b','].into_iter().filter_map(header_line).min_by_key(|(line, _)| *line);
    found.map_or(b',', |(_, delimiter)| delimiter)
}

fn parse(text: &str) -> Result<Vec<Row>> {
    if text.starts_with("PK\u{3}\u{4}") {
        return Err(Error::new("this is a spreadsheet's own file; save it as CSV"));
    }
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    let mut reader = reader_of(&text, delimiter_of(&text));
    let (mut columns, mut rows) = (None, Vec::new());
    for record in reader.records() {
        let record = record.map_err(|cause| Error::new(format!("{cause}; save it as CSV")))?;
        // The reader's position is that of any empty lines before the row.
        let (first, byte) = record
            .position()
            .map_or((1, 0), |place| (place.line() as usize, place.byte() as usize));
        let line =
            first + text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
        let cells: Vec<&str> = record.iter().collect();

        match &columns {
            _ if cells.iter().all(|cell| cell.is_empty()) => {}
            // A title, or the `sep=` line of a spreadsheet.
            None if !cells.iter().any(|cell| cell.eq_ignore_ascii_case("clip")) => {}
            None => columns = Some(Columns::of(&cells).map_err(|error| error.at_line(line))?),
            Some(_)
                if cells[0].starts_with('#') && cells[1..].iter().all(|cell| cell.is_empty()) => {}
            Some(columns) => {
                rows.push(columns.row(&cells, line).map_err(|error| error.at_line(line))?)
            }
        }
    }
    if rows.is_empty() {
        Err(Error::new(format!("it lists no cuts; {COLUMNS}, and each later one is a cut")))
    } else {
        Ok(rows)
    }
}

/// The headings, in lower case with `_` between words.
struct Columns(Vec<String>);

impl Columns {
    fn of(cells: &[&str]) -> Result<Self> {
        let columns =
            Self(cells.iter().map(|cell| cell.to_lowercase().replace([' ', '-'], "_")).collect());
        let count = |name: &str| columns.0.iter().filter(|own| *own == name).count();
        for name in ["clip", "start", "end", "name"] {
            let (plain, in_frames) = (count(name), count(&format!("{name}_frame")));
            if plain > 1 || in_frames > 1 {
                return Err(Error::new(format!("there are two columns named {name}; keep one")));
            } else if plain + in_frames == 0 && name != "name" {
                return Err(Error::new(format!("there is no column {name}; {COLUMNS}")));
            }
        }
        Ok(columns)
    }

    fn row(&self, cells: &[&str], line: usize) -> Result<Row> {
        let needed = ["clip", "start", "end", "start_frame", "end_frame"];
        let least = self.0.iter().rposition(|name| needed.contains(&&**name)).unwrap_or(0) + 1;
        if cells.len() < least || cells.iter().skip(self.0.len()).any(|cell| !cell.is_empty()) {
            let (found, wanted) = (words::count(cells.len(), "cell"), self.0.len());
            return Err(Error::new(format!(
                "this row has {found}, and the first has {wanted}; mend it, or put quotes around decimal commas"
            )));
        }
        let cell = |name: &str| {
            self.0
                .iter()
                .zip(cells)
                .find(|(own, cell)| *own == name && !cell.is_empty())
                .map(|(_, cell)| *cell)
        };
        let number = |name: &str, is_whole: bool| {
            let parse = |text: &str| {
                let number = text.replace(',', ".").parse::<f64>().ok();
                // In 1,200 frames the comma is no decimal one.
                let is_grouped = text.rfind([',', '.']).is_some_and(|mark| text.len() - mark == 4);
                number
                    .filter(|number| {
                        number.is_finite() && !(is_whole && (number.fract() != 0.0 || is_grouped))
                    })
                    .ok_or_else(|| {
                        let wanted = if is_whole {
                            "a whole number of frames"
                        } else {
                            "a number of seconds"
                        };
                        Error::new(format!(
                            "{name} is {}; expected {wanted}",
                            words::excerpt(text.as_bytes())
                        ))
                    })
            };
            cell(name).map(parse).transpose()
        };
        let mark =
            |name: &str| match (number(name, false)?, number(&format!("{name}_frame"), true)?) {
                (Some(_), Some(_)) => {
                    Err(Error::new(format!("this row has both {name} and {name}_frame; keep one")))
                }
                (seconds, frame) => Ok(seconds.map(Mark::Seconds).or(frame.map(Mark::Frame))),
            };
        let clip =
            cell("clip").ok_or_else(|| Error::new("this row names no clip; fill that in"))?;
        Ok(Row {
            line,
            clip: clip.into(),
            name: cell("name").unwrap_or_default().into(),
            start: mark("start")?,
            end: mark("end")?,
        })
    }
}
