//! AMASS, BEAT2 and their relatives, and the .smpl codec.

use rotfeat_core::base::{Error, Result, words};
use rotfeat_core::clip::smpl::{Family, Gender};
use rotfeat_core::clip::{Axis, limits};

use super::joints::{BODY_JOINTS, FINGER_JOINTS, Part};
use super::parameters::{BY_JOINTS, BY_VARIANT, Parameters, Rows, STATED, Up};
use crate::numpy::{Archive, Content, Pickle, is_our_own};

/// Of each list, the first key that a file has is read.
const ROOT: [&str; 3] = ["root_orient", "global_orient", "poses_root"];
const BODY: [&str; 3] = ["pose_body", "body_pose", "poses_body"];
const TRANS: [&str; 2] = ["trans", "transl"];
const RATE: [&str; 3] = ["mocap_framerate", "mocap_frame_rate", "fps"];
/// Only AMASS's own files have these, and they are all Z up. So are those that rotfeat writes.
const OF_AMASS: [&str; 2] = ["dmpls", "markers_latent"];
const CODEC_KEY: &str = "smplVersion";

/// Whether an npz file that has these keys holds a motion.
pub(super) fn has_motion(has_key: &dyn Fn(&str) -> bool) -> bool {
    if has_key(CODEC_KEY) {
        has_key("frameCount")
    } else {
        has_key("poses") || BODY.into_iter().any(has_key)
    }
}

pub(super) fn read(archive: &Archive) -> Result<Parameters> {
    if !has_motion(&|key| archive.has_key(key)) {
        return Err(no_motion(archive));
    }
    if archive.has_key(CODEC_KEY) { of_codec(archive) } else { of_amass(archive) }
}

fn no_motion(archive: &Archive) -> Error {
    let message = if archive.has_key("J_regressor") {
        "this is a body model, not a motion; pass it with --body-model".into()
    } else if archive.has_key("betas") || archive.has_key(CODEC_KEY) {
        "this file holds a subject's shape, not a motion; pass the subject's clips, or their folder"
            .into()
    } else {
        let keys = archive
            .names()
            .into_iter()
            .map(|name| words::excerpt(name.trim_end_matches(".npy").as_bytes()));
        format!(
            "the file contains no SMPL motion: expected `poses` and `trans`, but its keys are {}",
            words::list(keys, 6)
        )
    };
    Error::new(message)
}

fn rows(archive: &Archive, keys: &[&str]) -> Result<Option<Rows>> {
    let Some(key) = keys.iter().find(|key| archive.has_key(key)) else { return Ok(None) };
    archive.array(key)?.map(|array| Rows::of(key, &array)).transpose()
}

fn number(archive: &Archive, keys: &[&str]) -> Result<Option<f64>> {
    let Some(key) = keys.iter().find(|key| archive.has_key(key)) else { return Ok(None) };
    Ok(archive.array(key)?.and_then(|array| array.values().first().copied()))
}

/// In lower case. Some scripts pickle a string, or save `str` of its bytes, as in `b'male'`.
fn text(archive: &Archive, key: &str) -> Result<Option<String>> {
    let text = match archive.content(key)? {
        Some(Content::Text(text)) => Some(text),
        Some(Content::Pickle(bytes)) => {
            let pickle = Pickle::parse(&bytes)?;
            pickle
                .lone_object()
                .and_then(|text| pickle.bytes(text))
                .map(|text| String::from_utf8_lossy(text).into())
        }
        Some(Content::Array(_)) | None => None,
    };
    Ok(text.map(|text| text.trim().trim_start_matches("b'").trim_end_matches('\'').to_lowercase()))
}

fn of_amass(archive: &Archive) -> Result<Parameters> {
    let stated = text(archive, "surface_model_type")?.map(|name| {
        words::from_name::<Family>(&name).map_err(|_| {
            let name = words::excerpt(name.as_bytes());
            Error::new(format!(
                "surface_model_type is {name}; only smpl, smplh and smplx are supported"
            ))
        })
    });
    let (stated, trans) = (stated.transpose()?, rows(archive, &TRANS)?);
    let mut found = match rows(archive, &["poses"])? {
        Some(poses) => Parameters::of_poses(poses, trans)?,
        None => of_parts(archive, trans)?,
    };
    found.family = stated.map_or(found.family, |family| (family, STATED));
    found.fps = number(archive, &RATE)?;
    found.gender =
        text(archive, "gender")?.and_then(|name| words::from_name(&name).ok()).unwrap_or_default();
    found.set_betas(archive.array("betas")?)?;
    let is_ours = archive.member("gender.npy")?.is_some_and(|bytes| is_our_own(&bytes));
    if is_ours || OF_AMASS.iter().any(|key| archive.has_key(key)) {
        found.up = Up::Certain(Axis::Z);
    }
    Ok(found)
}

