//! The benchmark's Rust baselines, each timed once. run.py calls this and reads the seconds.
//!
//! Usage: `baselines floor OUT_DIR (CLIP BYTES)...`, `baselines parse CLIP...`, or
//! `baselines humanml3d FILE`, where the file holds joints as raw float64.

use std::fs::File;
use std::hint::black_box;
use std::io::{Read, Write};
use std::path::Path;
use std::sync::Mutex;
use std::time::Instant;

use rotfeat_formats::humanml3d::{encode, vectors};

// As the command has it.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Reads each clip and writes as many bytes as its frames file has, on two threads.
fn floor(folder: &Path, jobs: &[String]) {
    let jobs = Mutex::new(jobs.chunks(2).enumerate());
    let work = || {
        let (mut input, output) = (Vec::new(), vec![1u8; 1 << 20]);
        while let Some((number, [clip, bytes])) = { jobs.lock().unwrap().next() } {
            input.clear();
            File::open(clip).unwrap().read_to_end(&mut input).unwrap();
            let mut file = File::create(folder.join(number.to_string())).unwrap();
            let bytes: usize = bytes.parse().unwrap();
            for start in (0..bytes).step_by(output.len()) {
                file.write_all(&output[..output.len().min(bytes - start)]).unwrap();
            }
        }
    };
    std::thread::scope(|scope| [(); 2].map(|()| drop(scope.spawn(work))));
}

fn seconds_to_encode(bytes: &[u8]) -> f64 {
    const TIMES: u32 = 200;
    let frames: Vec<vectors::Points> =
        bytes.chunks(size_of::<vectors::Points>()).map(bytemuck::pod_read_unaligned).collect();
    let start = Instant::now();
    (0..TIMES).for_each(|_| drop(black_box(encode(black_box(&frames)))));
    (start.elapsed() / TIMES).as_secs_f64()
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let Some((mode, rest)) = arguments.split_first().filter(|(_, rest)| !rest.is_empty()) else {
        return println!("run tests/bench/run.py instead");
    };
    let read = || rest.iter().map(|clip| std::fs::read(clip).unwrap());
    if mode == "humanml3d" {
        return println!("{}", seconds_to_encode(&std::fs::read(&rest[0]).unwrap()));
    }
    let start = Instant::now();
    match mode.as_str() {
        "floor" => floor(Path::new(&rest[0]), &rest[1..]),
        _ => read().for_each(|text| drop(black_box(rotfeat::Clip::parse(text).unwrap()))),
    }
    println!("{}", start.elapsed().as_secs_f64());
}
