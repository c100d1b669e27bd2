use std::fmt::Display;
use std::path::Path;

use rotfeat_core::base::Result;

use crate::bindings::Watch;
use crate::commands::Answer;
use crate::recipe::Keywords;

/// Options, each named and written as the command's flag is, such as `"skip-last"` and `"auto"`.
/// The call that takes them checks them.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Options(pub(super) Keywords);

impl Options {
    /// Every option at its default.
    pub fn new() -> Self {
        Self::default()
    }

    /// With a flag that takes a value. A list is one text, with commas.
    pub fn value(self, name: &str, value: impl Display) -> Self {
        self.path(name, value.to_string())
    }

    /// With a flag that takes a file or a folder.
    pub fn path(mut self, name: &str, path: impl AsRef<Path>) -> Self {
        self.0.set(&name.replace('-', "_"), Some(path.as_ref().as_os_str()));
        self
    }

    /// With a flag that takes no value.
    pub fn flag(mut self, name: &str) -> Self {
        self.0.switch(&name.replace('-', "_"), true);
        self
    }
}

/// Runs a command, such as `"extract"` or `"convert"`, on rayon's current pool. It prints nothing.
///
/// # Errors
/// If the call is wrong, or nothing could be done. A clip that fails is in [`Answer::errors`].
pub fn run(command: &str, paths: &[impl AsRef<Path>], options: &Options) -> Result<Answer> {
    Watch::default().run(
        command,
        paths.iter().map(|path| path.as_ref().into()).collect(),
        &options.0,
    )
}
