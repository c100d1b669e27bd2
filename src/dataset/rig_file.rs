//! rigs.json, and the file that `--rig` names.

use std::path::{Path, PathBuf};

use glam::DVec3;
use rotfeat_core::base::{Error, Result, words};
use rotfeat_core::clip::Skeleton;
use rotfeat_core::rig::{RestPose, RigHints};
use rotfeat_frames::stored::{self, FORMAT, parse_versioned};
use rotfeat_frames::{named_numbers, rig_hints, whole_skeleton_id};
use serde_json::{Value, json};

use super::json_file;
use super::paths::RIGS_FILE;

const REMEDY: &str = "correct it, or write it again with `rotfeat inspect --save-rigs`";
const KEYS: [&str; 10] = [
    "skeleton",
    "kind",
    "root",
    "body_axes",
    "roles",
    "pairs",
    "feet",
    "t_pose",
    "rest_source",
    "rest_pose",
];

pub(crate) fn to_text(rigs: Vec<stored::Rig>) -> String {
    json_file::to_text(&json!(stored::Rigs { format: FORMAT, rigs }), 0) + "\n"
}

/// An error unless the path is free, or holds rigs in the very form that [`to_text`] gives.
pub(crate) fn check_replaceable(path: &Path) -> Result<()> {
    let is_ours = |text: String| {
        serde_json::from_str(&text).is_ok_and(|file: stored::Rigs| to_text(file.rigs) == text)
    };
    if path.symlink_metadata().is_err() || json_file::read_text(path, "rig file").is_ok_and(is_ours)
    {
        Ok(())
    } else {
        Err(Error::new(
            "this file already exists, and rotfeat did not write it; move it, or choose another \
             name",
        )
        .in_file(path)
        .wrong_call())
    }
}

/// What `--rig` names.
#[derive(Debug)]
pub(crate) struct RigFile {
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
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let path = if path.is_dir() { path.join(RIGS_FILE) } else { path.to_owned() };
        let text = json_file::read_text(&path, "rig file").map_err(Error::wrong_call)?;
        let read = || -> Result<Vec<Entry>> {
            let whole: Value = parse_versioned(text.as_bytes(), "rig file", REMEDY)?;
            let rigs = whole["rigs"]
                .as_array()
                .ok_or_else(|| Error::new(format!("the file has no `rigs` list; {REMEDY}")))?;
            let entry =
                |(index, rig)| entry(rig).map_err(|why| Error::new(format!("rigs[{index}].{why}")));
            rigs.iter().enumerate().map(entry).collect()
        };
        Ok(Self { entries: read().map_err(|error| error.in_file(&path).wrong_call())?, path })
    }

    /// One rig that is kept elsewhere, in the file `path`.
    pub(crate) fn of_stored(rig: &stored::Rig, path: &Path) -> Result<Self> {
        let entry = entry(&json!(rig)).map_err(|why| Error::new(why).in_file(path).wrong_call())?;
        Ok(Self { path: path.into(), entries: vec![entry] })
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// An error of an entry, whose message starts with its key.
    pub(crate) fn fault(&self, entry: usize, error: &Error) -> Error {
        Error::new(format!("rigs[{entry}].{}", error.message())).in_file(&self.path).wrong_call()
    }

    /// The entry for a whole file's skeleton: one that names it, or else one that it has the joints of.
    pub(crate) fn entries_for(&self, bones: &Skeleton) -> Result<Vec<(usize, RigHints)>> {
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
    pub(crate) fn check_unused(&self, entry: usize, skeletons: &[&Skeleton]) -> Result<()> {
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
    let fields = value.as_object().ok_or("is not an object; write a rig as {\"roles\": {...}}")?;
    for (key, value) in fields {
        if !KEYS.contains(&key.as_str()) {
            return Err(format!("{key} is not a valid rig key{}", words::suggestion(key, KEYS)));
        }
        serde_json::from_value::<stored::Rig>(json!({key: value}))
            .map_err(|cause| format!("{key}: {cause}"))?;
    }
    let rig: stored::Rig =
        serde_json::from_value(value.clone()).map_err(|cause| cause.to_string())?;
    let rest_pose = named_numbers("rest_pose", &rig.rest_pose, "x, y, z")?
        .into_iter()
        .map(|(name, xyz)| (name, xyz.into()));
    Ok(Entry { rest_pose: rest_pose.collect(), hints: rig_hints(&rig)?, skeleton: rig.skeleton })
}
