//! Which clips take which direction.

use std::collections::HashMap;

use super::vector::Direction;

#[derive(Debug, Clone)]
pub struct Group {
    pub direction: Direction,
    /// The least over its clips; 90 if it has none.
    pub clearance_deg: f64,
    pub clips: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct Plan {
    pub margin_deg: f64,
    pub groups: Vec<Group>,
}

impl Plan {
    pub fn group_of_each_clip(&self) -> HashMap<&str, usize> {
        let groups = self.groups.iter().enumerate();
        groups
            .flat_map(|(index, group)| group.clips.iter().map(move |clip| (clip.as_str(), index)))
            .collect()
    }
}