fn of_parts(archive: &Archive, trans: Option<Rows>) -> Result<Parameters> {
    let message =
        "the file has the body's pose but not the root's orientation; save that as `root_orient`";
    let (root, body) =
        rows(archive, &ROOT)?.zip(rows(archive, &BODY)?).ok_or_else(|| Error::new(message))?;
    let poses = root
        .with_vectors(&[1])?
        .beside(&body.with_vectors(&[BODY_JOINTS - 1, BODY_JOINTS + 1])?)?;
    let mut found = Parameters::of_poses(poses, trans)?;
    if found.parts.len() == 1 && archive.has_key("poses_root") {
        found.family = (Family::Smplh, BY_VARIANT);
    }
    for (part, key, family) in [
        (Part::Fingers, "pose_hand", Family::Smplh),
        (Part::Jaw, "pose_jaw", Family::Smplx),
        (Part::Eyes, "pose_eye", Family::Smplx),
    ] {
        if let Some(rows) = rows(archive, &[key])? {
            found.add(part, rows)?;
            found.family = (family, BY_JOINTS);
        }
    }
    Ok(found)
}

fn of_codec(archive: &Archive) -> Result<Parameters> {
    let family = match number(archive, &[CODEC_KEY])?.unwrap_or(f64::NAN) {
        0.0 => Family::Smpl,
        1.0 => Family::Smplh,
        2.0 => Family::Smplx,
        other => {
            let names = [(3.0, "SUPR"), (4.0, "SMPL++"), (5.0, "SKEL")];
            let name = names
                .iter()
                .find(|(version, _)| *version == other)
                .map_or("unknown", |(_, name)| name);
            return Err(Error::new(format!(
                "smplVersion is {other} ({name}), which is a different skeleton; only SMPL, SMPL+H \
                 and SMPL-X are supported"
            )));
        }
    };
    let body = rows(archive, &["bodyPose"])?
        .map(|body| body.with_vectors(&[BODY_JOINTS, BODY_JOINTS + 2]))
        .transpose()?;
    let trans = rows(archive, &["bodyTranslation"])?;
    // An array that is absent is zeros, so the count is held to what the others have.
    let (count, held) = (
        number(archive, &["frameCount"])?.unwrap_or(0.0),
        body.iter().chain(&trans).map(|rows| rows.frames).min(),
    );
    if count.is_nan() || count < 1.0 || held.is_some_and(|frames| frames as f64 != count) {
        return Err(Error::new(format!(
            "frameCount is {count}, but the arrays have {}; save the file again",
            words::count(held.unwrap_or(0), "frame")
        )));
    }
    let frames = count as usize;
    limits::check_made_poses(
        BODY_JOINTS + FINGER_JOINTS,
        frames,
        body.as_ref().map_or(0, |body| body.frames),
    )?;
    let or_zeros = |key: &str, vectors: usize| {
        Ok::<_, Error>(rows(archive, &[key])?.unwrap_or_else(|| Rows::zeros(frames, vectors)))
    };
    let body = body.unwrap_or_else(|| {
        Rows::zeros(frames, BODY_JOINTS + if family == Family::Smpl { 2 } else { 0 })
    });
    let mut found =
        Parameters::of_poses(body, Some(trans.unwrap_or_else(|| Rows::zeros(frames, 1))))?;
    if family == Family::Smplx {
        let head = or_zeros("headPose", 3)?.with_vectors(&[3])?;
        found.add(Part::Jaw, head.columns(0..3))?;
        found.add(Part::Eyes, head.columns(3..9))?;
    }
    if family != Family::Smpl {
        let [left, right] = ["leftHandPose", "rightHandPose"]
            .map(|key| or_zeros(key, FINGER_JOINTS / 2)?.with_vectors(&[FINGER_JOINTS / 2]));
        found.add(Part::Fingers, left?.beside(&right?)?)?;
    }
    found.family = (family, STATED);
    found.fps = number(archive, &["frameRate"])?;
    found.gender = match number(archive, &["gender"])? {
        Some(1.0) => Gender::Male,
        Some(2.0) => Gender::Female,
        _ => Gender::Neutral,
    };
    found.set_betas(archive.array("shapeParameters")?)?;
    Ok(found)
}
