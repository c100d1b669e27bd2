//! Building a GLB file.

use glam::{DQuat, DVec3};
use rotfeat_core::base::{Error, Result};
use serde_json::{Value, json};

use super::document::split_glb;

const GENERATOR: &str = "rotfeat";
const FLOAT: u32 = 5126;

#[derive(Clone)]
pub(super) struct Glb {
    pub json: Value,
    binary: Vec<u8>,
}

/// One node's transforms, in each frame.
pub(super) struct Track {
    pub node: usize,
    pub rotations: Vec<DQuat>,
    /// Empty if it stays where it rests.
    pub translations: Vec<DVec3>,
}

/// Whether these are the bytes of a GLB that rotfeat wrote.
pub fn is_our_own(bytes: &[u8]) -> bool {
    let json = |(text, _): (Vec<u8>, _)| serde_json::from_slice::<Value>(&text).ok();
    split_glb(bytes).ok().and_then(json).is_some_and(|json| json["asset"]["generator"] == GENERATOR)
}

impl Glb {
    pub(super) fn new(mut json: Value) -> Self {
        json["asset"]["generator"] = GENERATOR.into();
        Self { json, binary: Vec::new() }
    }

    /// Adds an item to one of the file's lists, and gives its number.
    pub(super) fn push(&mut self, list: &str, item: Value) -> usize {
        let mut items =
            if let Value::Array(items) = self.json[list].take() { items } else { Vec::new() };
        items.push(item);
        let number = items.len() - 1;
        self.json[list] = items.into();
        number
    }

    /// Adds bytes to the buffer, and gives where they start.
    pub(super) fn append(&mut self, bytes: &[u8]) -> usize {
        let start = self.binary.len();
        self.binary.extend(bytes);
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        start
    }

    pub(super) fn view(&mut self, bytes: &[u8]) -> usize {
        let start = self.append(bytes);
        self.push(
            "bufferViews",
            json!({"buffer": 0, "byteOffset": start, "byteLength": bytes.len()}),
        )
    }

    /// An accessor of elements that each have `width` numbers.
    pub(super) fn floats(
        &mut self,
        numbers: impl IntoIterator<Item = f64>,
        width: usize,
    ) -> Result<usize> {
        let numbers: Vec<f32> = numbers.into_iter().map(|number| number as f32).collect();
        if !numbers.iter().all(|number| number.is_finite()) {
            return Err(Error::new(
                "a value is too large for float32; check the file's numbers and --scale",
            ));
        }
        let bound = |merge: fn(f32, f32) -> f32| {
            Vec::from_iter(
                (0..width).map(|part| numbers[part..].iter().step_by(width).copied().reduce(merge)),
            )
        };
        let shape = match width {
            1 => "SCALAR".into(),
            16 => "MAT4".into(),
            _ => format!("VEC{width}"),
        };
        let view =
            self.view(&Vec::from_iter(numbers.iter().flat_map(|number| number.to_le_bytes())));
        let mut accessor = json!({"bufferView": view, "componentType": FLOAT, "count": numbers.len() / width, "type": shape});
        // Times and positions must state their bounds.
        if matches!(width, 1 | 3) {
            (accessor["min"], accessor["max"]) = (json!(bound(f32::min)), json!(bound(f32::max)));
        }
        Ok(self.push("accessors", accessor))
    }

    /// Makes this the file's one animation.
    pub(super) fn animate(&mut self, name: &str, tracks: &[Track], fps: f64) -> Result<()> {
        let frames = tracks.first().map_or(0, |track| track.rotations.len());
        let times = self.floats((0..frames).map(|frame| frame as f64 / fps), 1)?;
        let (mut channels, mut samplers) = (Vec::new(), Vec::new());
        for Track { node, rotations, translations } in tracks {
            // Some viewers take the long way between quaternions of opposite signs.
            let mut last = DQuat::IDENTITY;
            let continuous = rotations.iter().flat_map(|&rot| {
                last = if rot.dot(last) < 0.0 { -rot } else { rot }.normalize();
                last.to_array()
            });
            let mut outputs = vec![("rotation", self.floats(continuous, 4)?)];
            if !translations.is_empty() {
                outputs.push((
                    "translation",
                    self.floats(translations.iter().flat_map(DVec3::to_array), 3)?,
                ));
            }
            for (path, output) in outputs {
                channels.push(
                    json!({"sampler": samplers.len(), "target": {"node": node, "path": path}}),
                );
                samplers.push(json!({"input": times, "output": output}));
            }
        }
        self.json["animations"] =
            json!([{"name": name, "channels": channels, "samplers": samplers}]);
        Ok(())
    }

    /// `other_buffers` come after its own.
    pub(super) fn finish(mut self, other_buffers: Vec<Value>) -> Result<Vec<u8>> {
        self.json["buffers"] =
            [json!({"byteLength": self.binary.len()})].into_iter().chain(other_buffers).collect();
        let header = gltf::binary::Header { magic: *b"glTF", version: 2, length: 0 };
        let json = self.json.to_string().into_bytes();
        let fits = u32::try_from(json.len() + self.binary.len() + 32).is_ok();
        let glb = gltf::Glb { header, json: json.into(), bin: Some(self.binary.into()) };
        fits.then(|| glb.to_vec().ok()).flatten().ok_or_else(|| {
            Error::new("it would pass the 4 GiB that a GLB can hold; cut it, or lower --fps")
        })
    }
}
