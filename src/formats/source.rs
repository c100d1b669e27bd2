//! What a reader finds in a file.

use std::cell::Cell;
use std::path::PathBuf;
use std::sync::Arc;

use crate::base::{Code, Error, Result, Warning, words};
use crate::clip::Clip;

type NameTest = Arc<dyn Fn(&str) -> bool + Send + Sync>;

/// How files are opened, whatever their format.
#[derive(Clone, Default)]
pub(crate) struct OpenOptions {
    /// Whether a joint of this name is left out of the output, and so may hold NaN.
    pub is_unused: Option<NameTest>,
    pub strip_namespaces: bool,
    /// The skeleton of every AMC file.
    pub asf: Option<PathBuf>,
}

impl OpenOptions {
    /// What is done to a clip of any format, before anything looks at it.
    pub(super) fn prepare(&self, mut clip: Clip) -> Result<Clip> {
        if self.strip_namespaces {
            super::names::strip_namespaces(&mut clip);
        }
        let tree = &clip.skeleton;
        let is_unused = |node: usize| {
            self.is_unused.as_ref().is_some_and(|is_unused| is_unused(&tree[node].name))
        };
        if let Some((_, error)) =
            clip.gaps.iter().find(|(node, _)| !tree.subtree(*node).all(is_unused))
        {
            return Err(error.clone());
        }
        let names = words::list(clip.gaps.iter().map(|(node, _)| &tree[*node].name), 4);
        let message = format!(
            "there are values that are not finite in {names}, which no kept joint depends on"
        );
        clip.warnings.extend((!names.is_empty()).then(|| Warning::new(Code::NanLeftOut, message)));
        Ok(clip)
    }
}

/// A file that has been opened. Its takes are decoded only when wanted, so a bad one costs no other.
pub(crate) struct Source {
    /// Of its bytes, and of those of any file that it needs.
    pub hash: String,
    /// At least one; `None` for a take that has no name.
    pub takes: Vec<Option<String>>,
    pub(super) decode: Box<dyn Fn(usize) -> Result<Clip>>,
}

impl Source {
    pub(super) fn of_one(hash: String, clip: Clip) -> Self {
        let clip = Cell::new(Some(clip));
        let decode = move |_| clip.take().ok_or_else(|| Error::new("its clip was read already"));
        Self { hash, takes: vec![None], decode: Box::new(decode) }
    }

    /// Each take may be asked for once.
    pub(crate) fn clip(&self, take: usize) -> Result<Clip> {
        (self.decode)(take)
    }

    /// A lone clip has its file's id. Each of several has its take's name, or number, below that.
    pub(crate) fn clip_ids(&self, file_id: &str) -> Vec<String> {
        let id = |(index, name): (usize, &Option<String>)| match (self.takes.len(), name) {
            (1, _) => file_id.to_owned(),
            (_, Some(name)) => format!("{file_id}/{name}"),
            (_, None) => format!("{file_id}/{index}"),
        };
        self.takes.iter().enumerate().map(id).collect()
    }
}
