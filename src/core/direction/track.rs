//! The track: where the vertical lies in body axes, frame by frame, joined by great-circle arcs.
//!
//! Every question about clearance is "which point of the track is nearest to this line?". Runs of
//! arcs are enclosed in caps, so most runs are ruled out by one dot product, and no point is lost.

use std::ops::Range;
use std::sync::Arc;

use glam::{DQuat, DVec3};

use super::point_file::PointFile;
use super::vector::Direction;
use crate::base::Result;
use crate::clip::Clip;
use crate::kinematics::FileSpace;
use crate::motion::{RootMotion, map_root_path};

/// Arcs in a cap.
const RUN: usize = 32;

pub fn track_point(g: DQuat) -> DVec3 {
    (g.conjugate() * DVec3::Y).normalize()
}

/// A vector in body axes, as the mirrored body has it.
pub fn mirror_image(v: DVec3) -> DVec3 {
    DVec3::new(-v.x, v.y, v.z)
}

/// The nearest that a track comes to the line of a unit direction.
#[derive(Debug, Clone, Copy)]
pub struct Approach {
    /// The cosine of the clearance.
    pub cos: f64,
    /// The point of the track, or its opposite, that is nearest to the direction.
    pub point: DVec3,
    /// When, in frames.
    pub frame: f64,
}

impl Approach {
    const NONE: Self = Self { cos: -1.0, point: DVec3::Y, frame: 0.0 };

    pub fn clearance_deg(self) -> f64 {
        self.cos.clamp(0.0, 1.0).acos().to_degrees()
    }

    fn consider(&mut self, r: DVec3, point: DVec3, frame: f64) {
        let cos = r.dot(point);
        if cos.abs() > self.cos {
            *self = Self { cos: cos.abs(), point: point * cos.signum(), frame };
        }
    }

    fn consider_arcs(&mut self, r: DVec3, points: &[DVec3], first_frame: usize) {
        self.consider(r, points[0], first_frame as f64);
        for (frame, pair) in (first_frame..).zip(points.windows(2)) {
            let (a, b) = (pair[0], pair[1]);
            self.consider(r, b, (frame + 1) as f64);
            // r, projected on the arc's plane, is a·of_a + b·of_b: inside the arc if the signs agree.
            let (ra, rb, ab) = (r.dot(a), r.dot(b), a.dot(b));
            let (of_a, of_b) = (ra - ab * rb, rb - ab * ra);
            if of_a * of_b > 0.0 && ab > -1.0 + 1e-12 {
                let share = of_b / (of_a + of_b);
                self.consider(r, a.lerp(b, share).normalize(), frame as f64 + share);
            }
        }
    }
}

/// A round patch of the sphere that holds some points and the arcs between them.
#[derive(Debug, Clone, Copy)]
struct Cap {
    centre: DVec3,
    cos: f64,
    sin: f64,
}

impl Cap {
    fn around(points: &[DVec3]) -> Self {
        let (low, high) = points
            .iter()
            .fold((DVec3::MAX, DVec3::MIN), |(low, high), p| (low.min(*p), high.max(*p)));
        let centre = (low + high).normalize_or(DVec3::Y);
        // Past a hemisphere a cap would not hold its arcs, but with its opposite it holds everything.
        let cos =
            (points.iter().map(|point| point.dot(centre)).fold(1.0, f64::min) - 1e-14).max(0.0);
        Self { centre, cos, sin: (1.0 - cos * cos).sqrt() }
    }

    /// No point in it has a larger `|r·p|`.
    fn bound(&self, r: DVec3) -> f64 {
        match r.dot(self.centre).abs() {
            inside if inside >= self.cos => 2.0,
            cos => cos * self.cos + (1.0 - cos * cos).sqrt() * self.sin,
        }
    }
}

/// Visits the item with the highest bound, then each other whose bound beats the best so far.
fn visit_promising<T>(
    items: &[T],
    bound: impl Fn(&T) -> f64,
    best: &mut Approach,
    mut visit: impl FnMut(usize, &mut Approach),
) {
    let bounds: Vec<f64> = items.iter().map(bound).collect();
    let first = (0..items.len()).reduce(|a, b| if bounds[b] > bounds[a] { b } else { a });
    for index in first.into_iter().chain((0..items.len()).filter(|index| Some(*index) != first)) {
        if bounds[index] > best.cos {
            visit(index, best);
        }
    }
}

enum Points {
    InMemory(Vec<DVec3>),
    OnDisk { point_file: Arc<PointFile>, offset: u64 },
}

pub struct Track {
    frames: usize,
    whole: Cap,
    runs: Vec<Cap>,
    points: Points,
}

impl Track {
    /// From at least one unit vector.
    pub fn new(points: Vec<DVec3>) -> Self {
        let run = |first: usize| Cap::around(&points[first..points.len().min(first + RUN + 1)]);
        let runs = (0..(points.len() - 1).max(1)).step_by(RUN).map(run).collect();
        Self {
            frames: points.len(),
            whole: Cap::around(&points),
            runs,
            points: Points::InMemory(points),
        }
    }

