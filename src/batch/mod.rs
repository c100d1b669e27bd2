//! What the commands that read clips share: finding the files, and the passes over them.

mod clearances;
mod details;
mod failure;
pub(crate) mod find;
mod mixtures;
mod progress;
mod survey;

pub(crate) use clearances::{ClearanceReport, Clearances};
pub(crate) use details::Details;
pub(crate) use failure::{Failure, refuse_warnings};
pub(crate) use progress::{Progress, map_with_progress};
pub(crate) use survey::{Reading, Survey, SurveyedClip};
