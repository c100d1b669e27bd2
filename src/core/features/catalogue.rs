//! Every column, declared once. The schema, the kernels, the statistics and the manual follow it.

use super::options::{Extra, FeatureSet};
use crate::base::words::name_of;
use crate::rotation::Representation;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    RootPos,
    RootHeight,
    JointRot,
    JointOffset,
    RootVel,
    JointVel,
    RootRot,
    JointPos,
    Heading,
    HeadingRate,
    Clearance,
    EndPos,
    EndVel,
    LinkRot,
    LinkAngVel,
    RootAngVel,
    Contacts,
    TrajPos,
    TrajDir,
    TrajValid,
}

/// Which feature sets have a column of their own.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sets {
    Shared,
    Each,
    WithHeading,
    WithPole,
}

impl Sets {
    pub(super) fn holds(self, set: FeatureSet) -> bool {
        match self {
            Self::Shared | Self::Each => true,
            Self::WithHeading => set != FeatureSet::Gf,
            Self::WithPole => matches!(set, FeatureSet::Dif | FeatureSet::Dim),
        }
    }
}

/// What there is one value for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Per {
    Frame,
    Joint,
    EndSite,
    Foot,
    /// Of the trajectory.
    Time,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Value {
    Scalar,
    Vector,
    Rotation,
    /// The x and z of a vector.
    Horizontal,
    /// Its sine and cosine.
    Angle,
}

pub(super) struct ColumnSpec {
    pub quantity: Quantity,
    name: &'static str,
    pub sets: Sets,
    pub per: Per,
    pub value: Value,
    pub extra: Option<Extra>,
    pub unit: &'static str,
    meaning: &'static str,
}

#[rustfmt::skip]
pub(super) static CATALOGUE: [ColumnSpec; 20] = {
    use {Extra::*, Per::*, Quantity as Q, Sets::*, Value::*};
    #[expect(clippy::too_many_arguments, reason = "one for each column of the table")]
    const fn entry(quantity: Q, name: &'static str, sets: Sets, per: Per, value: Value, extra: Option<Extra>, unit: &'static str, meaning: &'static str) -> ColumnSpec {
        ColumnSpec { quantity, name, sets, per, value, extra, unit, meaning }
    }
    [
        entry(Q::RootPos,     "root_pos",      Shared,      Frame,   Vector,   None,           "length",   "the root's world position"),
        entry(Q::RootHeight,  "root_height",   Shared,      Frame,   Scalar,   None,           "length",   "the root's world y"),
        entry(Q::JointRot,    "joint_rot",     Shared,      Joint,   Rotation, None,           "rotation", "each joint's rotation relative to its parent"),
        entry(Q::JointOffset, "joint_offset",  Shared,      Joint,   Vector,   None,           "length",   "its translation from its parent; only if a joint has position channels"),
        entry(Q::RootVel,     "root_vel",      Each,        Frame,   Vector,   None,           "length/s", "the root's linear velocity, turned"),
        entry(Q::JointVel,    "joint_vel",     Each,        Joint,   Vector,   None,           "length/s", "each joint's linear velocity, turned"),
        entry(Q::RootRot,     "root_rot",      Each,        Frame,   Rotation, None,           "rotation", "the orientation of the body axes, turned"),
        entry(Q::JointPos,    "joint_pos",     Each,        Joint,   Vector,   None,           "length",   "world position minus the root's, turned"),
        entry(Q::Heading,     "heading",       WithHeading, Frame,   Scalar,   None,           "rad",      "the heading (yaw), unwrapped"),
        entry(Q::HeadingRate, "heading_rate",  WithHeading, Frame,   Scalar,   None,           "rad/s",    "the yaw rate"),
        entry(Q::Clearance,   "clearance_deg", WithPole,    Frame,   Scalar,   None,           "deg",      "the angle from the direction to the up axis, either way; not in steady"),
        entry(Q::EndPos,      "end_pos",       Each,        EndSite, Vector,   Some(EndSites), "length",   "each End Site's world position minus the root's, turned"),
        entry(Q::EndVel,      "end_vel",       Each,        EndSite, Vector,   Some(EndSites), "length/s", "each End Site's linear velocity, turned"),
        entry(Q::LinkRot,     "link_rot",      Each,        Joint,   Rotation, Some(Links),    "rotation", "each joint's world orientation, turned"),
        entry(Q::LinkAngVel,  "link_ang_vel",  Each,        Joint,   Vector,   Some(Links),    "rad/s",    "each joint's world angular velocity, turned"),
        entry(Q::RootAngVel,  "root_ang_vel",  Each,        Frame,   Vector,   Some(Links),    "rad/s",    "the root's world angular velocity, turned"),
        entry(Q::Contacts,    "contacts",      Shared,      Foot,    Scalar,   Some(Contacts), "0 or 1",   "foot contact: 1 while that joint is on the ground"),
        entry(Q::TrajPos,     "traj_pos",      Each,        Time,    Horizontal, Some(Trajectory), "length", "x and z of the root's position at each offset minus its position now, turned"),
        entry(Q::TrajDir,     "traj_dir",      WithHeading, Time,    Angle,    Some(Trajectory), "sin, cos", "the heading at each offset minus the heading now"),
        entry(Q::TrajValid,   "traj_valid",    Shared,      Time,    Scalar,   Some(Trajectory), "0 or 1", "0 where the offset leads past an end of the clip"),
    ]
};

