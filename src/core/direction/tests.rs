use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::Arc;

use fastrand::Rng;
use glam::{DQuat, DVec3};

use super::sample::fibonacci_sphere;
use super::*;
use crate::clip::Transform;
use crate::rotation::tests::random_rotation;

fn random_walk(rng: &mut Rng, frames: usize, step: f64) -> Vec<DVec3> {
    let mut point = random_rotation(rng) * DVec3::Y;
    let mut next = |_| {
        point = (point + random_rotation(rng) * DVec3::X * step).normalize();
        point
    };
    (0..frames).map(&mut next).collect()
}

/// The arcs as points no more than 0.1° apart, which misjudges a clearance by at most 0.05°.
fn dense(points: &[DVec3]) -> Vec<DVec3> {
    let arc = |pair: &[DVec3]| {
        let (a, b) = (pair[0], pair[1]);
        let pieces = (a.angle_between(b).to_degrees() * 15.0) as usize + 1;
        (1..=pieces).map(move |piece| a.lerp(b, piece as f64 / pieces as f64).normalize())
    };
    points[..1].iter().copied().chain(points.windows(2).flat_map(arc)).collect()
}

fn brute_clearance_deg(dense: &[DVec3], r: DVec3) -> f64 {
    dense.iter().map(|point| point.dot(r).abs()).fold(0.0, f64::max).min(1.0).acos().to_degrees()
}

fn search(refine: bool, samples: usize) -> DirectionSearch {
    DirectionSearch::new(&DirectionSettings { refine, samples, ..DirectionSettings::default() })
}

fn circle(frames: usize, tilt: f64) -> Vec<DVec3> {
    let point = |frame| {
        DQuat::from_rotation_y(TAU * frame as f64 / 97.3) * DVec3::new(tilt.sin(), tilt.cos(), 0.0)
    };
    (0..frames).map(point).collect()
}

fn test_tracks() -> Vec<Vec<DVec3>> {
    let mut rng = Rng::with_seed(9);
    let turned = random_rotation(&mut rng);
    let spiral = |i| {
        let (down, around) = (FRAC_PI_2 * f64::from(i) / 700.0, TAU * f64::from(i) / 47.0);
        DVec3::new(down.sin() * around.cos(), down.cos(), down.sin() * around.sin())
    };
    let mut tracks = vec![
        vec![DVec3::Y],
        vec![DVec3::Z; 70],
        vec![turned * DVec3::Y; 3],
        circle(120, FRAC_PI_2).into_iter().map(|point| turned * point).collect(),
        circle(200, 0.3),
        circle(200, 1.2),
        (0..=700).map(spiral).collect(),
    ];
    tracks.extend(
        [(2, 0.5), (3, 0.9), (33, 0.01), (65, 0.1), (40, 0.3), (20, 0.8), (300, 0.05)]
            .map(|(frames, step)| random_walk(&mut rng, frames, step)),
    );
    tracks
}

#[test]
fn clearance_and_both_searches_agree_with_brute_force() {
    let (sample, finer) = (fibonacci_sphere(300), fibonacci_sphere(1500));
    for (index, points) in test_tracks().into_iter().enumerate() {
        let (dense, track) = (dense(&points), Track::new(points));
        let tracks = Tracks::new([&track], false);
        let clearance = |r: DVec3| track.approach(r).clearance_deg();
        let cleared = track.clears(&sample, 20.0);
        assert_eq!(cleared.len(), sample.len());
        for (&r, cleared) in sample.iter().zip(cleared) {
            let shortfall = brute_clearance_deg(&dense, r) - clearance(r);
            assert!((-1e-5..0.05).contains(&shortfall), "track {index}: {shortfall}");
            assert_eq!(cleared, clearance(r) >= 20.0);
        }
        let best_of = |sample: &[DVec3]| sample.iter().map(|&r| clearance(r)).fold(0.0, f64::max);
        let sampled = tracks.clearance_deg(search(false, 300).best(&tracks));
        assert!((sampled - best_of(&sample)).abs() < 1e-9, "track {index}");

        // Even from one sample, nothing beats the refined direction, far from it or near.
        let refined = search(true, 1).best(&tracks);
        let nearby: Vec<DVec3> =
            finer.iter().map(|&r| (refined.unit() + 0.01 * r).normalize()).collect();
        let rounding_deg = 0.005;
        assert!(
            tracks.clearance_deg(refined) > best_of(&finer).max(best_of(&nearby)) - rounding_deg,
            "track {index}"
        );
    }
}

