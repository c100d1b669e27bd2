//! A scratch folder to run the binary in.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

use super::{ASSETS, Frames, Plain, files_in, in_project};

pub struct Sandbox(tempfile::TempDir);

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

/// Tests write paths with `/`, where Windows may print `\`.
fn holds(output: &str, text: &str) -> bool {
    output.contains(text) || (cfg!(windows) && output.replace('\\', "/").contains(text))
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        self
    }

    /// On stderr.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(holds(&self.stderr, text), "`{text}` is not in:\n{}", self.stderr);
        self
    }

    /// On stdout.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(holds(&self.stdout, text), "`{text}` is not in:\n{}", self.stdout);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap())
    }

    /// With the project's own clips in `clips/`.
    pub fn with_assets() -> Self {
        let sandbox = Self::new();
        for name in ASSETS {
            sandbox.copy(&in_project(&format!("assets/{name}.bvh")), "clips");
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn save(&self, name: &str, clip: &Plain) {
        self.write(name, clip.to_text());
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// A GLB file's JSON, and its buffer.
    pub fn glb(&self, name: &str) -> (Value, Vec<u8>) {
        let bytes = self.read(name);
        let end = 20 + u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
        (serde_json::from_slice(&bytes[20..end]).unwrap(), bytes[end + 8..].into())
    }

    /// Copies a file, or a folder's content, into `folder`.
    pub fn copy(&self, source: &Path, folder: &str) {
        let base = if source.is_dir() { source } else { source.parent().unwrap() };
        let files = files_in(source);
        assert!(!files.is_empty(), "there is nothing at {}", source.display());
        for file in files {
            let name = file.strip_prefix(base).unwrap().display();
            self.write(&format!("{folder}/{name}"), fs::read(&file).unwrap());
        }
    }

    /// The arguments are separated by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rotfeat"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Run {
        self.run(arguments).exits(0)
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        self.ok(&format!("{arguments} --json")).json()
    }

    pub fn frames(&self, dataset: &str, clip: &str) -> Frames {
        Frames::read(&self.path(&format!("{dataset}/frames/{clip}.parquet")))
    }

    /// Extracts one clip alone.
    #[track_caller]
    pub fn extract(&self, clip: &Plain, flags: &str) -> Frames {
        self.save("alone.bvh", clip);
        self.ok(&format!("extract alone.bvh -o alone {flags}"));
        self.frames("alone", "alone")
    }

    /// Converts one file to BVH, and reads that. The arguments start with its name.
    #[track_caller]
    pub fn converted(&self, arguments: &str) -> Plain {
        self.ok(&format!("convert {arguments} --to bvh --skip-frames 0"));
        let stem = arguments.split('.').next().unwrap();
        Plain::read(&self.path(&format!("converted/{stem}.bvh")))
    }

    /// A hash of each file below a folder, hidden ones too. There must be some, or two folders
    /// that were never written would be equal.
    #[track_caller]
    pub fn contents(&self, folder: &str) -> BTreeMap<String, u64> {
        let entry = |file: PathBuf| {
            let name = file.strip_prefix(self.path(folder)).unwrap().to_str().unwrap();
            (name.replace('\\', "/"), twox_hash::XxHash3_64::oneshot(&fs::read(&file).unwrap()))
        };
        let files = files_in(&self.path(folder));
        assert!(!files.is_empty(), "there are no files in {folder}");
        files.into_iter().map(entry).collect()
    }
}
