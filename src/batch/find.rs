//! From arguments to clips and their ids.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use rotfeat_core::base::{Error, Result, words};
use rotfeat_formats as formats;

use super::cuts::Cuts;
use super::failure::Failure;
use super::walk::{FolderWalk, OutputTest};
use crate::dataset::INDEX_FILE;

#[derive(Debug, Clone)]
pub(crate) struct Input {
    /// As the user would write it.
    pub path: PathBuf,
    pub absolute: PathBuf,
    pub id: String,
    pub bytes: u64,
}

impl Input {
    pub(crate) fn failure(&self, error: Error) -> Failure {
        Failure::new(&self.id, &self.path, error)
    }
}

#[derive(Default)]
pub(crate) struct InputFiles {
    /// In order of id.
    pub inputs: Vec<Input>,
    /// Paths that could not be searched.
    pub failures: Vec<Failure>,
    /// Links that lead nowhere, each after the id that its clips' ids would begin with.
    pub dangling: Vec<(String, PathBuf)>,
    /// Those that were passed over.
    pub hidden_folders: usize,
    pub other_formats: usize,
    /// Files of SMPL's formats that hold no motion, or have another file's id.
    pub without_motion: usize,
    pub earlier_output: usize,
    /// The files that `--cuts` does not list.
    pub not_in_cuts: Vec<Input>,
    pub cuts: Option<Cuts>,
}

impl InputFiles {
    pub(super) fn of_one(path: &Path) -> Self {
        let id = path.file_stem().unwrap_or_default().to_string_lossy().into();
        let input = Input { path: path.into(), absolute: absolute(path), id, bytes: 0 };
        Self { inputs: vec![input], ..Self::default() }
    }

    /// Leaves only the files that the table at `path` lists, and a failure for each row that fits none.
    pub(crate) fn match_cuts(&mut self, path: Option<&Path>) -> Result<()> {
        let Some(path) = path else { return Ok(()) };
        let known = Vec::from_iter(self.inputs.iter().map(|input| (&*input.id, &*input.absolute)));
        let (cuts, failures) = Cuts::read(path, &known)?;
        let inputs = std::mem::take(&mut self.inputs).into_iter();
        (self.not_in_cuts, self.inputs) =
            inputs.partition(|input| cuts.of_file(&input.id).is_empty());
        self.failures.extend(failures);
        self.cuts = Some(cuts);
        Ok(())
    }

    /// The place among the inputs of the file that a clip id comes from, as its own or a take's.
    pub(crate) fn place_of(&self, id: &str) -> Option<usize> {
        let mut ids = std::iter::successors(Some(id), |id| Some(id.rsplit_once('/')?.0));
        ids.find_map(|id| self.inputs.binary_search_by(|input| input.id.as_str().cmp(id)).ok())
    }
}

/// The paths that an argument stands for: itself, or what it matches if it is a pattern.
pub(crate) fn expand(argument: &Path) -> Result<Vec<PathBuf>> {
    let pattern = argument.to_str().filter(|text| text.contains(['*', '?', '[']));
    match (argument.metadata(), pattern) {
        (Ok(_), _) => Ok(vec![argument.to_owned()]),
        (Err(cause), None) => Err(Error::io("read it", argument, &cause)),
        (Err(_), Some(pattern)) => {
            let like_a_shell = glob::MatchOptions {
                require_literal_leading_dot: true,
                // Windows' shells leave every pattern to the program, and ignore case in their own.
                case_sensitive: !cfg!(windows),
                ..glob::MatchOptions::new()
            };
            let matches: Vec<PathBuf> =
                glob::glob_with(pattern, like_a_shell).into_iter().flatten().flatten().collect();
            if matches.is_empty() {
                Err(Error::new("no files match this pattern").in_file(argument))
            } else {
                Ok(matches)
            }
        }
    }
}

/// The links to nowhere among the folders that a pattern leads through.
fn dangling_in_pattern(argument: &Path) -> Vec<PathBuf> {
    let folders = argument.ancestors().skip(1).filter(|_| !argument.exists());
    let matches = folders.filter_map(|folder| expand(folder).ok()).flatten();
    matches.filter(|path| path.is_symlink() && !path.exists()).collect()
}

