//! A take's layers and curves, and what they make of each node.

use std::collections::BTreeSet;

use rotfeat_core::base::{Error, Result, words};
use ufbx::{AnimCurve, AnimLayer, AnimProp, AnimStack};

use super::scene::trs;
use crate::scene::{Take, Trs};

pub(super) struct Curves<'a> {
    pub file: &'a ufbx::Scene,
    pub stack: &'a AnimStack,
    /// In place of the stack's own, if some of its layers are off.
    mixed: Option<ufbx::AnimRoot>,
    moving: Vec<usize>,
    /// The nodes that the take holds at some value, with no key.
    held: Vec<(usize, Trs)>,
}

/// The layers that are not muted. If some are solo, only those. ufbx heeds neither.
fn active_layers(stack: &AnimStack) -> impl Iterator<Item = &AnimLayer> {
    let is = |layer: &AnimLayer, state: &str| {
        layer.element.props.find_prop(state).is_some_and(|prop| prop.value_int != 0)
    };
    let has_solo = stack.layers.iter().any(|layer| is(layer, "Solo"));
    let layers = stack.layers.iter().map(|layer| &**layer);
    layers.filter(move |layer| !is(layer, "Mute") && is(layer, "Solo") == has_solo)
}

/// Those that bear on a node's transform.
fn properties(stack: &AnimStack) -> impl Iterator<Item = &AnimProp> {
    let moves_node = |property: &&AnimProp| {
        let parts = ["Translation", "Rotation", "Scaling"];
        property.element.type_ == ufbx::ElementType::Node
            && parts.iter().any(|part| property.prop_name.contains(part))
    };
    active_layers(stack).flat_map(|layer| layer.anim_props.iter()).filter(moves_node)
}

/// Each curve that has keys, after its node.
pub(super) fn keyed(stack: &AnimStack) -> impl Iterator<Item = (usize, &AnimCurve)> {
    let all = properties(stack).flat_map(|property| {
        let curves = property.anim_value.curves.iter().flatten();
        curves.map(|curve| (property.element.typed_id as usize, &**curve))
    });
    all.filter(|(_, curve)| !curve.keyframes.is_empty())
}

pub(super) fn listed(stack: &AnimStack) -> Take {
    Take {
        name: Some(stack.element.name.to_string()).filter(|name| !name.is_empty()),
        nodes: BTreeSet::from_iter(keyed(stack).map(|(node, _)| node)).into_iter().collect(),
    }
}

impl<'a> Curves<'a> {
    pub(super) fn of(file: &'a ufbx::Scene, stack: &'a AnimStack) -> Result<Self> {
        let in_order = |curve: &AnimCurve| curve.keyframes.is_sorted_by_key(|key| key.time);
        if let Some((node, _)) = keyed(stack).find(|(_, curve)| !in_order(curve)) {
            let name = &file.nodes[node].element.name;
            return Err(Error::new(format!(
                "the keys of {name} are out of order in time; export the file again"
            )));
        }
        let mut curves = Self {
            file,
            stack,
            mixed: mixed(file, stack)?,
            moving: listed(stack).nodes,
            held: Vec::new(),
        };
        let mut unkeyed =
            BTreeSet::from_iter(properties(stack).map(|own| own.element.typed_id as usize));
        unkeyed.retain(|node| curves.moving.binary_search(node).is_err());
        if active_layers(stack).any(|layer| layer.weight_is_animated) {
            curves.moving.extend(unkeyed);
        } else {
            curves.held = unkeyed.into_iter().map(|node| (node, curves.at(node, 0.0))).collect();
        }
        Ok(curves)
    }

    fn at(&self, node: usize, time: f64) -> Trs {
        let layers = self.mixed.as_deref().unwrap_or(&self.stack.anim);
        trs(ufbx::evaluate_transform(layers, &self.file.nodes[node], time))
    }

    pub(super) fn evaluate(&self, time: f64, locals: &mut [Trs]) {
        self.held.iter().for_each(|&(node, local)| locals[node] = local);
        self.moving.iter().for_each(|&node| locals[node] = self.at(node, time));
    }
}

/// The active layers, unless all are.
fn mixed(file: &ufbx::Scene, stack: &AnimStack) -> Result<Option<ufbx::AnimRoot>> {
    let layers = Vec::from_iter(active_layers(stack));
    let Some(first) = layers.first().filter(|_| layers.len() < stack.layers.len()) else {
        return Ok(None);
    };
    // ufbx takes the first layer's values as they are, whatever its mode and weight.
    let is_base = first.element.element_id == stack.layers[0].element.element_id;
    if !is_base && (first.additive || first.weight < 1.0 || first.weight_is_animated) {
        return Err(Error::new(format!(
            "the base animation layer is off, but the layer {} is blended with it; merge the \
             layers, and export the file again",
            words::excerpt(first.element.name.as_bytes())
        )));
    }
    let layer_ids = Vec::from_iter(layers.iter().map(|layer| layer.element.typed_id)).into();
    let mixed = ufbx::create_anim(file, ufbx::AnimOpts { layer_ids, ..Default::default() });
    let failed = |error: ufbx::Error| {
        Error::new(format!(
            "the animation layers cannot be blended ({}); export the file again",
            error.description
        ))
    };
    mixed.map(Some).map_err(failed)
}
