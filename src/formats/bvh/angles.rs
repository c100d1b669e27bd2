//! The rotation channels of one joint, and their continuity from frame to frame.

use glam::{DQuat, DVec3};
use rotfeat_core::rotation::euler;

use super::channels::{ChannelKind, Hierarchy};

/// This near to gimbal lock, trading the outer angles moves the rotation by a few times as much.
const MAX_LOCKED_DEG: f64 = 2e-5f64.to_degrees();
/// The other angles of the same rotation are half a turn away, so they cannot be nearer than this.
const MAX_PLAIN_STEP_DEG: f64 = 60.0;

/// Rotation channels, perhaps of several nodes in a line, that together hold one rotation.
#[derive(Clone)]
pub(super) struct Angles {
    pub columns: Vec<usize>,
    pub axes: Vec<usize>,
}

/// `angle` less the nearest multiple of `period`.
#[inline(always)]
fn remainder(angle: f64, period: f64) -> f64 {
    // Adding this rounds to a whole number, with no call to the C library.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    angle - period * ((angle * period.recip() + ROUNDER) - ROUNDER)
}

impl Angles {
    pub(super) fn of(hierarchy: &Hierarchy, parents_first: &[usize]) -> Self {
        let channels = parents_first
            .iter()
            .flat_map(|&node| hierarchy.channels_of(node, ChannelKind::Rotation));
        let (columns, axes): (Vec<usize>, Vec<usize>) = channels.unzip();
        let chosen = euler::independent(axes).into_iter();
        let (columns, axes) = chosen.map(|(index, axis)| (columns[index], axis)).unzip();
        Self { columns, axes }
    }

    /// Its axes, if they are X, Y and Z in some order.
    pub(super) fn every_axis(&self) -> Option<[usize; 3]> {
        self.axes[..].try_into().ok().filter(|[first, _, last]: &[usize; 3]| first != last)
    }

    /// With any angles that give the rotation, or come nearest to it.
    pub(super) fn fill(&self, rotation: DQuat, row: &mut [f64]) {
        let angles = euler::continuing(rotation, &self.axes, DVec3::ZERO).to_array();
        self.columns
            .iter()
            .zip(angles)
            .for_each(|(&column, angle)| row[column] = angle.to_degrees());
    }

    /// The middle angle at which the outer axes line up, as they do again every half turn.
    fn locking_deg(&self) -> f64 {
        if self.every_axis().is_some() { 90.0 } else { 0.0 }
    }

    /// Whether it is in gimbal lock, where the outer two angles can trade any amount.
    pub(super) fn is_locked(&self, row: &[f64]) -> bool {
        let &[_, middle, _] = &self.columns[..] else { return false };
        remainder(row[middle] - self.locking_deg(), 180.0).abs() < MAX_LOCKED_DEG
    }

    /// Gives a locked row this inner angle, and the same rotation.
    fn trade(&self, row: &mut [f64], angle: f64) {
        let ([outer, middle, inner], [a, b, c]) = (&self.columns[..], &self.axes[..]) else {
            return;
        };
        let turned =
            DQuat::from_axis_angle(DVec3::AXES[*b], row[*middle].to_radians()) * DVec3::AXES[*c];
        row[*outer] -= turned[*a].signum() * (angle - row[*inner]);
        row[*inner] = angle;
    }

    /// Of all the angles that give the same rotation, gives each row those nearest to the row before.
    /// The first row is left as it is. Says whether any is locked.
    pub(super) fn make_continuous(&self, rows: &mut [f64], width: usize) -> bool {
        let (first, rows) = rows.split_at_mut(width);
        let &[outer, middle, inner] = &self.columns[..] else {
            for &column in &self.columns {
                let mut last = first[column];
                for row in rows.chunks_exact_mut(width) {
                    row[column] = nearest(row[column], last);
                    last = row[column];
                }
            }
            return false;
        };
        let (locking, mut has_lock) = (self.locking_deg(), false);
        let mut last = DVec3::new(first[outer], first[middle], first[inner]);
        for row in rows.chunks_exact_mut(width) {
            if remainder(row[middle] - locking, 180.0).abs() < MAX_LOCKED_DEG {
                self.trade(row, last.z);
                has_lock = true;
            }
            let near =
                |a, b, c| DVec3::new(nearest(a, last.x), nearest(b, last.y), nearest(c, last.z));
            let mut angles = near(row[outer], row[middle], row[inner]);
            if angles.distance_squared(last) > MAX_PLAIN_STEP_DEG * MAX_PLAIN_STEP_DEG {
                let other = near(angles.x + 180.0, 2.0 * locking - angles.y, angles.z + 180.0);
                if other.distance_squared(last) < angles.distance_squared(last) {
                    angles = other;
                }
            }
            last = angles;
            [row[outer], row[middle], row[inner]] = angles.to_array();
        }
        has_lock
    }

    /// Has the outer angles trade evenly from how they enter each lock to how they leave it, in place
    /// of one jump at its end. The first row is left as it is, and is no frame if `is_start`.
    pub(super) fn ease_locks(&self, rows: &mut [f64], width: usize, is_start: bool) {
        let &[_, _, inner] = &self.columns[..] else { return };
        let (mut rows, mut start) = (Vec::from_iter(rows.chunks_exact_mut(width)), 1);
        while let Some(first) = (start..rows.len()).find(|&row| self.is_locked(rows[row])) {
            let Some(after) = (first..rows.len()).find(|&row| !self.is_locked(rows[row])) else {
                return;
            };
            let to = rows[after][inner];
            let from = if is_start && first == 1 { to } else { rows[first - 1][inner] };
            for (step, row) in (1..).zip(&mut rows[first..after]) {
                self.trade(row, from + (to - from) * f64::from(step) / (after - first + 1) as f64);
            }
            start = after;
        }
    }
}

/// The angle that differs from `angle` by whole turns and is nearest to `last`.
#[inline(always)]
fn nearest(angle: f64, last: f64) -> f64 {
    // Nearly always it is the angle itself, and then the next row need not wait for this one.
    if (angle - last).abs() <= 180.0 { angle } else { last + remainder(angle - last, 360.0) }
}
