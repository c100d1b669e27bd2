//! The one rule for output folders, which every writer follows.
//!
//! - A file appears whole or not at all, and the next run clears what a killed one left.
//! - A run replaces only what rotfeat wrote and nobody has changed since, unless it is forced.
//! - What earlier runs wrote and this one did not is stale. It is warned of, or pruned.

mod busy;
mod folder;
mod lock;
mod record;
mod stale;
mod whole_file;

pub(crate) use folder::{OutputFolder, Recogniser};
pub(crate) use lock::FolderLock;
pub(crate) use record::Records;
pub(crate) use stale::{EarlierFile, Ownership, RunClips};
pub(crate) use whole_file::{
    NewFile, clear_leftovers, is_vacant, remove, remove_with_folders, temporary_stem, write_whole,
};
