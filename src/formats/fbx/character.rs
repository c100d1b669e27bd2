//! An FBX character, with its scales worked into its bones and vertices.

use std::path::Path;

use rotfeat_core::base::Result;
use rotfeat_core::clip::{Transform, limits};

use super::curves::{Curves, listed};
use super::load::{Parts, load};
use super::materials::add_materials;
use super::meshes::mesh_of;
use super::scene::to_scene;
use super::timing::timing;
use crate::file::read_bytes;
use crate::options::Span;
use crate::scene::model::{Model, ModelNode, SampledTake};
use crate::scene::{Placed, Scene};

pub(crate) fn model(path: &Path, with_takes: bool) -> Result<Model> {
    let file = load(&read_bytes(path)?, Parts::Everything)?;
    let scene = to_scene(&file)?;
    let rest = scene.at_rest();
    let node = |node: usize| ModelNode {
        name: scene.nodes[node].name.clone(),
        parent: scene.nodes[node].parent,
        rest: rigid_local(&scene, &rest, node),
    };
    let mut model = Model {
        nodes: (0..scene.nodes.len()).map(node).collect(),
        meshes: file.nodes.iter().filter_map(|node| mesh_of(node, &scene, &rest)).collect(),
        ..Model::default()
    };
    add_materials(&mut model, &file, path);
    for stack in
        file.anim_stacks.iter().filter(|stack| with_takes && !listed(stack).nodes.is_empty())
    {
        model.takes.push(sampled(&Curves::of(&file, stack)?, &scene)?);
    }
    Ok(model)
}

fn rigid_local(scene: &Scene, world: &[Placed], node: usize) -> Transform {
    let above = scene.nodes[node].parent.map(|parent| world[parent].rigid.inverse());
    let local = above.unwrap_or_default() * world[node].rigid;
    Transform { rot: local.rot.normalize(), ..local }
}

fn sampled(curves: &Curves, scene: &Scene) -> Result<SampledTake> {
    let (timing, _) = timing(curves, Span::Take, None);
    limits::check_made_poses(scene.nodes.len(), timing.frames(), timing.keys / scene.nodes.len())?;
    let rest = scene.at_rest();
    let (mut world, mut locals) =
        (rest.clone(), Vec::from_iter(scene.nodes.iter().map(|node| node.rest)));
    let mut nodes = Vec::from_iter((0..scene.nodes.len()).map(|node| (node, Vec::new())));
    for frame in 0..timing.frames() {
        curves.evaluate(timing.start + frame as f64 / timing.fps, &mut locals);
        scene.order.iter().for_each(|&node| scene.place(node, locals[node], &mut world));
        nodes.iter_mut().for_each(|(node, frames)| frames.push(rigid_local(scene, &world, *node)));
    }
    nodes.retain(|(node, frames)| {
        frames.iter().any(|&local| local != rigid_local(scene, &rest, *node))
    });
    Ok(SampledTake { name: curves.stack.element.name.to_string(), fps: timing.fps, nodes })
}
