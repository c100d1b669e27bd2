//! Every column by its definition, one frame at a time in `f64`, for a rig whose axes are CMU's.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use glam::{DMat3, DQuat, DVec3, DVec4};

use super::Plain;
use super::plain::Transform;

/// For each frame, one value for each joint.
type Rows<T> = Vec<Vec<T>>;

#[derive(Default)]
pub struct Reference(pub BTreeMap<String, Vec<f64>>);

impl Reference {
    /// `times` are the trajectory's.
    pub fn of(clip: &Plain, skip: usize, direction: DVec3, times: &[f64]) -> Self {
        let (fps, frames) = (clip.frame_time.recip().round(), skip..clip.rows.len());
        let local: Rows<Transform> = frames.clone().map(|frame| clip.local(frame)).collect();
        let world: Rows<Transform> = frames.clone().map(|frame| clip.world(frame)).collect();
        let ends = |pose: &Vec<Transform>| -> Vec<Transform> {
            let end = |(node, (at, axes)): (&super::plain::Node, &Transform)| {
                Some((at + *axes * node.end_site?, *axes))
            };
            clip.nodes.iter().zip(pose).filter_map(end).collect()
        };
        let roots: Rows<Transform> = world.iter().map(|pose| pose[..1].to_vec()).collect();
        let joints: Rows<Transform> = world.iter().map(|pose| pose[1..].to_vec()).collect();
        let ends: Rows<Transform> = world.iter().map(ends).collect();
        let local: Rows<Transform> = local.iter().map(|pose| pose[1..].to_vec()).collect();

        let mut all = Self::default();
        all.scalars("frame", (0..frames.len()).map(|frame| frame as f64));
        all.scalars("time", frames.map(|frame| frame as f64 / fps));
        all.scalars("root_height", roots.iter().map(|root| root[0].0.y));
        all.vectors("root_pos", map(&roots, |_, root| root.0));
        all.rotations("joint_rot", map(&local, |_, joint| joint.1));
        if clip.nodes[1..].iter().flat_map(|node| &node.channels).any(|c| c.ends_with("position")) {
            all.vectors("joint_offset", map(&local, |_, joint| joint.0));
        }
        // Each frame t with each u, and whether that was within the clip.
        let ahead = |t: usize, time: &f64| {
            let wanted = t as f64 + (time * fps).round();
            let u = wanted.clamp(0.0, (world.len() - 1) as f64);
            (t, u as usize, u == wanted)
        };
        let ahead = Vec::from_iter(
            (0..world.len()).flat_map(|t| times.iter().map(move |time| ahead(t, time))),
        );
        all.scalars("traj_valid", ahead.iter().map(|&(.., is_valid)| is_valid.into()));
        let steady = ("steady", Some(DVec3::X));
        for (set, r) in [("gf", None), ("dif", Some(DVec3::Z)), ("dim", Some(direction)), steady] {
            let mut turns = vec![DQuat::IDENTITY; world.len()];
            if let Some(r) = r.map(DVec3::normalize) {
                let in_world: Vec<DVec3> = world.iter().map(|pose| pose[0].1 * r).collect();
                let mut psi = headings(&in_world, r);
                if set == "steady" {
                    psi = steady_headings(
                        &Vec::from_iter(world.iter().map(|pose| pose[0].1)),
                        psi[0],
                    );
                }
                let clearance = |v: &DVec3| v.x.hypot(v.z).atan2(v.y.abs()).to_degrees();
                let rate = steps(psi.len()).map(|(before, now)| (psi[now] - psi[before]) * fps);
                all.scalars(&format!("{set}_clearance_deg"), in_world.iter().map(clearance));
                all.scalars(&format!("{set}_heading_rate"), rate);
                all.scalars(&format!("{set}_heading"), psi.iter().copied());
                let turned = ahead.iter().map(|&(t, u, _)| psi[u] - psi[t]);
                all.scalars(
                    &format!("{set}_traj_dir"),
                    turned.flat_map(|angle| [angle.sin(), angle.cos()]),
                );
                turns = psi.iter().map(|psi| DQuat::from_rotation_y(-psi)).collect();
            }
            let travel = ahead.iter().map(|&(t, u, _)| turns[t] * (roots[u][0].0 - roots[t][0].0));
            all.scalars(&format!("{set}_traj_pos"), travel.flat_map(|v| [v.x, v.z]));
            let rate = |rows: &Rows<Transform>, step: fn(&Transform, &Transform) -> DVec3| {
                let row = |(before, now): (usize, usize)| {
                    let pairs = rows[before].iter().zip(&rows[now]);
                    pairs
                        .map(|(a, b)| turns[now] * step(a, b) * fps * (now - before) as f64)
                        .collect()
                };
                steps(rows.len()).map(row).collect()
            };
            for (name, rows) in [("root", &roots), ("joint", &joints), ("end", &ends)] {
                all.vectors(&format!("{set}_{name}_vel"), rate(rows, |a, b| b.0 - a.0));
            }
            for (name, rows) in [("joint", &joints), ("end", &ends)] {
                let relative =
                    map(rows, |frame, point| turns[frame] * (point.0 - roots[frame][0].0));
                all.vectors(&format!("{set}_{name}_pos"), relative);
            }
            for (name, rows) in [("root", &roots), ("link", &joints)] {
                all.rotations(&format!("{set}_{name}_rot"), map(rows, |t, link| turns[t] * link.1));
                all.vectors(
                    &format!("{set}_{name}_ang_vel"),
                    rate(rows, |a, b| log(b.1 * a.1.inverse())),
                );
            }
        }
        all
    }

