//! Dropping the frames that interpolation restores. A spike cannot be restored, so it stays.

use glam::DVec3;

/// The longest stretch between kept frames, which also bounds the time taken.
const LONGEST_GAP: usize = 256;

/// The frames to keep, in order, by Douglas and Peucker's rule. `miss(from, to, frame)` is how far
/// a frame is from its interpolation, in tolerances.
fn kept_frames(frames: usize, miss: impl Fn(usize, usize, usize) -> f64) -> Vec<usize> {
    let mut kept = vec![0];
    let mut ends: Vec<usize> = (1..frames).rev().step_by(LONGEST_GAP).collect();
    while let Some(&to) = ends.last() {
        let from = kept[kept.len() - 1];
        let misses = (from + 1..to).map(|frame| (miss(from, to, frame), frame));
        match misses.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((miss, frame)) if miss > 1.0 => ends.push(frame),
            _ => kept.extend(ends.pop()),
        }
    }
    kept
}

/// The frames of a point's path to keep, so that interpolation in time stays within `tolerance`.
pub(super) fn path(places: &[DVec3], tolerance: f64) -> Vec<usize> {
    let miss = |from: usize, to: usize, frame: usize| {
        let share = (frame - from) as f64 / (to - from) as f64;
        let between = places[from].lerp(places[to], share);
        between.distance_squared(places[frame]) / (tolerance * tolerance)
    };
    kept_frames(places.len(), miss)
}

/// Fewer points, whose chords pass within the tolerance of all the others.
pub(super) fn track(points: &[DVec3], tolerance_deg: f64) -> Vec<DVec3> {
    let miss = |from: usize, to: usize, frame: usize| {
        let (chord, point) = (points[to] - points[from], points[frame] - points[from]);
        let share = (point.dot(chord) / chord.length_squared().max(1e-30)).clamp(0.0, 1.0);
        point.distance(chord * share) / tolerance_deg.to_radians()
    };
    kept_frames(points.len(), miss).into_iter().map(|frame| points[frame]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_loses_its_middle_but_a_spike_stays() {
        let value = |frame: usize| if frame == 77 { 500.0 } else { 3.0 * frame as f64 };
        let miss = |from: usize, to: usize, frame: usize| {
            let share = (frame - from) as f64 / (to - from) as f64;
            (value(from) + share * (value(to) - value(from)) - value(frame)).abs()
        };
        assert_eq!(kept_frames(200, miss), [0, 76, 77, 78, 199]);
        assert_eq!(kept_frames(1, miss), [0]);
    }
}
