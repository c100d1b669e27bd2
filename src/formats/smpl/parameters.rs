//! One person's motion, as any of the variants holds it.

use glam::DVec3;
use rotfeat_core::base::{Error, Result, first_beyond_f32, words};
use rotfeat_core::clip::smpl::{Family, Gender, Hands};
use rotfeat_core::clip::{Axis, limits};

use super::joints::{BODY_JOINTS, Part, family_with};
use crate::numpy::{Array, shown};

/// An array of vectors, with a row for each frame.
#[derive(Clone)]
pub(super) struct Rows {
    /// The name that its file has for it.
    key: String,
    pub frames: usize,
    /// The numbers in a row.
    pub width: usize,
    values: Vec<f64>,
}

impl Rows {
    /// Of shape (T, 3N) or (T, N, 3).
    pub(super) fn of(key: &str, array: &Array) -> Result<Self> {
        let (frames, width) = match array.shape[..] {
            [frames, width] => (frames, width),
            [frames, count, 3] => (frames, 3 * count),
            _ => {
                return Err(Error::new(format!(
                    "`{key}` has the shape {}; expected a row of numbers for each frame",
                    shown(&array.shape)
                )));
            }
        };
        if frames == 0 {
            return Err(Error::new(format!(
                "`{key}` has no frames; save the clip with its motion"
            )));
        }
        Ok(Self { key: key.into(), frames, width, values: array.values() })
    }

    pub(super) fn zeros(frames: usize, vectors: usize) -> Self {
        Self {
            key: String::new(),
            frames,
            width: 3 * vectors,
            values: vec![0.0; frames * 3 * vectors],
        }
    }

    /// Itself, if it has one of these numbers of vectors in a row.
    pub(super) fn with_vectors(self, counts: &[usize]) -> Result<Self> {
        if counts.iter().any(|count| 3 * count == self.width) {
            return Ok(self);
        }
        let expected = words::list(counts.iter().map(|count| 3 * count), 9);
        let (key, width) = (&self.key, self.width);
        Err(Error::new(format!(
            "`{key}` has {width} columns, which matches no SMPL skeleton; expected one of \
             {expected}"
        )))
    }

    pub(super) fn columns(&self, columns: std::ops::Range<usize>) -> Self {
        let values =
            Vec::from_iter(self.values.chunks(self.width).map(|row| &row[columns.clone()]))
                .concat();
        Self { key: self.key.clone(), frames: self.frames, width: columns.len(), values }
    }

    pub(super) fn in_frames(&self, frames: std::ops::Range<usize>) -> Self {
        let values = self.values[frames.start * self.width..frames.end * self.width].to_vec();
        Self { key: self.key.clone(), frames: frames.len(), width: self.width, values }
    }

    /// With the columns of `more` after its own.
    pub(super) fn beside(&self, more: &Self) -> Result<Self> {
        self.check_as_long(more)?;
        let rows = self.values.chunks(self.width).zip(more.values.chunks(more.width));
        let values = Vec::from_iter(rows.flat_map(|(own, other)| [own, other])).concat();
        Ok(Self {
            key: more.key.clone(),
            frames: self.frames,
            width: self.width + more.width,
            values,
        })
    }

    pub(super) fn divided_by(mut self, divisor: f64) -> Self {
        self.values.iter_mut().for_each(|value| *value /= divisor);
        self
    }

    /// Of each column.
    pub(super) fn means(&self) -> Vec<f64> {
        let mean = |column: usize| {
            self.values[column..].iter().step_by(self.width).sum::<f64>() / self.frames as f64
        };
        (0..self.width).map(mean).collect()
    }

    #[inline]
    pub(super) fn vector(&self, frame: usize, number: usize) -> DVec3 {
        DVec3::from_slice(&self.values[frame * self.width + 3 * number..])
    }

    fn check_as_long(&self, other: &Self) -> Result<()> {
        let message = format!(
            "`{}` has {} but `{}` has {}; they must have the same length",
            self.key,
            words::count(self.frames, "frame"),
            other.key,
            other.frames
        );
        if self.frames == other.frames { Ok(()) } else { Err(Error::new(message)) }
    }

