//! The cuts of a run, matched to its clips.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::path::{Path, PathBuf};

use rotfeat_core::anatomy::Anatomy;
use rotfeat_core::base::{Error, Result, Warning, round_to, words};
use rotfeat_formats::{as_file_name, renaming};

use super::clip_names::ClipNames;
use super::cuts_file::{self, Mark, Row};
use super::failure::Failure;
use crate::dataset::labels::LabelRow;

/// A time that is within this share of a frame after it, as a rounded one may be, is that frame's.
const ROUNDING_FRAMES: f64 = 0.05;

#[derive(Debug, Clone)]
pub(crate) struct Cut {
    /// What follows its clip's id in its own.
    pub label: String,
    /// The label of its take, if the row names one.
    pub take: Option<String>,
    row: Row,
    file: PathBuf,
}

#[derive(Clone)]
pub(crate) struct Cuts {
    by_file_id: BTreeMap<String, Vec<Cut>>,
    /// The table's other columns.
    pub label_names: Vec<String>,
}

impl Cuts {
    /// `files` are the run's, each as its id and its path. A row that fits none is a failure.
    pub(crate) fn read(path: &Path, files: &[(&str, &Path)]) -> Result<(Self, Vec<Failure>)> {
        let (mut cuts, mut lines) = (BTreeMap::<String, Vec<Cut>>::new(), HashMap::new());
        let mut counts: HashMap<(String, Option<String>), usize> = HashMap::new();
        let (mut names, mut failures) = (ClipNames::new(files), Vec::new());
        let (rows, label_names) = cuts_file::read(path)?;
        for row in rows {
            let (file, take) = match names.locate(&row.clip) {
                Ok(found) => found,
                Err(error) => {
                    failures.push(Failure::new(&row.clip, path, error.at_line(row.line)));
                    continue;
                }
            };
            let number = counts.entry((file.clone(), take.clone())).or_default();
            let label = as_file_name(&row.name).unwrap_or(number.to_string());
            *number += 1;
            if let Some(first) =
                lines.insert((file.clone(), take.clone(), label.to_lowercase()), row.line)
            {
                let message = format!(
                    "the cut of {} in row {first} is also named {label}; rename one of them",
                    row.clip
                );
                return Err(Error::new(message).at_line(row.line).in_file(path).wrong_call());
            }
            cuts.entry(file).or_default().push(Cut { label, take, row, file: path.to_owned() });
        }
        Ok((Self { by_file_id: cuts, label_names }, failures))
    }

    pub(crate) fn file_ids(&self) -> impl Iterator<Item = &str> {
        self.by_file_id.keys().map(String::as_str)
    }

    pub(crate) fn of_file(&self, id: &str) -> &[Cut] {
        self.by_file_id.get(id).map_or(&[], Vec::as_slice)
    }
}

impl Cut {
    /// The warning, if its label is not the name in its row.
    pub(super) fn renaming(&self) -> Option<Warning> {
        renaming(&self.row.name, &self.label)
    }

    /// Its own, given that of the clip that it is cut from.
    pub(crate) fn id(&self, whole: &str) -> String {
        format!("{whole}/{}", self.label)
    }

    pub(crate) fn labels(&self) -> &[LabelRow] {
        &self.row.labels
    }

    pub(crate) fn error(&self, message: String) -> Error {
        Error::new(message).at_line(self.row.line).in_file(&self.file)
    }

    /// Of the file's `count`, less any that `anatomy` drops.
    pub(crate) fn frames(&self, count: usize, anatomy: &Anatomy) -> Result<Range<usize>> {
        let frame = |mark| match mark {
            Mark::Seconds(time) => (time * anatomy.source_fps - ROUNDING_FRAMES).ceil(),
            Mark::Frame(frame) => frame,
        };
        let (start, end) =
            (self.row.start.map_or(0.0, frame), self.row.end.map_or(count as f64, frame));
        let kept = anatomy.frames();
        let frames = kept.start.max(start as usize)..kept.end.min(end as usize);
        let fault = if start < 0.0 || end > count as f64 || start >= count as f64 {
            "is outside"
        } else if start >= end {
            "must end after it starts, and contains no frames of"
        } else if frames.is_empty() {
            "contains only skipped frames of"
        } else {
            return Ok(frames);
        };
        let (length, count) =
            (round_to(count as f64 / anatomy.source_fps, 3), words::count(count, "frame"));
        Err(self.error(format!(
            "this cut {fault} {}, which lasts {length} s ({count}); correct its start or end",
            self.row.clip
        )))
    }
}
