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
    /// The body direction whose heading the dim features remove: facing, lateral (hip to hip),
    /// search (the one that stays farthest from vertical), X,Y,Z in body axes, or a saved plan (a
    /// dataset, or the JSON output of choose-direction). auto takes the first of facing, lateral
    /// and search that is safe [default: auto]
    #[arg(long, value_name = "DIRECTION", allow_hyphen_values = true)]
    pub direction: Option<FilePath>,
    /// The smallest safe clearance, in degrees. A direction's clearance is its smallest angle to
    /// the vertical during a clip; near zero, its heading jumps. A saved plan has its own margin
    /// [default: 20]
    #[arg(long, value_name = "DEG", value_parser = number)]
    pub margin: Option<f64>,
    /// Which clips share a direction. "groups" uses one direction if one is safe for all clips, and
    /// otherwise as few as it can find; "dataset" always uses one; "clip" gives each clip its own
    /// [default: groups]
    #[arg(long, hide_possible_values = true, value_parser = one_of::<Scope>())]
    pub scope: Option<Scope>,
    /// How many evenly spread directions the search starts from [default: 4096]
    #[arg(long, value_name = "N")]
    pub samples: Option<usize>,
    /// Use the best sampled direction, without refining it to the exact optimum
    #[arg(long)]
    pub no_refine: bool,
    /// Include a mirrored copy of each clip; extract writes it with .mirror added to its id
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
