//! Finding the clip that a row of a table names, at a cost of rows plus files.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use rotfeat_core::base::{Error, Result, words};
use rotfeat_formats::{as_file_name, format_of};

/// A suggestion is compared with every clip, so only the first few wrong rows get one.
const MAX_SUGGESTIONS: usize = 5;

pub(super) struct ClipNames<'a> {
    files: &'a [(&'a str, &'a Path)],
    ids: HashSet<&'a str>,
    /// A spreadsheet capitalises what is typed, and no two of a run's ids differ only in case.
    by_lower_case: HashMap<String, &'a str>,
    /// The ids of the files whose paths end so, without their extensions. It is filled on first use.
    by_path_end: HashMap<PathBuf, Vec<&'a str>>,
    suggestions: usize,
}

impl<'a> ClipNames<'a> {
    /// Each file is its id and its absolute path.
    pub(super) fn new(files: &'a [(&'a str, &'a Path)]) -> Self {
        let ids = files.iter().map(|(id, _)| *id).collect();
        let by_lower_case = files.iter().map(|(id, _)| (id.to_lowercase(), *id)).collect();
        Self { files, ids, by_lower_case, by_path_end: HashMap::new(), suggestions: 0 }
    }

    /// The file's id and the take that `written` names.
    pub(super) fn locate(&mut self, written: &str) -> Result<(String, Option<String>)> {
        match self.find(written, 1)? {
            Some((file, mut below)) => Ok((file.into(), below.pop())),
            None => {
                let suggestion = self.suggestion(written);
                Err(Error::new(format!("there is no clip `{written}` in this run{suggestion}")))
            }
        }
    }

    /// The file that `written` names, by id or by the end of its path, and up to `depth` names that
    /// follow it. A name that fits two files is an error.
    pub(super) fn find(
        &mut self,
        written: &str,
        depth: usize,
    ) -> Result<Option<(&'a str, Vec<String>)>> {
        let written = written.replace('\\', "/");
        let files = std::iter::successors(Some(&*written), |file| Some(file.rsplit_once('/')?.0));
        for file in files.take(depth + 1) {
            let below = || written[file.len()..].split('/').filter_map(as_file_name).collect();
            let bare = format_of(Path::new(file))
                .and(file.rsplit_once('.'))
                .map_or(file, |(stem, _)| stem);
            if let Some(id) = self.ids.get(file).or(self.ids.get(bare)) {
                return Ok(Some((id, below())));
            }
            match *self.ending_in(bare.trim_start_matches("./").trim_start_matches("../")) {
                [] => {}
                [only] => return Ok(Some((only, below()))),
                [a, b, ..] => {
                    return Err(Error::new(format!(
                        "`{written}` could be {a} or {b}; use the full clip id"
                    )));
                }
            }
            if let Some(id) = self.by_lower_case.get(&bare.to_lowercase()) {
                return Ok(Some((id, below())));
            }
        }
        Ok(None)
    }

    pub(super) fn suggestion(&mut self, written: &str) -> String {
        self.suggestions += 1;
        let candidates = if self.suggestions <= MAX_SUGGESTIONS { self.files } else { &[] };
        fn stem(name: &str) -> &str {
            name.rsplit(['/', '\\']).next().and_then(|file| file.split('.').next()).unwrap_or(name)
        }
        let ids = candidates.iter().map(|(id, _)| *id);
        words::suggestion(written, ids.filter(|id| words::are_near(stem(written), stem(id))))
    }

    fn ending_in(&mut self, end: &str) -> &[&'a str] {
        if self.by_path_end.is_empty() {
            for &(id, path) in self.files {
                let bare = path.with_extension("");
                let mut parts = bare.components();
                while parts.as_path().file_name().is_some() {
                    self.by_path_end.entry(parts.as_path().into()).or_default().push(id);
                    parts.next();
                }
            }
        }
        self.by_path_end.get(Path::new(end)).map_or(&[], Vec::as_slice)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn located(written: &str) -> Result<(String, Option<String>)> {
        let files = [
            ("a/walk", "/data/a/walk.bvh"),
            ("b/walk", "/data/b/walk.bvh"),
            ("b/hero", "/data/b/hero.glb"),
        ];
        ClipNames::new(&files.map(|(id, path)| (id, Path::new(path)))).locate(written)
    }

    #[test]
    fn a_row_names_a_clip_by_its_id_or_by_the_end_of_its_path() {
        for written in [
            "a/walk",
            "A/Walk.BVH",
            "a/walk.bvh",
            "data\\a\\walk.bvh",
            "./data/a/walk",
            "/data/a/walk",
        ] {
            assert_eq!(located(written).unwrap(), ("a/walk".into(), None), "{written}");
        }
        assert_eq!(located("hero.glb/Run").unwrap(), ("b/hero".into(), Some("Run".into())));
    }

    #[test]
    fn a_name_that_fits_two_clips_or_none_is_an_error() {
        assert!(located("walk").unwrap_err().message().contains("could be a/walk or b/walk"));
        assert!(located("ero").unwrap_err().message().ends_with("did you mean `b/hero`?"));
        assert!(located("a/run.fbx").unwrap_err().message().ends_with("in this run"));
    }
}