    fn check_finite(&self) -> Result<()> {
        let Some(place) = first_beyond_f32(&self.values) else { return Ok(()) };
        let (key, frame, column) = (&self.key, place / self.width, place % self.width);
        let joint = if self.width > 3 { format!(", joint {}", column / 3) } else { String::new() };
        Err(Error::new(format!(
            "`{key}` has a value that is not finite ({}) in frame {frame}{joint}; cut the clip there, or save it again",
            self.values[place]
        )))
    }
}

#[derive(Clone)]
pub(super) struct Parameters {
    /// The rotation vectors of each part that it has. The first is the body, with the root.
    pub parts: Vec<(Part, Rows)>,
    pub trans: Option<Rows>,
    /// With the reason.
    pub family: (Family, &'static str),
    pub hands: Hands,
    pub betas: Vec<f64>,
    pub gender: Gender,
    /// If the file or its variant gives one.
    pub fps: Option<f64>,
    pub up: Up,
    /// Whether it was made on the male body with zero betas, for which there is a stand-in.
    pub is_of_plain_male: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Up {
    Unknown,
    /// What its maker's program writes.
    Usual(Axis),
    Certain(Axis),
}

pub(super) const BY_JOINTS: &str = "by the number of its joints";
pub(super) const BY_VARIANT: &str = "as in all files of its kind";
pub(super) const STATED: &str = "as the file states";

impl Parameters {
    /// `poses` has all the joints of some family, or those of the body.
    pub(super) fn of_poses(poses: Rows, trans: Option<Rows>) -> Result<Self> {
        let poses = poses.with_vectors(&[BODY_JOINTS, 24, 52, 55])?;
        poses.check_finite()?;
        let family = family_with(poses.width / 3).unwrap_or(Family::Smpl);
        let (mut parts, mut start) = (Vec::new(), 0);
        for &part in Part::all_of(family) {
            if start < poses.width {
                parts.push((part, poses.columns(start..start + 3 * part.joints())));
            }
            start += 3 * part.joints();
        }
        Ok(Self {
            parts,
            trans: trans.map(|trans| trans.with_vectors(&[1])).transpose()?,
            family: (family, BY_JOINTS),
            hands: Hands::Absolute,
            betas: Vec::new(),
            gender: Gender::Neutral,
            fps: None,
            up: Up::Unknown,
            is_of_plain_male: false,
        })
    }

    pub(super) fn frames(&self) -> usize {
        self.parts[0].1.frames
    }

    pub(super) fn add(&mut self, part: Part, rows: Rows) -> Result<()> {
        self.parts.push((part, rows.with_vectors(&[part.joints()])?));
        Ok(())
    }

    /// Bones are rigid, so of a row for each frame it takes the mean.
    pub(super) fn set_betas(&mut self, betas: Option<Array>) -> Result<()> {
        self.betas = match betas.filter(|betas| !betas.shape.contains(&0)) {
            Some(betas) if betas.shape.len() < 2 => betas.values(),
            Some(betas) => Rows::of("betas", &betas)?.means(),
            None => Vec::new(),
        };
        Ok(())
    }

    pub(super) fn check(&self) -> Result<()> {
        limits::check_poses(self.parts.iter().map(|(part, _)| part.joints()).sum(), self.frames())?;
        for rows in self.parts.iter().map(|(_, rows)| rows).chain(&self.trans) {
            self.parts[0].1.check_as_long(rows)?;
            rows.check_finite()?;
        }
        let message =
            "`betas` has a value that is not finite; save the clip with valid betas, or with none";
        first_beyond_f32(&self.betas).map_or(Ok(()), |_| Err(Error::new(message)))
    }

    pub(super) fn in_frames(&self, frames: std::ops::Range<usize>) -> Self {
        Self {
            parts: self
                .parts
                .iter()
                .map(|(part, rows)| (*part, rows.in_frames(frames.clone())))
                .collect(),
            trans: self.trans.as_ref().map(|trans| trans.in_frames(frames)),
            betas: self.betas.clone(),
            ..*self
        }
    }
}
