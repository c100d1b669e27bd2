//! Left and right, from the joints' names.

use std::collections::HashSet;

use crate::base::{Error, Result};
use crate::clip::Skeleton;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Left,
    Right,
}

/// A side, and the rest of the name, which the joint on the other side shares.
type Label = (Side, String);

/// A name's words in lower case, without its namespace: `rig:LHipJoint2` is l, hip, joint, 2.
pub(super) fn words_of(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.rsplit([':', '|']).next().unwrap_or(name).chars().collect();
    let mut words = vec![String::new()];
    for (index, &letter) in letters.iter().enumerate() {
        let before = letters[index.saturating_sub(1)];
        let lower_follows = letters.get(index + 1).is_some_and(|next| next.is_lowercase());
        let capital = letter.is_uppercase() && (before.is_lowercase() || lower_follows);
        if capital || !before.is_alphanumeric() || before.is_numeric() != letter.is_numeric() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| letter.is_alphanumeric()) {
            word.extend(letter.to_lowercase());
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Every way to read a side into a name, and whether it is sure. A lone letter at either end of a
/// word (`lfemur`, `LowerBack`) is a side only if the other side's name exists too.
fn readings(name: &str) -> Vec<(Label, bool)> {
    use Side::*;
    const MARKS: [(&str, Side); 9] = [
        ("left", Left),
        ("right", Right),
        ("左", Left),
        ("右", Right),
        ("l", Left),
        ("r", Right),
        ("lf", Left),
        ("lt", Left),
        ("rt", Right),
    ];
    let words = words_of(name);
    let mut found = Vec::new();
    for (mark, side) in MARKS {
        for (index, word) in words.iter().enumerate() {
            let prefixed = word.strip_prefix(mark);
            if let Some(rest) = prefixed.or(word.strip_suffix(mark)) {
                let key = [words[..index].concat(), rest.to_owned(), words[index + 1..].concat()]
                    .concat();
                let sure =
                    (mark.len() > 2 && prefixed.is_some()) || (mark.len() == 1 && rest.is_empty());
                found.push(((side, key), sure));
            }
        }
    }
    found
}

/// Each node's side. A node with none in its name, above joints of one side only, is on that side.
pub(super) struct Sides(Vec<Option<Label>>);

impl Sides {
    pub(super) fn of(tree: &Skeleton) -> Self {
        let readings: Vec<Vec<(Label, bool)>> = tree.names().map(readings).collect();
        let all: HashSet<(Side, &str)> =
            readings.iter().flatten().map(|((side, key), _)| (*side, key.as_str())).collect();
        let paired = |((side, key), _): &&(Label, bool)| {
            all.contains(&(if *side == Side::Left { Side::Right } else { Side::Left }, key))
        };
        let label = |readings: &Vec<(Label, bool)>| {
            let sure = || readings.iter().filter(|(_, sure)| *sure);
            let best = sure()
                .find(paired)
                .or_else(|| readings.iter().find(paired))
                .or_else(|| sure().next());
            best.map(|(label, _)| label.clone())
        };
        let mut labels: Vec<Option<Label>> = readings.iter().map(label).collect();
        // Whether there is a left, and a right, at or below each node.
        let mut holds = vec![[false; 2]; labels.len()];
        for node in (0..labels.len()).rev() {
            if holds[node] == [true; 2] {
                labels[node] = None;
            } else if labels[node].is_none() {
                labels[node] = tree.children(node).find_map(|child| labels[child].clone());
            }
            if let Some((side, _)) = labels[node] {
                holds[node][side as usize] = true;
            }
            if let Some(parent) = tree[node].parent {
                holds[parent] = [0, 1].map(|side| holds[parent][side] || holds[node][side]);
            }
        }
        Self(labels)
    }

    pub(super) fn side(&self, node: usize) -> Option<Side> {
        self.0[node].as_ref().map(|(side, _)| *side)
    }

    /// Pairs nodes by name, then those left over in order; and gives a node that has no partner.
    fn pair(&self, lefts: Vec<usize>, mut rights: Vec<usize>) -> (Vec<[usize; 2]>, Option<usize>) {
        let key = |node: usize| self.0[node].as_ref().map(|(_, key)| key);
        let (mut pairs, mut spare) = (Vec::new(), Vec::new());
        for left in lefts {
            match rights.iter().position(|&right| key(right) == key(left)) {
                Some(index) => pairs.push([left, rights.remove(index)]),
                None => spare.push(left),
            }
        }
        if spare.len() == rights.len() {
            pairs.extend(spare.into_iter().zip(rights).map(<[usize; 2]>::from));
            return (pairs, None);
        }
        (pairs, if spare.len() > rights.len() { spare.pop() } else { rights.pop() })
    }

    /// The left and right branches that leave a central node, and one that has no partner.
    pub(super) fn branches(
        &self,
        tree: &Skeleton,
        node: usize,
    ) -> (Vec<[usize; 2]>, Option<usize>) {
        let on =
            |side| tree.children(node).filter(|&child| self.side(child) == Some(side)).collect();
        self.pair(on(Side::Left), on(Side::Right))
    }
}

/// Each node's counterpart in a mirror: itself, if it is central.
pub(crate) fn counterparts(tree: &Skeleton) -> Result<Vec<usize>> {
    let cannot = |why: String| {
        Error::new(format!(
            "cannot mirror: {why}; name the sides alike, as LeftArm and RightArm are, or leave out --mirror"
        ))
    };
    let lonely =
        |node: usize| cannot(format!("{} has no counterpart on the other side", tree[node].name));
    let sides = Sides::of(tree);
    let mut counterparts: Vec<usize> = (0..tree.len()).collect();
    let mut waiting = vec![[0, 0]];
    while let Some([left, right]) = waiting.pop() {
        (counterparts[left], counterparts[right]) = (right, left);
        let (pairs, unpaired) = if left == right {
            let central = tree.children(left).filter(|&child| sides.side(child).is_none());
            waiting.extend(central.map(|child| [child, child]));
            sides.branches(tree, left)
        } else {
            sides.pair(tree.children(left).collect(), tree.children(right).collect())
        };
        if let Some(node) = unpaired {
            return Err(lonely(node));
        }
        if tree[left].end_sites.len() != tree[right].end_sites.len() {
            return Err(cannot(format!(
                "only one of {} and {} has an End Site",
                tree[left].name, tree[right].name
            )));
        }
        waiting.extend(pairs);
    }
    if counterparts.iter().enumerate().all(|(node, &other)| node == other) {
        return Err(cannot("no joints are named as a left and right pair".into()));
    }
    Ok(counterparts)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clip::Node;

    fn star(names: &[&str]) -> Skeleton {
        let node = |name: &str, parent| Node { name: name.into(), parent, ..Node::default() };
        let rays = names.iter().map(|name| node(name, Some(0)));
        Skeleton::try_from([node("Root", None)].into_iter().chain(rays).collect::<Vec<_>>())
            .unwrap()
    }

    #[test]
    fn the_usual_spellings_pair_up_and_central_names_do_not() {
        for [left, right] in [
            ["LeftArm", "RightArm"],
            ["lShldr", "rShldr"],
            ["L_Femur", "R_Femur"],
            ["hand.L", "hand.R"],
            ["Bip01 L Foot", "Bip01 R Foot"],
            ["lfemur", "rfemur"],
            ["LHipJoint", "RHipJoint"],
            ["R2:LEFTLEG", "R2:RIGHTLEG"],
            ["collarL", "collarR"],
            ["左足", "右足"],
            ["LeftShoulder1", "RightShoulder"],
        ] {
            let tree = star(&["LowerBack", right, "lowerneck", "Ribs", left, "tail", "Upright"]);
            let sides = Sides::of(&tree);
            assert_eq!(
                [5, 2].map(|node| sides.side(node)),
                [Some(Side::Left), Some(Side::Right)],
                "{left}"
            );
            assert_eq!(counterparts(&tree).unwrap(), [0, 1, 5, 3, 4, 2, 6, 7], "{left}");
        }
    }

    #[test]
    fn a_side_without_its_partner_is_named() {
        let error = counterparts(&star(&["LeftLeg", "RightLeg", "LeftArm"])).unwrap_err();
        assert!(error.message().contains("LeftArm has no counterpart"), "{error}");
        assert!(counterparts(&star(&["a", "b"])).is_err());
    }
}
