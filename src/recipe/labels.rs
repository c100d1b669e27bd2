//! Where the clips' labels come from. They change no frames, so they are no part of a recipe.

use rotfeat_core::base::options::FilePath;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize)]
pub(crate) struct LabelOptions {
    /// A CSV or TSV with a clip column, and a column for each label, such as caption or actor
    #[arg(long, value_name = "FILE", help_heading = "Labels")]
    pub labels: Option<FilePath>,
    /// Read labels from the end of each clip's id, with a pattern such as '{actor}/{action}_{take}'
    #[arg(long, value_name = "PATTERN", help_heading = "Labels")]
    pub label_pattern: Option<String>,
}

impl LabelOptions {
    pub(crate) fn are_given(&self) -> bool {
        self.labels.is_some() || self.label_pattern.is_some()
    }
}
