//! The joints of each family: their names, their parents and their order.

use rotfeat_core::clip::smpl::Family;

/// Those that every family begins with.
pub(super) const BODY_JOINTS: usize = 22;
pub(super) const FINGER_JOINTS: usize = 30;

/// Each one's name, its parent, and its role in VRM.
const BODY: [(&str, usize, &str); BODY_JOINTS] = [
    ("pelvis", 0, "hips"),
    ("left_hip", 0, "leftUpperLeg"),
    ("right_hip", 0, "rightUpperLeg"),
    ("spine1", 0, "spine"),
    ("left_knee", 1, "leftLowerLeg"),
    ("right_knee", 2, "rightLowerLeg"),
    ("spine2", 3, "chest"),
    ("left_ankle", 4, "leftFoot"),
    ("right_ankle", 5, "rightFoot"),
    ("spine3", 6, "upperChest"),
    ("left_foot", 7, "leftToes"),
    ("right_foot", 8, "rightToes"),
    ("neck", 9, "neck"),
    ("left_collar", 9, "leftShoulder"),
    ("right_collar", 9, "rightShoulder"),
    ("head", 12, "head"),
    ("left_shoulder", 13, "leftUpperArm"),
    ("right_shoulder", 14, "rightUpperArm"),
    ("left_elbow", 16, "leftLowerArm"),
    ("right_elbow", 17, "rightLowerArm"),
    ("left_wrist", 18, "leftHand"),
    ("right_wrist", 19, "rightHand"),
];
const HEAD: usize = 15;
const WRISTS: [(&str, usize); 2] = [("left", 20), ("right", 21)];
/// SMPL's name for each finger, and VRM's.
const FINGERS: [(&str, &str); 5] = [
    ("index", "Index"),
    ("middle", "Middle"),
    ("pinky", "Little"),
    ("ring", "Ring"),
    ("thumb", "Thumb"),
];

/// A run of joints that a file has or lacks as a whole.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Body,
    /// One joint for each hand.
    Palms,
    Jaw,
    Eyes,
    Fingers,
}

pub(super) struct Joint {
    pub name: String,
    pub part: Part,
    pub parent: Option<usize>,
    pub role: Option<String>,
}

impl Part {
    /// In order.
    pub(super) fn all_of(family: Family) -> &'static [Self] {
        match family {
            Family::Smpl => &[Self::Body, Self::Palms],
            Family::Smplh => &[Self::Body, Self::Fingers],
            Family::Smplx => &[Self::Body, Self::Jaw, Self::Eyes, Self::Fingers],
        }
    }

    pub(super) fn joints(self) -> usize {
        match self {
            Self::Body => BODY_JOINTS,
            Self::Jaw => 1,
            Self::Palms | Self::Eyes => 2,
            Self::Fingers => FINGER_JOINTS,
        }
    }
}

/// The family that has this many joints.
pub(super) fn family_with(joints: usize) -> Option<Family> {
    [Family::Smpl, Family::Smplh, Family::Smplx]
        .into_iter()
        .find(|&family| joint_count(family) == joints)
}

pub(super) fn joint_count(family: Family) -> usize {
    Part::all_of(family).iter().map(|part| part.joints()).sum()
}

/// In the family's order.
pub(super) fn joints_of(family: Family) -> Vec<Joint> {
    let mut joints = Vec::new();
    for &part in Part::all_of(family) {
        let plain = |name: String, parent| Joint { name, part, parent: Some(parent), role: None };
        match part {
            Part::Body => {
                joints.extend(BODY.iter().enumerate().map(|(number, &(name, parent, role))| {
                    Joint {
                        name: name.into(),
                        part,
                        parent: (number > 0).then_some(parent),
                        role: Some(role.into()),
                    }
                }))
            }
            Part::Palms => {
                joints.extend(WRISTS.map(|(side, wrist)| plain(format!("{side}_hand"), wrist)))
            }
            Part::Jaw => joints.push(plain("jaw".into(), HEAD)),
            Part::Eyes => joints.extend(WRISTS.map(|(side, _)| plain(format!("{side}_eye"), HEAD))),
            Part::Fingers => {
                WRISTS.into_iter().for_each(|(side, wrist)| add_fingers(&mut joints, side, wrist))
            }
        }
    }
    joints
}

fn add_fingers(joints: &mut Vec<Joint>, side: &str, wrist: usize) {
    for (finger, in_vrm) in FINGERS {
        let bones = if finger == "thumb" {
            ["Metacarpal", "Proximal", "Distal"]
        } else {
            ["Proximal", "Intermediate", "Distal"]
        };
        for (number, bone) in (1..).zip(bones) {
            joints.push(Joint {
                name: format!("{side}_{finger}{number}"),
                part: Part::Fingers,
                parent: Some(if number == 1 { wrist } else { joints.len() - 1 }),
                role: Some(format!("{side}{in_vrm}{bone}")),
            });
        }
    }
}
