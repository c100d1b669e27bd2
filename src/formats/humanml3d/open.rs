//! From an .npy file to its clips.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, Vec3};
use rotfeat_core::base::{Code, Error, Result, Warning, hash, median, words};
use rotfeat_core::clip::{Clip, Hints, humanoid, limits};

use super::vectors::{self, FPS, JOINTS, Points, ROTATIONS, Row, WIDTH};
use super::{results, rigidity, solve};
use crate::file::read_bytes;
use crate::numpy::{self, Array, Content, shown};
use crate::source::Source;

/// Raw rows hold unit vectors. A model's are about 0.01 off in length, and normalised ones 0.35 or more.
const MOST_OFF_UNIT: f64 = 0.15;

/// The `--mean` and `--std` that 263-vectors were normalised with.
pub struct Normalisation([Vec<f64>; 2]);

impl Normalisation {
    pub fn read(paths: [&Path; 2]) -> Result<Self> {
        let read = |path: &Path| match numpy::parse(read_bytes(path)?)? {
            Content::Array(array)
                if array.shape.contains(&WIDTH)
                    && array.values().len() == WIDTH
                    && array.values().into_iter().all(f64::is_finite) =>
            {
                Ok(array.values())
            }
            _ => Err(Error::new(
                "expected 263 finite numbers, as in HumanML3D's Mean.npy and Std.npy",
            )),
        };
        let [mean, std] =
            paths.map(|path| read(path).map_err(|error| error.in_file(path).wrong_call()));
        Ok(Self([mean?, std?]))
    }
}

/// Whether an array has all the joints of SMPL, SMPL+H or SMPL-X. Their first 22 are the format's.
pub fn has_more_joints(shape: &[usize]) -> bool {
    matches!(shape, [_, 24 | 52 | 55, 3] | [_, _, 24 | 52 | 55, 3])
        && !matches!(shape, [_, JOINTS, 3, _])
}

/// Which axes of an array are what.
#[derive(Clone, Copy)]
struct Axes {
    batch: Option<usize>,
    time: usize,
    /// The 263 numbers; or the joints, and then their coordinates.
    values: usize,
}

impl Axes {
    fn of(shape: &[usize]) -> Result<Self> {
        let (batch, time, values) = match shape {
            _ if shape.contains(&0) => {
                return Err(Error::new(format!(
                    "the array is empty, with shape {}; save at least one frame",
                    shown(shape)
                )));
            }
            [_, WIDTH] | [_, JOINTS, 3] => (None, 0, 1),
            [_, _, WIDTH] | [_, _, JOINTS, 3] => (Some(0), 1, 2),
            [_, JOINTS, 3, _] | [_, WIDTH, 1, _] => (Some(0), 3, 1),
            [JOINTS, 3, _] => (None, 2, 0),
            [_, _, _] if has_more_joints(shape) => (None, 0, 1),
            [_, _, _, _] if has_more_joints(shape) => (Some(0), 1, 2),
            _ => {
                let is_kit = shape.contains(&251) || shape.windows(2).any(|axes| axes == [21, 3]);
                let kind = match shape {
                    _ if is_kit => ", like KIT-ML, whose skeleton is not supported",
                    [_, 69] => ", which may be `trans` and 22 joints, or SMPL's 23 with no root",
                    _ => "",
                };
                return Err(Error::new(format!(
                    "the array has the shape {}{kind}; expected HumanML3D's (T, 22, 3) or (T, \
                     263), or a batch of them, or SMPL's (T, 322) or (T, 85); save other SMPL \
                     parameters as `poses` and `trans` with numpy.savez",
                    shown(shape)
                )));
            }
        };
        Ok(Self { batch, time, values })
    }

    /// The place of a frame's first number.
    fn start(self, array: &Array, item: usize, frame: usize) -> usize {
        self.batch.map_or(0, |axis| item * array.stride(axis)) + frame * array.stride(self.time)
    }

    fn is_blank(self, array: &Array, item: usize, frame: usize) -> bool {
        let (start, length) = (self.start(array, item, frame), array.shape[self.values]);
        let mut places = (0..length).map(|value| start + value * array.stride(self.values));
        places.all(|place| match length {
            WIDTH => array.at(place) == 0.0,
            _ => (0..3).all(|axis| array.at(place + axis * array.stride(self.values + 1)) == 0.0),
        })
    }
}

