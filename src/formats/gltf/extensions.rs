//! The extensions that a file requires, and that would change its motion.

use rotfeat_core::base::{Error, Result, words};
use serde_json::Value;

use super::json::{index, items};

/// On a node or a curve, these are read, or have no bearing on where a joint is.
const KNOWN: [&str; 10] = [
    "EXT_lights_ies",
    "EXT_mesh_gpu_instancing",
    "KHR_animation_pointer",
    "KHR_lights_punctual",
    "KHR_mesh_quantization",
    "KHR_node_hoverability",
    "KHR_node_selectability",
    "KHR_node_visibility",
    "KHR_xmp_json_ld",
    "MSFT_lod",
];

/// An error if `holder` has an extension that the file requires, and that is not known.
fn check(json: &Value, holder: &Value, what: &str) -> Result<()> {
    let required = items(&json["extensionsRequired"]).iter().filter_map(Value::as_str);
    let mut unknown = required.filter(|name| !KNOWN.contains(name));
    match unknown.find(|name| holder["extensions"].get(name).is_some()) {
        Some(name) => Err(Error::new(format!(
            "the file's {what} need the extension {}, which is not supported; export it without \
             that extension",
            words::excerpt(name.as_bytes())
        ))),
        None => Ok(()),
    }
}

/// Of the nodes that hold a skeleton. One that only shows a mesh or a light may have any.
pub(super) fn check_nodes(json: &Value, nodes: impl Iterator<Item = usize>) -> Result<()> {
    nodes.map(|node| &json["nodes"][node]).try_for_each(|node| check(json, node, "nodes"))
}

/// Of one channel, and all that its keys are stored in.
pub(super) fn check_curve(json: &Value, animation: &Value, channel: &Value) -> Result<()> {
    let item =
        |list: &'_ Value, number: &Value| index(number).map_or(Value::Null, |at| list[at].clone());
    if items(&json["extensionsRequired"]).is_empty() {
        return Ok(());
    }
    let sampler = item(&animation["samplers"], &channel["sampler"]);
    for holder in [animation, channel, &channel["target"], &sampler] {
        check(json, holder, "curves")?;
    }
    for accessor in ["input", "output"].map(|key| item(&json["accessors"], &sampler[key])) {
        check(json, &accessor, "curves")?;
        for part in [&accessor, &accessor["sparse"]["indices"], &accessor["sparse"]["values"]] {
            check(json, &item(&json["bufferViews"], &part["bufferView"]), "curves")?;
        }
    }
    Ok(())
}
