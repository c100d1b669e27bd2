//! Algorithm 1 of Ma et al.: the best direction of a Fibonacci sphere sample.

use glam::DVec3;

use super::track::{Approach, Tracks};

pub(super) fn fibonacci_sphere(count: usize) -> Vec<DVec3> {
    let golden_angle = std::f64::consts::PI * (3.0 - 5f64.sqrt());
    let point = |index: usize| {
        let y = 1.0 - (2 * index + 1) as f64 / count as f64;
        let ((sin, cos), radius) = ((index as f64 * golden_angle).sin_cos(), (1.0 - y * y).sqrt());
        DVec3::new(radius * cos, y, radius * sin)
    };
    (0..count).map(point).collect()
}

/// The sample with the largest clearance, and its approach to the tracks.
///
/// The answer is that of trying every sample at every arc. But each track point found limits all
/// samples at once, so only the most promising is measured, and those that cannot win are dropped.
pub(super) fn best_sample(sample: &[DVec3], tracks: &Tracks) -> (DVec3, Approach) {
    let mut best = (sample[0], tracks.approach(sample[0]));
    // Each sample still in the running, and the least that its cosine can be.
    let mut running: Vec<(DVec3, f64)> = sample[1..].iter().map(|&r| (r, 0.0)).collect();
    let mut found = best.1.point;
    loop {
        let (mut kept, mut promising, mut least) = (0, 0, f64::INFINITY);
        for index in 0..running.len() {
            let (r, floor) = running[index];
            let raised = r.dot(found).abs();
            let floor = if raised > floor { raised } else { floor };
            if floor < least {
                (promising, least) = (kept, floor);
            }
            running[kept] = (r, floor);
            kept += usize::from(floor < best.1.cos);
        }
        running.truncate(kept);
        if running.is_empty() {
            return best;
        }
        let (r, _) = running.swap_remove(promising);
        let approach = tracks.approach(r);
        found = approach.point;
        if approach.cos < best.1.cos {
            best = (r, approach);
        }
    }
}
