//! Parsing a file with ufbx, and the damage that it would let pass.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rotfeat_core::base::{Code, Error, Result, Warning, words};
use rotfeat_core::clip::limits;
use ufbx::{ErrorType, WarningType};

/// What ufbx may allocate: this much, and `MAX_GROWTH` times the file, whose arrays are compressed.
const MIN_MEMORY_BYTES: usize = 256 << 20;
const MAX_GROWTH: usize = 200;
/// The magic, a byte for the order of bytes, and the version.
const HEADER_BYTES: usize = 27;
const BIG_ENDIAN_FLAG: usize = 22;
/// From this version on, a record's three lengths have 8 bytes each, not 4.
const FIRST_WIDE_VERSION: u32 = 7500;
/// A file that has no footer ends in a record of zeros for each list that is still open.
const MAX_OPEN_LISTS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Parts {
    Motion,
    Meshes,
    /// Normals and images too.
    Everything,
}

fn cut_off() -> Error {
    Error::new(
        "the file is cut off, or ends in zeros like an unfinished copy; copy or export it again",
    )
}

pub(super) fn load(bytes: &[u8], parts: Parts) -> Result<ufbx::SceneRoot> {
    let allocator = || ufbx::AllocatorOpts {
        memory_limit: MIN_MEMORY_BYTES.saturating_add(bytes.len().saturating_mul(MAX_GROWTH)),
        ..Default::default()
    };
    let options = ufbx::LoadOpts {
        temp_allocator: allocator(),
        result_allocator: allocator(),
        ignore_geometry: parts == Parts::Motion,
        ignore_embedded: parts != Parts::Everything,
        generate_missing_normals: parts == Parts::Everything,
        node_depth_limit: limits::DEPTH as u32,
        file_format: ufbx::FileFormat::Fbx,
        target_axes: ufbx::CoordinateAxes::right_handed_y_up(),
        target_unit_meters: 1.0,
        ..Default::default()
    };
    if bytes.starts_with(b"version https://git-lfs") {
        return Err(Error::new("this is a Git LFS pointer; run `git lfs pull`"));
    }
    let bytes = &*with_line_feeds(bytes);
    let file = ufbx::load_memory(bytes, options).map_err(|error| match error.type_ {
        ErrorType::NodeDepthLimit => limits::exceeded("the depth of the hierarchy", limits::DEPTH),
        ErrorType::TruncatedFile | ErrorType::EmptyFile => cut_off(),
        _ => Error::new(format!(
            "the file is damaged, cut off, or not FBX ({}); export it again",
            error.description
        )),
    })?;
    // ufbx lets a file end early, and would give the curves so far.
    let is_whole = if file.metadata.ascii {
        is_whole_text(bytes)
    } else {
        is_whole_binary(bytes, file.metadata.version)
    };
    if is_whole { Ok(file) } else { Err(cut_off()) }
}

/// To ufbx, text whose lines end in a carriage return alone is all one comment.
fn with_line_feeds(bytes: &[u8]) -> Cow<'_, [u8]> {
    if bytes.starts_with(b"Kaydara") || bytes.contains(&b'\n') {
        return bytes.into();
    }
    bytes.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).collect()
}

fn is_whole_text(text: &[u8]) -> bool {
    let lines = || text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end);
    let count = |brace: u8| lines().filter(|line| line.ends_with(&[brace])).count();
    count(b'{') <= count(b'}') && !text.ends_with(&[0; 2])
}

/// Each top record starts with the place of its end. A record of zeros closes the list, and so
/// does a tail of zeros, which is told from that by its length.
fn is_whole_binary(bytes: &[u8], version: u32) -> bool {
    let word_bytes = if version >= FIRST_WIDE_VERSION { 8 } else { 4 };
    let closing_bytes = 3 * word_bytes + 1;
    let end_of = |record: usize| {
        let mut word = bytes.get(record..)?.get(..word_bytes)?.to_vec();
        if bytes[BIG_ENDIAN_FLAG] == 0 {
            word.reverse();
        }
        usize::try_from(word.iter().fold(0, |end, &byte| end << 8 | u64::from(byte))).ok()
    };
    let mut record = HEADER_BYTES;
    while let Some(end) = end_of(record).filter(|&end| end > record) {
        record = end;
    }
    let Some(footer) = bytes.get(record..).and_then(|rest| rest.get(closing_bytes..)) else {
        return false;
    };
    let zeros = bytes.iter().rev().take_while(|&&byte| byte == 0).count();
    zeros < footer.len() || (footer.is_empty() && zeros <= MAX_OPEN_LISTS * closing_bytes)
}

/// What ufbx reports of the file's integrity or version. The rest of its warnings are about meshes.
pub(super) fn damage(file: &ufbx::Scene) -> Option<Warning> {
    let bears_on_motion = |warning: &&ufbx::Warning| {
        use WarningType::{DuplicateObjectId, TruncatedArray, UnsupportedVersion};
        matches!(warning.type_, TruncatedArray | UnsupportedVersion | DuplicateObjectId)
    };
    let found = file.metadata.warnings.iter().filter(bears_on_motion);
    let found = words::list(BTreeSet::from_iter(found.map(|warning| &*warning.description)), 3);
    let message = format!(
        "the motion may be wrong, because the FBX parser (ufbx) reports: {found}; export the file again"
    );
    (!found.is_empty()).then(|| Warning::new(Code::FbxDamaged, message))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two top records of 400 bytes, and the one that closes them.
    fn records() -> Vec<u8> {
        let mut bytes = b"Kaydara FBX Binary  \0\x1A\0\xE8\x1C\0\0".to_vec();
        for end in [427u32, 827] {
            bytes.extend(end.to_le_bytes().into_iter().chain([7; 396]));
        }
        [bytes, vec![0; 13]].concat()
    }

    #[test]
    fn a_binary_file_is_whole_with_or_without_its_footer() {
        for footer in [&[][..], &[0xFA; 160], &[[0xFA; 160], [0; 160]].concat()] {
            assert!(is_whole_binary(&[&records()[..], footer].concat(), 7400));
        }
    }

    #[test]
    fn one_that_is_cut_or_ends_in_zeros_is_not() {
        let whole = [records(), vec![0xFA; 160]].concat();
        for end in HEADER_BYTES..records().len() {
            assert!(!is_whole_binary(&whole[..end], 7400), "cut at {end}");
            let zeroed = [&whole[..end], &vec![0; whole.len() - end]].concat();
            assert!(!is_whole_binary(&zeroed, 7400), "zeros from {end}");
        }
    }
}