/// The files that the arguments name. `walk` knows which to take from folders.
pub(crate) fn clips(
    arguments: &[PathBuf],
    base: Option<&Path>,
    mut walk: FolderWalk,
    is_output: Option<OutputTest>,
) -> Result<InputFiles> {
    let mut holders = Vec::new();
    let mut paths = Vec::new();
    for argument in arguments {
        walk.dangling.extend(dangling_in_pattern(argument));
        match expand(argument) {
            Ok(matches) => paths.extend(matches),
            Err(error) => walk.failures.push(Failure::of_path(argument, error)),
        }
    }
    // Sorted, so that which of a file's names counts does not depend on the arguments' order.
    let mut paths: Vec<(PathBuf, PathBuf)> =
        paths.into_iter().map(|path| (absolute(&path), path)).collect();
    paths.sort_by_cached_key(|(absolute, _)| (absolute.is_symlink(), absolute.clone()));
    for (absolute, path) in paths {
        if path.is_dir() {
            holders.push(absolute.clone());
            walk.folder(path, absolute, is_output);
        } else {
            holders.extend(absolute.parent().map(Path::to_owned));
            walk.file(path, absolute);
        }
    }
    let base = base.map_or_else(|| deepest_common(holders), absolute);
    let FolderWalk {
        files,
        failures,
        dangling,
        hidden_folders,
        other_formats,
        without_motion,
        earlier_output,
        ..
    } = walk;
    if files.is_empty() && failures.is_empty() {
        let mut searched = words::list(arguments.iter().map(|argument| argument.display()), 3);
        if hidden_folders > 0 {
            searched += " (hidden folders were not searched)";
        }
        let remedy = match other_formats {
            _ if arguments.iter().any(|path| path.join(INDEX_FILE).is_file()) => {
                "only restore, inspect and report read a dataset; for this command, pass the clips \
                 that it was made from"
            }
            0 => "pass BVH, AMC, glTF, FBX or SMPL files, or a folder that contains some",
            _ => "there are files of other formats, such as npy; use --formats all to read them",
        };
        return Err(Error::new(format!("no clips found in {searched}; {remedy}")).wrong_call());
    }
    // A link to a file that is also named itself is that file again.
    let is_alias = |real: &Path| {
        real.is_symlink() && real.canonicalize().is_ok_and(|target| files.contains_key(&target))
    };
    let input = |(path, absolute): &(PathBuf, PathBuf)| {
        let bytes = path.metadata().map_or(0, |metadata| metadata.len());
        Ok(Input {
            id: clip_id(path, absolute, &base)?,
            path: path.clone(),
            absolute: absolute.clone(),
            bytes,
        })
    };
    let mut inputs = files
        .iter()
        .filter(|(real, _)| !is_alias(real))
        .map(|(_, names)| input(names))
        .collect::<Result<Vec<_>>>()?;
    inputs.sort_by(|a, b| a.id.cmp(&b.id));
    check_ids(inputs.iter().map(|input| (input.id.clone(), &*input.path)))?;
    // Where the base is below a link's folder, the link may have moved it, and with it every id.
    let with_id =
        |link: PathBuf| (absolute(&link).strip_prefix(&base).map(id_of).unwrap_or_default(), link);
    Ok(InputFiles {
        inputs,
        failures,
        dangling: dangling.into_iter().map(with_id).collect(),
        hidden_folders,
        other_formats,
        without_motion,
        earlier_output,
        not_in_cuts: Vec::new(),
        cuts: None,
    })
}

/// Two clips must not share a file, on a file system that ignores case either.
pub(crate) fn check_ids<'a>(clips: impl Iterator<Item = (String, &'a Path)>) -> Result<()> {
    let mut seen = HashMap::new();
    for (id, path) in clips {
        if let Some((other_id, other)) = seen.insert(id.to_lowercase(), (id.clone(), path)) {
            let clash = if other_id == id {
                format!("the same clip id, {id}")
            } else {
                format!("clip ids that differ only in case, {other_id} and {id}")
            };
            let format = |path| formats::format_of(path).map(|format| format.extension);
            let or_pick = if format(other) == format(path) {
                ""
            } else {
                " (in a folder, --formats selects by format)"
            };
            let message = format!(
                "{} and {} would get {clash}; rename one, or leave one out{or_pick}",
                other.display(),
                path.display()
            );
            return Err(Error::new(message).wrong_call());
        }
    }
    Ok(())
}

/// Links are kept as named, since a link's name is the clip's; only `..` has to resolve them.
fn absolute(path: &Path) -> PathBuf {
    let mut absolute = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).components() {
        if part == Component::ParentDir {
            if absolute.is_symlink() {
                absolute = absolute.canonicalize().unwrap_or(absolute);
            }
            absolute.pop();
        } else {
            absolute.push(part);
        }
    }
    absolute
}

fn deepest_common(folders: Vec<PathBuf>) -> PathBuf {
    let common = |a: PathBuf, b: PathBuf| {
        a.iter().zip(&b).take_while(|(a, b)| a == b).map(|(part, _)| part).collect()
    };
    folders.into_iter().reduce(common).unwrap_or_default()
}

fn clip_id(path: &Path, absolute: &Path, base: &Path) -> Result<String> {
    let real = || {
        Some(
            absolute
                .parent()?
                .canonicalize()
                .ok()?
                .join(absolute.file_name()?)
                .strip_prefix(base.canonicalize().ok()?)
                .ok()?
                .to_owned(),
        )
    };
    let below = absolute
        .strip_prefix(base)
        .ok()
        .map(Path::to_owned)
        .or_else(real)
        .filter(|below| below.file_name().is_some());
    let outside = || {
        Error::new(format!(
            "this file is not inside --base {}; use a folder that contains every clip",
            base.display()
        ))
    };
    let below = below.ok_or_else(|| outside().in_file(path).wrong_call())?.with_extension("");
    Ok(id_of(&below))
}

fn id_of(below: &Path) -> String {
    let names = below
        .components()
        .filter(|part| matches!(part, Component::Normal(_)))
        .map(Component::as_os_str);
    names.map(OsStr::to_string_lossy).collect::<Vec<_>>().join("/")
}
