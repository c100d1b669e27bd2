//! Where a body's travel over the floor goes.

use glam::{DQuat, DVec3};
use rotfeat_core::base::Result;
use rotfeat_core::clip::{Node, Skeleton, Transform};
use rotfeat_core::direction::steady_headings;
use rotfeat_core::kinematics::standing_height;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::animation::Animation;
use crate::names::unused_name;

/// The deviation of the window that tells travel from sway. It keeps 9% of a slow walk's sway.
const TRAVEL_WINDOW_SECONDS: f64 = 0.5;
/// The window ends this many deviations from its middle, and has at most so many samples to a side.
const WINDOW_REACH: f64 = 4.0;
const MAX_WINDOW_SAMPLES: usize = 256;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "kebab-case")]
pub enum RootMotion {
    /// It stays on the hips.
    #[default]
    Hips,
    /// It goes on a bone above them, with the steady heading.
    Root,
    /// It is removed.
    None,
}

impl RootMotion {
    pub fn apply(self, animation: Animation) -> Result<Animation> {
        match self {
            Self::Hips => Ok(animation),
            Self::Root => with_root_bone(animation),
            Self::None => in_place(animation),
        }
    }
}

/// In each frame, the point of the floor below the hips, and the body's orientation.
fn floor_path(animation: &Animation) -> Result<Vec<Transform>> {
    let (mut path, to_body) = (Vec::new(), animation.bvh_space.body_rotation());
    animation.poses.for_each(0..animation.frames(), 1, &mut |pose| {
        path.push(Transform { rot: pose[0].rot * to_body, pos: pose[0].pos.with_y(0.0) })
    })?;
    Ok(path)
}

fn with_root_bone(mut animation: Animation) -> Result<Animation> {
    let mut path = floor_path(&animation)?;
    for (heading, root) in steady_headings(&path).into_iter().zip(&mut path) {
        root.rot = DQuat::from_rotation_y(heading);
    }
    animation.poses = animation.changed_poses(move |frame, pose| {
        pose[0] = path[frame].inverse() * pose[0];
        pose.insert(0, path[frame]);
    });
    animation.body = under_root(&animation.body, DVec3::Y * standing_height(&animation.body))?;
    // Readers of BVH disagree on whether channels add to an OFFSET, unless that is zero.
    animation.bvh_space.hierarchy = under_root(&animation.bvh_space.hierarchy, DVec3::ZERO)?;
    animation.has_root_bone = true;
    Ok(animation)
}

fn under_root(body: &Skeleton, hips_offset: DVec3) -> Result<Skeleton> {
    let name = unused_name("root", &Vec::from_iter(body.names()));
    let mut nodes = vec![Node { name, turns: true, slides: [true; 3], ..Node::default() }];
    nodes.extend(body.nodes().iter().map(|node| Node {
        parent: Some(node.parent.map_or(0, |parent| parent + 1)),
        ..node.clone()
    }));
    (nodes[1].offset, nodes[1].slides) = (hips_offset, [true; 3]);
    nodes.try_into()
}

fn in_place(mut animation: Animation) -> Result<Animation> {
    let path = Vec::from_iter(floor_path(&animation)?.iter().map(|hips| hips.pos));
    let travel = travel(&path, animation.fps);
    animation.poses = animation.changed_poses(move |frame, pose| pose[0].pos -= travel[frame]);
    Ok(animation)
}

/// A path without its sway. What it leaves of the path ends where it began, so a cycle loops.
fn travel(path: &[DVec3], fps: f64) -> Vec<DVec3> {
    let smooth = |frame: usize| on_fitted_line(path, frame, TRAVEL_WINDOW_SECONDS * fps);
    let last = path.len() - 1;
    let drift = (path[last] - smooth(last)) - (path[0] - smooth(0));
    // Each end makes up half of that, over the frames whose windows it cuts short.
    let reach = (WINDOW_REACH * TRAVEL_WINDOW_SECONDS * fps).min(last as f64).max(1.0);
    let nearness = |frames: usize| (1.0 - frames as f64 / reach).max(0.0);
    let share = |frame: usize| (nearness(last - frame) - nearness(frame)) / 2.0;
    (0..=last).map(|frame| smooth(frame) + drift * share(frame)).collect()
}

/// Where the straight line that best fits the path around a frame is. Unlike a mean, that follows a
/// steady walk up to the clip's ends. `deviation` is in frames.
fn on_fitted_line(path: &[DVec3], frame: usize, deviation: f64) -> DVec3 {
    let reach = (WINDOW_REACH * deviation).ceil() as usize;
    let step = reach.div_ceil(MAX_WINDOW_SAMPLES).max(1);
    let first = frame - frame.min(reach) / step * step;
    let (mut moments, mut sums) = ([0.0; 3], [DVec3::ZERO; 2]);
    for other in (first..path.len().min(frame.saturating_add(reach) + 1)).step_by(step) {
        let time = (other as f64 - frame as f64) / deviation;
        let (weight, place) = ((-0.5 * time * time).exp(), path[other] - path[frame]);
        moments =
            [moments[0] + weight, moments[1] + weight * time, moments[2] + weight * time * time];
        sums = [sums[0] + weight * place, sums[1] + weight * time * place];
    }
    let shift = (sums[0] * moments[2] - sums[1] * moments[1])
        / (moments[0] * moments[2] - moments[1] * moments[1]);
    path[frame] + if shift.is_finite() { shift } else { DVec3::ZERO }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn a_walk_round_a_circle_keeps_its_sway_and_loses_its_travel() {
        let sway = |frame: usize| DVec3::X * 0.03 * (TAU * frame as f64 / 30.0).sin();
        let circle = |frame: usize| DQuat::from_rotation_y(frame as f64 / 300.0) * DVec3::Z * 10.0;
        let path = Vec::from_iter((0..=1500).map(|frame| circle(frame) + sway(frame)));
        let travel = travel(&path, 30.0);
        assert!((path[0] - travel[0]).distance(path[1500] - travel[1500]) < 1e-9);
        // A window cuts a bend by half the acceleration times its variance: 1.25 cm.
        for frame in 60..1440 {
            assert!((path[frame] - travel[frame]).distance(sway(frame)) < 0.015, "{frame}");
        }
        let beat = (path[757] - travel[757]) - (path[772] - travel[772]);
        assert!(beat.distance(sway(757) - sway(772)) < 0.003, "{beat}");
    }

    #[test]
    fn a_lone_frame_is_its_own_travel() {
        assert_eq!(travel(&[DVec3::X], 30.0), [DVec3::X]);
    }
}
