//! Finding a rig, from its root on.

use super::choice::Choice;
use super::draft::Draft;
use super::figure::Sample;
use super::hints::RigHints;
use super::model::Rig;
use crate::base::{Code, Error, Result, Warning, words};
use crate::clip::Skeleton;

impl Rig {
    /// `bones` is a whole file's skeleton, and there is at least one sample of it.
    pub fn find(bones: &Skeleton, samples: &[Sample], hints: &RigHints) -> Result<Self> {
        let top = top_node(bones, hints.root.as_deref())?;
        let mut draft = Draft::new(bones, top, samples, hints);
        let mut root = if hints.root.is_some() {
            Choice::given(top)
        } else {
            Choice::new(top, "the file's ROOT")
        };
        let pelvis = draft.found.as_ref().map_or(0, |found| found.body.pelvis);
        if pelvis > 0 && !root.is_given() {
            root = Choice::new(top + pelvis, "the body branches here, below a reference node");
            draft = Draft::new(bones, root.value, samples, hints);
        }
        draft.warnings.extend(nodes_left_out(bones, root.value));
        draft.finish(bones, root, hints)
    }
}

/// The node that is named as the root, or else the only ROOT.
fn top_node(bones: &Skeleton, name: Option<&str>) -> Result<usize> {
    match name {
        Some(name) => bones.find(name).ok_or_else(|| {
            let suggestion = words::suggestion(name, bones.names());
            Error::new(format!("--root names `{name}`, but there is no such joint{suggestion}"))
        }),
        None if bones.roots().count() > 1 => {
            let names = words::list(bones.roots().map(|root| &bones[root].name), 8);
            Err(Error::new(format!("there are several ROOTs ({names}); pick one with --root NAME")))
        }
        None => Ok(0),
    }
}

fn nodes_left_out(bones: &Skeleton, root: usize) -> Option<Warning> {
    let others =
        (0..bones.len()).filter(|&node| !bones.holds(root, node) && !bones.holds(node, root));
    let names = words::list(others.map(|node| &bones[node].name), 5);
    let root = &bones[root].name;
    let message = format!(
        "joints that are not below the root {root} were left out: {names}; use --root to choose a different root"
    );
    (!names.is_empty()).then(|| Warning::new(Code::NodesLeftOut, message))
}
