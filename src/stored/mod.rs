//! What is written to files, in plain types of its own.
//!
//! Nothing that we compute with is serialised, so a refactoring elsewhere cannot change a file. Here
//! a field may be added, but none may go or change its meaning. docs/dataset.md describes each.

mod footer;
mod index;
mod plan;
mod rigs;
mod version;

pub(crate) use footer::{Footer, Hinge, Node, Options, Provenance};
pub(crate) use index::IndexRow;
pub(crate) use plan::{Group, Plan};
pub(crate) use rigs::{Rig, Rigs};
pub(crate) use version::{FORMAT, VERSION, parse_versioned};
