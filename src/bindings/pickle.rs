//! A motion and how it was made, as bytes for Python's `pickle`.

use std::path::PathBuf;
use std::sync::Arc;

use rotfeat_core::base::Result;
use rotfeat_core::base::options::FilePath;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::motion::MotionHandle;
use super::origin::{Origin, SourceFile};
use super::snapshot::{self, Snapshot, unreadable};
use crate::batch::{Pipeline, RunTarget};
use crate::recipe::{InputOptions, Keywords};

/// The line in front of the snapshot.
#[derive(Serialize, Deserialize)]
struct History {
    file: Option<SourceFile>,
    options: Map<String, Value>,
    /// Its name or absolute path, and its fingerprint.
    target: Option<(FilePath, String)>,
    lost_target: Option<FilePath>,
    is_mirrored: bool,
    given_order: Option<Vec<usize>>,
    time_shift: f64,
}

impl MotionHandle {
    /// [`Self::from_bytes`] needs no file to give the motion again.
    ///
    /// # Errors
    /// If its options cannot be read back.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let place = |target: &RunTarget| match &target.file {
            Some((path, _)) => std::path::absolute(path).unwrap_or_else(|_| path.clone()),
            None => PathBuf::from(&target.name),
        };
        let history = History {
            file: self.origin.as_ref().and_then(Origin::source_file).cloned(),
            options: self.options.names().map(|name| (name.into(), self.option(name))).collect(),
            target: (self.target.as_deref())
                .map(|target| (FilePath(place(target)), target.fingerprint.clone())),
            lost_target: self.lost_target.clone(),
            is_mirrored: self.is_mirrored,
            given_order: self
                .given_order
                .as_deref()
                .filter(|_| self.target.is_none())
                .map(Vec::from),
            time_shift: self.time_shift,
        };
        let line = serde_json::to_vec(&history).map_err(|_| unreadable())?;
        Ok([line, vec![b'\n'], snapshot::to_bytes(&self.motion)].concat())
    }

    /// Its text; or `true`, as only the switches that are on are kept.
    fn option(&self, name: &str) -> Value {
        self.options.path(name).map_or(true.into(), |text| serde_json::json!(text))
    }

    /// # Errors
    /// If the bytes are not those of [`Self::to_bytes`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let end = bytes.iter().position(|&byte| byte == b'\n').ok_or_else(unreadable)?;
        let history: History = serde_json::from_slice(&bytes[..end]).map_err(|_| unreadable())?;
        let mut options = Keywords::default();
        for (name, value) in &history.options {
            match FilePath::deserialize(value) {
                Ok(text) => options.set(name, Some(text.as_os_str())),
                Err(_) => options.switch(name, true),
            }
        }
        let reopen = |(path, fingerprint): &(FilePath, String)| {
            let input: InputOptions = options.to_options().ok()?;
            let target = RunTarget::open(path, &Pipeline::reading(&input.reading).ok()?).ok()?;
            (target.fingerprint == *fingerprint).then(|| Arc::new(target))
        };
        let target = history.target.as_ref().and_then(reopen);
        let lost = history.target.filter(|_| target.is_none()).map(|(path, _)| path);
        Ok(Self {
            motion: Snapshot::read(&bytes[end + 1..])?.into_motion()?.into(),
            target,
            lost_target: lost.or(history.lost_target),
            origin: history.file.map(Origin::File),
            options,
            is_mirrored: history.is_mirrored,
            given_order: history.given_order.map(Into::into),
            time_shift: history.time_shift,
        })
    }
}
