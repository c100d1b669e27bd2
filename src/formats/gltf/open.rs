//! From a glTF file to its takes.

use std::path::Path;

use rotfeat_core::base::Result;
use serde_json::Value;

use super::accessor::Data;
use super::curves::{Curves, target};
use super::document::Document;
use super::extensions::check_nodes;
use super::json::items;
use super::nodes::to_scene;
use super::skins;
use crate::options::OpenOptions;
use crate::scene::{Content, Sampler, Take, to_source};
use crate::source::Source;

pub fn open(path: &Path, options: &OpenOptions) -> Result<Source> {
    let document = Document::read(path)?;
    let mut scene = to_scene(&document)?;
    let holds_joints = |&node: &usize| {
        scene.nodes[node].content == Content::Bone || !scene.children[node].is_empty()
    };
    check_nodes(&document.json, (0..scene.nodes.len()).filter(holds_joints))?;
    let take = |animation: &Value| {
        let nodes = items(&animation["channels"]).iter().filter_map(target);
        Take {
            name: animation["name"].as_str().filter(|name| !name.is_empty()).map(Into::into),
            // A node that is not there counts as the world, so that the take is read and refused.
            nodes: nodes.map(|(node, _)| node.min(scene.order[0])).collect(),
        }
    };
    let takes = items(&document.json["animations"]).iter().map(take).collect();
    let data = Data::load(document);
    skins::bind(&data, &mut scene);
    to_source(data.hash(), scene, takes, options, move |take, sample: Sampler| {
        let curves = Curves::read(&data, take)?;
        sample(curves.timing(), &|time, locals| curves.evaluate(time, locals))
    })
}
