//! The readers and writers. A format ends at [`Clip`]: nothing after it knows one from another.

pub(crate) mod bvh;
mod encoding;
mod file;
mod lines;
mod names;
mod source;

use std::path::Path;

pub(crate) use file::read_bytes;
pub(crate) use names::without_namespace;
pub(crate) use source::{OpenOptions, Source};

use crate::base::{Error, Result, words};
use crate::clip::Clip;

pub(crate) struct Format {
    /// In lower case.
    pub extensions: &'static [&'static str],
    open: fn(&Path) -> Result<Source>,
}

/// Every format that is read.
static FORMATS: [Format; 1] = [Format { extensions: &["bvh"], open: bvh::open }];

/// The format that a file's extension names, in any letter case.
pub(crate) fn format_of(path: &Path) -> Option<&'static Format> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    FORMATS.iter().find(|format| format.extensions.contains(&extension.as_str()))
}

/// A file whose extension names no format is taken for BVH.
pub(crate) fn open(path: &Path, options: &OpenOptions) -> Result<Source> {
    let format = format_of(path).unwrap_or(&FORMATS[0]);
    let mut source = (format.open)(path).map_err(|error| error.in_file(path))?;
    let (decode, options) = (source.decode, options.clone());
    source.decode = Box::new(move |take| options.prepare(decode(take)?));
    Ok(source)
}

impl Clip {
    /// Reads a file that holds one clip.
    ///
    /// # Errors
    /// If it cannot be read or is not valid. The error names the file and the line.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let source = open(path, &OpenOptions::default())?;
        let clip = match source.takes.len() {
            1 => source.clip(0).and_then(Self::checked),
            _ => {
                let names = words::list(source.takes.iter().flatten(), 5);
                Err(Error::new(format!("it holds several clips, not one: {names}")))
            }
        };
        clip.map_err(|error| error.in_file(path))
    }

    /// Parses the bytes of a BVH file.
    ///
    /// # Errors
    /// If they are not valid BVH. The error gives the line.
    pub fn parse(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        bvh::parse(bytes.into())?.checked()
    }

    fn checked(self) -> Result<Self> {
        if let Some((_, error)) = self.gaps.first() {
            return Err(error.clone());
        }
        let check = |frame: usize| self.poses.row(frame).transpose().map(drop);
        (0..self.frames()).try_for_each(check).map(|()| self)
    }
}
