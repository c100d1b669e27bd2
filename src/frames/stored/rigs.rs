//! rigs.json. People edit it, so any key may be left out, and an unknown one is a slip.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Rigs {
    pub format: u32,
    pub rigs: Vec<Rig>,
}

/// The maps go from a role to a joint's name, and from a joint's name to some numbers.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Rig {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skeleton: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub root: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub body_axes: Option<[f64; 9]>,
    pub roles: Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pairs: Option<Vec<[String; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub feet: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub t_pose: Option<Map<String, Value>>,
    /// What `t_pose` was built from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rest_source: Option<String>,
    /// The long bones' directions, which tell one skeleton's rigs apart.
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub rest_pose: Map<String, Value>,
}
