//! NumPy's .npy files, as its documentation describes them.

/// `descr` is NumPy's name for the type of `data`, which is in C's order.
pub fn of_bytes(descr: &str, shape: &[usize], data: &[u8]) -> Vec<u8> {
    let shape = String::from_iter(shape.iter().map(|length| format!("{length}, ")));
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape}), }}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), data].concat()
}

pub fn of(shape: &[usize], values: &[f64]) -> Vec<u8> {
    of_bytes("<f8", shape, &Vec::from_iter(values.iter().flat_map(|value| value.to_le_bytes())))
}

/// Each key, and the bytes of its .npy file.
pub fn zipped(members: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (key, bytes) in members {
        zip.start_file(format!("{key}.npy"), zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut zip, bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
