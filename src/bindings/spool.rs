//! Motions that are in no file, on their way to `extract`.
//!
//! Each is saved in a temporary folder as it comes, so that a run of any size holds only a few, and
//! has the same two passes as a run over files.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use rotfeat_core::anatomy::{Anatomy, ReadOptions};
use rotfeat_core::base::words::name_of;
use rotfeat_core::base::{Error, Result, hash};
use rotfeat_core::clip::RestSource;
use rotfeat_formats::{OpenOptions, Source, as_file_name, read_bytes};
use rotfeat_frames::{stored, stored_rig};

use super::motion::MotionHandle;
use super::snapshot::{self, Snapshot};
use crate::batch::{Progress, ReferenceDataset};
use crate::commands::{Answer, extract_with};
use crate::dataset::rig_file;
use crate::recipe::Keywords;

/// A motion has been read already. If `like` has one of these options, this value replaces it.
const AS_READ: [(&str, &str); 5] = [
    ("up", "auto"),
    ("positions", "auto"),
    ("skip_frames", "0"),
    ("skip_last", "0"),
    ("root", "auto"),
];
/// The options that change a motion each time that they are applied.
const CUMULATIVE: [&str; 3] = ["scale", "smooth", "source_fps"];

/// The motions of one run of `extract`.
pub struct Spool {
    folder: PathBuf,
    keywords: Keywords,
    /// The options that come from `like` alone.
    inherited: Keywords,
    files: Vec<PathBuf>,
    /// Those that would not be found again from the motions.
    rigs: Vec<stored::Rig>,
    /// Whether some motion begins with what would be dropped from a file as an added T-pose.
    starts_at_rest: bool,
}

impl Spool {
    /// `folder` is empty, and the caller removes it. `keywords` are those of `extract`.
    ///
    /// # Errors
    /// If `like` is no dataset.
    pub fn new(folder: PathBuf, keywords: Keywords) -> Result<Self> {
        let like = keywords.path("like").map(|path| ReferenceDataset::read(&path)).transpose()?;
        let mut inherited = like.map(|like| Keywords::of_stored(&like.options)).unwrap_or_default();
        let given = keywords.names().filter(|name| keywords.path(name).is_some());
        given.for_each(|name| inherited.remove(name));
        let (files, rigs) = Default::default();
        Ok(Self { folder, keywords, inherited, files, rigs, starts_at_rest: false })
    }

    /// Python knows this layout, `motions/<id>.motion`, and puts the id in its place in messages.
    fn base(&self) -> PathBuf {
        self.folder.join("motions")
    }

    /// # Errors
    /// If the id is taken or cannot name a file, or the motion cannot be saved.
    pub fn add(&mut self, id: &str, handle: &MotionHandle) -> Result<()> {
        self.check(id, handle)?;
        let (motion, path) = (&handle.motion, self.base().join(format!("{id}.motion")));
        let bytes = snapshot::to_bytes(motion);
        let saved = (path.parent().map_or(Ok(()), fs::create_dir_all))
            .and_then(|()| File::create_new(&path)?.write_all(&bytes));
        saved.map_err(|cause| match cause.kind() {
            ErrorKind::AlreadyExists => {
                Error::new(format!("the id {id} is used twice; rename one"))
            }
            _ => Error::io("keep the motion in a temporary file", &path, &cause),
        })?;
        self.files.push(path);

        // The run will judge it afresh, and must come to the same.
        let clip = Snapshot::read(&bytes)?.clip;
        let found = Anatomy::alone(&clip, &ReadOptions::default()).ok();
        self.starts_at_rest |= found.as_ref().is_some_and(|found| found.skipped_frames.value > 0);
        let found = found.map(|found| {
            settled(&stored_rig(&found.rig, &clip.skeleton.below(found.rig.root.value)))
        });
        let rig = &motion.anatomy.rig;
        let own = stored_rig(rig, &motion.body);
        let is_needed = rig.rest_source == RestSource::RigFile || found != Some(settled(&own));
        if is_needed && !self.rigs.iter().any(|known| settled(known) == settled(&own)) {
            self.rigs.push(own);
        }
        Ok(())
    }

    fn check(&self, id: &str, handle: &MotionHandle) -> Result<()> {
        if id.split('/').any(|part| as_file_name(part).as_deref() != Some(part)) {
            return Err(Error::new(format!(
                "the id {id:?} cannot be used as a file name; use short names without \\ : * ? \" \
                 < > |, with / between folders"
            )));
        }
        // Retargeting sets the size afresh.
        let is_undone = |name: &str| name == "scale" && self.inherited.has("retarget");
        let is_repeated =
            |name: &&str| self.inherited.has(name) && handle.options.has(name) && !is_undone(name);
        match CUMULATIVE.into_iter().find(is_repeated) {
            Some(name) => Err(Error::new(format!(
                "`{name}` has already been applied to {id}, and `like` would apply it again; \
                 create the motion without it"
            ))),
            None => Ok(()),
        }
    }

    pub(super) fn extract(&self, progress: &dyn Progress) -> Result<Answer> {
        if self.files.is_empty() {
            return Err(Error::new("there are no motions; pass at least one").wrong_call());
        }
        let mut keywords = self.keywords.clone();
        let is_given = |name: &str| self.keywords.path(name).is_some();
        if is_given("base") {
            return Err(Error::new(
                "`base` does not apply to motions, which already have ids; remove it",
            )
            .wrong_call());
        }
        keywords.set("base", Some(self.base().as_os_str()));
        for (name, value) in AS_READ {
            let is_needed =
                self.inherited.has(name) || (name == "skip_frames" && self.starts_at_rest);
            if is_needed && !is_given(name) {
                keywords.set(name, Some(value.as_ref()));
            }
        }
        if !(self.rigs.is_empty() || is_given("rig") || is_given("like")) {
            let path = self.folder.join("rigs.json");
            fs::write(&path, rig_file::to_text(self.rigs.clone()))
                .map_err(|cause| Error::io("write it", &path, &cause))?;
            keywords.set("rig", Some(path.as_os_str()));
        }
        extract_with(open, self.files.clone(), &keywords, progress)
    }
}

/// Without a guessed T-pose, which differs a little with the frames that it is guessed from.
fn settled(rig: &stored::Rig) -> stored::Rig {
    let is_guessed = rig.rest_source == Some(name_of(&RestSource::Motion));
    stored::Rig { t_pose: rig.t_pose.clone().filter(|_| !is_guessed), ..rig.clone() }
}

fn open(path: &Path, options: &OpenOptions) -> Result<Source> {
    let bytes = read_bytes(path)?;
    Ok(Source::of_one(hash::hex_digest(&bytes), options.prepare(Snapshot::read(&bytes)?.clip)?))
}
