//! What a user can ask of the choice of directions.

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::plan::Plan;
use super::vector::Direction;

const DEFAULT_MARGIN_DEG: f64 = 20.0;
pub(crate) const DEFAULT_SAMPLES: usize = 4096;

#[derive(Debug, Clone, Default)]
pub enum DirectionRequest {
    #[default]
    Auto,
    Search,
    Fixed(Direction),
    Pinned(Plan),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub enum Scope {
    #[default]
    Groups,
    Dataset,
    Clip,
}

/// How directions are to be chosen.
#[derive(Debug, Clone)]
pub struct DirectionSettings {
    pub request: DirectionRequest,
    pub margin_deg: Option<f64>,
    pub samples: usize,
    pub refine: bool,
    pub scope: Scope,
    pub mirror: bool,
}

impl Default for DirectionSettings {
    fn default() -> Self {
        Self {
            request: DirectionRequest::Auto,
            margin_deg: None,
            samples: DEFAULT_SAMPLES,
            refine: true,
            scope: Scope::Groups,
            mirror: false,
        }
    }
}

impl DirectionSettings {
    /// As given, or else the pinned plan's, so that its clips get the same files again.
    pub fn margin_deg(&self) -> f64 {
        self.margin_deg.unwrap_or(match &self.request {
            DirectionRequest::Pinned(plan) => plan.margin_deg,
            _ => DEFAULT_MARGIN_DEG,
        })
    }
}
