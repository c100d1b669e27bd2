use std::f64::consts::{FRAC_PI_2, PI, TAU};

use fastrand::Rng;
use glam::{DMat3, DQuat, DVec3, DVec4};

use super::general::{Construction, Group};
use super::metrics::*;
use super::*;
use crate::simd::{Lane, Quats, dispatch};

pub(crate) fn random_rotation(rng: &mut Rng) -> DQuat {
    loop {
        let point = DVec4::from_array(std::array::from_fn(|_| 2.0 * rng.f64() - 1.0));
        if (0.1..1.0).contains(&point.length()) {
            return DQuat::from_vec4(point.normalize());
        }
    }
}

/// Random rotations, and those at which formulas break: 0, π and gimbal lock.
fn awkward_rotations() -> Vec<DQuat> {
    let mut rng = Rng::with_seed(1);
    let mut rotations: Vec<DQuat> = (0..300).map(|_| random_rotation(&mut rng)).collect();
    for near in [0.0, 1e-12, 1e-8, 1e-4] {
        for axis in [DVec3::X, DVec3::Y, DVec3::Z, DVec3::new(0.6, -0.48, 0.64)] {
            rotations.extend([near, PI - near].map(|angle| DQuat::from_axis_angle(axis, angle)));
        }
        for pitch in [FRAC_PI_2 - near, near - FRAC_PI_2] {
            rotations.push(euler::compose(&[2, 1, 0], &[0.7, pitch, -2.1]));
        }
    }
    rotations
}

fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    let close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(close, "{found:?} is not {expected:?}");
}

#[test]
fn layouts_match_the_published_test_vector() {
    let [a, b, c] = [30f64, 20.0, 10.0].map(f64::to_radians);
    let q = DQuat::from_rotation_z(a) * DQuat::from_rotation_y(b) * DQuat::from_rotation_x(c);
    for (name, expected) in [
        ("quat", &[0.9515, 0.0381, 0.1893, 0.2393][..]),
        ("quat-xyzw", &[0.0381, 0.1893, 0.2393, 0.9515]),
        ("6d", &[0.8138, 0.4698, -0.3420, -0.4410, 0.8826, 0.1632]),
        ("5d", &[0.8138, 0.4698, -0.3152, 0.6309, 0.1166]),
        ("euler", &[a, b, c]),
    ] {
        assert_close(&name.parse::<Representation>().unwrap().encode(Rotation(q)), expected, 6e-5);
    }
}

#[test]
fn every_representation_decodes_to_its_rotation() {
    for q in awkward_rotations() {
        for representation in Representation::ALL {
            let back = representation.decode(&representation.encode(Rotation(q))).unwrap();
            // Euler angles give up their last angle within 1e-6 of gimbal lock.
            let tolerance = if representation.to_string().contains("euler") { 1e-7 } else { 1e-12 };
            assert!(angle_between(back.0, q) < tolerance, "{representation} {q}");
        }
    }
}

#[test]
fn lanes_encode_the_same_rotation_on_every_instruction_set() {
    for (name, level) in crate::simd::levels() {
        for q in awkward_rotations() {
            for &representation in Representation::ALL {
                let mut lanes = vec![Lane::default(); representation.width()];
                dispatch!(level, simd => {
                    lanes::encode(representation, Quats::splat(simd, q.as_quat()), &mut lanes)
                });
                let values: Vec<f64> = lanes.iter().map(|lane| lane.0[5].into()).collect();
                let back = representation.decode(&values).unwrap();
                assert!(angle_between(back.0, q) < 3e-6, "{name} {representation} {q}");
                if representation == Representation::Euler {
                    assert!(values.iter().all(|a| -PI < *a && *a <= PI), "{values:?}");
                    assert!(values[1].abs() <= FRAC_PI_2);
                    assert!(values[1].abs() < FRAC_PI_2 - 3e-7 || values[2] == 0.0, "{values:?}");
                }
            }
        }
    }
}

