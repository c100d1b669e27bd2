//! What is written to files, in plain types of its own.
//!
//! Nothing that we compute with is serialised, so a refactoring elsewhere cannot change a file. Here
//! a field may be added, but none may go or change its meaning. docs/dataset.md describes each.

mod footer;
mod index;
mod plan;
mod rigs;
mod version;

pub use footer::{Footer, Hinge, Node, Options, OwnQuality, Provenance};
pub use index::IndexRow;
pub use plan::{Group, Plan};
pub use rigs::{Rig, Rigs};
pub use version::{FORMAT, VERSION, parse_versioned};