impl Quantity {
    pub(super) fn entry(self) -> &'static ColumnSpec {
        &CATALOGUE[self as usize]
    }

    /// Its column's name; the set and the representation count only where it has them.
    pub(crate) fn column_name(self, set: FeatureSet, representation: Representation) -> String {
        let entry = self.entry();
        let mut name = entry.name.to_owned();
        if entry.sets != Sets::Shared {
            name = format!("{}_{name}", name_of(&set));
        }
        if entry.value == Value::Rotation {
            name = format!("{name}_{representation}").replace('-', "_");
        }
        name
    }

    pub(super) fn is_rate(self) -> bool {
        self.entry().unit.ends_with("/s")
    }
}

/// What a column holds, from its name.
pub fn meaning_of(name: &str) -> &'static str {
    let unprefixed = ["gf_", "dif_", "dim_", "steady_"]
        .iter()
        .find_map(|set| name.strip_prefix(set))
        .unwrap_or(name);
    let entries = CATALOGUE.iter().filter(|entry| unprefixed.starts_with(entry.name));
    entries.max_by_key(|entry| entry.name.len()).map_or("", |entry| entry.meaning)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_has_a_row_for_each_entry() {
        let manual = include_str!("../../../docs/dataset.md");
        for (index, entry) in CATALOGUE.iter().enumerate() {
            assert_eq!(entry.quantity as usize, index);
            let set = if entry.sets == Sets::Shared { "" } else { "S_" };
            let (suffix, numbers) = match entry.value {
                Value::Scalar => ("", None),
                Value::Vector => ("", Some("3")),
                Value::Horizontal | Value::Angle => ("", Some("2")),
                Value::Rotation => ("_R", Some("k")),
            };
            let count = [None, Some("J"), Some("E"), Some("F"), Some("K")][entry.per as usize];
            let shape = count.into_iter().chain(numbers).collect::<Vec<_>>().join(",");
            let shape = if shape.is_empty() { "scalar".into() } else { format!("[{shape}]") };
            let flag = entry
                .extra
                .map_or(String::new(), |extra| format!(" (`--with {}`)", name_of(&extra)));
            let row = format!(
                "| `{set}{}{suffix}` | {shape} | {} | {}{flag} |",
                entry.name, entry.unit, entry.meaning
            );
            assert!(manual.contains(&row), "docs/dataset.md lacks this row:\n{row}");
        }
    }
}
