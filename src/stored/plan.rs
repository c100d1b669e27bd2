//! plan.json.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub format: u32,
    /// A plan written by hand may leave it out.
    pub margin_deg: Option<f64>,
    pub groups: Vec<Group>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Group {
    pub direction: [f64; 3],
    pub kind: Option<String>,
    #[serde(default)]
    pub clearance_deg: f64,
    #[serde(default)]
    pub clips: Vec<String>,
}
