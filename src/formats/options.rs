//! How files are opened, whatever their format.

use std::path::PathBuf;
use std::sync::Arc;

use rotfeat_core::base::{Code, Result, Warning, words};
use rotfeat_core::clip::Clip;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::amc::Skeletons;
use super::bvh::KnownRows;
use super::humanml3d::Normalisation;
use super::names::strip_namespaces;
use super::smpl::SmplOptions;

type NameTest = Arc<dyn Fn(&str) -> bool + Send + Sync>;

/// How long an FBX take lasts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "kebab-case")]
pub enum Span {
    /// As long as it says.
    #[default]
    Take,
    /// From its first key to its last.
    Keys,
}

#[derive(Clone, Default)]
pub struct OpenOptions {
    /// Whether a joint of this name is left out of the output, and so may hold NaN.
    pub is_unused: Option<NameTest>,
    pub strip_namespaces: bool,
    /// The skeleton of every AMC file.
    pub asf: Option<PathBuf>,
    /// The rate at which curves are sampled, in place of the file's own.
    pub fps: Option<f64>,
    pub span: Span,
    pub smpl: SmplOptions,
    /// Whether a scene gives its character as it was saved, in one frame, in place of its takes.
    pub as_character: bool,
    /// Whether a clip may go on reading its file, to save memory.
    pub may_stay_on_disk: bool,
    pub normalisation: Option<Arc<Normalisation>>,
    pub skeletons: Arc<Skeletons>,
    pub known_rows: Arc<KnownRows>,
}

impl OpenOptions {
    /// What is done to a clip of any format, before anything looks at it.
    pub fn prepare(&self, mut clip: Clip) -> Result<Clip> {
        if self.strip_namespaces {
            strip_namespaces(&mut clip);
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
