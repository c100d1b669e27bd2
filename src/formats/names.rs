//! Joints' names, whatever the format.

use std::collections::{HashMap, HashSet};

use rotfeat_core::base::{Code, Warning, words};
use rotfeat_core::clip::{Clip, Node, Skeleton};

/// Everything after the last colon.
pub fn without_namespace(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

pub(super) fn strip_namespaces(clip: &mut Clip) {
    let mut nodes = clip.skeleton.nodes().to_vec();
    nodes.iter_mut().for_each(|node| node.name = without_namespace(&node.name).into());
    clip.warnings.extend(make_names_unique(&mut nodes));
    for (_, name) in &mut clip.hints.roles {
        clip.skeleton.find(name).into_iter().for_each(|node| name.clone_from(&nodes[node].name));
    }
    clip.skeleton = Skeleton::try_from(nodes).expect("renaming leaves the tree as it was");
}

/// Numbers each empty or repeated name, without taking one that the file uses.
pub(super) fn make_names_unique(nodes: &mut [Node]) -> Option<Warning> {
    let in_file: HashSet<String> = nodes.iter().map(|node| node.name.clone()).collect();
    if in_file.len() == nodes.len() && !in_file.contains("") {
        return None;
    }
    let mut uses: HashMap<String, usize> = HashMap::new();
    let mut renamed = Vec::new();
    for node in nodes {
        let stem = if node.name.is_empty() { "unnamed" } else { &node.name }.to_owned();
        let used = uses.entry(stem.clone()).or_default();
        *used += 1;
        if *used > 1 || node.name.is_empty() {
            while in_file.contains(&format!("{stem}_{used}")) {
                *used += 1;
            }
            node.name = format!("{stem}_{used}");
            renamed.push(node.name.clone());
        }
    }
    let renamed = words::list(renamed, 5);
    let message = format!("empty or repeated joint names were made unique: {renamed}");
    Some(Warning::new(Code::RenamedJoint, message))
}

/// `wanted`, with a number if it is among those `taken` in any letter case.
pub fn unused_name(wanted: &str, taken: &[&str]) -> String {
    let is_taken = |name: &str| taken.iter().any(|other| other.eq_ignore_ascii_case(name));
    let mut names =
        [wanted.to_owned()].into_iter().chain((2..).map(|number| format!("{wanted}_{number}")));
    names.find(|name| !is_taken(name)).expect("there are numbers enough")
}
