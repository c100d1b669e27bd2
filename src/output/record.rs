//! The hidden list of the files that rotfeat wrote into a folder, with the hash of each.
//!
//! It has a line of JSON for each. A line is added before its file is put in place, so a killed
//! run never leaves a file of ours that looks changed.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::Write;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rotfeat_core::base::{Error, Result};
use rotfeat_formats::read_bytes;
use serde::{Deserialize, Serialize};

use super::whole_file::{remove, write_whole};

const RECORD_FILE: &str = ".rotfeat.written";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Entry {
    /// Below the folder, with `/` between its parts.
    pub file: String,
    pub hash: String,
    /// The output format of its run, and its clip's id. A file that is written alone has neither,
    /// and one that is about all the clips has no id. Those are never stale.
    pub format: Option<String>,
    pub clip: Option<String>,
}

impl Entry {
    /// The line break is in front too, so that a line that was cut off spoils no other.
    pub(super) fn add_to(&self, folder: &Path) -> Result<()> {
        let (path, line) = (folder.join(RECORD_FILE), format!("\n{}", self.line()));
        let added = File::options()
            .append(true)
            .create(true)
            .open(&path)
            .and_then(|mut file| file.write_all(line.as_bytes()));
        added.map_err(|cause| Error::io("write it", &path, &cause))
    }

    fn line(&self) -> String {
        serde_json::to_string(self).expect("an entry serialises") + "\n"
    }
}

/// Each file's entries, the latest last.
#[derive(Default)]
pub(super) struct Record(pub BTreeMap<String, Vec<Entry>>);

impl Record {
    /// Only the lines that hold `text`. One that is damaged, or leads out of the folder, is skipped.
    pub(super) fn read(folder: &Path, text: &str) -> Self {
        let (bytes, mut record) =
            (read_bytes(&folder.join(RECORD_FILE)).unwrap_or_default(), Self::default());
        for line in String::from_utf8_lossy(&bytes).lines().filter(|line| line.contains(text)) {
            let Ok(entry) = serde_json::from_str::<Entry>(line) else { continue };
            if Path::new(&entry.file).components().all(|part| matches!(part, Component::Normal(_)))
            {
                record.0.entry(entry.file.clone()).or_default().push(entry);
            }
        }
        record
    }

    pub(super) fn save(&self, folder: &Path) -> Result<()> {
        let (path, text) = (
            folder.join(RECORD_FILE),
            String::from_iter(self.0.values().flatten().map(Entry::line)),
        );
        if text.is_empty() { remove(&path) } else { write_whole(&path, text.as_bytes()) }
    }
}

/// The records of any folders, each read once. Runs with different `-o` can write one file.
#[derive(Default)]
pub(crate) struct Records {
    by_folder: Mutex<HashMap<PathBuf, Arc<Record>>>,
    /// What each line that is wanted holds.
    text: String,
}

impl Records {
    /// For questions about one file, which are then quick however long the records are.
    pub(super) fn about(file: &str) -> Self {
        let quoted = serde_json::Value::from(file).to_string();
        Self { text: quoted[1..].into(), ..Self::default() }
    }

    /// What the folders above a file say of it.
    pub(crate) fn entries(&self, path: &Path) -> Vec<Entry> {
        let real = std::path::absolute(path)
            .ok()
            .and_then(|path| Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?)));
        let Some(real) = real else { return Vec::new() };
        let mut records = self.by_folder.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut entries, mut parts) = (Vec::new(), Vec::new());
        for (below, folder) in real.ancestors().zip(real.ancestors().skip(1)) {
            parts.insert(0, below.file_name().unwrap_or_default().to_string_lossy());
            let record = records
                .entry(folder.into())
                .or_insert_with(|| Record::read(folder, &self.text).into());
            entries.extend(record.0.get(&parts.join("/")).into_iter().flatten().cloned());
        }
        entries
    }
}
