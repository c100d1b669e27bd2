//! Giving a humanoid's joints their roles, and finding any body's feet.

use super::body::Body;
use super::figure::{Figure, NO_LENGTH, best_by};
use super::limbs::Limb;
use super::names::{HELPER, MARKER, Terms};
use super::roles::{Bone, Roles, Side};
use crate::base::sort_key;

/// A character's roles have to be the same with and without an animation.
pub(super) fn roles(figure: &Figure, twins: &[usize], body: &Body, is_character: bool) -> Roles {
    let mut roles = Roles::default();
    trunk(figure, body, &mut roles);
    let mut set_both = |bone: Bone, left: Option<usize>| {
        roles.set(bone.on(Side::Left), left);
        roles.set(
            bone.on(Side::Right),
            left.filter(|&left| twins[left] != left).map(|left| twins[left]),
        );
    };
    if let Some([left, right]) = body.arms {
        set_both(
            Bone::Shoulder,
            collar(figure, twins, figure.tree.fork(left.upper, right.upper), left.upper),
        );
        for (bone, node) in
            left.end.into_iter().flat_map(|hand| fingers(figure, twins, hand, is_character))
        {
            set_both(bone, Some(node));
        }
    }
    set_both(Bone::Toes, body.legs.and_then(|[left, _]| toe(figure, left)));
    let arm = (body.arms(), [Bone::UpperArm, Bone::LowerArm, Bone::Hand]);
    for (limbs, bones) in [arm, (body.legs(), [Bone::UpperLeg, Bone::LowerLeg, Bone::Foot])] {
        for (limb, side) in limbs.iter().zip(Side::BOTH) {
            limb.joints().zip(bones).for_each(|(node, bone)| roles.set(bone.on(side), Some(node)));
        }
    }
    for (leg, side) in body.legs().iter().zip(Side::BOTH) {
        if leg.lacks_knee(&figure.tree, &figure.rest) {
            roles.set(Bone::Foot.on(side), Some(leg.lower));
        }
    }
    roles.set(Bone::Hips, Some(body.pelvis));
    roles
}

/// The nodes of a line that can turn, less those that share their place with the next.
fn with_length(figure: &Figure, line: &[usize]) -> Vec<usize> {
    let is_real = |&place: &usize| {
        let has_length = line
            .get(place + 1)
            .is_none_or(|&next| figure.length(next) > NO_LENGTH * figure.reach[0]);
        has_length && figure.tree[line[place]].turns
    };
    (0..line.len()).filter(is_real).map(|place| line[place]).collect()
}

fn trunk(figure: &Figure, body: &Body, roles: &mut Roles) {
    let (tree, is_neck) = (&figure.tree, |node: &usize| figure.names[*node].says("neck 首"));
    let chest = body.arms.map(|[left, right]| tree.fork(left.upper, right.upper));
    // 3ds Max hangs the collars from the neck.
    let in_back = |node: &&usize| {
        let is_named_neck = is_neck(node) || figure.names[**node].says("head");
        chest.is_none_or(|chest| tree.holds(**node, chest)) && !is_named_neck
    };
    let (back, neck) = body.trunk.split_at(body.trunk.iter().take_while(in_back).count());
    // A joint that shares its place with the pelvis, and never moves, only leads to the spine.
    let is_dummy = |&node: &usize| {
        figure.length(node) < NO_LENGTH * figure.reach[0]
            && figure.is_fixed[node]
            && figure.moves.contains(&true)
    };
    let mut back = with_length(figure, back);
    if back.len() > 2 && is_dummy(&back[0]) {
        back.remove(0);
    }
    if let [first, .., last] = back[..] {
        let from_middle = |&node: &usize| {
            let away = |end: usize| figure.rest[node].pos.distance(figure.rest[end].pos);
            -(away(first) - away(last)).abs()
        };
        let middle = best_by(back[1..back.len() - 1].iter().copied(), from_middle);
        roles.set(Bone::Chest, middle.or(Some(last)));
        roles.set(Bone::UpperChest, middle.and(Some(last)));
    }
    roles.set(Bone::Spine, back.first().copied());
    let mut neck = with_length(figure, neck);
    if neck.len() > 2 && is_dummy(&neck[0]) {
        neck.remove(0);
    }
    match neck[..] {
        [only] if is_neck(&only) => roles.set(Bone::Neck, Some(only)),
        [only] => roles.set(Bone::Head, Some(only)),
        [first, .., last] => {
            roles.set(Bone::Neck, Some(first));
            roles.set(Bone::Head, Some(last));
        }
        [] => {}
    }
}

fn collar(figure: &Figure, twins: &[usize], chest: usize, upper_arm: usize) -> Option<usize> {
    let mut before = with_length(figure, &figure.path(chest, upper_arm));
    before.retain(|&node| node != upper_arm);
    // Where an exporter adds a joint to lead to each bone, the real one is the one that moves.
    let is_named = |node: usize| figure.names[node].says("clavicle clav collar shoulder 肩");
    let stands_apart = |node: usize| {
        figure.rest[node].pos.distance(figure.rest[twins[node]].pos) > NO_LENGTH * figure.reach[0]
    };
    best_by(before, |&node| {
        4.0 * f64::from(is_named(node))
            + 2.0 * f64::from(figure.moves[node])
            + f64::from(stands_apart(node))
    })
}

