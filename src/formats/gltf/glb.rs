//! Building a GLB file.

use rotfeat_core::base::Result;
use serde_json::{Value, json};

use super::chunks::{Piece, split_glb, write_glb};
use super::curves::FPS_KEY;
use super::json::items;
use super::track::{Series, Track, check_finite};
use crate::export::ByteSink;

const GENERATOR: &str = "rotfeat";
/// OpenGL's numbers for the types of components, and for what a view holds.
const UNSIGNED_SHORT: u32 = 5123;
const FLOAT: u32 = 5126;
const VERTICES: u32 = 34962;

#[derive(Clone)]
pub(super) struct Glb {
    pub json: Value,
    /// The buffer in pieces, so that it is never copied. Each is padded when it is written.
    pieces: Vec<Piece>,
    length: usize,
    /// Buffers without data, which a compressed mesh is unpacked into. They come after its own.
    pub spare_buffers: Vec<Value>,
}

/// Whether these are the bytes of a GLB that rotfeat wrote.
pub fn is_our_own(bytes: &[u8]) -> bool {
    let json = |(text, _): (Vec<u8>, _)| serde_json::from_slice::<Value>(&text).ok();
    split_glb(bytes).ok().and_then(json).is_some_and(|json| json["asset"]["generator"] == GENERATOR)
}

impl Glb {
    pub(super) fn new(mut json: Value) -> Self {
        json["asset"]["generator"] = GENERATOR.into();
        Self { json, pieces: Vec::new(), length: 0, spare_buffers: Vec::new() }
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
        self.append_piece(Piece { bytes: bytes.into(), times: 1 })
    }

    fn append_piece(&mut self, piece: Piece) -> usize {
        let start = self.length;
        self.length += piece.length();
        self.pieces.push(piece);
        start
    }

    pub(super) fn view(&mut self, bytes: &[u8]) -> usize {
        let start = self.append(bytes);
        self.view_of(start, bytes.len())
    }

    fn view_of(&mut self, start: usize, length: usize) -> usize {
        self.push("bufferViews", json!({"buffer": 0, "byteOffset": start, "byteLength": length}))
    }

    /// An accessor of elements that each have `width` numbers.
    pub(super) fn floats(
        &mut self,
        numbers: impl IntoIterator<Item = f64>,
        width: usize,
    ) -> Result<usize> {
        self.accessor(&Vec::from_iter(numbers.into_iter().map(|number| number as f32)), width)
    }

    /// An accessor of some numbers for each vertex.
    pub(super) fn attribute<const WIDTH: usize>(
        &mut self,
        vertices: impl Iterator<Item = [f32; WIDTH]>,
    ) -> Result<usize> {
        let accessor = self.accessor(Vec::from_iter(vertices).as_flattened(), WIDTH)?;
        let view = items(&self.json["bufferViews"]).len() - 1;
        self.json["bufferViews"][view]["target"] = VERTICES.into();
        Ok(accessor)
    }

    /// An accessor of each vertex's places in its skin.
    pub(super) fn joints(&mut self, vertices: impl Iterator<Item = [u16; 4]>) -> usize {
        let bytes = Vec::from_iter(vertices.flatten().flat_map(u16::to_le_bytes));
        let (view, count) = (self.view(&bytes), bytes.len() / size_of::<[u16; 4]>());
        self.json["bufferViews"][view]["target"] = VERTICES.into();
        self.push("accessors", json!({"bufferView": view, "componentType": UNSIGNED_SHORT, "count": count, "type": "VEC4"}))
    }

    /// An accessor of the vertex at each corner of some triangles.
    #[cfg(feature = "fbx")]
    pub(super) fn corners(&mut self, corners: &[u32]) -> usize {
        const UNSIGNED_INT: u32 = 5125;
        const INDICES: u32 = 34963;
        let view =
            self.view(&Vec::from_iter(corners.iter().flat_map(|corner| corner.to_le_bytes())));
        self.json["bufferViews"][view]["target"] = INDICES.into();
        self.push("accessors", json!({"bufferView": view, "componentType": UNSIGNED_INT, "count": corners.len(), "type": "SCALAR"}))
    }

    /// `children` has those of each node.
    pub(super) fn set_children(&mut self, children: Vec<Vec<usize>>) {
        for (node, children) in children.into_iter().enumerate().filter(|(_, own)| !own.is_empty())
        {
            self.json["nodes"][node]["children"] = children.into();
        }
    }

    fn accessor(&mut self, numbers: &[f32], width: usize) -> Result<usize> {
        check_finite(numbers)?;
        Ok(self.accessor_after(&[], 0, numbers, width))
    }

    /// Its numbers have been checked.
    fn keys<const WIDTH: usize>(&mut self, series: &Series<WIDTH>) -> usize {
        self.accessor_after(&series.first, series.held_frames, series.later.as_flattened(), WIDTH)
    }

    /// An accessor of the element `first`, so many `times` over, and then of `numbers`.
    fn accessor_after(
        &mut self,
        first: &[f32],
        times: usize,
        numbers: &[f32],
        width: usize,
    ) -> usize {
        let bound = |merge: fn(f32, f32) -> f32| {
            let values = |part: usize| {
                first.get(part).into_iter().chain(numbers.iter().skip(part).step_by(width))
            };
            Vec::from_iter((0..width).map(|part| values(part).copied().reduce(merge)))
        };
        let shape = match width {
            1 => "SCALAR".into(),
            16 => "MAT4".into(),
            _ => format!("VEC{width}"),
        };
        let bytes =
            |numbers: &[f32]| Vec::from_iter(numbers.iter().map(|number| number.to_le_bytes()));
        let start = self.append_piece(Piece { bytes: bytes(first).as_flattened().into(), times });
        self.append(bytes(numbers).as_flattened());
        let view = self.view_of(start, self.length - start);
        let mut accessor = json!({"bufferView": view, "componentType": FLOAT, "count": times + numbers.len() / width, "type": shape});
        // Times and positions must state their bounds.
        if matches!(width, 1 | 3) {
            (accessor["min"], accessor["max"]) = (json!(bound(f32::min)), json!(bound(f32::max)));
        }
        self.push("accessors", accessor)
    }

    /// Each track is freed as it is copied, so that a long clip's keys are held once.
    pub(super) fn animate(&mut self, name: &str, tracks: Vec<Track>, fps: f64) -> Result<()> {
        let frames = tracks.first().map_or(0, |track| track.rotations.len());
        let times = self.floats((0..frames).map(|frame| frame as f64 / fps), 1)?;
        let (mut channels, mut samplers) = (Vec::new(), Vec::new());
        for track in tracks {
            track.check()?;
            let mut outputs = vec![("rotation", self.keys(&track.rotations))];
            if let Some(translations) = track.translations() {
                outputs.push(("translation", self.keys(translations)));
            }
            for (path, output) in outputs {
                channels.push(
                    json!({"sampler": samplers.len(), "target": {"node": track.node, "path": path}}),
                );
                samplers.push(json!({"input": times, "output": output}));
            }
        }
        let extras = json!({FPS_KEY: fps});
        self.push(
            "animations",
            json!({"name": name, "channels": channels, "samplers": samplers, "extras": extras}),
        );
        Ok(())
    }

    pub(super) fn finish(mut self, out: ByteSink) -> Result<()> {
        self.json["buffers"] =
            [json!({"byteLength": self.length})].into_iter().chain(self.spare_buffers).collect();
        write_glb(self.json.to_string().as_bytes(), &self.pieces, out)
    }
}
