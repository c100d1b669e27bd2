//! MDM's results.npy: a pickled dict of a batch of motions and their lengths.

use rotfeat_core::base::Result;

use super::array::Array;
use super::pickle::{Id, Pickle, refused};

pub(super) fn parse(bytes: &[u8]) -> Result<(Array, Vec<f64>)> {
    let (pickle, top) = Pickle::parse(bytes)?;
    // numpy.save wraps the dict in an array of one object.
    let dict = || match pickle.call(top)? {
        ("_reconstruct", _, &[.., objects]) => {
            pickle.items(*pickle.items(objects).filter(|all| all.len() == 1)?.first()?)
        }
        _ => None,
    };
    let entry = |key: &str| {
        Some(dict()?.chunks_exact(2).find(|pair| pickle.bytes(pair[0]) == Some(key.as_bytes()))?[1])
    };
    let motion = entry("motion").and_then(|motion| array(&pickle, motion));
    let lengths = entry("lengths").and_then(|lengths| match pickle.items(lengths) {
        // One object may stand in a list any number of times, so each must be small.
        Some(list) => list.iter().map(|&length| number(&pickle, length)).collect(),
        None => Some(array(&pickle, lengths)?.ok()?.values().collect()),
    });
    let (motion, lengths) =
        motion.zip(lengths).ok_or_else(|| refused("holds no dict of `motion` and `lengths`"))?;
    Ok((motion?, lengths))
}

fn number(pickle: &Pickle, id: Id) -> Option<f64> {
    match pickle.call(id) {
        Some(("scalar", &[dtype, data], _)) => Some(
            Array::new(&descr(pickle, dtype)?, Vec::new(), false, data_of(pickle, data, 16)?)
                .ok()?
                .at(0),
        ),
        _ => Some(pickle.int(id)? as f64),
    }
}

fn array(pickle: &Pickle, id: Id) -> Option<Result<Array>> {
    let (shape, dtype, is_fortran, data) = match pickle.call(id)? {
        ("_reconstruct", _, &[_, shape, dtype, order, data]) => {
            (shape, dtype, pickle.int(order)? == 1, data)
        }
        ("_frombuffer", &[data, dtype, shape, order], _) => {
            (shape, dtype, pickle.bytes(order)? == b"F", data)
        }
        _ => return None,
    };
    let lengths = pickle
        .items(shape)
        .filter(|axes| axes.len() <= 32)?
        .iter()
        .map(|&length| pickle.int(length)?.try_into().ok());
    Some(Array::new(
        &descr(pickle, dtype)?,
        lengths.collect::<Option<_>>()?,
        is_fortran,
        data_of(pickle, data, usize::MAX)?,
    ))
}

fn descr(pickle: &Pickle, dtype: Id) -> Option<String> {
    let ("dtype", &[name, ..], &[_, order, ..]) = pickle.call(dtype)? else { return None };
    let parts = [pickle.bytes(order)?, pickle.bytes(name)?];
    parts
        .iter()
        .all(|part| part.len() < 16)
        .then(|| String::from_utf8_lossy(&parts.concat()).into())
}

/// Protocol 2 has no bytes, and spells them as Latin-1 text.
fn data_of(pickle: &Pickle, id: Id, most: usize) -> Option<Vec<u8>> {
    let bytes = |id: Id| pickle.bytes(id).filter(|bytes| bytes.len() <= most);
    match pickle.call(id) {
        Some(("encode", &[text, _], _)) => {
            str::from_utf8(bytes(text)?).ok()?.chars().map(|c| c.try_into().ok()).collect()
        }
        _ => Some(bytes(id)?.to_vec()),
    }
}
