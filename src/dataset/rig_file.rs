//! Rigs as JSON, and back as hints.

use std::path::{Path, PathBuf};

use glam::{DMat3, DQuat, DVec3, DVec4};
use rotfeat_core::base::words::{self, from_name, name_of};
use rotfeat_core::base::{Error, Result, round_to};
use rotfeat_core::clip::Skeleton;
use rotfeat_core::rig::roles::Role;
use rotfeat_core::rig::{RestPose, Rig, RigHints};
use rotfeat_core::rotation::nearest;
use serde_json::{Map, Value, json};

use super::json_file;
use super::paths::RIGS_FILE;
use super::skeleton_id::whole_skeleton_id;
use crate::stored::{self, FORMAT, parse_versioned};

const REMEDY: &str = "mend it, or write it again with `rotfeat inspect --save-rigs`";
const KEYS: [&str; 9] =
    ["skeleton", "kind", "root", "body_axes", "roles", "pairs", "feet", "t_pose", "rest_pose"];

/// What `restore` needs of a rig: its kind, its roles and its T-pose.
pub(super) fn for_footer(rig: &Rig, body: &Skeleton) -> stored::Rig {
    let name = |node: usize| rig.names[node].clone();
    let turned = rig
        .t_pose
        .value
        .iter()
        .enumerate()
        .filter(|&(node, rot)| [*rot, body[node].rest_rot] != [DQuat::IDENTITY; 2]);
    stored::Rig {
        kind: Some(name_of(&rig.kind.value)),
        roles: rig
            .roles
            .value
            .iter()
            .map(|(role, node)| (role.to_string(), name(node).into()))
            .collect(),
        t_pose: Some(turned.map(|(node, q)| (name(node), json!([q.w, q.x, q.y, q.z]))).collect()),
        ..stored::Rig::default()
    }
}

/// `body` is the rig's root and joints.
pub fn to_stored(rig: &Rig, body: &Skeleton) -> stored::Rig {
    let name = |node: usize| rig.names[node].clone();
    let bone = |(node, bone): (usize, DVec3)| {
        (name(node), json!(bone.normalize().map(|part| round_to(part, 2)).to_array()))
    };
    stored::Rig {
        skeleton: Some(whole_skeleton_id(body)),
        root: Some(name(0)),
        body_axes: Some(rig.body_axes.value.transpose().to_cols_array()),
        pairs: Some(rig.pairs.value.iter().map(|pair| pair.map(name)).collect()),
        feet: Some(rig.feet.value.iter().copied().map(name).collect()),
        rest_pose: RestPose::of(body).long_bones().map(bone).collect(),
        ..for_footer(rig, body)
    }
}

pub fn to_text(rigs: Vec<stored::Rig>) -> String {
    json_file::to_text(&json!(stored::Rigs { format: FORMAT, rigs }), 0) + "\n"
}

/// An error unless the path is free, or holds rigs in the very form that [`to_text`] gives.
pub fn check_replaceable(path: &Path) -> Result<()> {
    let is_ours = |text: String| {
        serde_json::from_str(&text).is_ok_and(|file: stored::Rigs| to_text(file.rigs) == text)
    };
    match path.symlink_metadata().is_err()
        || json_file::read_text(path, "rig file").is_ok_and(is_ours)
    {
        true => Ok(()),
        false => Err(Error::new(
            "it is already there, and rotfeat did not write it; move it, or choose another name",
        )
        .in_file(path)
        .wrong_call()),
    }
}

/// What `--rig` names.
#[derive(Debug)]
pub struct RigFile {
    pub path: PathBuf,
    entries: Vec<Entry>,
}

#[derive(Debug)]
struct Entry {
    skeleton: Option<String>,
    rest_pose: Vec<(String, DVec3)>,
    hints: RigHints,
}