/// `hash` is that of the file that holds `content`.
pub fn open(
    hash: String,
    content: Content,
    normalisation: Option<Arc<Normalisation>>,
) -> Result<Source> {
    let hash = hash::hex_digest_of(&(hash, normalisation.as_ref().map(|both| &both.0)));
    let (array, lengths) = match content {
        Content::Array(array) => (array, None),
        Content::Text(_) => {
            return Err(Error::new("the array contains text; save it as float32 or float64"));
        }
        Content::Pickle(bytes) => {
            results::parse(&bytes).map(|(array, lengths)| (array, Some(lengths)))?
        }
    };
    let axes = Axes::of(&array.shape)?;
    let (count, most) = (axes.batch.map_or(1, |axis| array.shape[axis]), array.shape[axes.time]);
    limits::check_poses(JOINTS, most)?;
    let stated = |item: usize| match lengths
        .as_ref()
        .map(|all| all.get(item).filter(|_| all.len() == count))
    {
        None => Ok(most),
        Some(Some(&length)) if (1.0..=most as f64).contains(&length) => Ok(length as usize),
        Some(_) => Err(Error::new(format!(
            "`lengths` must give this clip between 1 and {most} frames; save the file again"
        ))),
    };
    // Each item's frames, and how many frames of zeros follow them.
    let measure = |item: usize| -> Result<(usize, usize)> {
        let frames = stated(item)?;
        let last = (0..frames).rfind(|&frame| !axes.is_blank(&array, item, frame));
        let last = last
            .ok_or_else(|| Error::new("the clip contains only zeros; check the model's output"))?;
        Ok((last + 1, frames - last - 1))
    };
    let items = Vec::from_iter((0..count).map(measure));
    let message = format!(
        "dropped {} of zeros, which padded this file's clips to the same length",
        words::count(items.iter().flatten().map(|(_, padding)| padding).sum(), "frame")
    );
    Ok(Source::new(hash, vec![None; count], move |item| {
        let clip = items[item].clone().and_then(|(frames, padding)| {
            let mut clip = to_clip(&array, axes, item, frames, normalisation.as_deref())?;
            clip.run_warnings
                .extend((padding > 0).then(|| Warning::new(Code::PaddingDropped, &message)));
            Ok(clip)
        });
        clip.map_err(|error| {
            if count > 1 { Error::new(format!("item {item}: {}", error.message())) } else { error }
        })
    }))
}

fn to_clip(
    array: &Array,
    axes: Axes,
    item: usize,
    frames: usize,
    normalisation: Option<&Normalisation>,
) -> Result<Clip> {
    let at = |frame: usize, value: usize, more: usize| {
        array.at(axes.start(array, item, frame) + value * array.stride(axes.values) + more)
    };
    let (points, warning) = if array.shape[axes.values] == WIDTH {
        let mut rows: Vec<Row> = (0..frames)
            .map(|frame| std::array::from_fn(|column| at(frame, column, 0) as f32))
            .collect();
        check_finite(rows.iter().position(|row| !row.iter().all(|value| value.is_finite())))?;
        let warning = make_raw(&mut rows, normalisation)?;
        (vectors::decode(&rows), warning)
    } else {
        let point = |frame, joint| {
            DVec3::from_array(
                [0, 1, 2].map(|axis| at(frame, joint, axis * array.stride(axes.values + 1))),
            )
        };
        ((0..frames).map(|frame| std::array::from_fn(|joint| point(frame, joint))).collect(), None)
    };
    check_finite(
        points
            .iter()
            .position(|points: &Points| !points.iter().all(|point| point.as_vec3().is_finite())),
    )?;
    if has_more_joints(&array.shape) {
        rigidity::check_bones(&points)?;
    }
    let points: Arc<[Points]> = points.into();
    let poses = solve::SolvedPoses::new(points.clone())?;
    let hints = Hints { roles: humanoid::roles(), ..Hints::in_metres(FPS) };
    Ok(Clip {
        points: Some(points),
        warnings: Vec::from_iter(warning),
        ..Clip::new(poses.skeleton.clone(), poses, hints)
    })
}

fn check_finite(bad_frame: Option<usize>) -> Result<()> {
    bad_frame.map_or(Ok(()), |frame| {
        Err(Error::new(format!(
            "frame {frame} has a value that is not finite; check the model's output"
        )))
    })
}

fn is_raw(rows: &[Row]) -> bool {
    let vectors = rows.iter().flat_map(|row| row[ROTATIONS].chunks_exact(3));
    median(vectors.map(|xyz| f64::from(Vec3::from_slice(xyz).length() - 1.0).abs()))
        <= MOST_OFF_UNIT
}

fn make_raw(rows: &mut [Row], normalisation: Option<&Normalisation>) -> Result<Option<Warning>> {
    match (is_raw(rows), normalisation) {
        (true, None) => Ok(None),
        (true, Some(_)) => Ok(Some(Warning::new(
            Code::NotNormalised,
            "the vectors are not normalised, so --mean and --std were not applied",
        ))),
        (false, None) => Err(Error::new(
            "the vectors are normalised; pass the --mean and --std files that the model was \
             trained with",
        )),
        (false, Some(Normalisation([mean, std]))) => {
            for (value, (mean, std)) in rows.iter_mut().flatten().zip(mean.iter().zip(std).cycle())
            {
                *value = (f64::from(*value) * std + mean) as f32;
            }
            is_raw(rows).then_some(None).ok_or_else(|| {
                Error::new(
                    "--mean and --std do not undo the normalisation of these vectors; pass the \
                     pair that the model was trained with",
                )
            })
        }
    }
}
