//! The humanoid bone names of VRM 1.0. A role's joint is at the near end of its bone.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// Of x in body axes.
    pub fn sign(self) -> f64 {
        if self == Self::Left { 1.0 } else { -1.0 }
    }

    pub fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bone {
    Hips,
    Spine,
    Chest,
    UpperChest,
    Neck,
    Head,
    Shoulder,
    UpperArm,
    LowerArm,
    Hand,
    UpperLeg,
    LowerLeg,
    Foot,
    Toes,
    /// Which finger, from the thumb, and which of its three bones, from the hand.
    Finger(u8, u8),
}

use Bone::*;

pub(crate) const TRUNK: [Bone; 6] = [Hips, Spine, Chest, UpperChest, Neck, Head];
pub(crate) const ARM: [Bone; 4] = [Shoulder, UpperArm, LowerArm, Hand];
pub(crate) const LEG: [Bone; 4] = [UpperLeg, LowerLeg, Foot, Toes];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Role {
    pub bone: Bone,
    /// `None` in the trunk.
    pub side: Option<Side>,
}

impl Bone {
    pub fn on(self, side: Side) -> Role {
        Role { bone: self, side: Some(side) }
    }
}

impl From<Bone> for Role {
    fn from(bone: Bone) -> Self {
        Self { bone, side: None }
    }
}

impl Role {
    /// The 22 roles of the body, each after its parent.
    pub(crate) fn of_body() -> impl Iterator<Item = Self> {
        let limbs = [ARM, LEG]
            .into_iter()
            .flat_map(|limb| Side::BOTH.map(|side| limb.map(|bone| bone.on(side))));
        TRUNK.into_iter().map(Self::from).chain(limbs.flatten())
    }

    pub fn all() -> impl Iterator<Item = Self> {
        let fingers = |side| (0..15).map(move |bone| Finger(bone / 3, bone % 3).on(side));
        Self::of_body().chain(Side::BOTH.into_iter().flat_map(fingers))
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::all().find(|role| role.to_string() == name)
    }

    /// The role above it in a body that has them all.
    pub fn parent(self) -> Option<Self> {
        let before =
            |chain: &[Bone]| chain.windows(2).find(|pair| pair[1] == self.bone).map(|pair| pair[0]);
        let bone = match self.bone {
            Shoulder => return Some(UpperChest.into()),
            UpperLeg => return Some(Hips.into()),
            Finger(_, 0) => Hand,
            Finger(finger, bone) => Finger(finger, bone - 1),
            _ => before(&TRUNK).or(before(&ARM)).or(before(&LEG))?,
        };
        Some(Self { bone, ..self })
    }
}

impl std::fmt::Display for Role {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        const FINGERS: [&str; 5] = ["Thumb", "Index", "Middle", "Ring", "Little"];
        const PARTS: [[&str; 3]; 2] =
            [["Metacarpal", "Proximal", "Distal"], ["Proximal", "Intermediate", "Distal"]];
        let bone = match self.bone {
            Hips => "hips",
            Spine => "spine",
            Chest => "chest",
            UpperChest => "upperChest",
            Neck => "neck",
            Head => "head",
            Shoulder => "Shoulder",
            UpperArm => "UpperArm",
            LowerArm => "LowerArm",
            Hand => "Hand",
            UpperLeg => "UpperLeg",
            LowerLeg => "LowerLeg",
            Foot => "Foot",
            Toes => "Toes",
            Finger(finger, part) => {
                &[FINGERS[finger as usize], PARTS[usize::from(finger > 0)][part as usize]].concat()
            }
        };
        write!(f, "{}{bone}", self.side.map_or("", |side| ["left", "right"][side as usize]))
    }
}

/// Which node has which role.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Roles(Vec<(Role, usize)>);

impl Roles {
    pub fn get(&self, role: impl Into<Role>) -> Option<usize> {
        let role = role.into();
        self.0.iter().find(|(known, _)| *known == role).map(|(_, node)| *node)
    }

    pub fn of_node(&self, node: usize) -> Option<Role> {
        self.0.iter().find(|(_, known)| *known == node).map(|(role, _)| *role)
    }

    /// A role has one node and a node one role, so this takes the place of either.
    pub fn set(&mut self, role: impl Into<Role>, node: Option<usize>) {
        let role = role.into();
        self.0.retain(|known| known.0 != role && Some(known.1) != node);
        self.0.extend(node.map(|node| (role, node)));
    }

    /// In the order of [`Role::all`].
    pub fn iter(&self) -> impl Iterator<Item = (Role, usize)> {
        Role::all().filter_map(|role| Some((role, self.get(role)?)))
    }
}
