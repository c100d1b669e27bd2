//! The true optimum: the normal of the facet nearest the origin of the convex hull of ±track.
//!
//! The hull is never built whole. A polytope inside it grows only at its nearest facet, by the
//! track point farthest beyond that facet. No direction can do better than the nearest facet's
//! distance, so when no point lies beyond it, it is a facet of the hull and the search is over.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use glam::DVec3;
use robust::{Coord3D, orient3d};

use super::track::Tracks;

/// A point this little beyond a facet counts as on it.
const ON_FACET: f64 = 1e-13;
/// Cosines this close are a tie, as between a direction and its mirror image. It is wide enough
/// that the rounding of a file's angles does not pick the winner.
const TIE: f64 = 2e-6;
/// A facet within this many radians of an optimum is only its slope, unless it ties exactly.
const SLOPE: f64 = 0.05;
const EXACT_TIE: f64 = 1e-10;
/// And one this close is the optimum again, which is smooth where arcs limit it.
const SAME: f64 = 1e-3;
/// A track within this of a line or a plane is flat.
const FLAT: f64 = 1e-9;
/// Enough to be exact unless the track leaves no gap of a degree anywhere.
const MOST_POINTS: usize = 30_000;

/// The best direction, if it has a cosine to the tracks of at most `worst_cos`.
pub(super) fn optimum(tracks: &Tracks, worst_cos: f64) -> Option<DVec3> {
    let farthest = |r: DVec3| tracks.approach(r);
    let a = farthest(DVec3::Y).point;
    // Where many directions tie, the one nearest facing, or else lateral, is taken.
    let level =
        if a.z.abs() < 0.99 { DVec3::Z } else { DVec3::X }.reject_from_normalized(a).normalize();
    let b = farthest(level);
    if b.cos < FLAT {
        return Some(level);
    }
    let normal = a.cross(b.point).normalize();
    let c = farthest(normal);
    if c.cos < FLAT {
        return Some(normal);
    }

    let mut polytope = Polytope::octahedron(a, b.point, c.point);
    let mut optima: Vec<DVec3> = Vec::new();
    // The best so far, should the points run out before a facet of the hull is found.
    let mut best = (None, worst_cos + TIE);
    while let Some((normal, distance)) = polytope.take_nearest_facet() {
        if distance > best.1 || polytope.points.len() > MOST_POINTS {
            break;
        }
        let reach = if distance > best.1 - TIE + EXACT_TIE { SLOPE } else { SAME };
        if optima.iter().any(|optimum| optimum.cross(normal).length() < reach) {
            continue;
        }
        let beyond = farthest(normal);
        if beyond.cos + TIE <= best.1 {
            best = (Some(normal), beyond.cos + TIE);
        }
        if beyond.cos <= distance + ON_FACET || !polytope.grow(beyond.point) {
            optima.push(normal);
        }
    }
    optima.into_iter().max_by(|a, b| tie_rank(*a).total_cmp(&tie_rank(*b))).or(best.0)
}

/// An order on directions that depends on nothing but themselves.
fn tie_rank(r: DVec3) -> f64 {
    r.dot(DVec3::new(0.31, 0.57, 0.76)).abs()
}

/// Corners anticlockwise, seen from outside.
type Facet = [usize; 3];

struct Polytope {
    points: Vec<DVec3>,
    /// For each directed edge, the third corner of the facet to its left.
    facets: HashMap<(usize, usize), usize>,
    /// By distance, whose bits sort as it does. Facets that are gone are skipped when they come up.
    nearest: BinaryHeap<Reverse<(u64, Facet)>>,
    last_taken: Facet,
}

impl Polytope {
    /// `c` lies on the side that `a × b` points to.
    fn octahedron(a: DVec3, b: DVec3, c: DVec3) -> Self {
        let points = vec![a, b, -a, -b, c, -c];
        let mut polytope =
            Self { points, facets: HashMap::new(), nearest: BinaryHeap::new(), last_taken: [0; 3] };
        for corner in 0..4 {
            polytope.add([corner, (corner + 1) % 4, 4]);
            polytope.add([(corner + 1) % 4, corner, 5]);
        }
        polytope
    }

    fn plane(&self, facet: Facet) -> (DVec3, f64) {
        let [a, b, c] = facet.map(|corner| self.points[corner]);
        // Crossing the shortest edge with another keeps a sliver's normal accurate.
        let mut edges = [b - a, c - b, a - c];
        let shortest = DVec3::from_array(edges.map(DVec3::length_squared)).min_position();
        edges.rotate_left(shortest);
        let normal = edges[0].cross(edges[1]).normalize_or(a);
        (normal, normal.dot(a).abs())
    }

    fn add(&mut self, facet @ [a, b, c]: Facet) {
        self.facets.extend([((a, b), c), ((b, c), a), ((c, a), b)]);
        self.nearest.push(Reverse((self.plane(facet).1.to_bits(), facet)));
    }

    fn take_nearest_facet(&mut self) -> Option<(DVec3, f64)> {
        loop {
            let Reverse((_, facet @ [a, b, c])) = self.nearest.pop()?;
            if self.facets.get(&(a, b)) == Some(&c) {
                self.last_taken = facet;
                return Some(self.plane(facet));
            }
        }
    }

    /// An exact test, so that the facets a point sees always form one patch.
    fn sees(&self, point: DVec3, facet: Facet) -> bool {
        let exact = |p: DVec3| Coord3D { x: p.x, y: p.y, z: p.z };
        let [a, b, c] = facet.map(|corner| exact(self.points[corner]));
        orient3d(a, b, c, exact(point)) < 0.0
    }

    /// Adds a point beyond the facet last taken; false if it is not beyond it after all.
    fn grow(&mut self, point: DVec3) -> bool {
        if !self.sees(point, self.last_taken) {
            return false;
        }
        let (mut seen, mut rim) = (vec![self.last_taken], Vec::new());
        while let Some([a, b, c]) = seen.pop() {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                if self.facets.remove(&(from, to)).is_none() {
                    break;
                }
                match self.facets.get(&(to, from)) {
                    Some(&far) if self.sees(point, [to, from, far]) => seen.push([to, from, far]),
                    Some(_) => rim.push((from, to)),
                    None => {}
                }
            }
        }
        self.points.push(point);
        for (from, to) in rim {
            self.add([from, to, self.points.len() - 1]);
        }
        true
    }
}
