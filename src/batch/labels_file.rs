//! The table of `--labels`, and which of its rows are about each clip.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use rotfeat_core::base::{Code, Error, Result, Warning, words};

use super::clip_names::ClipNames;
use super::table_file::{Record, Table};
use crate::dataset::Split;
use crate::dataset::labels::{LabelRow, SPLIT_LABEL, split_named};

const COLUMNS: &str = "the first row should name the columns: clip, and one for each label";
/// After its file, a row may name a take and a cut.
const MAX_DEPTH: usize = 2;

pub(super) struct LabelsFile {
    pub path: PathBuf,
    pub names: Vec<String>,
    rows: Vec<Row>,
}

struct Row {
    line: usize,
    clip: String,
    labels: Vec<LabelRow>,
}

/// A file's id, and the names of a take or a cut in it.
pub(super) type Address<'a> = (&'a str, Vec<String>);

/// The table's rows by what they name.
pub(super) struct MatchedRows<'a> {
    file: &'a LabelsFile,
    names: ClipNames<'a>,
    places: HashMap<Address<'a>, Vec<usize>>,
    is_used: Vec<bool>,
}

impl LabelsFile {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let read = || {
            let mut table = Table::read(path, COLUMNS)?;
            // A cell under one of these has spilt over from a comma without quotes.
            while table.header.cells.pop_if(|heading| heading.is_empty()).is_some() {}
            let names = table.label_names(|_| false);
            if names.is_empty() || table.rows.is_empty() {
                let message =
                    format!("the file has no labels; {COLUMNS}, followed by rows of clips");
                return Err(Error::new(message));
            }
            let row = |record: &Record| {
                let clip = table.clip_of(record, 0).map_err(|error| error.at_line(record.line))?;
                Ok(Row {
                    line: record.line,
                    clip: clip.into(),
                    labels: table.labels_of(record, &names),
                })
            };
            let rows = table.rows.iter().map(row).collect::<Result<_>>()?;
            Ok(Self { path: path.into(), names, rows })
        };
        read().map_err(|error| error.in_file(path).wrong_call())
    }

    /// Each file is its id and its absolute path.
    pub(super) fn matched_to<'a>(
        &'a self,
        files: &'a [(&'a str, &'a Path)],
    ) -> Result<MatchedRows<'a>> {
        let (mut names, mut places) = (ClipNames::new(files), HashMap::<_, Vec<_>>::new());
        for (place, row) in self.rows.iter().enumerate() {
            let address =
                names.find(&row.clip, MAX_DEPTH).map_err(|error| self.fault(row, error))?;
            address.into_iter().for_each(|address| places.entry(address).or_default().push(place));
        }
        Ok(MatchedRows { file: self, names, places, is_used: vec![false; self.rows.len()] })
    }

    fn fault(&self, row: &Row, error: Error) -> Error {
        error.at_line(row.line).in_file(&self.path).wrong_call()
    }

    /// The one that these rows, which name one thing, agree on.
    fn split_in(&self, places: &[usize]) -> Result<Option<Split>> {
        let rows = places.iter().map(|&place| &self.rows[place]);
        let mut stated = rows
            .flat_map(|row| row.splits().filter_map(split_named).map(move |split| (row, split)));
        let Some((first, split)) = stated.next() else { return Ok(None) };
        let Some((row, other)) = stated.find(|(_, other)| *other != split) else {
            return Ok(Some(split));
        };
        let [split, other] = [split, other].map(|split| words::name_of(&split));
        let message = format!(
            "{} is in {other} here, but in {split} in row {}; keep one",
            row.clip, first.line
        );
        Err(self.fault(row, Error::new(message)))
    }
}

impl Row {
    fn splits(&self) -> impl Iterator<Item = &str> {
        self.labels.iter().filter_map(|labels| Some(labels.get(SPLIT_LABEL)?.as_str()))
    }
}

impl<'a> MatchedRows<'a> {
    /// The rows for any of a clip's addresses, in the table's order, and the split that the last
    /// address with one gives it.
    pub(super) fn take(
        &mut self,
        addresses: &[Address<'a>],
    ) -> Result<(Vec<LabelRow>, Option<Split>)> {
        let (mut places, mut split) = (Vec::<usize>::new(), None);
        for found in addresses.iter().filter_map(|address| self.places.get(address)) {
            split = self.file.split_in(found)?.or(split);
            places.extend(found);
        }
        places.sort_unstable();
        places.dedup();
        places.iter().for_each(|&place| self.is_used[place] = true);
        Ok((places.iter().flat_map(|&place| self.file.rows[place].labels.clone()).collect(), split))
    }

    /// Of rows and cells that came to nothing. A file that `has_failed` has its error already.
    pub(super) fn warnings(
        mut self,
        has_failed: &dyn Fn(&str) -> bool,
        not_in_cuts: &HashSet<&str>,
    ) -> Vec<Warning> {
        for (_, places) in self.places.iter().filter(|((file, _), _)| has_failed(file)) {
            places.iter().for_each(|&place| self.is_used[place] = true);
        }
        let (rows, path) = (&self.file.rows, self.file.path.display());
        let shown = |text: &str, row: &Row| {
            format!("{} in row {}", words::excerpt(text.as_bytes()), row.line)
        };
        let mut messages = Vec::new();
        let is_left_out = |(file, below): &Address| {
            not_in_cuts.contains(file)
                || below
                    .first()
                    .is_some_and(|take| not_in_cuts.contains(&*format!("{file}/{take}")))
        };
        let left_out = self.places.iter().filter(|(address, _)| is_left_out(address));
        let mut left_out = Vec::from_iter(left_out.flat_map(|(_, places)| places).copied());
        left_out.sort_unstable();
        if !left_out.is_empty() {
            messages.push(format!(
                "{path} has {} for clips that were left out because --cuts does not list them: {}",
                words::count(left_out.len(), "row"),
                words::list(
                    left_out.iter().map(|&place| shown(&rows[place].clip, &rows[place])),
                    3
                )
            ));
        }
        left_out.iter().for_each(|&place| self.is_used[place] = true);
        let unused =
            Vec::from_iter(rows.iter().zip(&self.is_used).filter(|(_, is_used)| !**is_used));
        if let Some((first, _)) = unused.first() {
            let is_of_no_file = matches!(self.names.find(&first.clip, MAX_DEPTH), Ok(None));
            let suggestion =
                if is_of_no_file { self.names.suggestion(&first.clip) } else { String::new() };
            messages.push(format!(
                "{path} has {} matching no clip in this run: {}{suggestion}",
                words::count(unused.len(), "row"),
                words::list(unused.iter().map(|(row, _)| shown(&row.clip, row)), 3)
            ));
        }
        let odd = rows.iter().filter_map(|row| {
            Some(shown(row.splits().find(|name| split_named(name).is_none())?, row))
        });
        let odd = words::list(odd, 3);
        if !odd.is_empty() {
            messages.push(format!(
                "{path} has split values other than train, val or test, so --split decides for \
                 those clips: {odd}"
            ));
        }
        messages.into_iter().map(|message| Warning::new(Code::UnusedLabels, message)).collect()
    }
}
