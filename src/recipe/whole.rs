use serde::{Deserialize, Serialize};

use super::columns::ColumnOptions;
use super::directions::DirectionOptions;
use super::input::InputOptions;

/// All that decides a clip's features. A command that needs only some parts takes those.
#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize)]
pub(crate) struct Recipe {
    #[command(flatten)]
    pub columns: ColumnOptions,
    #[command(flatten)]
    pub input: InputOptions,
    #[command(flatten)]
    pub directions: DirectionOptions,
}
