//! The cuts of a run, matched to its clips.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::path::{Path, PathBuf};

use rotfeat_core::anatomy::Anatomy;
use rotfeat_core::base::{Error, Result, round_to, words};
use rotfeat_formats::{as_file_name, format_of};

use super::cuts_file::{self, Mark, Row};
use super::failure::Failure;
use super::find::InputFiles;

/// A time that is within this share of a frame after it, as a rounded one may be, is that frame's.
const ROUNDING: f64 = 0.05;

#[derive(Debug, Clone)]
pub(crate) struct Cut {
    /// What follows its clip's id in its own.
    pub label: String,
    /// The label of its take, if the row names one.
    pub take: Option<String>,
    row: Row,
    file: PathBuf,
}

/// By the id of their file.
pub(crate) struct Cuts(BTreeMap<String, Vec<Cut>>);

impl Cuts {
    /// Leaves in `files` only those that are listed, and a failure for each row that fits none.
    pub(crate) fn read(path: &Path, files: &mut InputFiles) -> Result<Self> {
        let (mut cuts, mut lines) = (BTreeMap::<String, Vec<Cut>>::new(), HashMap::new());
        let mut counts: HashMap<(String, Option<String>), usize> = HashMap::new();
        for row in cuts_file::read(path)? {
            let (file, take) = match locate(&row.clip, files) {
                Ok(found) => found,
                Err(error) => {
                    files.failures.push(Failure::new(&row.clip, path, error.at_line(row.line)));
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
                    "the cut of {} in row {first} is also called {label}; rename one",
                    row.clip
                );
                return Err(Error::new(message).at_line(row.line).in_file(path).wrong_call());
            }
            cuts.entry(file).or_default().push(Cut { label, take, row, file: path.to_owned() });
        }
        files.not_in_cuts = files.inputs.len() - cuts.len();
        files.inputs.retain(|input| cuts.contains_key(&input.id));
        Ok(Self(cuts))
    }

    pub(super) fn of_file(&self, id: &str) -> &[Cut] {
        self.0.get(id).map_or(&[], Vec::as_slice)
    }
}

/// The file's id and the take that a row names: by id, or by the end of its path.
fn locate(written: &str, files: &InputFiles) -> Result<(String, Option<String>)> {
    let written = written.replace('\\', "/");
    let with_take = written.rsplit_once('/').map(|(file, take)| (file, as_file_name(take)));
    for (file, take) in [(&*written, None)].into_iter().chain(with_take) {
        let bare =
            format_of(Path::new(file)).and(file.rsplit_once('.')).map_or(file, |(stem, _)| stem);
        let by_id =
            |id: &str| files.inputs.binary_search_by(|input| input.id.as_str().cmp(id)).ok();
        if let Some(place) = by_id(file).or(by_id(bare)) {
            return Ok((files.inputs[place].id.clone(), take));
        }
        let tail = bare.trim_start_matches("./").trim_start_matches("../");
        let mut by_path = files
            .inputs
            .iter()
            .filter(|input| !tail.is_empty() && input.absolute.with_extension("").ends_with(tail));
        match (by_path.next(), by_path.next()) {
            (Some(only), None) => return Ok((only.id.clone(), take)),
            (Some(a), Some(b)) => {
                return Err(Error::new(format!(
                    "`{written}` could be {} or {}; give its whole id",
                    a.id, b.id
                )));
            }
            _ => {}
        }
    }
    let suggestion =
        words::suggestion(&written, files.inputs.iter().map(|input| input.id.as_str()));
    Err(Error::new(format!("there is no clip `{written}` in this run{suggestion}")))
}

impl Cut {
    pub(super) fn error(&self, message: String) -> Error {
        Error::new(message).at_line(self.row.line).in_file(&self.file)
    }

    /// Of the file's `count`, less any that `anatomy` drops.
    pub(super) fn frames(&self, count: usize, anatomy: &Anatomy) -> Result<Range<usize>> {
        let frame = |mark| match mark {
            Mark::Seconds(time) => (time * anatomy.source_fps - ROUNDING).ceil(),
            Mark::Frame(frame) => frame,
        };
        let (start, end) =
            (self.row.start.map_or(0.0, frame), self.row.end.map_or(count as f64, frame));
        let kept = anatomy.frames();
        let frames = kept.start.max(start as usize)..kept.end.min(end as usize);
        let fault = match () {
            _ if start < 0.0 || end > count as f64 || start >= count as f64 => "is outside",
            _ if start >= end => "must end after it starts, and holds no frame of",
            _ if frames.is_empty() => "holds only the dropped frames of",
            _ => return Ok(frames),
        };
        let (length, count) =
            (round_to(count as f64 / anatomy.source_fps, 3), words::count(count, "frame"));
        Err(self.error(format!(
            "this cut {fault} {}, which lasts {length} s ({count}); mend the row",
            self.row.clip
        )))
    }
}
