//! From the bytes of a BVH file to a [`Clip`].

use std::path::Path;

use rotfeat_core::base::{Code, Result, Warning, hash, words};
use rotfeat_core::clip::{Clip, limits};

use super::known_rows::KnownRows;
use super::poses::{Rows, to_clip};
use super::{header, long_file, rows};
use crate::encoding;
use crate::file::read_checking_start;
use crate::source::Source;

/// A run leaves a long file on the disk. Any other caller may outlive the file, so it gets it whole.
pub fn open(path: &Path, may_stay_on_disk: bool, known: &KnownRows) -> Result<Source> {
    if let Some(source) = may_stay_on_disk.then(|| long_file::open(path)).flatten() {
        return Ok(source);
    }
    let begins_as_bvh = |start| header::find_root(&encoding::to_narrow(start)?.0).map(drop);
    let bytes = read_checking_start(path, &begins_as_bvh)?;
    let hash = hash::hex_digest(&bytes);
    let clip = parse_known(bytes, Some((known, &hash)))?;
    Ok(Source::of_one(hash, clip))
}

/// Parses the hierarchy and finds the rows, checking their widths and characters.
/// A few rare faults, such as a number of forty digits, are found only when their row is read.
pub fn parse(bytes: Vec<u8>) -> Result<Clip> {
    parse_known(bytes, None)
}

fn parse_known(bytes: Vec<u8>, known: Option<(&KnownRows, &str)>) -> Result<Clip> {
    let (text, wide_encoding) = encoding::to_narrow(bytes)?;
    let header = header::parse(&text)?;
    let mut warnings = header.warnings;
    let rows = rows::TextRows::find(text, header.end, &header.hierarchy, known, &mut warnings)?;
    let found = rows.count();
    limits::check_poses(header.hierarchy.skeleton.len(), found)?;
    if header.frames != Some(found as f64) {
        let declared = match header.frames {
            Some(frames) => format!("the header says `Frames: {frames:.0}`"),
            None => "the header gives no number of frames".into(),
        };
        let found = words::count(found, "whole row");
        let message = format!("{declared}, but the file has {found}; all of its rows are used");
        warnings.push(Warning::new(Code::FrameCount, message));
    }
    let encoding = wide_encoding.unwrap_or(header.encoding);
    let gaps = rows.gaps.clone();
    Ok(Clip { encoding, warnings, gaps, ..to_clip(header.hierarchy, rows, header.fps) })
}