#[test]
fn degenerate_tracks_have_their_known_optimum() {
    let best = |points: Vec<DVec3>| {
        let track = Track::new(points);
        let tracks = Tracks::new([&track], false);
        tracks.clearance_deg(search(true, 4096).best(&tracks))
    };
    for (points, expected) in [
        (vec![DVec3::Y], 90.0),
        (circle(120, FRAC_PI_2), 90.0),
        (circle(5000, 0.3), 90.0 - 0.3f64.to_degrees()),
        (circle(5000, 1.2), 1.2f64.to_degrees()),
    ] {
        let found = best(points);
        assert!((found - expected).abs() < 0.03, "{found} for {expected}");
    }
}

#[test]
fn clips_that_do_not_limit_the_optimum_leave_it_alone() {
    let mut rng = Rng::with_seed(10);
    for round in 0..60 {
        let mirror = round % 2 == 0;
        let limiting = Track::new(random_walk(&mut rng, 60, 0.15));
        let alone = Tracks::new([&limiting], mirror);
        let direction = search(true, 4096).best(&alone);
        let harmless = |track: &Track| {
            Tracks::new([track], mirror).clearance_deg(direction)
                > alone.clearance_deg(direction) + 0.1
        };
        let others: Vec<Track> =
            (0..20).map(|_| Track::new(random_walk(&mut rng, 30, 0.03))).filter(harmless).collect();
        let together = Tracks::new(others.iter().chain([&limiting]), mirror);
        assert_eq!(search(true, 777).best(&together), direction, "round {round}");
    }
}

#[test]
fn a_pitch_that_steps_over_the_pole_takes_lateral() {
    let points: Vec<DVec3> = (0..7)
        .map(|frame| track_point(DQuat::from_rotation_x(f64::from(frame) * PI / 3.0)))
        .collect();
    assert!(brute_clearance_deg(&points, DVec3::Z) > 29.99);
    let track = Track::new(points);
    let approach = track.approach(DVec3::Z);
    assert!(approach.clearance_deg() < 1e-5 && (approach.frame % 3.0 - 1.5).abs() < 1e-9);
    assert_eq!(search(true, 4096).by_policy(&Tracks::new([&track], false)), Direction::LATERAL);
}

#[test]
fn a_spilled_track_gives_the_same_answers() {
    let point_file = Arc::new(PointFile::full());
    for points in test_tracks() {
        let (kept, mut spilled) = (Track::new(points.clone()), Track::new(points.clone()));
        spilled.store_in(&point_file);
        assert_eq!(spilled.points(), points);
        for r in fibonacci_sphere(20) {
            assert_eq!(spilled.approach(r).cos, kept.approach(r).cos);
        }
    }
}

#[test]
fn groups_are_few_and_a_hopeless_clip_makes_none_of_its_own() {
    // At a margin of 60°, a great circle is cleared only within 30° of its own axis.
    let about = |axis: DVec3| {
        let turn = DQuat::from_rotation_arc(DVec3::Y, axis.normalize());
        Track::new(circle(100, FRAC_PI_2).into_iter().map(|point| turn * point).collect())
    };
    let axes = [
        DVec3::Z,
        DVec3::X,
        DVec3::new(1.0, 0.0, 0.2),
        DVec3::new(0.0, 0.3, 1.0),
        DVec3::new(1.0, 0.3, 0.0),
    ];
    let tracks: Vec<Track> =
        axes.into_iter().map(about).chain([Track::new(test_tracks().remove(6))]).collect();
    let settings = DirectionSettings { margin_deg: Some(60.0), ..DirectionSettings::default() };
    let plan = Plan::choose(
        &["a", "b", "c", "d", "e", "hopeless"],
        &Tracks::new(&tracks, false),
        &settings,
    );
    let clear = |group: usize| {
        plan.groups[group].clips.iter().filter(|clip| clip.len() == 1).cloned().collect::<String>()
    };
    assert_eq!((plan.groups.len(), plan.group_of_each_clip().len()), (2, 6));
    let lateral =
        plan.groups.iter().position(|group| group.direction == Direction::LATERAL).unwrap();
    assert_eq!((clear(lateral), clear(1 - lateral)), ("bce".into(), "ad".into()));
}

#[test]
fn the_heading_unwraps_and_holds_at_the_pole() {
    let at = |yaw: f64, pitch: f64| Transform {
        rot: DQuat::from_rotation_y(yaw) * DQuat::from_rotation_x(pitch),
        pos: DVec3::ZERO,
    };
    let root = [
        at(1.0, FRAC_PI_2),
        at(2.0, 0.0),
        at(4.0, 0.3),
        at(5.0, -FRAC_PI_2),
        at(6.5, 0.0),
        at(9.5, 0.0),
    ];
    let found = headings(&root, Direction::FACING);
    assert_eq!(found.len(), root.len());
    for (found, expected) in found.into_iter().zip([0.0, 2.0, 4.0, 4.0, 6.5, 9.5]) {
        assert!((found - expected).abs() < 1e-12, "{found} for {expected}");
    }
}