#[test]
fn raw_output_decodes_and_nonsense_is_an_error() {
    let six = Representation::SixD.decode(&[0.0, 3.0, 0.0, -0.5, 7.0, 0.0]).unwrap();
    assert!(angle_between(six.0, DQuat::from_rotation_z(FRAC_PI_2)) < 1e-12);
    // R·S has the nearest rotation R for symmetric S, even if its least eigenvalue is negative.
    let mut rng = Rng::with_seed(2);
    for least in [0.4, 0.0, -0.4] {
        let (q, axes) = (random_rotation(&mut rng), DMat3::from_quat(random_rotation(&mut rng)));
        let stretch = axes * DMat3::from_diagonal(DVec3::new(2.0, 0.9, least)) * axes.transpose();
        let raw = (DMat3::from_quat(q) * stretch).transpose().to_cols_array();
        assert!(angle_between(Representation::Matrix.decode(&raw).unwrap().0, q) < 1e-10);
    }
    assert!(Representation::SixD.decode(&[1.0, 0.0, 0.0, 2.0, 0.0, 0.0]).is_err());
    assert!(Representation::Quat.decode(&[0.0; 4]).is_err());
    assert!(Representation::Rotvec.decode(&[0.0, f64::NAN, 0.0]).is_err());
    assert!(Representation::FiveD.decode(&[1.0; 6]).is_err());
}

#[test]
fn only_continuous_representations_survive_a_full_turn() {
    let step = TAU / 720.0;
    let largest_step = |representation: Representation, axis: DVec3| {
        let at = |i: i32| representation.encode(Rotation(exp(axis * step * (f64::from(i) + 0.3))));
        let distance = |i| at(i).iter().zip(at(i + 1)).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
        (0..720).map(distance).inspect(|step| assert!(!step.is_nan())).fold(0.0, f64::max).sqrt()
    };
    for axis in [DVec3::X, DVec3::Y, DVec3::Z, DVec3::new(0.6, -0.48, 0.64)] {
        assert!(largest_step(Representation::SixD, axis) <= 2f64.sqrt() * step);
        assert!(largest_step(Representation::FiveD, axis) <= 4.0 * step);
        for jumpy in [Representation::QuatHemisphere, Representation::Rotvec, Representation::Euler]
        {
            assert!(largest_step(jumpy, axis) > 1.9, "{jumpy} about {axis}");
        }
    }
}

#[test]
fn euler_angles_follow_a_path_through_gimbal_lock_in_every_order() {
    let orders = (0..27).map(|i| [i / 9, i / 3 % 3, i % 3]).filter(|[a, b, c]| a != b && b != c);
    for order in orders {
        for axes in [&order[..1], &order[..2], &order] {
            let used = DVec3::from_array([0, 1, 2].map(|i| f64::from(i < axes.len())));
            let path = |i: i32| DVec3::new(1.3, 1.0, -0.8) * f64::from(i).to_radians() * used;
            let mut angles = DVec3::ZERO;
            for i in 1..800 {
                let q = euler::compose(axes, &path(i).to_array());
                angles = euler::continuing(q, axes, angles);
                assert!(angle_between(euler::compose(axes, &angles.to_array()), q) < 1e-9);
                assert!(angles.distance(path(i)) < 0.03, "{axes:?} at {i}");
            }
        }
    }
}

#[test]
fn the_quick_axis_rotation_equals_glams() {
    let mut rng = Rng::with_seed(12);
    for step in -4000..4000 {
        let (q, axis, degrees) = (random_rotation(&mut rng), rng.usize(..3), f64::from(step) / 4.0);
        let expected = q * DQuat::from_axis_angle(DVec3::AXES[axis], degrees.to_radians());
        assert!(angle_between(euler::then_about(q, axis, degrees), expected) < 1e-14, "{degrees}");
    }
}

const INVARIANT: [fn(Rotation, Rotation) -> f64; 5] = [phi2, phi3, phi4, phi5, phi6];

#[test]
fn metrics_equal_their_definitions() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..200 {
        let (a, b) = (random_rotation(&mut rng), random_rotation(&mut rng));
        let between = DMat3::from_quat(a * b.inverse());
        let trace = between.x_axis.x + between.y_axis.y + between.z_axis.z;
        let expected = [
            (a - b).length().min((a + b).length()),
            a.dot(b).abs().acos(),
            1.0 - a.dot(b).abs(),
            (DMat3::IDENTITY - between).to_cols_array().iter().map(|x| x * x).sum::<f64>().sqrt(),
            ((trace - 1.0) / 2.0).acos(),
        ];
        assert_close(&INVARIANT.map(|phi| phi(Rotation(a), Rotation(b))), &expected, 1e-9);
    }
    let at = |angles: [f64; 3]| Rotation(euler::compose(&[2, 1, 0], &angles));
    let wrapped = (TAU - 6.0).hypot(0.4);
    assert_close(&[phi1(at([3.0, 0.1, 0.2]), at([-3.0, 0.5, 0.2]))], &[wrapped], 1e-12);
}

