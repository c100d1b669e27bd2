//! The id that equal skeletons share.

use rotfeat_core::base::hash;
use rotfeat_core::clip::Skeleton;

/// Each joint's nearest ancestor among `joints`, or −1 for the root.
pub(super) fn parents_among(body: &Skeleton, joints: &[usize]) -> Vec<i64> {
    let mut places = vec![None; body.len()];
    joints.iter().enumerate().for_each(|(place, &joint)| places[joint] = Some(place));
    let parent = |&joint: &usize| body.lineage(joint).skip(1).find_map(|above| places[above]);
    joints.iter().map(|joint| parent(joint).map_or(-1, |place| place as i64)).collect()
}

/// Equal for equal joint names and parents.
pub fn skeleton_id(body: &Skeleton, joints: &[usize]) -> String {
    let names: Vec<&str> = joints.iter().map(|&joint| body[joint].name.as_str()).collect();
    format!(
        "j{}-{}",
        joints.len(),
        &hash::hex_digest_of(&(names, parents_among(body, joints)))[..10]
    )
}

pub fn whole_skeleton_id(body: &Skeleton) -> String {
    skeleton_id(body, &body.listed_joints())
}
