//! What every command's result offers to a face.

use rotfeat_core::base::{Code, Error, Warning};
use serde::Serialize;

use crate::batch::{Clearances, Failure};
use crate::writers::Written;

/// A command's result. Its JSON form is what `--json` prints.
pub(crate) trait Outcome: Serialize {
    fn notices(&self) -> Notices;
}

/// What the user should be told beside a result.
pub(crate) struct Notices {
    /// Each after the file or clip that it is about.
    pub clip_warnings: Vec<(String, Warning)>,
    pub run_warnings: Vec<Warning>,
    /// With any of these, the command has failed.
    pub errors: Vec<Error>,
}

impl Notices {
    pub(super) fn new<'a>(
        clips: impl IntoIterator<Item = (&'a String, &'a Vec<Warning>)>,
        run_warnings: &[Warning],
        failures: &[Failure],
    ) -> Self {
        let mut clip_warnings = Vec::new();
        for (place, warnings) in clips {
            clip_warnings.extend(warnings.iter().map(|warning| (place.clone(), warning.clone())));
        }
        let errors = failures.iter().map(|failure| failure.error.clone()).collect();
        Self { clip_warnings, run_warnings: run_warnings.to_vec(), errors }
    }

    pub(super) fn of_clearances<'a>(
        clips: impl IntoIterator<Item = &'a Clearances>,
        run_warnings: &[Warning],
        failures: &[Failure],
    ) -> Self {
        Self::new(
            clips.into_iter().map(|clip| (&clip.path, &clip.warnings)),
            run_warnings,
            failures,
        )
    }

    /// Each clip comes after the place that its warnings name.
    pub(super) fn of_written<'a>(
        clips: impl Iterator<Item = (&'a String, &'a Written)>,
        run_warnings: &[Warning],
        failures: &[Failure],
    ) -> Self {
        let mut notices = Self::new([], run_warnings, failures);
        for (place, clip) in clips {
            // A mirrored copy repeats its original's warnings, and fails as it does.
            let own = clip
                .warnings
                .iter()
                .filter(|warning| !clip.mirrored || warning.is(Code::UnpairedJoints));
            notices.clip_warnings.extend(own.map(|warning| (place.clone(), warning.clone())));
        }
        notices.errors.dedup_by_key(|error| error.to_string());
        notices
    }

    pub(crate) fn warning_count(&self) -> usize {
        self.clip_warnings.len() + self.run_warnings.len()
    }
}
