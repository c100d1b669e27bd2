//! The built-in skeleton, `humanoid`: VRM's 22 body roles, in metres, at rest in the T-pose.

use glam::DVec3;

use super::skeleton::{Node, Skeleton};

/// From the toes' tips to the head's.
pub(crate) const HEIGHT: f64 = 1.7;

/// Each joint's name, its offset from the one before, and its End Site if it is last.
type Chain = &'static [(&'static str, [f64; 3], Option<[f64; 3]>)];

const TRUNK: Chain = &[
    ("hips", [0.0, 0.95, 0.0], None),
    ("spine", [0.0, 0.10, 0.0], None),
    ("chest", [0.0, 0.12, 0.0], None),
    ("upperChest", [0.0, 0.12, 0.0], None),
    ("neck", [0.0, 0.15, 0.0], None),
    ("head", [0.0, 0.09, 0.0], Some([0.0, HEIGHT - 1.53, 0.0])),
];
const LEFT_ARM: Chain = &[
    ("Shoulder", [0.04, 0.11, 0.0], None),
    ("UpperArm", [0.13, 0.0, 0.0], None),
    ("LowerArm", [0.28, 0.0, 0.0], None),
    ("Hand", [0.25, 0.0, 0.0], Some([0.16, 0.0, 0.0])),
];
const LEFT_LEG: Chain = &[
    ("UpperLeg", [0.09, -0.06, 0.0], None),
    ("LowerLeg", [0.0, -0.41, 0.0], None),
    ("Foot", [0.0, -0.40, 0.0], None),
    ("Toes", [0.0, -0.08, 0.13], Some([0.0, 0.0, 0.07])),
];
const UPPER_CHEST: usize = 3;

pub fn skeleton() -> Skeleton {
    let mut nodes: Vec<Node> = Vec::new();
    for (chain, side, mut parent) in [
        (TRUNK, "", None),
        (LEFT_ARM, "left", Some(UPPER_CHEST)),
        (LEFT_ARM, "right", Some(UPPER_CHEST)),
        (LEFT_LEG, "left", Some(0)),
        (LEFT_LEG, "right", Some(0)),
    ] {
        let sided =
            |[x, y, z]: [f64; 3]| DVec3::new(if side == "right" { 0.0 - x } else { x }, y, z);
        for &(name, offset, tip) in chain {
            nodes.push(Node {
                name: format!("{side}{name}"),
                parent,
                offset: sided(offset),
                end_sites: Vec::from_iter(tip.map(sided)),
                turns: true,
                slides: [parent.is_none(); 3],
                ..Node::default()
            });
            parent = Some(nodes.len() - 1);
        }
    }
    Skeleton::try_from(nodes).expect("the chains are in order")
}

/// Its joints are named for their roles.
pub fn roles() -> Vec<(String, String)> {
    skeleton().names().map(|name| (name.into(), name.into())).collect()
}
