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
/// Each finger's name; its first joint, from the left wrist; and the lengths of its three bones.
const FINGERS: [(&str, [f64; 3], [f64; 3]); 5] = [
    ("Thumb", [0.02, -0.01, 0.02], [0.04, 0.03, 0.025]),
    ("Index", [0.08, 0.0, 0.025], [0.035, 0.022, 0.018]),
    ("Middle", [0.08, 0.0, 0.005], [0.038, 0.024, 0.018]),
    ("Ring", [0.077, 0.0, -0.013], [0.035, 0.023, 0.018]),
    ("Little", [0.072, 0.0, -0.03], [0.028, 0.018, 0.016]),
];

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

/// With VRM's 30 finger joints. As VRM has it, a thumb points 45° forwards.
pub fn with_fingers() -> Skeleton {
    let (body, mut nodes) = (skeleton(), Vec::<Node>::new());
    for node in body.nodes() {
        let place = |parent: usize| nodes.iter().position(|node| node.name == body[parent].name);
        nodes.push(Node { parent: node.parent.and_then(place), ..node.clone() });
        let Some(side) = node.name.strip_suffix("Hand") else { continue };
        let (hand, sided) = (nodes.len() - 1, DVec3::new(node.offset.x.signum(), 1.0, 1.0));
        nodes[hand].end_sites.clear();
        for (finger, start, lengths) in FINGERS {
            let (way, parts) = if finger == "Thumb" {
                (DVec3::new(1.0, 0.0, 1.0).normalize(), ["Metacarpal", "Proximal", "Distal"])
            } else {
                (DVec3::X, ["Proximal", "Intermediate", "Distal"])
            };
            let bones = [start.into(), way * lengths[0], way * lengths[1], way * lengths[2]];
            for (index, part) in parts.into_iter().enumerate() {
                nodes.push(Node {
                    name: format!("{side}{finger}{part}"),
                    parent: Some(if index == 0 { hand } else { nodes.len() - 1 }),
                    offset: bones[index] * sided,
                    end_sites: Vec::from_iter((index == 2).then_some(bones[3] * sided)),
                    ..node.clone()
                });
            }
        }
    }
    Skeleton::try_from(nodes).expect("each finger follows its hand")
}

/// Its joints are named for their roles.
pub fn roles() -> Vec<(String, String)> {
    skeleton().names().map(|name| (name.into(), name.into())).collect()
}
