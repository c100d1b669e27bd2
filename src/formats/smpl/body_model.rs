//! A user's body model, reduced to its joints.

use glam::DVec3;
use rotfeat_core::base::{Error, Result, hash};
use rotfeat_core::clip::smpl::Family;

use super::joints::{FINGER_JOINTS, family_with, joints_of};
use crate::numpy::{Archive, Array, Global, PickledArrays, shown};

/// The columns of `shapedirs` past these are expressions: in any model, and in SMPL-X's of 20.
const MAX_SHAPES: usize = 300;
const SMALL_SMPLX_SHAPES: usize = 10;

pub(super) struct BodyModel {
    pub family: Family,
    /// Each joint's place when the betas are zero, and how it moves with each of them.
    joints: Vec<(DVec3, Vec<DVec3>)>,
    /// The finger rotations of a relaxed hand, if it has them.
    pub hand_means: Option<Vec<DVec3>>,
    pub hash: String,
}

/// How much of each vertex is in a joint's place.
struct Regressor {
    shape: Vec<usize>,
    /// A joint, a vertex and a weight that is not zero.
    weights: Vec<(usize, usize, f64)>,
}

fn no_model(fault: &str) -> Error {
    Error::new(format!(
        "this is not an SMPL, SMPL+H or SMPL-X body model: {fault}; pass --body-model the file or \
         folder exactly as you downloaded it"
    ))
}

fn needed(key: &str, found: Result<Option<Array>>) -> Result<Array> {
    found?.ok_or_else(|| no_model(&format!("it has no `{key}`")))
}

impl BodyModel {
    /// An npz file, or a pickle of Python 2 or 3.
    pub(super) fn parse(bytes: &[u8]) -> Result<Self> {
        const REGRESSOR: &str = "J_regressor";
        if bytes.starts_with(b"PK") {
            let archive = Archive::new(bytes)?;
            return Self::reduce(
                &|key| archive.array(key),
                Regressor::dense(needed(REGRESSOR, archive.array(REGRESSOR))?),
            );
        }
        let arrays = PickledArrays::parse(bytes)?;
        let (pickle, field) = (&arrays.pickle, |key: &str| arrays.field(arrays.pickle.top, key));
        let regressor = match pickle
            .field(pickle.top, REGRESSOR)
            .and_then(|id| pickle.state_of(id, Global::SparseColumns))
        {
            Some(state) => Regressor::sparse(&arrays, state)?,
            None => Regressor::dense(needed(REGRESSOR, field(REGRESSOR))?),
        };
        Self::reduce(&field, regressor)
    }

    fn reduce(field: &dyn Fn(&str) -> Result<Option<Array>>, regressor: Regressor) -> Result<Self> {
        let [template, shapes, tree] =
            ["v_template", "shapedirs", "kintree_table"].map(|key| needed(key, field(key)));
        let (template, shapes, tree) = (template?, shapes?, tree?);
        let (count, columns) = match (
            &regressor.shape[..],
            &template.shape[..],
            &shapes.shape[..],
            &tree.shape[..],
        ) {
            (&[count, vertices], &[same, 3], &[again, 3, columns], &[2, joints])
                if [same, again] == [vertices; 2] && joints == count =>
            {
                (count, columns)
            }
            (regressor, template, shapes, tree) => {
                let found = [regressor, template, shapes, tree].map(shown).join(", ");
                return Err(no_model(&format!(
                    "J_regressor, v_template, shapedirs and kintree_table have the shapes {found}"
                )));
            }
        };
        let family =
            family_with(count).ok_or_else(|| no_model(&format!("it has {count} joints")))?;
        let parents = joints_of(family)
            .into_iter()
            .skip(1)
            .map(|joint| joint.parent.map(|parent| parent as f64));
        if !parents.eq(tree.values()[1..count].iter().copied().map(Some)) {
            return Err(no_model("its joints have different parents"));
        }
        let is_small = family == Family::Smplx && columns == 2 * SMALL_SMPLX_SHAPES;
        let betas = if is_small { SMALL_SMPLX_SHAPES } else { columns.min(MAX_SHAPES) };
        let point = |array: &Array, start: usize| {
            DVec3::from_array([0, 1, 2].map(|axis| array.at(start + axis * array.stride(1))))
        };
        let mut joints = vec![(DVec3::ZERO, vec![DVec3::ZERO; betas]); count];
        for (joint, vertex, weight) in regressor.weights {
            let (place, moves) = &mut joints[joint];
            *place += weight * point(&template, vertex * template.stride(0));
            for (beta, step) in moves.iter_mut().enumerate() {
                *step +=
                    weight * point(&shapes, vertex * shapes.stride(0) + beta * shapes.stride(2));
            }
        }
        let means = [field("hands_meanl")?, field("hands_meanr")?]
            .iter()
            .flatten()
            .flat_map(Array::values)
            .collect::<Vec<_>>();
        let hand_means = (means.len() == 3 * FINGER_JOINTS)
            .then(|| Vec::from_iter(means.chunks(3).map(DVec3::from_slice)));
        let vectors = joints.iter().flat_map(|(place, moves)| moves.iter().chain([place]));
        if !vectors.chain(hand_means.iter().flatten()).all(|vector| vector.as_vec3().is_finite()) {
            return Err(no_model("it has a value that is not finite"));
        }
        Ok(Self { family, hash: hash::hex_digest_of(&(&joints, &hand_means)), joints, hand_means })
    }

    /// The pelvis's place, and then each joint's offset from its parent.
    pub(super) fn offsets(&self, betas: &[f64]) -> Vec<DVec3> {
        let place = |joint: usize| {
            let (place, moves) = &self.joints[joint];
            moves.iter().zip(betas).fold(*place, |place, (step, beta)| place + step * beta)
        };
        let joints = joints_of(self.family).into_iter().enumerate();
        joints
            .map(|(number, joint)| place(number) - joint.parent.map_or(DVec3::ZERO, place))
            .collect()
    }
}

impl Regressor {
    fn dense(array: Array) -> Self {
        let vertices = array.shape.last().copied().unwrap_or(1);
        let weights = array.values().into_iter().enumerate().filter(|(_, weight)| *weight != 0.0);
        Self {
            weights: weights.map(|(at, weight)| (at / vertices, at % vertices, weight)).collect(),
            shape: array.shape,
        }
    }

    /// SciPy lists each column's rows and values, and where each column starts in those lists.
    fn sparse(arrays: &PickledArrays, state: usize) -> Result<Self> {
        let [values, rows, starts] = ["data", "indices", "indptr"]
            .map(|key| Ok::<_, Error>(needed(key, arrays.field(state, key))?.values()));
        let (values, rows, starts) = (values?, rows?, starts?);
        let shape = ["_shape", "shape"]
            .into_iter()
            .find_map(|key| arrays.pickle.shape(arrays.pickle.field(state, key)?));
        let fits = |shape: &Vec<usize>| {
            matches!(shape[..], [joints, vertices] if starts.len().checked_sub(1) == Some(vertices) && rows.iter().all(|&row| (0.0..joints as f64).contains(&row)))
                && starts.is_sorted()
                && (starts[0], starts[starts.len() - 1], rows.len())
                    == (0.0, values.len() as f64, values.len())
        };
        let shape = shape.filter(fits).ok_or_else(|| no_model("its J_regressor is damaged"))?;
        let weight = |at: usize| {
            (rows[at] as usize, starts.partition_point(|&start| start <= at as f64) - 1, values[at])
        };
        Ok(Self { shape, weights: (0..values.len()).map(weight).collect() })
    }
}