    /// Of `frames` of the file. No joint is parsed.
    pub fn of_clip(clip: &Clip, space: &FileSpace, frames: Range<usize>) -> Result<Self> {
        map_root_path(clip, space, frames, |root| track_point(root.rot)).map(Self::new)
    }

    pub fn of_motion(motion: &RootMotion) -> Self {
        Self::new(motion.root.iter().map(|root| track_point(root.rot)).collect())
    }

    /// Moves the points to the file, once its share of memory is used up.
    pub fn store_in(&mut self, point_file: &Arc<PointFile>) {
        if let Points::InMemory(points) = &self.points
            && let Some(offset) = point_file.offer(points)
        {
            self.points = Points::OnDisk { point_file: point_file.clone(), offset };
        }
    }

    pub fn frames(&self) -> usize {
        self.frames
    }

    fn with_run<T>(&self, run: usize, visit: impl FnOnce(Option<&[DVec3]>) -> T) -> T {
        let (first, count) = (run * RUN, (self.frames - run * RUN).min(RUN + 1));
        match &self.points {
            Points::InMemory(points) => visit(Some(&points[first..first + count])),
            Points::OnDisk { point_file, offset } => {
                let points = &mut [DVec3::ZERO; RUN + 1][..count];
                visit(point_file.fetch(*offset, first, points).ok().map(|()| &*points))
            }
        }
    }

    fn improve(&self, r: DVec3, best: &mut Approach) {
        visit_promising(
            &self.runs,
            |cap| cap.bound(r),
            best,
            |run, best| {
                self.with_run(run, |points| match points {
                    Some(points) => best.consider_arcs(r, points, run * RUN),
                    // Points that cannot be read back count as a hit, which is safe and gets a warning.
                    None => best.consider(r, r, (run * RUN) as f64),
                });
            },
        );
    }

    pub fn approach(&self, r: DVec3) -> Approach {
        let mut best = Approach::NONE;
        self.improve(r, &mut best);
        best
    }

    /// Which of many directions clear the margin. It reads each run at most once.
    pub(super) fn clears(&self, directions: &[DVec3], margin_deg: f64) -> Vec<bool> {
        let (sin, cos) = margin_deg.to_radians().sin_cos();
        let near = |cap: &Cap, r: DVec3| r.dot(cap.centre).abs() >= cos * cap.cos - sin * cap.sin;
        let mut clears = vec![true; directions.len()];
        let mut in_doubt: Vec<usize> =
            (0..directions.len()).filter(|&i| near(&self.whole, directions[i])).collect();
        for (run, cap) in self.runs.iter().enumerate() {
            if !in_doubt.iter().any(|&i| near(cap, directions[i])) {
                continue;
            }
            self.with_run(run, |points| {
                let hits = |r: DVec3| {
                    let Some(points) = points else { return true };
                    r.dot(points[0]).abs() > cos || {
                        let mut approach = Approach::NONE;
                        approach.consider_arcs(r, points, 0);
                        approach.cos > cos
                    }
                };
                in_doubt.retain(|&i| {
                    clears[i] = !(near(cap, directions[i]) && hits(directions[i]));
                    clears[i]
                });
            });
        }
        clears
    }

    /// The points, for drawing.
    pub fn points(&self) -> Vec<DVec3> {
        let mut all = Vec::with_capacity(self.frames);
        for run in 0..self.runs.len() {
            self.with_run(run, |points| {
                all.extend(points.unwrap_or_default().iter().skip(usize::from(run > 0)))
            });
        }
        all
    }
}

/// Tracks that must share a direction, with their mirror images if copies are written.
#[derive(Clone)]
pub struct Tracks<'a> {
    pub members: Vec<&'a Track>,
    pub mirror: bool,
}

impl<'a> Tracks<'a> {
    pub fn new(members: impl IntoIterator<Item = &'a Track>, mirror: bool) -> Self {
        Self { members: members.into_iter().collect(), mirror }
    }

    pub(crate) fn subset(&self, indices: &[usize]) -> Self {
        Self::new(indices.iter().map(|&index| self.members[index]), self.mirror)
    }

    pub fn approach(&self, r: DVec3) -> Approach {
        let search = |r: DVec3, mut best: Approach| {
            let improve =
                |member: usize, best: &mut Approach| self.members[member].improve(r, best);
            visit_promising(&self.members, |track| track.whole.bound(r), &mut best, improve);
            best
        };
        let own = search(r, Approach::NONE);
        match self.mirror.then(|| search(mirror_image(r), own)) {
            Some(copy) if copy.cos > own.cos => {
                Approach { point: mirror_image(copy.point), ..copy }
            }
            _ => own,
        }
    }

    pub fn clearance_deg(&self, direction: Direction) -> f64 {
        self.approach(direction.unit()).clearance_deg()
    }
}
