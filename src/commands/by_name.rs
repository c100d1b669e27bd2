//! Running a command from its name and keywords, for callers that have no command line.

use std::path::PathBuf;

use rotfeat_core::base::{Error, Result, Warning};

use super::choose_direction::{ChooseDirectionOptions, choose_direction};
use super::compare::{CompareOptions, compare};
use super::convert::{ConvertOptions, convert};
use super::extract::{ExtractOptions, extract};
use super::inspect::{InspectOptions, inspect};
use super::outcome::{Notices, Outcome};
use super::report::{ReportOptions, report};
use super::restore::{RestoreOptions, restore};
use crate::batch::{Opener, Progress};
use crate::recipe::Keywords;

/// What a command did.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Answer {
    /// What `--json` prints.
    pub json: String,
    /// Each names its clip, if it is about one.
    pub warnings: Vec<Warning>,
    /// Of the clips that failed. Every other clip was done.
    pub errors: Vec<Error>,
}

impl Answer {
    fn of(outcome: impl Outcome) -> Self {
        let Notices { clip_warnings, run_warnings, errors } = outcome.notices();
        let about_clips = clip_warnings.iter().map(|(place, warning)| warning.about(place));
        Self {
            json: serde_json::to_string(&outcome).expect("results serialise"),
            warnings: about_clips.chain(run_warnings).collect(),
            errors,
        }
    }
}

/// `extract`, of files that `opener` reads.
pub(crate) fn extract_with(
    opener: Opener,
    paths: Vec<PathBuf>,
    keywords: &Keywords,
    progress: &dyn Progress,
) -> Result<Answer> {
    let options = ExtractOptions { paths, opener: Some(opener), ..keywords.to_options()? };
    Ok(Answer::of(extract(&options, progress)?))
}

/// It runs on the current thread pool, and prints nothing.
pub(crate) fn run_by_name(
    name: &str,
    paths: Vec<PathBuf>,
    keywords: &Keywords,
    progress: &dyn Progress,
) -> Result<Answer> {
    let wrong_call = |message: String| Error::new(message).wrong_call();
    if paths.is_empty() {
        return Err(wrong_call("paths is empty; pass at least one file or folder".into()));
    }
    Ok(match name {
        "extract" => {
            Answer::of(extract(&ExtractOptions { paths, ..keywords.to_options()? }, progress)?)
        }
        "convert" => {
            Answer::of(convert(&ConvertOptions { paths, ..keywords.to_options()? }, progress)?)
        }
        "restore" => {
            Answer::of(restore(&RestoreOptions { paths, ..keywords.to_options()? }, progress)?)
        }
        "inspect" => {
            Answer::of(inspect(&InspectOptions { paths, ..keywords.to_options()? }, progress)?)
        }
        "report" => {
            Answer::of(report(&ReportOptions { paths, ..keywords.to_options()? }, progress)?)
        }
        "choose-direction" => {
            let options = ChooseDirectionOptions { paths, ..keywords.to_options()? };
            Answer::of(choose_direction(&options, progress)?)
        }
        "compare" => {
            let not_two = |_| wrong_call("compare needs two paths, a and b".into());
            let [a, b] = paths.try_into().map_err(not_two)?;
            Answer::of(compare(&CompareOptions { a, b, ..keywords.to_options()? }, progress)?)
        }
        _ => return Err(wrong_call(format!("there is no command `{name}`; see rotfeat --help"))),
    })
}
