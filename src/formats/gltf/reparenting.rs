//! Putting new nodes above a character's: one that sizes it, and a root bone.

use glam::{DMat4, DVec3, Mat4};
use rotfeat_core::base::Result;
use serde_json::{Value, json};

use super::accessor::Data;
use super::glb::Glb;
use super::json::{index, items};
use crate::names::unused_name;
use crate::scene::{Content, Scene};

/// A bone is on the floor if it is within this share of the hips' height of it.
const MAX_ROOT_HEIGHT_SHARE: f64 = 0.1;

/// Adds `node` as the parent of `child`, in the place that that had. Gives its number.
fn insert_above(file: &mut Glb, child: usize, mut node: Value) -> usize {
    let number = items(&file.json["nodes"]).len();
    for (list, key) in [("nodes", "children"), ("scenes", "nodes")] {
        let holders = file.json.get_mut(list).and_then(Value::as_array_mut).into_iter().flatten();
        let members = holders.filter_map(|holder| holder.get_mut(key)?.as_array_mut()).flatten();
        members
            .filter(|member| index(member) == Some(child))
            .for_each(|member| *member = number.into());
    }
    node["children"] = json!([child]);
    file.push("nodes", node)
}

/// Scales all of each scene that shows the top node `top`.
pub(super) fn resize(file: &mut Glb, top: usize, scale: f64) {
    let scenes = items(&file.json["scenes"])
        .iter()
        .map(|scene| Vec::from_iter(items(&scene["nodes"]).iter().filter_map(index)));
    let mut tops = Vec::from_iter(scenes.filter(|tops| tops.contains(&top)).flatten().chain([top]));
    tops.sort_unstable();
    tops.dedup();
    for top in tops {
        // A skinned mesh goes by its joints alone.
        let node = &file.json["nodes"][top];
        if node["skin"].is_null() || !items(&node["children"]).is_empty() {
            insert_above(file, top, json!({"name": "size", "scale": DVec3::splat(scale)}));
        }
    }
}

/// The top bone above the `hips`, if that rests on the floor. Otherwise one is put above that.
pub(super) fn root_bone(file: &mut Glb, data: &Data, scene: &Scene, hips: usize) -> Result<usize> {
    let (rest, world) = (scene.at_rest(), scene.order[0]);
    let is_bone = |node: &usize| scene.nodes[*node].content == Content::Bone;
    let top = scene.lineage(hips).filter(is_bone).last().unwrap_or(hips);
    let height = |node: usize| rest[node].rigid.pos.y.abs();
    if top != hips && height(top) <= MAX_ROOT_HEIGHT_SHARE * height(hips) {
        return Ok(top);
    }
    let names = Vec::from_iter(scene.nodes.iter().map(|node| node.name.as_str()));
    let root = insert_above(file, top, json!({"name": unused_name("root", &names)}));
    let from_world = rest[scene.nodes[top].parent.unwrap_or(world)].affine().inverse();
    // Importers make a bone only of a skin's joint.
    for (skin, joints) in scene.skins.iter().enumerate() {
        let Some(place) =
            joints.iter().position(|&joint| scene.lineage(joint).any(|above| above == top))
        else {
            continue;
        };
        if let Some(accessor) = index(&file.json["skins"][skin]["inverseBindMatrices"]) {
            let mut numbers = data.numbers(accessor, 16)?.into_owned();
            numbers.resize(16 * joints.len(), 0.0);
            let bound = Mat4::from_cols_slice(&numbers[16 * place..]).as_dmat4();
            let own = Some(DMat4::from(from_world * rest[joints[place]].affine()) * bound)
                .filter(DMat4::is_finite);
            let numbers =
                numbers.into_iter().map(f64::from).chain(own.unwrap_or_default().to_cols_array());
            file.json["skins"][skin]["inverseBindMatrices"] = file.floats(numbers, 16)?.into();
        }
        let skin = &mut file.json["skins"][skin];
        skin["joints"] = joints.iter().copied().chain([root]).collect();
        if index(&skin["skeleton"])
            .is_some_and(|named| !scene.lineage(top).skip(1).any(|above| above == named))
        {
            skin["skeleton"] = root.into();
        }
    }
    Ok(root)
}
