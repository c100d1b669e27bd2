//! Content hashes. They detect change and damage, and are no defence against forgery.

use rayon::prelude::*;
use twox_hash::XxHash3_128;

/// A 128-bit hash as hex. Long input is hashed in pieces, so that every thread can help.
pub(crate) fn hex_digest(bytes: &[u8]) -> String {
    const PIECE: usize = 1 << 20;
    let pieces: Vec<u128> = match bytes.len() {
        ..=PIECE => vec![XxHash3_128::oneshot(bytes)],
        _ => bytes.par_chunks(PIECE).map(XxHash3_128::oneshot).collect(),
    };
    let joined: Vec<u8> = pieces.iter().flat_map(|piece| piece.to_le_bytes()).collect();
    format!("{:032x}", XxHash3_128::oneshot(&joined))
}

/// The hash of a value's JSON form.
pub(crate) fn hex_digest_of(value: &impl serde::Serialize) -> String {
    hex_digest(&serde_json::to_vec(value).expect("our types serialise"))
}
