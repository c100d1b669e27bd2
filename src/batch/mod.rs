//! The pipeline that every command shares: finding files, a first pass that judges each clip, and
//! a second that yields an [`Item`] for each.

mod alone;
mod character;
mod clearances;
mod clip_names;
mod cuts;
mod cuts_file;
mod details;
mod duplicates;
mod editing;
mod excerpts;
mod failure;
pub(crate) mod find;
mod item;
mod label_pattern;
mod labelling;
mod labels_file;
mod like;
mod mixtures;
mod pipeline;
mod progress;
mod reference;
mod restored;
mod rig_pool;
mod run_warnings;
mod second_pass;
mod survey;
mod surveyed_clip;
mod table_file;
mod take;
mod target;
mod walk;

pub(crate) use character::CharacterFile;
pub(crate) use clearances::{ClearanceReport, Clearances};
pub(crate) use cuts::{Cut, Cuts};
pub(crate) use details::{Details, faults_of};
pub(crate) use duplicates::{Signature, duplicate_warning};
pub(crate) use editing::{Editing, RunTarget};
pub(crate) use failure::{Failure, refuse_warnings};
pub(crate) use item::{AsStored, Item, copies, id_of_copy, ids_of_copies};
pub(crate) use labelling::{Labelling, group_by_label};
pub(crate) use pipeline::{Opener, Pipeline};
pub(crate) use progress::{Progress, map_with_progress};
pub(crate) use reference::{NewFeatures, ReferenceDataset};
pub(crate) use restored::RestoredPoses;
pub(crate) use run_warnings::once_for_each_code;

pub(crate) use second_pass::{SecondPass, TakeLoader};
pub(crate) use survey::Survey;
pub(crate) use surveyed_clip::SurveyedClip;
