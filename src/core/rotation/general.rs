//! Continuous representations in any dimension, after section 4 of Zhou et al., "On the Continuity
//! of Rotation Representations in Neural Networks". 6D and 5D are the case n = 3.
//!
//! ```
//! use rotfeat::rotation::general::{Construction, Group};
//!
//! let five = Construction::new(Group::Rotations, 3, 1)?;
//! let identity = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];
//! assert_eq!(five.encode(&identity)?, [1.0, 0.0, 0.0, 1.0, 0.0]);
//! assert_eq!(five.decode(&[1.0, 0.0, 0.0, 1.0, 0.0])?, identity);
//! # Ok::<(), rotfeat::Error>(())
//! ```

use crate::base::{Error, Result};

/// The transforms to represent. Matrices are row-major.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Group {
    /// SO(n), as n × n matrices.
    Rotations,
    /// O(n), as n × n matrices. One more number holds the determinant's sign.
    Orthogonal,
    /// `x ↦ αRx + u` with R in O(n), as the matrix αR followed by u.
    /// After the sign come the n numbers of u; α is the length of the first column.
    Similarities,
}

/// A representation: the first n − 1 columns, with one number saved by each projection.
#[derive(Debug, Clone, Copy)]
pub struct Construction {
    group: Group,
    n: usize,
    projections: usize,
}

impl Construction {
    /// # Errors
    /// Unless n ≥ 2 and there are at most n − 2 `projections`.
    pub fn new(group: Group, n: usize, projections: usize) -> Result<Self> {
        if n < 2 || projections > n - 2 {
            return Err(Error::new("n must be at least 2, with at most n − 2 projections"));
        }
        Ok(Self { group, n, projections })
    }

    /// How many numbers a transform takes.
    pub fn width(&self) -> usize {
        let sign = usize::from(self.group != Group::Rotations);
        self.n * (self.n - 1) - self.projections + sign + self.translation_width()
    }

    fn translation_width(&self) -> usize {
        if self.group == Group::Similarities { self.n } else { 0 }
    }

    /// Projection i joins column i to the i-th last element of the first column.
    ///
    /// # Errors
    /// If `transform` has the wrong length.
    pub fn encode(&self, transform: &[f64]) -> Result<Vec<f64>> {
        let n = self.n;
        expect_length(transform, n * n + self.translation_width())?;
        let columns: Vec<Vec<f64>> =
            (0..n).map(|column| (0..n).map(|row| transform[row * n + column]).collect()).collect();
        let mut values = columns[0][..n - self.projections].to_vec();
        for (i, column) in columns.iter().enumerate().take(n - 1).skip(1) {
            if i <= self.projections {
                // At unit length, so that the lent element keeps its size, and with it α.
                let unit = scaled(column, length(column).recip());
                values.extend(project(&[&[columns[0][n - i]], &unit[..]].concat()));
            } else {
                values.extend(column);
            }
        }
        if self.group != Group::Rotations {
            values.push(determinant(columns).signum());
        }
        values.extend(&transform[n * n..]);
        Ok(values)
    }

    /// The transform for `values`, which may be a network's raw output.
    ///
    /// # Errors
    /// If the count is wrong, or the columns are not independent.
    pub fn decode(&self, values: &[f64]) -> Result<Vec<f64>> {
        let n = self.n;
        expect_length(values, self.width())?;
        let (first, rest) = values.split_at(n - self.projections);
        let (others, tail) = rest.split_at(n * (n - 2));
        let mut columns = vec![first.to_vec()];
        columns.extend(others.chunks(n).map(<[f64]>::to_vec));
        for i in (1..=self.projections).rev() {
            let stretch = length(&columns[i]);
            columns[0].push((stretch * stretch - 1.0) / (2.0 * stretch));
        }
        let scale = if self.group == Group::Similarities { length(&columns[0]) } else { 1.0 };
        let sign = tail.first().map_or(1.0, |sign| sign.signum());
        let basis = complete_basis(&columns, sign)
            .ok_or_else(|| Error::new("these numbers do not contain n − 1 independent columns"))?;
        let matrix = (0..n * n).map(|index| scale * basis[index % n][index / n]);
        Ok(matrix.chain(tail.iter().skip(1).copied()).collect())
    }
}

/// The normalised stereographic projection, which drops one dimension.
pub(super) fn project(vector: &[f64]) -> Vec<f64> {
    scaled(&vector[1..], (length(vector) - vector[0]).recip())
}

/// Gram-Schmidt on n − 1 columns, and the last column that gives the determinant this `sign`.
fn complete_basis(columns: &[Vec<f64>], sign: f64) -> Option<Vec<Vec<f64>>> {
    let n = columns.len() + 1;
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for column in columns {
        let mut column = scaled(column, length(column).recip());
        for earlier in &basis {
            let overlap: f64 = earlier.iter().zip(&column).map(|(a, b)| a * b).sum();
            column.iter_mut().zip(earlier).for_each(|(x, e)| *x -= overlap * e);
        }
        let left = Some(length(&column)).filter(|&left| left > 1e-12)?;
        basis.push(scaled(&column, left.recip()));
    }
    // The generalised cross product: each element is a cofactor.
    let axis = |row: usize| (0..n).map(|i| f64::from(i == row)).collect::<Vec<f64>>();
    let last = (0..n).map(|row| sign * determinant([&basis[..], &[axis(row)]].concat())).collect();
    basis.push(last);
    Some(basis)
}

fn determinant(mut columns: Vec<Vec<f64>>) -> f64 {
    let mut product = 1.0;
    for i in 0..columns.len() {
        let size = |column: &usize| columns[*column][i].abs();
        let pivot = (i..columns.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(i);
        columns.swap(i, pivot);
        let (done, later) = columns.split_at_mut(i + 1);
        product *= if pivot == i { done[i][i] } else { -done[i][i] };
        if product == 0.0 {
            return 0.0;
        }
        for column in later {
            let factor = column[i] / done[i][i];
            column.iter_mut().zip(&done[i]).for_each(|(x, p)| *x -= factor * p);
        }
    }
    product
}

fn length(vector: &[f64]) -> f64 {
    vector.iter().map(|x| x * x).sum::<f64>().sqrt()
}

fn scaled(vector: &[f64], factor: f64) -> Vec<f64> {
    vector.iter().map(|x| x * factor).collect()
}

fn expect_length(values: &[f64], expected: usize) -> Result<()> {
    match values.len() {
        found if found == expected => Ok(()),
        found => Err(Error::new(format!("expected {expected} numbers, not {found}"))),
    }
}
