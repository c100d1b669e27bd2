//! Content hashes. They detect change and damage, and are no defence against forgery.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use twox_hash::XxHash3_128;

use super::parallel::map_in_order;

/// Long input is hashed in pieces of this size, so that every thread can help.
pub const PIECE: usize = 1 << 20;

pub fn of_piece(bytes: &[u8]) -> u128 {
    XxHash3_128::oneshot(bytes)
}

/// A 128-bit hash as hex.
pub fn hex_digest(bytes: &[u8]) -> String {
    let pieces: Vec<u128> = match bytes.len() {
        ..=PIECE => vec![of_piece(bytes)],
        _ => map_in_order(bytes.len().div_ceil(PIECE), |piece| {
            of_piece(&bytes[piece * PIECE..bytes.len().min((piece + 1) * PIECE)])
        }),
    };
    of_pieces(&pieces)
}

/// The [`hex_digest`] of a regular file, which need not fit in memory.
pub fn of_file(path: &Path) -> io::Result<String> {
    let metadata = path.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let (mut file, mut pieces) = (File::open(path)?, Vec::new());
    let mut piece = Vec::with_capacity(PIECE.min(metadata.len() as usize));
    while (&mut file).take(PIECE as u64).read_to_end(&mut piece)? > 0 || pieces.is_empty() {
        pieces.push(of_piece(&piece));
        piece.clear();
    }
    Ok(of_pieces(&pieces))
}

pub fn of_pieces(pieces: &[u128]) -> String {
    let joined: Vec<u8> = pieces.iter().flat_map(|piece| piece.to_le_bytes()).collect();
    format!("{:032x}", XxHash3_128::oneshot(&joined))
}

/// The hash of a value's JSON form.
pub fn hex_digest_of(value: &impl serde::Serialize) -> String {
    hex_digest(&serde_json::to_vec(value).expect("our types serialise"))
}

/// A 64-bit hash of a value's JSON form, which is the same on every machine.
pub fn number_of(value: &impl serde::Serialize) -> u64 {
    twox_hash::XxHash3_64::oneshot(&serde_json::to_vec(value).expect("our types serialise"))
}

/// Ranks one of a clip's poses, for a sample that does not depend on the order of clips. It is not
/// generic, so that it is compiled here, optimised.
pub fn of_pose(clip: (&str, usize), pose: usize) -> u64 {
    number_of(&(clip, pose))
}
