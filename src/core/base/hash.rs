//! Content hashes. They detect change and damage, and are no defence against forgery.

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