    fn scalars(&mut self, name: &str, values: impl Iterator<Item = f64>) {
        self.0.insert(name.into(), values.collect());
    }

    fn vectors(&mut self, name: &str, rows: Rows<DVec3>) {
        self.scalars(name, rows.iter().flatten().flat_map(DVec3::to_array));
    }

    fn rotations(&mut self, name: &str, mut rows: Rows<DQuat>) {
        let mut before = vec![DQuat::IDENTITY; rows[0].len()];
        for row in &mut rows {
            row.iter_mut().zip(&before).for_each(|(q, before)| *q *= q.dot(*before).signum());
            before.clone_from(row);
        }
        let six = |q: &DQuat| DMat3::from_quat(*q).to_cols_array()[..6].to_vec();
        let five = |six: Vec<f64>| {
            let u = DVec4::from_slice(&six[2..]).normalize();
            [six[0], six[1], u.y / (1.0 - u.x), u.z / (1.0 - u.x), u.w / (1.0 - u.x)]
        };
        let all = || rows.iter().flatten();
        self.scalars(&format!("{name}_6d"), all().flat_map(six));
        self.scalars(&format!("{name}_5d"), all().map(six).flat_map(five));
        self.scalars(&format!("{name}_quat"), all().flat_map(|q| [q.w, q.x, q.y, q.z]));
    }
}

/// `foot_skate`, `penetration`, `floating` and `jerk`, for a clip whose zero pose stands on its
/// lowest point and has these ankles and toes.
pub fn quality(clip: &Plain, feet: &[&str], height: f64) -> [f64; 4] {
    let fps = clip.frame_time.recip().round();
    let world: Rows<Transform> = (0..clip.rows.len()).map(|frame| clip.world(frame)).collect();
    let rest = Plain { rows: vec![vec![0.0; clip.rows[0].len()]], ..clip.clone() };
    let standing = |foot: usize| rest.world(0)[foot].0.y - rest.lowest(0);
    let feet =
        Vec::from_iter(feet.iter().map(|name| (clip.index(name), standing(clip.index(name)))));
    let (mut skates, mut lowest, mut jerks) = (Vec::new(), Vec::new(), Vec::new());
    for (t, (before, now)) in steps(world.len()).enumerate() {
        let mut low = clip.lowest(t);
        for &(foot, standing) in &feet {
            let (place, axes) = world[t][foot];
            low = low.min((place - axes * DVec3::Y * standing).y);
            if place.y < standing + 0.02 * height {
                let step = world[now][foot].0 - world[before][foot].0;
                skates.push(step.x.hypot(step.z) * fps);
            }
        }
        lowest.push(low);
    }
    for poses in world.windows(4) {
        let third =
            |n: usize| poses[3][n].0 - 3.0 * poses[2][n].0 + 3.0 * poses[1][n].0 - poses[0][n].0;
        jerks.extend((0..clip.nodes.len()).map(|node| third(node).length() * fps.powi(3)));
    }
    let beyond = |sign: f64| Vec::from_iter(lowest.iter().map(|low| (sign * low).max(0.0)));
    [skates, beyond(-1.0), beyond(1.0), jerks]
        .map(|values| values.iter().sum::<f64>() / values.len().max(1) as f64)
}

fn map<T>(rows: &Rows<Transform>, each: impl Fn(usize, &Transform) -> T) -> Rows<T> {
    rows.iter().enumerate().map(|(t, row)| row.iter().map(|x| each(t, x)).collect()).collect()
}

/// The two frames of each row's rate.
fn steps(frames: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..frames).map(move |row| (row.max(1) - 1, row.max(1).min(frames - 1)))
}

fn log(q: DQuat) -> DVec3 {
    q.xyz().normalize_or_zero() * 2.0 * (q.xyz().length() / q.w).atan()
}

fn headings(in_world: &[DVec3], r: DVec3) -> Vec<f64> {
    let mut psi = 0.0;
    let next = |v: &DVec3| {
        if v.x.hypot(v.z) >= 1e-6 {
            psi += PI - (PI - (v.x.atan2(v.z) - r.x.atan2(r.z) - psi)).rem_euclid(TAU);
        }
        psi
    };
    in_world.iter().map(next).collect()
}

fn steady_headings(g: &[DQuat], first_lateral: f64) -> Vec<f64> {
    let twist = |q: DQuat| 2.0 * (q.y / q.w).atan();
    let slack =
        |g: DQuat| (2.0 * ((g * DVec3::Y).angle_between(DVec3::Y) - PI / 4.0)).clamp(0.0, PI);
    let mut psi = vec![if slack(g[0]) == PI { first_lateral } else { twist(g[0]) }];
    for t in 1..g.len() {
        let carried = psi[t - 1] + twist(g[t] * g[t - 1].inverse());
        let e = PI - (PI - (carried - twist(g[t]))).rem_euclid(TAU);
        psi.push(carried - e + e.clamp(-slack(g[t]), slack(g[t])));
    }
    psi
}