#[test]
fn metrics_keep_their_digits_for_tiny_angles_and_near_pi() {
    let turned = |angle: f64| Rotation(DQuat::from_axis_angle(DVec3::new(0.6, 0.0, 0.8), angle));
    let tiny = 1e-10;
    let series = [tiny / 2.0, tiny / 2.0, tiny * tiny / 8.0, 2f64.sqrt() * tiny, tiny];
    for (phi, expected) in INVARIANT.into_iter().zip(series) {
        assert_close(&[phi(turned(tiny), Rotation::IDENTITY) / expected], &[1.0], 1e-12);
    }
    assert_close(&[phi6(turned(PI - 1e-9), Rotation::IDENTITY)], &[PI - 1e-9], 1e-14);
}

#[test]
fn metrics_are_symmetric_bi_invariant_and_all_but_phi4_triangular() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..500 {
        let [a, b, c] = [(); 3].map(|()| Rotation(random_rotation(&mut rng)));
        for phi in INVARIANT {
            assert_close(
                &[phi(b, a), phi(c * a, c * b), phi(a * c, b * c)],
                &[phi(a, b); 3],
                1e-12,
            );
        }
        for phi in [phi2, phi3, phi5, phi6] {
            assert!(phi(a, c) <= phi(a, b) + phi(b, c) + 1e-12);
        }
    }
    let [a, b, c] = [0.0, 0.5, 1.0].map(|angle| Rotation(DQuat::from_rotation_x(angle)));
    assert!(phi4(a, c) > phi4(a, b) + phi4(b, c));
}

/// A product of plane rotations, row-major.
fn random_special_orthogonal(n: usize, rng: &mut Rng) -> Vec<f64> {
    let mut matrix: Vec<f64> = (0..n * n).map(|i| f64::from(i / n == i % n)).collect();
    for step in 0..4 * n {
        let (i, j, (sin, cos)) = (step % n, (step + 1) % n, (TAU * rng.f64()).sin_cos());
        for row in matrix.chunks_mut(n) {
            (row[i], row[j]) = (cos * row[i] - sin * row[j], sin * row[i] + cos * row[j]);
        }
    }
    matrix
}

#[test]
fn the_general_construction_round_trips_in_every_group() {
    let mut rng = Rng::with_seed(5);
    for (n, projections) in (2..7).flat_map(|n| (0..=n - 2).map(move |p| (n, p))) {
        let rotation = random_special_orthogonal(n, &mut rng);
        let mut reflection = rotation.clone();
        reflection[..n].iter_mut().for_each(|x| *x = -*x);
        let shift = (0..n).map(|i| i as f64 - 1.5);
        let similarity: Vec<f64> = reflection.iter().map(|x| 2.5 * x).chain(shift).collect();
        for (group, transform, extra) in [
            (Group::Rotations, &rotation, 0),
            (Group::Orthogonal, &rotation, 1),
            (Group::Orthogonal, &reflection, 1),
            (Group::Similarities, &similarity, 1 + n),
        ] {
            let construction = Construction::new(group, n, projections).unwrap();
            let values = construction.encode(transform).unwrap();
            assert_eq!(values.len(), n * n - n - projections + extra);
            assert_close(&construction.decode(&values).unwrap(), transform, 1e-10);
        }
    }
}

#[test]
fn six_and_five_are_the_general_construction_for_three_dimensions() {
    let mut rng = Rng::with_seed(6);
    for (projections, representation) in [(0, Representation::SixD), (1, Representation::FiveD)] {
        let construction = Construction::new(Group::Rotations, 3, projections).unwrap();
        let raw: Vec<f64> = (0..representation.width()).map(|_| rng.f64() - 0.5).collect();
        let rotation = representation.decode(&raw).unwrap();
        let matrix = Representation::Matrix.encode(rotation);
        assert_close(&construction.decode(&raw).unwrap(), &matrix, 1e-12);
        assert_close(
            &construction.encode(&matrix).unwrap(),
            &representation.encode(rotation),
            1e-12,
        );
    }
}
