//! Which columns of a file to restore from.

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::layout::Layout;
use crate::base::words::name_of;
use crate::base::{Error, Result};
use crate::features::catalogue::Quantity;
use crate::features::options::FeatureSet;
use crate::rotation::Representation;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    Rotations,
    Velocities,
    Positions,
}

/// What the user asked for; `None` leaves the choice to the file.
#[derive(Debug, Clone, Copy)]
pub struct ColumnRequest {
    pub method: Option<Method>,
    pub set: Option<FeatureSet>,
    pub representation: Option<Representation>,
}

/// Where the root's position, or its heading, comes from.
pub(super) enum Path {
    Stored(String),
    Integrated { rates: String, start: Option<String> },
}

pub(super) enum Pose {
    Rotations { root: (String, Representation), joints: Option<(String, Representation)> },
    Positions { joints: Option<String>, end_sites: Option<String> },
}

pub struct ColumnChoice {
    pub method: Method,
    pub set: FeatureSet,
    /// Every column that it reads.
    pub columns: Vec<String>,
    pub(super) path: Path,
    /// It stands in for the vertical part of an integrated path, which would drift.
    pub(super) height: Option<String>,
    pub(super) heading: Option<Path>,
    pub(super) offsets: Option<String>,
    pub(super) pose: Pose,
}

impl ColumnChoice {
    /// The best choice that the file has the columns for. The error is for the nearest miss.
    pub fn choose(
        has: &dyn Fn(&str) -> bool,
        layout: &Layout,
        request: ColumnRequest,
    ) -> Result<Self> {
        let methods = request
            .method
            .map_or(vec![Method::Rotations, Method::Velocities, Method::Positions], |method| {
                vec![method]
            });
        let sets = request.set.map_or(
            vec![FeatureSet::Dim, FeatureSet::Gf, FeatureSet::Steady, FeatureSet::Dif],
            |set| vec![set],
        );
        let mut misses = Vec::new();
        for (&method, &set) in
            methods.iter().flat_map(|method| sets.iter().map(move |set| (method, set)))
        {
            let mut builder =
                ColumnFinder { has, set, request, found: Vec::new(), missing: Vec::new() };
            let choice = builder.choice(method, layout);
            if builder.missing.is_empty() {
                return Ok(choice);
            }
            misses.push((choice, builder.missing));
        }
        let (choice, missing) = misses
            .into_iter()
            .min_by_key(|(choice, missing)| missing.len() as isize - choice.columns.len() as isize)
            .expect("there is a method and a set");
        let [method, set] = [name_of(&choice.method), name_of(&choice.set)];
        // With nothing asked for, every choice was tried, and no flag would help.
        let need = if request.method.is_some() || request.set.is_some() {
            format!("--from {method} --features {set} needs; add it, or change those options")
        } else {
            format!("is needed to rebuild the motion from {set} {method}; add it")
        };
        let missing = missing.join(" and no column ");
        Err(Error::new(format!("there is no column {missing}, which {need}")))
    }
}

/// Notes each column that a choice asks for.
struct ColumnFinder<'a> {
    has: &'a dyn Fn(&str) -> bool,
    set: FeatureSet,
    request: ColumnRequest,
    found: Vec<String>,
    missing: Vec<String>,
}

impl ColumnFinder<'_> {
    fn name(&self, quantity: Quantity) -> String {
        quantity.column_name(self.set, Representation::SixD)
    }

    fn holds(&self, quantity: Quantity) -> bool {
        (self.has)(&self.name(quantity))
    }

    fn take(&mut self, name: String) -> String {
        if (self.has)(&name) { &mut self.found } else { &mut self.missing }.push(name.clone());
        name
    }

    fn need(&mut self, quantity: Quantity) -> String {
        self.take(self.name(quantity))
    }

    fn may_use(&mut self, quantity: Quantity) -> Option<String> {
        self.holds(quantity).then(|| self.need(quantity))
    }

    fn rotation(&mut self, quantity: Quantity) -> (String, Representation) {
        let there = || {
            Representation::ALL
                .iter()
                .copied()
                .find(|&r| (self.has)(&quantity.column_name(self.set, r)))
        };
        let representation =
            self.request.representation.or_else(there).unwrap_or(Representation::SixD);
        (self.take(quantity.column_name(self.set, representation)), representation)
    }

    fn path(&mut self, stored: bool, value: Quantity, rate: Quantity) -> Path {
        if stored {
            Path::Stored(self.need(value))
        } else {
            Path::Integrated { rates: self.need(rate), start: self.may_use(value) }
        }
    }

    fn choice(&mut self, method: Method, layout: &Layout) -> ColumnChoice {
        use Quantity::*;
        let (stored_path, stored_heading) = match method {
            Method::Rotations => (true, true),
            Method::Velocities => (false, false),
            Method::Positions => (
                self.holds(RootPos),
                self.holds(Heading) && (self.holds(RootPos) || !self.holds(HeadingRate)),
            ),
        };
        let has_joints = !layout.joints.is_empty();
        ColumnChoice {
            method,
            set: self.set,
            path: self.path(stored_path, RootPos, RootVel),
            height: if stored_path { None } else { self.may_use(RootHeight) },
            heading: (self.set != FeatureSet::Gf)
                .then(|| self.path(stored_heading, Heading, HeadingRate)),
            offsets: if has_joints { self.may_use(JointOffset) } else { None },
            pose: match method {
                Method::Positions => Pose::Positions {
                    joints: has_joints.then(|| self.need(JointPos)),
                    end_sites: match (has_joints, layout.end_sites.is_empty()) {
                        (true, true) => None,
                        (true, false) => self.may_use(EndPos),
                        (false, _) => Some(self.need(EndPos)),
                    },
                },
                _ => Pose::Rotations {
                    root: self.rotation(RootRot),
                    joints: has_joints.then(|| self.rotation(JointRot)),
                },
            },
            columns: self.found.clone(),
        }
    }
}