fn toe(figure: &Figure, leg: Limb) -> Option<usize> {
    /// The least distance from the ankle to a toe joint with no name, as a share of the shin.
    const LEAST: f64 = 0.1;
    let (ankle, names) = (leg.end?, &figure.names);
    let distance = |a: usize, b: usize| figure.rest[a].pos.distance(figure.rest[b].pos);
    let real = |node: &usize| {
        !figure.is_pivot[*node] && !names[*node].says(HELPER) && !names[*node].says(MARKER)
    };
    let is_named = |node: &usize| names[*node].says("toe toes toebase ball つま先");
    let named = figure.tree.subtree(ankle).skip(1).filter(real).find(is_named);
    let is_far = |&node: &usize| distance(ankle, node) > LEAST * distance(leg.lower, ankle);
    named.or_else(|| {
        figure.longest_chain(ankle, |_| true).into_iter().filter(is_far).take(1).find(real)
    })
}

/// Up to three joints of each finger that can be told.
fn fingers(
    figure: &Figure,
    twins: &[usize],
    hand: usize,
    is_character: bool,
) -> Vec<(Bone, usize)> {
    const NAMES: [Terms; 5] = [
        "thumb 親指",
        "index pointer 人指",
        "middle 中指",
        "ring 薬指",
        "pinky little pinkie 小指",
    ];
    let tree = &figure.tree;
    // Each finger runs to a leaf, from the last joint that it shares with another.
    let own_joints = |leaf: usize| {
        let is_own = |&node: &usize| node != hand && tree.children(node).count() <= 1;
        let mut joints: Vec<usize> = tree.lineage(leaf).take_while(is_own).collect();
        joints.retain(|&node| !figure.is_pivot[node]);
        joints.reverse();
        joints
    };
    let leaves = tree
        .subtree(hand)
        .skip(1)
        .filter(|&node| tree.subtree(node).len() == 1 && twins[node] != node);
    let mut chains: Vec<Vec<usize>> = leaves.map(own_joints).collect();
    let named = |chain: &Vec<usize>| {
        let says = |terms| chain.iter().any(|&node| figure.names[node].says(terms));
        // Any finger may have a mid joint.
        NAMES.into_iter().rposition(says).or(says("mid").then_some(2))
    };
    let mut fingers: Vec<(usize, &Vec<usize>)> =
        chains.iter().filter_map(|chain| Some((named(chain)?, chain))).collect();
    if fingers.is_empty() {
        // The thumb is the shortest way from the wrist, and the others lie in a row from it.
        chains.retain(|chain| chain.len() > 1);
        let at = |chain: &Vec<usize>| {
            figure.mean(|pose| pose[hand].rot.conjugate() * (pose[chain[1]].pos - pose[hand].pos))
        };
        let thumb =
            best_by(&chains, |chain| -figure.length(chain[0]) - figure.branch_length(chain[0]))
                .map(at)
                .unwrap_or_default();
        chains.sort_by_cached_key(|chain| sort_key(at(chain).distance(thumb)));
        fingers = chains.iter().enumerate().filter(|_| chains.len() == NAMES.len()).collect();
    }
    let mut found = Vec::new();
    for (finger, chain) in fingers {
        let place = |node: usize| figure.rest[node].pos;
        let is_marker = |node: usize| figure.is_marker(node) && figure.names[node].says(MARKER);
        let in_palm = |node: usize| {
            finger > 0
                && (figure.is_one_place(place(node), place(hand))
                    || chain.len() > 3 && figure.names[node].says("palm"))
        };
        let joints: Vec<usize> =
            chain.iter().copied().filter(|&node| !is_marker(node) && !in_palm(node)).collect();
        // Of four joints, either the first is in the palm, or the last only ends the finger.
        let starts_in_palm = match joints[..] {
            [first, second, _, last, ..] if is_character || figure.reach[last] == 0.0 => {
                let is_near_wrist =
                    place(first).distance(place(hand)) < place(first).distance(place(second));
                finger > 0 && is_near_wrist
            }
            [first, _, third, last, ..] => {
                !(figure.moves[first] && figure.moves[third] && !figure.moves[last])
            }
            _ => false,
        };
        let joints = joints.into_iter().skip(usize::from(starts_in_palm)).take(3);
        found
            .extend((0..).zip(joints).map(|(part, node)| (Bone::Finger(finger as u8, part), node)));
    }
    found
}

/// The last real joint of an animal's leg, above any claws; `None` if that is its knee.
pub(super) fn paw(figure: &Figure, leg: Limb) -> Option<usize> {
    let chain = figure.longest_chain(leg.end?, |_| true);
    let spreads = |&node: &usize| {
        figure.tree.children(node).filter(|&child| figure.reach[child] > 0.0).count() > 2
    };
    let is_real = |node: &usize| {
        !figure.is_marker(*node)
            || figure.names[*node].says("foot paw hoof toe") && !figure.names[*node].says(MARKER)
    };
    chain.iter().copied().find(spreads).or(chain.iter().copied().rfind(is_real)).or(leg.end)
}
