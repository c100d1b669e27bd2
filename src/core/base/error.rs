use std::fmt;
use std::path::{Path, PathBuf};

/// Why something failed: where, what was expected, and what to do.
#[derive(Debug, Clone)]
pub struct Error {
    path: Option<PathBuf>,
    line: Option<usize>,
    message: String,
    wrong_call: bool,
}

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    #[doc(hidden)]
    pub fn new(message: impl Into<String>) -> Self {
        Self { path: None, line: None, message: message.into(), wrong_call: false }
    }

    /// An I/O failure, where `action` completes "cannot ...".
    #[doc(hidden)]
    pub fn io(action: &str, path: &Path, cause: &std::io::Error) -> Self {
        use std::io::ErrorKind::*;
        let remedy = match cause.kind() {
            NotFound => "; check the path",
            PermissionDenied | ReadOnlyFilesystem => "; check the permissions",
            StorageFull | QuotaExceeded | FileTooLarge => "; free some disk space and run again",
            NotADirectory | AlreadyExists | IsADirectory => {
                "; a file or folder with that name is in the way, so move it"
            }
            _ => "",
        };
        Self::new(format!("cannot {action}: {cause}{remedy}")).in_file(path)
    }

    #[doc(hidden)]
    pub fn at_line(mut self, line: usize) -> Self {
        self.line = Some(line);
        self
    }

    /// Names the file, unless one is named already.
    #[doc(hidden)]
    pub fn in_file(mut self, path: &Path) -> Self {
        self.path.get_or_insert_with(|| path.to_owned());
        self
    }

    /// Marks the call, rather than a file, as what must change: exit code 2.
    #[doc(hidden)]
    pub fn wrong_call(mut self) -> Self {
        self.wrong_call = true;
        self
    }

    #[doc(hidden)]
    pub fn is_wrong_call(&self) -> bool {
        self.wrong_call
    }

    /// The line of the file at which the fault was found, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The cause and the remedy, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.path, self.line) {
            (Some(path), Some(line)) => write!(f, "{}:{line}: ", path.display())?,
            (Some(path), None) => write!(f, "{}: ", path.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
