//! A glTF file's JSON, and the bytes that it points to.

use std::fmt::Display;
use std::path::{Component, Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use rotfeat_core::base::{Error, Result, hash, words};
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::encoding::to_narrow;
use crate::file::{folder_of, read_bytes};

const GLB_HEADER: usize = 12;
const FIRST_VERSION: &str = "this is glTF 1.0, which is not read; convert it to glTF 2.0";

pub(super) struct Document {
    pub json: Value,
    /// Of the file alone.
    pub hash: String,
    path: PathBuf,
    /// A GLB's own buffer.
    binary: Option<Vec<u8>>,
}

pub(super) fn damaged(what: impl Display) -> Error {
    Error::new(format!("{what}; export the file again"))
}

pub(super) fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

pub(super) fn index(value: &Value) -> Option<usize> {
    value.as_u64()?.try_into().ok()
}

impl Document {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let bytes = read_bytes(path)?;
        let hash = hash::hex_digest(&bytes);
        let (text, binary) = match bytes.starts_with(b"glTF") {
            true => split_glb(&bytes)?,
            false => (bytes, None),
        };
        if text.starts_with(b"version https://git-lfs") {
            return Err(Error::new("this is a Git LFS pointer; run `git lfs pull`"));
        }
        let json: Value =
            serde_json::from_slice(&to_narrow(text)?.0).map_err(|cause| match cause.is_eof() {
                true => damaged("its JSON is cut off"),
                false => damaged(format!("it is neither GLB nor JSON: {cause}")),
            })?;
        match json["asset"]["version"].as_str().and_then(|version| version.split('.').next()) {
            Some("2") => Ok(Self { json, hash, path: path.to_owned(), binary }),
            version if version == Some("1") || json["nodes"].is_object() => {
                Err(Error::new(FIRST_VERSION))
            }
            _ => Err(damaged("asset.version does not say that it is glTF 2.0")),
        }
    }

    /// An item of one of the file's lists. Each is parsed only if needed, so that a fault in a
    /// mesh or an unknown extension costs nothing.
    pub(super) fn item<T: DeserializeOwned>(&self, list: &str, index: usize) -> Result<T> {
        let item = items(&self.json[list])
            .get(index)
            .ok_or_else(|| damaged(format!("there is no {list}[{index}]")))?;
        T::deserialize(item).map_err(|cause| damaged(format!("{list}[{index}]: {cause}")))
    }

    pub(super) fn buffer(&self, index: usize) -> Result<Vec<u8>> {
        let buffer: gltf::json::Buffer = self.item("buffers", index)?;
        let bytes = match (&buffer.uri, &self.binary) {
            (Some(uri), _) => self.bytes_at(uri)?,
            (None, Some(binary)) if index == 0 => binary.clone(),
            (None, _) => return Err(damaged(format!("buffers[{index}] has no data"))),
        };
        match (bytes.len() as u64) < buffer.byte_length.0 {
            true => Err(damaged(format!(
                "buffers[{index}] is cut off: it has {} of its {} bytes",
                bytes.len(),
                buffer.byte_length.0
            ))),
            false => Ok(bytes),
        }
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
                "the URI {shown} leads out of the file's folder, and is not followed; put the data beside it, or export a GLB"
            ))
        };
        let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy().replace('\\', "/");
        let is_plain = |part| matches!(part, Component::Normal(_) | Component::CurDir);
        if name.contains(':') || !Path::new(&name).components().all(is_plain) {
            return Err(outside());
        }
        let folder = folder_of(&self.path);
        let real = folder.join(&name).canonicalize().map_err(|cause| {
            Error::new(format!(
                "cannot read {shown}, which it needs: {cause}; put that file beside it"
            ))
        })?;
        // A store of downloads may link both files into a folder of its own.
        let homes =
            [folder.canonicalize(), self.path.canonicalize().map(|own| folder_of(&own).into())];
        match homes.iter().flatten().any(|home| real.starts_with(home)) {
            true => read_bytes(&real),
            false => Err(outside()),
        }
    }
}

pub(super) fn split_glb(bytes: &[u8]) -> Result<(Vec<u8>, Option<Vec<u8>>)> {
    let word =
        |at: usize| bytes.get(at..)?.first_chunk().map(|word| u32::from_le_bytes(*word) as usize);
    match (word(4), word(8)) {
        (Some(1), _) => Err(Error::new(FIRST_VERSION)),
        (_, Some(length)) if (GLB_HEADER..=bytes.len()).contains(&length) => {
            let glb = gltf::Glb::from_slice(&bytes[..length])
                .map_err(|cause| damaged(format!("its chunks are damaged: {cause}")))?;
            Ok((glb.json.into(), glb.bin.map(Into::into)))
        }
        _ => Err(Error::new(format!(
            "it is cut off: its header does not fit its {}; copy or export it again",
            words::count(bytes.len(), "byte")
        ))),
    }
}
