//! Files of earlier runs that are not part of this one, and that a loader would read all the same.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use rotfeat_core::base::words::{count, list};
use rotfeat_core::base::{Code, Result, Warning};

pub(crate) struct EarlierFile {
    pub clip: String,
    /// Below the output folder.
    pub name: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ownership {
    /// As rotfeat wrote it.
    Ours,
    Changed,
    /// Not ours, or too damaged to tell.
    Unknown,
}

/// What a run knows of its clips, and so of the files that belong to it.
#[derive(Default)]
pub(crate) struct RunClips<'a> {
    /// Of every clip and mirrored copy, whether or not it failed.
    pub ids: HashSet<String>,
    /// A file that could not be opened does not tell which takes it has.
    pub failed: HashSet<&'a str>,
    /// Links that lead nowhere, each after the id that its clips' ids would begin with.
    pub dangling: &'a [(String, PathBuf)],
    /// Whether to delete what is stale. A mistyped path must not get its clips' files deleted.
    pub prunes: bool,
}

/// The files that are not a run's, by what can be done about them.
#[derive(Default)]
pub(crate) struct StaleFiles {
    pub pruned: usize,
    /// Those that `--prune` would delete.
    pub ours: Vec<EarlierFile>,
    changed: Vec<EarlierFile>,
    unknown: Vec<EarlierFile>,
    behind_link: Vec<EarlierFile>,
    link: Option<PathBuf>,
}

impl RunClips<'_> {
    pub(super) fn has(&self, id: &str) -> bool {
        self.ids.contains(id)
            || id.match_indices('/').any(|(end, _)| self.failed.contains(&id[..end]))
    }

    pub(crate) fn sweep(
        &self,
        files: Vec<EarlierFile>,
        ownership: &dyn Fn(&EarlierFile) -> Ownership,
        remove: &dyn Fn(&EarlierFile) -> Result<()>,
    ) -> Result<StaleFiles> {
        let mut stale = StaleFiles::default();
        for file in files.into_iter().filter(|file| !self.has(&file.clip)) {
            let link =
                self.dangling.iter().find(|(below, _)| Path::new(&file.clip).starts_with(below));
            if let Some((_, link)) = link {
                stale.link.get_or_insert_with(|| link.clone());
                stale.behind_link.push(file);
                continue;
            }
            match ownership(&file) {
                Ownership::Ours if self.prunes => {
                    remove(&file)?;
                    stale.pruned += 1;
                }
                Ownership::Ours => stale.ours.push(file),
                Ownership::Changed => stale.changed.push(file),
                Ownership::Unknown => stale.unknown.push(file),
            }
        }
        Ok(stale)
    }
}

impl StaleFiles {
    /// `advice` is added to the warning about those that could be pruned.
    pub(crate) fn warnings(&self, advice: &str) -> Vec<Warning> {
        let link = self.link.clone().unwrap_or_default();
        let mend_link =
            format!("{} is a broken link, so mount its disk or remove the link", link.display());
        let kinds = [
            (
                &self.ours,
                "from an earlier run would be loaded along with this run's output",
                &*format!("use --prune to delete them{advice}"),
            ),
            (
                &self.behind_link,
                "whose source may be behind a broken link will be kept, but not listed",
                &mend_link,
            ),
            (
                &self.changed,
                "from an earlier run, changed since then, would be loaded along with this run's \
                 output",
                "move them out of the folder",
            ),
            (
                &self.unknown,
                "that rotfeat did not write or cannot read would be loaded along with the dataset",
                "move them out of the folder",
            ),
        ];
        let warning = |(files, fault, remedy): (&Vec<EarlierFile>, &str, &str)| {
            let names = list(files.iter().map(|file| &file.name), 3);
            Warning::new(
                Code::StaleFiles,
                format!("{} {fault}: {names}; {remedy}", count(files.len(), "file")),
            )
        };
        kinds.into_iter().filter(|(files, ..)| !files.is_empty()).map(warning).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;

    #[test]
    fn only_our_own_files_of_clips_that_are_gone_are_pruned() {
        let dangling = [("disk".to_owned(), PathBuf::from("clips/disk"))];
        let run = RunClips {
            ids: ["walk".into()].into(),
            failed: ["fox"].into(),
            dangling: &dangling,
            prunes: true,
        };
        let files = ["walk", "walk/cut", "fox/Run", "foxy", "disk/a", "edited"];
        let files = files.map(|clip| EarlierFile { clip: clip.into(), name: clip.into() });
        let removed = RefCell::new(Vec::new());
        let ownership = |file: &EarlierFile| {
            if file.clip == "edited" { Ownership::Changed } else { Ownership::Ours }
        };
        let remove = |file: &EarlierFile| {
            removed.borrow_mut().push(file.clip.clone());
            Ok(())
        };
        let stale = run.sweep(files.into(), &ownership, &remove).unwrap();
        assert_eq!(removed.into_inner(), ["walk/cut", "foxy"]);
        assert_eq!((stale.pruned, stale.warnings("").len()), (2, 2));
    }
}
