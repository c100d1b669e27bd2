//! Finding the body model of a family and a gender in what `--body-model` names.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rotfeat_core::base::{Error, Result, words};
use rotfeat_core::clip::smpl::{Family, Gender};

use super::body_model::BodyModel;
use crate::file::{is_attribute_twin, read_bytes};

/// Their makers nest them no deeper in a download.
const MAX_DEPTH: usize = 4;

/// Each is read when it is first needed, and once.
pub struct BodyModels {
    path: PathBuf,
    /// The better of two that fit comes first.
    files: Vec<ModelFile>,
}

struct ModelFile {
    path: PathBuf,
    /// As its name or its folders' tell. A file that is named alone may be of any family.
    family: Option<Family>,
    gender: Option<Gender>,
    model: OnceLock<Result<Arc<BodyModel>>>,
}

impl BodyModels {
    pub fn at(path: &Path) -> Result<Self> {
        path.metadata().map_err(|cause| Error::io("read it", path, &cause).wrong_call())?;
        let mut paths = Vec::new();
        gather(path, MAX_DEPTH, &mut paths);
        // Later releases have higher numbers, and an npz needs no pickle.
        paths.sort_by_cached_key(|file| {
            (
                file.extension() != Some("npz".as_ref()),
                file.iter().count(),
                std::cmp::Reverse(file.clone()),
            )
        });
        let top = path
            .canonicalize()
            .ok()
            .and_then(|real| Some(real.file_name()?.to_owned()))
            .unwrap_or_default();
        let file = |file: PathBuf| {
            // The nearest name that tells counts.
            let below = if file == path {
                file.iter().rev().take(2).collect()
            } else {
                Vec::from_iter(file.strip_prefix(path).unwrap_or(&file).iter().rev().chain([&*top]))
            };
            let names =
                Vec::from_iter(below.iter().map(|name| name.to_string_lossy().to_lowercase()));
            ModelFile {
                family: names.iter().find_map(|name| family_named(name)).filter(|_| file != path),
                gender: names.iter().find_map(|name| gender_named(name)),
                path: file,
                model: OnceLock::new(),
            }
        };
        Ok(Self { path: path.into(), files: paths.into_iter().map(file).collect() })
    }

    /// With the gender that its file is named for. `None` if there is none of that family.
    pub(super) fn find(
        &self,
        family: Family,
        gender: Gender,
    ) -> Result<Option<(Arc<BodyModel>, Option<Gender>)>> {
        let of_family = || {
            self.files.iter().filter(|file| file.family == Some(family) || file.path == self.path)
        };
        let with = |gender: Option<Gender>| of_family().find(|file| file.gender == gender);
        let Some(file) = with(Some(gender))
            .or_else(|| with(None))
            .or_else(|| with(Some(Gender::Neutral)))
            .or(of_family().next())
        else {
            return Ok(None);
        };
        let read = || BodyModel::parse(&read_bytes(&file.path)?).map(Arc::new);
        let model = file
            .model
            .get_or_init(|| read().map_err(|error| error.in_file(&file.path).wrong_call()))
            .clone()?;
        Ok((model.family == family).then_some((model, file.gender)))
    }

    pub(super) fn lacks(&self, family: Family) -> Error {
        Error::new(format!(
            "the clip appears to be {}, but --body-model {} has no model of that family; pass one \
             that does, or set the family with --smpl-family",
            words::name_of(&family),
            self.path.display()
        ))
    }
}

fn gather(path: &Path, depth: usize, files: &mut Vec<PathBuf>) {
    let Ok(entries) = path.read_dir() else {
        let is_model = path.extension().is_some_and(|ending| ending == "npz" || ending == "pkl");
        files.extend(
            (depth == MAX_DEPTH || (is_model && !is_attribute_twin(path))).then(|| path.to_owned()),
        );
        return;
    };
    for entry in entries.flatten().filter(|_| depth > 0) {
        gather(&entry.path(), depth - 1, files);
    }
}

fn family_named(name: &str) -> Option<Family> {
    let signs = [
        ("smplx", Family::Smplx),
        ("smpl-x", Family::Smplx),
        ("smplh", Family::Smplh),
        ("smpl+h", Family::Smplh),
        ("smpl", Family::Smpl),
        ("basicmodel", Family::Smpl),
    ];
    signs.into_iter().find(|(sign, _)| name.contains(sign)).map(|(_, family)| family)
}

fn gender_named(name: &str) -> Option<Gender> {
    name.split(|c: char| !c.is_alphabetic()).find_map(|word| match word {
        "neutral" => Some(Gender::Neutral),
        "male" | "m" => Some(Gender::Male),
        "female" | "f" => Some(Gender::Female),
        _ => None,
    })
}
