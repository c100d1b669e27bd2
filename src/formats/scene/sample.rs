//! From a take's curves to a clip's frames.

use rotfeat_core::base::{Error, Result, words};
use rotfeat_core::clip::{Clip, Hints, Skeleton, Transform, limits};

use super::characters::Characters;
use super::joints::Joints;
use super::rest_poses;
use super::sampled_poses::SampledPoses;
use super::tree::{Scene, Trs};
use crate::options::OpenOptions;
use crate::source::Source;

/// A take that ends within this share of a frame before one still has that frame.
const MAX_SHORTFALL_FRAMES: f64 = 0.01;

/// The error for a file that is only a character.
pub const NO_MOTION: &str = "no take animates the skeleton; export the file with its animation";

/// An animation, as a file lists it.
pub struct Take {
    pub name: Option<String>,
    /// Those that it has curves for.
    pub nodes: Vec<usize>,
}

/// When a take's curves apply, in seconds.
pub struct Timing {
    pub start: f64,
    pub end: f64,
    pub fps: f64,
    /// Of all its curves together.
    pub keys: usize,
}

impl Timing {
    pub(crate) fn frames(&self) -> usize {
        (((self.end - self.start) * self.fps + MAX_SHORTFALL_FRAMES) as usize).saturating_add(1)
    }
}

/// Sets the transforms of a take's nodes to those at some time.
pub type Evaluate<'a> = &'a dyn Fn(f64, &mut [Trs]);
pub type Sampler<'a> = &'a dyn Fn(Timing, Evaluate) -> Result<Clip>;

/// A clip for each take that moves a skeleton. `read` is given a take's place in `takes`, and hands
/// its curves to the sampler.
pub(crate) fn to_source(
    hash: String,
    scene: Scene,
    takes: Vec<Take>,
    options: &OpenOptions,
    read: impl Fn(usize, Sampler) -> Result<Clip> + 'static,
) -> Result<Source> {
    let mut animated = vec![false; scene.nodes.len()];
    takes.iter().flat_map(|take| &take.nodes).for_each(|&node| animated[node] = true);
    let characters = Characters::find(&scene, &animated)?;
    let moved = |take: &Take| scene.shown_among(moved_by(take, &scene, &characters));
    let moving: Vec<(usize, Vec<usize>)> =
        takes.iter().map(moved).enumerate().filter(|(_, tops)| !tops.is_empty()).collect();
    if options.as_character {
        let timing = Timing { start: 0.0, end: 0.0, fps: 30.0, keys: 0 };
        let shown = scene.shown_among(characters.tops.clone());
        let tops = moving
            .iter()
            .map(|(_, tops)| tops)
            .find(|tops| shown.contains(&tops[0]))
            .unwrap_or(&shown);
        let joints = Joints::new(&scene, &characters, tops, true);
        return Ok(Source::of_one(hash, sample(&scene, joints, timing, &|_, _| ())?));
    } else if moving.is_empty() {
        return Err(Error::new(NO_MOTION));
    }
    let (names, fps) =
        (Vec::from_iter(moving.iter().map(|(take, _)| takes[*take].name.clone())), options.fps);
    Ok(Source::new(hash, names, move |place| {
        let (take, tops) = &moving[place];
        let sampler = |timing: Timing, evaluate: Evaluate| {
            let timing = Timing { fps: fps.unwrap_or(timing.fps), ..timing };
            sample(&scene, Joints::new(&scene, &characters, tops, false), timing, evaluate)
        };
        let name = takes[*take]
            .name
            .as_ref()
            .map_or(take.to_string(), |name| words::excerpt(name.as_bytes()));
        read(*take, &sampler)
            .map_err(|error| Error::new(format!("take {name}: {}", error.message())))
    }))
}

/// The top joints of the characters that a take moves, from within or from above.
fn moved_by(take: &Take, scene: &Scene, characters: &Characters) -> Vec<usize> {
    let (mut keyed, mut moved) = (vec![false; scene.nodes.len()], vec![false; scene.nodes.len()]);
    for &node in &take.nodes {
        keyed[node] = true;
        let joints = scene.lineage(node).take_while(|&joint| characters.is_joint[joint]);
        joints.for_each(|joint| moved[joint] = true);
    }
    let is_moved = |&top: &usize| moved[top] || scene.lineage(top).any(|above| keyed[above]);
    characters.tops.iter().copied().filter(is_moved).collect()
}

fn sample(scene: &Scene, joints: Joints, timing: Timing, evaluate: Evaluate) -> Result<Clip> {
    let Joints { mut nodes, in_scene, warnings } = joints;
    if !limits::FPS.contains(&timing.fps) {
        return Err(Error::new("the file has no usable frame rate; set one with --source-fps"));
    }
    let mut is_needed = vec![false; scene.nodes.len()];
    in_scene.iter().flat_map(|&joint| scene.lineage(joint)).for_each(|node| is_needed[node] = true);
    let needed: Vec<usize> = scene.order.iter().copied().filter(|&node| is_needed[node]).collect();
    let (seconds, frames) = (timing.end - timing.start, timing.frames());
    limits::check_made_poses(needed.len(), frames, timing.keys / needed.len()).map_err(|_| {
        Error::new(format!(
            "a take of {} s has too many frames; shorten it, or lower --source-fps",
            words::figure(seconds)
        ))
    })?;

    let (mut world, mut locals) =
        (scene.at_rest(), Vec::from_iter(scene.nodes.iter().map(|node| node.rest)));
    let mut poses = SampledPoses::new(nodes.len(), frames);
    for frame in 0..frames {
        evaluate(timing.start + frame as f64 / timing.fps, &mut locals);
        needed.iter().for_each(|&node| scene.place(node, locals[node], &mut world));
        for (index, (node, &own)) in nodes.iter().zip(&in_scene).enumerate() {
            let above = node
                .parent
                .map_or_else(Transform::default, |parent| world[in_scene[parent]].rigid.inverse());
            let local = above * world[own].rigid;
            if !(is_finite(local) && is_finite(node.rest()) && node.tip().as_vec3().is_finite()) {
                return Err(Error::new(format!(
                    "{} has a non-finite value or an all-zero rotation in frame {frame}; export \
                     the file again",
                    node.name
                )));
            }
            poses.push(frame, index, local);
        }
    }
    let as_saved = Skeleton::try_from(nodes.clone())?;
    let rest_poses = rest_poses::of(scene, &scene.at_rest(), &as_saved, &in_scene);
    let has_skin = scene.skins.iter().flatten().any(|bone| in_scene.contains(bone));
    poses.settle_offsets(&mut nodes);
    let role = |(role, node): &(String, usize)| {
        Some((role.clone(), nodes[in_scene.iter().position(|own| own == node)?].name.clone()))
    };
    let roles = scene.roles.iter().filter_map(role).collect();
    let hints = Hints {
        roles,
        rest_poses,
        has_skin,
        scene_nodes: in_scene,
        ..Hints::in_metres(timing.fps)
    };
    Ok(Clip { warnings, ..Clip::new(Skeleton::try_from(nodes)?, poses, hints) })
}

fn is_finite(Transform { rot, pos }: Transform) -> bool {
    rot.is_finite() && pos.as_vec3().is_finite()
}
