//! What a joint's name suggests. Only whole words count, and they only ever add to a score.

use std::collections::HashSet;

use super::roles::Side;
use crate::clip::Skeleton;

/// Terms, separated by spaces.
pub(super) type Terms = &'static str;

/// Of joints that deform or steer a limb, but are not its bones.
pub(super) const HELPER: Terms = "twist roll ik pole target ctrl control dummy helper fan heel 捩";
/// Of joints that only mark where a bone ends.
pub(super) const MARKER: Terms = "end nub tip top site effector leaf 先";

/// Of fingers and toes.
pub(super) const DIGITS: Terms = "thumb index middle ring pinky finger toe toes";

pub(crate) fn is_twist_bone(name: &str) -> bool {
    Name { side: None, words: words_of(name) }.says("twist roll 捩")
}

/// What a reader needs to know of a name, to put a body together.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Part {
    Hips,
    Spine,
    NeckOrHead,
    Collar,
    UpperArm,
    Thigh,
    ForearmOrShin,
    HandOrFoot,
    Digit,
}

impl Part {
    /// `None` for a helper or a control, whatever else its name says.
    pub fn named(name: &str) -> Option<Self> {
        const TERMS: [(Part, Terms); 9] = [
            (Part::Digit, DIGITS),
            (Part::HandOrFoot, "hand wrist foot ankle"),
            (Part::ForearmOrShin, "forearm lowerarm armlower shin calf lowerleg leglower"),
            (Part::Thigh, "thigh upleg upperleg legupper"),
            (Part::UpperArm, "arm upperarm"),
            (Part::Collar, "shoulder clavicle collar"),
            (Part::NeckOrHead, "neck head"),
            (Part::Hips, "hips pelvis"),
            (Part::Spine, "spine chest torso"),
        ];
        let name = Name { side: None, words: words_of(name) };
        let part = TERMS.into_iter().find(|(_, terms)| name.says(terms));
        part.filter(|_| !name.says(HELPER) && !name.says(MARKER)).map(|(part, _)| part)
    }
}

pub(super) struct Name {
    pub side: Option<Side>,
    /// In lower case, without the namespace or the side.
    words: Vec<String>,
}

impl Name {
    /// Whether some words in a row spell a term: `Up_Leg` and `UPLEG` are both `upleg`.
    pub(super) fn says(&self, terms: Terms) -> bool {
        let spells = |term: &str, first: usize| {
            let mut left = term;
            for word in &self.words[first..] {
                match left.strip_prefix(word.as_str()) {
                    Some("") => return true,
                    Some(rest) => left = rest,
                    None => break,
                }
            }
            false
        };
        terms.split(' ').any(|term| (0..self.words.len()).any(|first| spells(term, first)))
    }

    /// What the joint on the other side shares.
    pub(super) fn key(&self) -> String {
        self.words.concat()
    }

    /// The same without numbers, which some exporters give each joint its own of.
    pub(super) fn stem(&self) -> String {
        self.key().replace(char::is_numeric, "")
    }
}

/// A name's words in lower case, without its namespace: `rig:LHipJoint2` is l, hip, joint, 2.
fn words_of(name: &str) -> Vec<String> {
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
fn readings(words: &[String]) -> Vec<(Name, bool)> {
    const MARKS: [[&str; 2]; 5] =
        [["left", "right"], ["左", "右"], ["l", "r"], ["lf", "rt"], ["lt", "rt"]];
    let mut found = Vec::new();
    for (mark, side) in MARKS.into_iter().flat_map(|marks| marks.into_iter().zip(Side::BOTH)) {
        for (index, word) in words.iter().enumerate() {
            let prefixed = word.strip_prefix(mark);
            if let Some(rest) = prefixed.or(word.strip_suffix(mark)) {
                let mut words = words.to_vec();
                words[index] = rest.into();
                words.retain(|word| !word.is_empty());
                let sure =
                    (mark.len() > 2 && prefixed.is_some()) || (mark.len() == 1 && rest.is_empty());
                found.push((Name { side: Some(side), words }, sure));
            }
        }
    }
    found
}

/// Each node's name. A node above joints of one side only is on that side, and above both on none.
pub(super) fn read(tree: &Skeleton) -> Vec<Name> {
    let words: Vec<Vec<String>> = tree.names().map(words_of).collect();
    let readings: Vec<Vec<(Name, bool)>> = words.iter().map(|words| readings(words)).collect();
    let all: HashSet<_> =
        readings.iter().flatten().map(|(name, _)| (name.side, name.stem())).collect();
    let best = |(readings, words): (Vec<(Name, bool)>, Vec<String>)| {
        let ranked = readings.into_iter().rev().map(|(name, sure)| {
            let paired = all.contains(&(name.side.map(Side::other), name.stem()));
            (2 * u8::from(paired) + u8::from(sure), name)
        });
        let best = ranked.filter(|(rank, _)| *rank > 0).max_by_key(|(rank, _)| *rank);
        best.map_or(Name { side: None, words }, |(_, name)| name)
    };
    let mut names: Vec<Name> = readings.into_iter().zip(words).map(best).collect();
    // Whether there is a left, and a right, below each node.
    let mut holds = vec![[false; 2]; names.len()];
    for node in (0..names.len()).rev() {
        let side = &mut names[node].side;
        match holds[node] {
            [true, true] => *side = None,
            [false, false] => {}
            [left, _] => *side = side.or(Some(if left { Side::Left } else { Side::Right })),
        }
        if let Some(parent) = tree[node].parent {
            let holds_side = |own: Side| {
                holds[parent][own as usize] || holds[node][own as usize] || *side == Some(own)
            };
            holds[parent] = Side::BOTH.map(holds_side);
        }
    }
    names
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clip::Node;

    fn of_star(names: &[&str]) -> Vec<Name> {
        let node = |name: &str, parent| Node { name: name.into(), parent, ..Node::default() };
        let rays = names.iter().map(|name| node(name, Some(0)));
        read(&Vec::from_iter([node("Root", None)].into_iter().chain(rays)).try_into().unwrap())
    }

    #[test]
    fn the_usual_spellings_have_sides_and_central_names_have_none() {
        for [left, right] in [
            ["LeftArm", "RightArm"],
            ["lShldr", "rShldr"],
            ["L_Femur", "R_Femur"],
            ["hand.L", "hand.R"],
            ["Bip01 L Foot", "Bip01 R Foot"],
            ["lfemur_12", "rfemur_47"],
            ["LHipJoint", "RHipJoint"],
            ["R2:LEFTLEG", "R2:RIGHTLEG"],
            ["collarL", "collarR"],
            ["左足", "右足"],
            ["LeftShoulder1", "RightShoulder"],
        ] {
            let names =
                of_star(&[left, right, "LowerBack", "lowerneck", "Ribs", "tail", "Upright"]);
            let sides: Vec<Side> = names.iter().filter_map(|name| name.side).collect();
            assert_eq!((sides, names[1].side), (Side::BOTH.into(), Some(Side::Left)), "{left}");
        }
    }

    #[test]
    fn only_whole_words_count() {
        let names = of_star(&["Ponytail1", "Dog_Tail01", "LEFTUPLEG", "r_up_leg", "Legend"]);
        let saying =
            |terms| Vec::from_iter((0..names.len()).filter(|&node| names[node].says(terms)));
        assert_eq!([saying("tail"), saying("upleg"), saying("end")], [vec![2], vec![3, 4], vec![]]);
    }
}
