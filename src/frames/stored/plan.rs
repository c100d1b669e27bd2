//! plan.json.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Plan {
    pub format: u32,
    #[serde(default = "margin_if_left_out")]
    pub margin_deg: f64,
    pub groups: Vec<Group>,
}

fn margin_if_left_out() -> f64 {
    20.0
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Group {
    pub direction: [f64; 3],
    pub kind: Option<String>,
    #[serde(default)]
    pub clearance_deg: f64,
    #[serde(default)]
    pub clips: Vec<String>,
}
