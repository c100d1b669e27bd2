//! A glTF file's JSON, and the bytes that it points to.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use rotfeat_core::base::{Error, Result, hash, words};
use serde_json::Value;

use super::chunks::{FIRST_VERSION, GLB_MAGIC, split_glb};
use super::json::Object;
use super::json::{damaged, items};
use crate::encoding::to_narrow;
use crate::file::{file_beside, read_bytes};

pub(super) struct Document {
    pub json: Value,
    /// Of the file alone.
    pub hash: String,
    path: PathBuf,
    /// A GLB's own buffer.
    binary: Option<Arc<Vec<u8>>>,
}

impl Document {
    pub(super) fn read(path: &Path) -> Result<Self> {
        Self::parse(read_bytes(path)?, path)
    }

    /// With other JSON for the same data.
    pub(super) fn with_json(self, json: Value) -> Self {
        Self { json, ..self }
    }

    pub(super) fn parse(mut bytes: Vec<u8>, path: &Path) -> Result<Self> {
        let hash = hash::hex_digest(&bytes);
        let (text, binary) = if bytes.starts_with(GLB_MAGIC) {
            let (text, buffer) = split_glb(&bytes)?;
            // In place, since it is nearly all of the file.
            let keep = |buffer: std::ops::Range<usize>| {
                bytes.truncate(buffer.end);
                bytes.drain(..buffer.start);
                Arc::new(bytes)
            };
            (text, buffer.map(keep))
        } else {
            (bytes, None)
        };
        if text.starts_with(b"version https://git-lfs") {
            return Err(Error::new("this is a Git LFS pointer; run `git lfs pull`"));
        }
        let json: Value = serde_json::from_slice(&to_narrow(text)?.0).map_err(|cause| {
            if cause.is_eof() {
                damaged("the JSON is cut off")
            } else {
                damaged(format!("the file is neither GLB nor JSON: {cause}"))
            }
        })?;
        match json["asset"]["version"].as_str().and_then(|version| version.split('.').next()) {
            Some("2") => Ok(Self { json, hash, path: path.to_owned(), binary }),
            version if version == Some("1") || json["nodes"].is_object() => {
                Err(Error::new(FIRST_VERSION))
            }
            _ => Err(damaged("asset.version is not glTF 2.0")),
        }
    }

    /// An item of one of the file's lists. Each is checked only if needed, so that a fault in a
    /// mesh or an unknown extension costs nothing.
    pub(super) fn item(&self, list: &str, index: usize) -> Result<Object<'_>> {
        let place = format!("{list}[{index}]");
        let json = items(&self.json[list])
            .get(index)
            .ok_or_else(|| damaged(format!("there is no {place}")))?;
        let item = Object::new(json, place)?;
        item.optional_text("name")?;
        Ok(item)
    }

    pub(super) fn buffer(&self, index: usize) -> Result<Arc<Vec<u8>>> {
        let buffer = self.item("buffers", index)?;
        let length = buffer.integer_or("byteLength", 0)?;
        let bytes = match (buffer.optional_text("uri")?, &self.binary) {
            (Some(uri), _) => self.bytes_at(uri)?.into(),
            (None, Some(binary)) if index == 0 => binary.clone(),
            (None, _) => return Err(damaged(format!("buffers[{index}] has no data"))),
        };
        if bytes.len() < length {
            return Err(damaged(format!(
                "buffers[{index}] is cut off: it has {} of its {length} bytes",
                bytes.len()
            )));
        }
        Ok(bytes)
    }

    /// Data that is spelt out in the URI, or a file in or below this file's folder. Nothing else.
    pub(super) fn bytes_at(&self, uri: &str) -> Result<Vec<u8>> {
        if let Some(data) = uri.strip_prefix("data:") {
            let decoded =
                |(_, data): (_, &str)| STANDARD_NO_PAD.decode(data.trim_end_matches('=')).ok();
            return data
                .split_once(";base64,")
                .and_then(decoded)
                .ok_or_else(|| damaged("a data URI is not base64"));
        }
        let shown = words::excerpt(uri.as_bytes());
        let outside = || {
            Error::new(format!(
                "the URI {shown} points outside the file's folder, so it is not followed; put the \
                 data next to the file, or export a GLB"
            ))
        };
        let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy().replace('\\', "/");
        let real = file_beside(&self.path, &name).map_err(|cause| {
            Error::new(format!(
                "cannot read {shown}, which this file refers to: {cause}; put the two files in the \
                 same folder"
            ))
        })?;
        read_bytes(&real.ok_or_else(outside)?)
    }
}
