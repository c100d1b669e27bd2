//! The two arrays that HumanML3D has for a clip.

use rotfeat_core::base::{Error, Result};

use super::encode::encode;
use super::vectors::{self, Points, Row, WIDTH};

pub struct ClipArrays {
    pub rows: Vec<Row>,
    /// The joints' positions, as the rows decode to.
    pub positions: Vec<f32>,
}

impl ClipArrays {
    pub fn of(frames: &[Points]) -> Result<Self> {
        if frames.len() < 2 {
            return Err(Error::new(
                "HumanML3D needs at least two frames at 20 fps, and this clip is shorter; leave it \
                 out",
            ));
        }
        let rows = encode(frames).map_err(|(joint, frame)| {
            Error::new(format!("the bone to joint {joint} has no length in frame {frame}; cut any padding off the clip"))
        })?;
        let decoded = vectors::decode(&rows);
        let positions =
            Vec::from_iter(decoded.iter().flatten().flat_map(|point| point.as_vec3().to_array()));
        if !rows.as_flattened().iter().chain(&positions).all(|value| value.is_finite()) {
            return Err(Error::new("a value is too large for float32; check the file's numbers"));
        }
        Ok(Self { rows, positions })
    }

    /// Each column's sum, and the sum of its squares.
    pub fn sums(&self) -> Vec<[f64; 2]> {
        let mut sums = vec![[0.0; 2]; WIDTH];
        for row in &self.rows {
            for ([sum, squares], value) in sums.iter_mut().zip(row.map(f64::from)) {
                *sum += value;
                *squares += value * value;
            }
        }
        sums
    }
}
