//! The numbers of an accessor: strided, sparse or normalised.

use std::collections::BTreeMap;

use gltf::json::accessor::ComponentType;
use gltf::json::validation::Checked;
use gltf::json::{Accessor, buffer};
use rotfeat_core::base::{Error, Result, hash};
use rotfeat_core::clip::limits;

use super::document::{Document, damaged, index, items};

/// The most elements of an accessor that has no bytes, and so is zeros but for its sparse part.
const MOST_IMPLIED: usize = 1 << 20;

/// A document, and the buffers that its animations use.
pub(super) struct Data {
    pub document: Document,
    buffers: BTreeMap<usize, Result<Vec<u8>>>,
}

/// Where some elements are, and what they are made of.
struct Elements {
    view: usize,
    offset: u64,
    count: usize,
    width: usize,
    component: ComponentType,
}

impl Data {
    pub(super) fn load(document: Document) -> Self {
        let json = &document.json;
        let samplers = items(&json["animations"]).iter().flat_map(|take| items(&take["samplers"]));
        let accessors =
            samplers.flat_map(|sampler| ["input", "output"].map(|key| index(&sampler[key])));
        let views =
            accessors.flatten().map(|accessor| &json["accessors"][accessor]).flat_map(|accessor| {
                [accessor, &accessor["sparse"]["indices"], &accessor["sparse"]["values"]]
                    .map(|part| index(&part["bufferView"]))
            });
        let (mut buffers, mut bytes) = (BTreeMap::new(), 0);
        for buffer in views.flatten().filter_map(|view| index(&json["bufferViews"][view]["buffer"]))
        {
            // Many buffers may name one large file.
            buffers.entry(buffer).or_insert_with(|| match bytes > limits::FILE_BYTES {
                true => Err(limits::exceeded(
                    "the buffers' size in GiB",
                    (limits::FILE_BYTES >> 30) as usize,
                )),
                false => document.buffer(buffer).inspect(|read| bytes += read.len() as u64),
            });
        }
        Self { document, buffers }
    }

    pub(super) fn hash(&self) -> String {
        let is_apart = |buffer: usize| self.document.json["buffers"][buffer]["uri"].is_string();
        let apart = self
            .buffers
            .iter()
            .filter(|(buffer, _)| is_apart(**buffer))
            .flat_map(|(_, bytes)| bytes);
        apart.fold(self.document.hash.clone(), |before, bytes| {
            hash::hex_digest_of(&(before, hash::hex_digest(bytes)))
        })
    }

    /// All the numbers of an accessor whose elements must have `width` of them.
    pub(super) fn numbers(&self, index: usize, width: usize) -> Result<Vec<f32>> {
        let fault = |what: &str| damaged(format!("accessors[{index}] {what}"));
        let accessor: Accessor = self.document.item("accessors", index)?;
        let component = match (accessor.component_type, accessor.type_) {
            (Checked::Valid(component), Checked::Valid(shape)) if shape.multiplicity() == width => {
                component.0
            }
            _ => return Err(fault("has the wrong type for its curve")),
        };
        let count = usize::try_from(accessor.count.0).unwrap_or(usize::MAX);
        let read = |elements: Elements| {
            self.read(&elements)?.ok_or_else(|| {
                fault(&format!(
                    "counts {} elements, more than its buffer view holds",
                    elements.count
                ))
            })
        };
        let elements = |view: gltf::json::Index<buffer::View>, offset, count| Elements {
            view: view.value(),
            offset,
            count,
            width,
            component,
        };
        let mut values = match accessor.buffer_view {
            Some(view) => {
                read(elements(view, accessor.byte_offset.map_or(0, |offset| offset.0), count))?
            }
            None if count <= MOST_IMPLIED => vec![0.0; count * width],
            None => return Err(fault(&format!("counts {count} elements, but has no data"))),
        };
        if let Some(sparse) = &accessor.sparse {
            let Checked::Valid(kind) = sparse.indices.component_type else {
                return Err(fault("has sparse indices of no known type"));
            };
            let changed = usize::try_from(sparse.count.0).unwrap_or(usize::MAX);
            let places = read(Elements {
                width: 1,
                component: kind.0,
                ..elements(sparse.indices.buffer_view, sparse.indices.byte_offset.0, changed)
            })?;
            let others =
                read(elements(sparse.values.buffer_view, sparse.values.byte_offset.0, changed))?;
            for (place, other) in places.into_iter().zip(others.chunks(width)) {
                let element = values.chunks_mut(width).nth(place as usize);
                element
                    .ok_or_else(|| fault("has a sparse index past its count"))?
                    .copy_from_slice(other);
            }
        }
        let whole = match component {
            _ if !accessor.normalized => 1.0,
            ComponentType::I8 => i8::MAX.into(),
            ComponentType::U8 => u8::MAX.into(),
            ComponentType::I16 => i16::MAX.into(),
            ComponentType::U16 => u16::MAX.into(),
            ComponentType::U32 | ComponentType::F32 => 1.0,
        };
        let scaled = |value: f64| if whole == 1.0 { value } else { f64::max(value / whole, -1.0) };
        Ok(values.into_iter().map(|value| scaled(value) as f32).collect())
    }

    /// `None` if they do not fit in their view.
    fn read(&self, elements: &Elements) -> Result<Option<Vec<f64>>> {
        let mut extensions = self.document.json["bufferViews"][elements.view]["extensions"]
            .as_object()
            .into_iter()
            .flatten();
        if extensions.any(|(name, _)| name.contains("meshopt")) {
            return Err(Error::new("its curves are compressed by meshopt; export it without that"));
        }
        let view: buffer::View = self.document.item("bufferViews", elements.view)?;
        let buffer =
            self.buffers.get(&view.buffer.value()).ok_or_else(|| damaged("a buffer is missing"))?;
        let within = |bytes: &[u8], start: u64, length: u64| {
            Some(
                start as usize
                    ..usize::try_from(start.checked_add(length)?)
                        .ok()
                        .filter(|&end| end <= bytes.len())?,
            )
        };
        let buffer = buffer.as_ref().map_err(Clone::clone)?;
        let bytes =
            within(buffer, view.byte_offset.map_or(0, |offset| offset.0), view.byte_length.0)
                .map(|range| &buffer[range])
                .ok_or_else(|| {
                    damaged(format!(
                        "bufferViews[{}] runs past the end of its buffer",
                        elements.view
                    ))
                })?;
        let size = elements.component.size();
        let stride = view.byte_stride.map_or(0, |stride| stride.0).max(size * elements.width);
        let span = elements
            .count
            .checked_sub(1)
            .map_or(Some(0), |steps| steps.checked_mul(stride)?.checked_add(size * elements.width));
        let Some(range) = span.and_then(|span| within(bytes, elements.offset, span as u64)) else {
            return Ok(None);
        };
        let number = |bytes: &[u8]| -> f64 {
            let mut word = [0; 4];
            word[..size].copy_from_slice(bytes);
            match elements.component {
                ComponentType::F32 => f32::from_le_bytes(word).into(),
                ComponentType::I8 => (word[0] as i8).into(),
                ComponentType::I16 => i16::from_le_bytes([word[0], word[1]]).into(),
                _ => u32::from_le_bytes(word).into(),
            }
        };
        Ok(Some(
            bytes[range]
                .chunks(stride)
                .flat_map(|element| element.chunks(size).take(elements.width))
                .map(number)
                .collect(),
        ))
    }
}