impl RigFile {
    /// Reads a rig file, or that of a dataset folder. Any fault is a wrong call.
    pub fn read(path: &Path) -> Result<Self> {
        let path = if path.is_dir() { path.join(RIGS_FILE) } else { path.to_owned() };
        let text = json_file::read_text(&path, "rig file").map_err(Error::wrong_call)?;
        let read = || -> Result<Vec<Entry>> {
            let whole: Value = parse_versioned(text.as_bytes(), "rig file", REMEDY)?;
            let rigs = whole["rigs"]
                .as_array()
                .ok_or_else(|| Error::new(format!("it has no list `rigs`; {REMEDY}")))?;
            let entry =
                |(index, rig)| entry(rig).map_err(|why| Error::new(format!("rigs[{index}].{why}")));
            rigs.iter().enumerate().map(entry).collect()
        };
        Ok(Self { entries: read().map_err(|error| error.in_file(&path).wrong_call())?, path })
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// An error of an entry, whose message starts with its key.
    pub fn fault(&self, entry: usize, error: &Error) -> Error {
        Error::new(format!("rigs[{entry}].{}", error.message())).in_file(&self.path).wrong_call()
    }

    /// The entry for a whole file's skeleton: one that names it, or else one that it has the joints of.
    pub fn entries_for(&self, bones: &Skeleton) -> Result<Vec<(usize, RigHints)>> {
        let roots =
            (0..bones.len()).filter(|&node| 3 * bones.subtree(node).len() > bones.len()).take(16);
        let named_roots =
            self.entries.iter().filter_map(|entry| bones.find(entry.hints.root.as_ref()?));
        let bodies: Vec<(String, Skeleton)> = roots
            .chain(named_roots)
            .map(|root| bones.below(root))
            .map(|body| (whole_skeleton_id(&body), body))
            .collect();
        let names_it = |entry: &Entry| {
            let body = bodies.iter().find(|(id, _)| Some(id) == entry.skeleton.as_ref());
            body.is_some_and(|(_, body)| entry.rests_like(body))
        };
        let fits = |entry: &Entry| {
            entry.skeleton.is_none()
                && entry.hints.check_joints(bones).is_ok()
                && entry.rests_like(bones)
        };
        let mut found: Vec<usize> =
            (0..self.len()).filter(|&index| names_it(&self.entries[index])).collect();
        if found.is_empty() {
            found.extend(self.entries.iter().position(fits));
        }
        let checked = |index: usize| {
            let hints = &self.entries[index].hints;
            hints
                .check_joints(bones)
                .map(|()| (index, hints.clone()))
                .map_err(|error| self.fault(index, &error))
        };
        found.into_iter().map(checked).collect()
    }

    /// An entry for any skeleton that fits none of these must have a slip in a name.
    pub fn check_unused(&self, entry: usize, skeletons: &[&Skeleton]) -> Result<()> {
        let Entry { skeleton, hints, .. } = &self.entries[entry];
        let joints = hints.joints();
        let known =
            |bones: &Skeleton| joints.iter().filter(|(_, name)| bones.find(name).is_some()).count();
        let nearest =
            skeletons.iter().filter(|_| skeleton.is_none()).max_by_key(|bones| known(bones));
        nearest
            .map_or(Ok(()), |bones| hints.check_joints(bones))
            .map_err(|error| self.fault(entry, &error))
    }
}

impl Entry {
    fn rests_like(&self, body: &Skeleton) -> bool {
        let own = RestPose::of(body);
        let mut stated = own.clone();
        for (node, direction) in self
            .rest_pose
            .iter()
            .filter_map(|(name, direction)| Some((body.find(name)?, direction)))
        {
            stated.bones[node] = direction * own.bones[node].length();
        }
        own.difference(&stated).is_none()
    }
}

/// An error starts with its key.
fn entry(value: &Value) -> Result<Entry, String> {
    let fields = value.as_object().ok_or("is no object; write a rig as {\"roles\": {...}}")?;
    for (key, value) in fields {
        if !KEYS.contains(&key.as_str()) {
            return Err(format!("{key} is no key of a rig{}", words::suggestion(key, KEYS)));
        }
        serde_json::from_value::<stored::Rig>(json!({key: value}))
            .map_err(|cause| format!("{key}: {cause}; mend it"))?;
    }
    let rig: stored::Rig =
        serde_json::from_value(value.clone()).map_err(|cause| cause.to_string())?;
    let rest_pose = numbers("rest_pose", &rig.rest_pose, "x, y, z")?
        .into_iter()
        .map(|(name, xyz)| (name, xyz.into()));
    Ok(Entry { rest_pose: rest_pose.collect(), hints: to_hints(&rig)?, skeleton: rig.skeleton })
}

pub fn to_hints(rig: &stored::Rig) -> Result<RigHints, String> {
    let role = |(key, joint): (&String, &Value)| {
        let unknown = || {
            let all: Vec<String> = Role::all().map(|role| role.to_string()).collect();
            format!(
                "roles.{key} is no role{}",
                words::suggestion(key, all.iter().map(String::as_str))
            )
        };
        let joint = serde_json::from_value(joint.clone())
            .map_err(|_| format!("roles.{key} should be a joint's name, or null for none"))?;
        Ok((Role::from_name(key).ok_or_else(unknown)?, joint))
    };
    let rotation = |(name, [w, x, y, z]): (String, [f64; 4])| {
        let written = DVec4::new(x, y, z, w);
        // One that rotfeat wrote is kept to the last digit.
        let unit = if (written.length() - 1.0).abs() < 1e-5 {
            Some(written)
        } else {
            written.try_normalize()
        };
        unit.map(|unit| (name.clone(), DQuat::from_vec4(unit)))
            .ok_or(format!("t_pose.{name} is no rotation; give w, x, y, z"))
    };
    let t_pose = |pose| numbers("t_pose", pose, "w, x, y, z")?.into_iter().map(rotation).collect();
    Ok(RigHints {
        kind: rig
            .kind
            .as_deref()
            .map(from_name)
            .transpose()
            .map_err(|why| format!("kind: {why}"))?,
        root: rig.root.clone(),
        body_axes: rig.body_axes.map(body_axes).transpose()?,
        roles: rig.roles.iter().map(role).collect::<Result<_, String>>()?,
        pairs: rig.pairs.clone().unwrap_or_default(),
        feet: rig.feet.clone(),
        t_pose: rig.t_pose.as_ref().map(t_pose).transpose()?,
        ..RigHints::default()
    })
}

fn numbers<const N: usize>(
    key: &str,
    map: &Map<String, Value>,
    expected: &str,
) -> Result<Vec<(String, [f64; N])>, String> {
    let each = |(name, value): (&String, &Value)| {
        let numbers: Option<Vec<f64>> =
            value.as_array().and_then(|items| items.iter().map(Value::as_f64).collect());
        let numbers = numbers.and_then(|numbers| numbers.try_into().ok());
        Ok((name.clone(), numbers.ok_or(format!("{key}.{name} should be the numbers {expected}"))?))
    };
    map.iter().map(each).collect()
}

/// Numbers that a person typed to two decimals are made an exact rotation.
fn body_axes(rows: [f64; 9]) -> Result<DMat3, String> {
    let axes = DMat3::from_cols_array(&rows).transpose();
    let is_within = |most: f64| {
        (axes * axes.transpose()).abs_diff_eq(DMat3::IDENTITY, most) && axes.determinant() > 0.0
    };
    match nearest(axes) {
        _ if is_within(1e-8) => Ok(axes),
        Some(rotation) if is_within(0.05) => Ok(DMat3::from_quat(rotation)),
        _ => Err(
            "body_axes is no rotation; its columns are left, up and forward, written row by row"
                .into(),
        ),
    }
}
