//! How motion directions are chosen.

use std::path::Path;

use rotfeat_core::base::options::{FilePath, check_range, number};
use rotfeat_core::base::{Error, Result};
use rotfeat_core::direction::{Direction, DirectionRequest, DirectionSettings, Scope};
use serde::{Deserialize, Serialize};

use super::values::{one_of, three_numbers};
use crate::dataset::plan_file;

const MAX_SAMPLES: f64 = 4e6;

#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize)]
#[command(next_help_heading = "Motion direction")]
pub(crate) struct DirectionOptions {
    /// auto (facing, else lateral, else search), facing, lateral, search, X,Y,Z in body axes, or a
    /// plan: a file from choose-direction --json, or a dataset [default: auto]
    #[arg(long, value_name = "DIRECTION", allow_hyphen_values = true)]
    pub direction: Option<FilePath>,
    /// The least angle to the up axis that counts as safe; a plan brings its own [default: 20]
    #[arg(long, value_name = "DEG", value_parser = number)]
    pub margin: Option<f64>,
    /// groups: one direction if one clears the margin, else as few as can be found;
    /// dataset: always one; clip: each its own [default: groups]
    #[arg(long, hide_possible_values = true, value_parser = one_of::<Scope>())]
    pub scope: Option<Scope>,
    /// Directions in the Fibonacci sample that a search starts from [default: 4096]
    #[arg(long, value_name = "N")]
    pub samples: Option<usize>,
    /// Take the best of the sample, rather than the true optimum
    #[arg(long)]
    pub no_refine: bool,
    /// Count each clip's mirror image too; extract writes it as <clip id>.mirror
    #[arg(long)]
    pub mirror: bool,
}

impl DirectionOptions {
    pub(crate) fn resolve(&self) -> Result<DirectionSettings> {
        let default = DirectionSettings::default();
        check_range("--margin", self.margin, 0.0..=90.0)?;
        check_range("--samples", self.samples.map(|samples| samples as f64), 1.0..=MAX_SAMPLES)?;
        let request = self.direction.as_deref().map(request).transpose();
        Ok(DirectionSettings {
            request: request.map_err(Error::wrong_call)?.unwrap_or(default.request),
            margin_deg: self.margin,
            samples: self.samples.unwrap_or(default.samples),
            refine: !self.no_refine,
            scope: self.scope.unwrap_or(default.scope),
            mirror: self.mirror,
        })
    }
}

fn request(direction: &Path) -> Result<DirectionRequest> {
    let text = direction.to_string_lossy();
    Ok(match (&*text, three_numbers(&text)) {
        ("auto", _) => DirectionRequest::Auto,
        ("search", _) => DirectionRequest::Search,
        ("facing", _) => DirectionRequest::Fixed(Direction::FACING),
        ("lateral", _) => DirectionRequest::Fixed(Direction::LATERAL),
        (_, Some(vector)) => DirectionRequest::Fixed(
            Direction::new(vector)
                .map_err(|error| Error::new(format!("--direction {text}: {error}")))?,
        ),
        _ if direction.exists() => DirectionRequest::Pinned(plan_file::read(direction)?),
        _ => {
            let message = format!(
                "--direction {text}: expected auto, facing, lateral, search, X,Y,Z, or an existing \
                 plan file or dataset"
            );
            return Err(Error::new(message));
        }
    })
}
