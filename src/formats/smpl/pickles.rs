//! What AIST++, GVHMR and WHAM save.

use rotfeat_core::base::{Error, Result, words};
use rotfeat_core::clip::Axis;
use rotfeat_core::clip::smpl::{Family, Gender};

use super::joints::BODY_JOINTS;
use super::parameters::{BY_VARIANT, Parameters, Rows, Up};
use crate::numpy::{Id, PickledArrays};

const AIST_KEY: &str = "smpl_poses";
const GVHMR_KEY: &str = "smpl_params_global";
const WHAM_KEY: &str = "pose_world";
const VIBE_KEY: &str = "pred_cam";
/// A pickle that has none of these holds nothing that is read, or refused for what it is.
pub(super) const KEYS: [&str; 4] = [AIST_KEY, GVHMR_KEY, WHAM_KEY, VIBE_KEY];
const AIST_FPS: f64 = 60.0;
/// Its demo plays any video's frames at this rate.
const GVHMR_FPS: f64 = 30.0;

/// Each clip, after its name if it is one of several.
pub(super) type People = Vec<(Option<String>, Result<Parameters>)>;

pub(super) fn in_camera_axes(what: &str) -> Error {
    Error::new(format!(
        "this is {what}, which is in camera coordinates and has no usable root path; use GVHMR or \
         WHAM, or pass your own path to from_arrays in Python"
    ))
}

pub(super) fn read(arrays: &PickledArrays) -> Result<People> {
    let (pickle, top) = (&arrays.pickle, arrays.pickle.top);
    let with_key = |key: &'static str| {
        pickle.entries(top).iter().filter(move |[_, person]| pickle.field(*person, key).is_some())
    };
    if pickle.field(top, AIST_KEY).is_some() {
        Ok(vec![(None, Ok(of_aist(arrays, top)?))])
    } else if let Some(fields) = pickle.field(top, GVHMR_KEY) {
        Ok(vec![(None, Ok(of_gvhmr(arrays, fields)?))])
    } else if with_key(WHAM_KEY).next().is_some() {
        Ok(with_key(WHAM_KEY)
            .enumerate()
            .flat_map(|(place, &[key, person])| {
                let name = arrays.number(key).unwrap_or(place as f64).to_string();
                of_wham(arrays, person, &name)
                    .unwrap_or_else(|error| vec![(Some(name), Err(error))])
            })
            .collect())
    } else if with_key(VIBE_KEY).next().is_some() {
        Err(in_camera_axes("VIBE's output"))
    } else {
        let keys = pickle
            .entries(top)
            .iter()
            .filter_map(|[key, _]| pickle.bytes(*key))
            .map(words::excerpt);
        let keys = Some(words::list(keys, 6))
            .filter(|keys| !keys.is_empty())
            .map(|keys| format!("; its keys are {keys}"));
        Err(Error::new(format!(
            "this pickle contains no SMPL motion in the layout of AIST++, GVHMR or WHAM{}; save \
             `poses` and `trans` with numpy.savez",
            keys.unwrap_or_default()
        )))
    }
}

fn rows(arrays: &PickledArrays, dict: Id, key: &str) -> Result<Rows> {
    let missing =
        || Error::new(format!("the file has no `{key}`; save it again with all of its keys"));
    Rows::of(key, &arrays.field(dict, key)?.ok_or_else(missing)?)
}

/// All three have Y up.
fn of_variant(poses: Rows, trans: Rows, family: Family) -> Result<Parameters> {
    let found = Parameters::of_poses(poses, Some(trans))?;
    Ok(Parameters { family: (family, BY_VARIANT), up: Up::Usual(Axis::Y), ..found })
}

fn of_aist(arrays: &PickledArrays, dict: Id) -> Result<Parameters> {
    let scaling =
        arrays.field(dict, "smpl_scaling")?.and_then(|array| array.values().first().copied());
    let trans = rows(arrays, dict, "smpl_trans")?.divided_by(scaling.unwrap_or(1.0));
    let found = of_variant(rows(arrays, dict, AIST_KEY)?, trans, Family::Smpl)?;
    Ok(Parameters { gender: Gender::Male, is_of_plain_male: true, fps: Some(AIST_FPS), ..found })
}

fn of_gvhmr(arrays: &PickledArrays, dict: Id) -> Result<Parameters> {
    let root = rows(arrays, dict, "global_orient")?.with_vectors(&[1])?;
    let poses = root.beside(&rows(arrays, dict, "body_pose")?.with_vectors(&[BODY_JOINTS - 1])?)?;
    let mut found = of_variant(poses, rows(arrays, dict, "transl")?, Family::Smplx)?;
    found.set_betas(arrays.field(dict, "betas")?)?;
    Ok(Parameters { fps: Some(GVHMR_FPS), ..found })
}

/// A person who leaves the picture and comes back is several clips: `3`, then `3_1`, and so on.
fn of_wham(arrays: &PickledArrays, dict: Id, name: &str) -> Result<People> {
    let mut found = of_variant(
        rows(arrays, dict, WHAM_KEY)?,
        rows(arrays, dict, "trans_world")?,
        Family::Smpl,
    )?;
    found.set_betas(arrays.field(dict, "betas")?)?;
    found.check()?;
    let ids = arrays
        .field(dict, "frame_ids")?
        .map_or_else(|| (0..found.frames()).map(|id| id as f64).collect(), |ids| ids.values());
    if ids.len() != found.frames() {
        return Err(Error::new(format!(
            "the track has {} but {} `frame_ids`; save the file again",
            words::count(found.frames(), "frame"),
            ids.len()
        )));
    }
    let (mut clips, mut start) = (Vec::new(), 0);
    for (number, run) in ids.chunk_by(|before, after| after - before == 1.0).enumerate() {
        let name = if number == 0 { name.into() } else { format!("{name}_{number}") };
        clips.push((Some(name), Ok(found.in_frames(start..start + run.len()))));
        start += run.len();
    }
    Ok(clips)
}
