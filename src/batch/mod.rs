//! What the commands that read clips share: finding the files, and the passes over them.

mod alone;
mod clearances;
mod cuts;
mod cuts_file;
mod details;
mod edits;
mod failure;
pub(crate) mod find;
mod mixtures;
mod progress;
mod reading;
mod rig_pool;
mod survey;
mod surveyed_clip;
mod takes;
mod target;
mod walk;

pub(crate) use clearances::{ClearanceReport, Clearances};
pub(crate) use cuts::Cuts;
pub(crate) use details::Details;
pub(crate) use edits::{Edits, RunTarget};
pub(crate) use failure::{Failure, refuse_warnings};
pub(crate) use progress::{Progress, map_with_progress};
pub(crate) use reading::Reading;
pub(crate) use survey::Survey;
pub(crate) use surveyed_clip::SurveyedClip;
