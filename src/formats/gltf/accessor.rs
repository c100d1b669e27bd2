//! The numbers of an accessor: strided, sparse or normalised.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec3;
use rotfeat_core::base::{Error, Result, hash, words};
use rotfeat_core::clip::{Bounds, limits};

use super::document::Document;
use super::json::{Object, damaged, index, items};

/// The most elements of an accessor that has no bytes, and so is zeros but for its sparse part.
const MAX_IMPLIED_ELEMENTS: usize = 1 << 20;

/// A document, and the buffers that its animations and skins use.
pub(super) struct Data {
    pub document: Document,
    buffers: BTreeMap<usize, Result<Arc<Vec<u8>>>>,
}

/// Where some elements are, and what they are made of.
struct Elements {
    view: usize,
    offset: usize,
    count: usize,
    width: usize,
    component: Component,
}

#[derive(Clone, Copy)]
enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    /// glTF uses OpenGL's numbers for them.
    fn of(holder: &Object) -> Result<Option<Self>> {
        Ok(match holder.integer("componentType")? {
            5120 => Some(Self::I8),
            5121 => Some(Self::U8),
            5122 => Some(Self::I16),
            5123 => Some(Self::U16),
            5125 => Some(Self::U32),
            5126 => Some(Self::F32),
            _ => None,
        })
    }

    fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    fn decode(self, bytes: &[u8]) -> f64 {
        let mut word = [0; 4];
        word[..bytes.len()].copy_from_slice(bytes);
        match self {
            Self::F32 => f32::from_le_bytes(word).into(),
            Self::I8 => (word[0] as i8).into(),
            Self::I16 => i16::from_le_bytes([word[0], word[1]]).into(),
            Self::U8 | Self::U16 | Self::U32 => u32::from_le_bytes(word).into(),
        }
    }

    /// What a value stands for in an accessor that is `normalized`.
    fn normalised(self, value: f64) -> f64 {
        let one: f64 = match self {
            Self::I8 => i8::MAX.into(),
            Self::U8 => u8::MAX.into(),
            Self::I16 => i16::MAX.into(),
            Self::U16 => u16::MAX.into(),
            Self::U32 | Self::F32 => return value,
        };
        (value / one).max(-1.0)
    }
}

/// The numbers in one element, for the types that a curve or a skin can have.
fn width_of(accessor: &Object) -> Result<Option<usize>> {
    Ok(match accessor.text("type")? {
        "SCALAR" => Some(1),
        "VEC3" => Some(3),
        "VEC4" | "MAT2" => Some(4),
        "MAT4" => Some(16),
        _ => None,
    })
}

/// The box that an accessor of points says they are in.
pub(super) fn stated_bounds(accessor: &Object) -> Option<Bounds> {
    let (component, is_normalised) =
        (Component::of(accessor).ok()??, accessor.flag("normalized").ok()?);
    let meant = |value: f64| if is_normalised { component.normalised(value) } else { value };
    let corner = |key: &str| -> Option<DVec3> {
        Some(glam::Vec3::from_slice(&accessor.vector(key, 3).ok()??).as_dvec3().map(meant))
    };
    Some([corner("min")?, corner("max")?])
}

fn part(bytes: &[u8], start: usize, length: usize) -> Option<&[u8]> {
    bytes.get(start..)?.get(..length)
}

impl Data {
    pub(super) fn load(document: Document) -> Self {
        let json = &document.json;
        let samplers = items(&json["animations"]).iter().flat_map(|take| items(&take["samplers"]));
        let curves =
            samplers.flat_map(|sampler| ["input", "output"].map(|key| index(&sampler[key])));
        let skins = items(&json["skins"]).iter().map(|skin| index(&skin["inverseBindMatrices"]));
        let views =
            curves.chain(skins).flatten().map(|accessor| &json["accessors"][accessor]).flat_map(
                |accessor| {
                    [accessor, &accessor["sparse"]["indices"], &accessor["sparse"]["values"]]
                        .map(|part| index(&part["bufferView"]))
                },
            );
        let (mut buffers, mut bytes) = (BTreeMap::new(), 0);
        for buffer in views.flatten().filter_map(|view| index(&json["bufferViews"][view]["buffer"]))
        {
            // Many buffers may name one large file.
            buffers.entry(buffer).or_insert_with(|| {
                if bytes > limits::FILE_BYTES {
                    let most = (limits::FILE_BYTES >> 30) as usize;
                    return Err(limits::exceeded("the buffers' size in GiB", most));
                }
                document.buffer(buffer).inspect(|read| bytes += read.len() as u64)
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
    pub(super) fn numbers(&self, index: usize, width: usize) -> Result<Cow<'_, [f32]>> {
        let fault = |what: &str| damaged(format!("accessors[{index}] {what}"));
        let accessor = self.document.item("accessors", index)?;
        let component = match (Component::of(&accessor)?, width_of(&accessor)?) {
            (Some(component), Some(found)) if found == width => component,
            _ => return Err(fault("has the wrong type for its curve")),
        };
        let count = accessor.integer("count")?;
        let offset = accessor.optional_integer("byteOffset")?.unwrap_or(0);
        let read = |elements: Elements| {
            self.read(&elements)?.ok_or_else(|| {
                fault(&format!(
                    "has a count of {} elements, more than its buffer view holds",
                    elements.count
                ))
            })
        };
        let view = accessor.optional_integer("bufferView")?;
        let is_normalised = accessor.flag("normalized")?;
        if let Some(view) = view.filter(|_| !accessor.has("sparse"))
            && let Some(floats) = self.in_place(&Elements { view, offset, count, width, component })
        {
            return Ok(floats.into());
        }
        let mut values = match view {
            Some(view) => read(Elements { view, offset, count, width, component })?,
            None if count <= MAX_IMPLIED_ELEMENTS => vec![0.0; count * width],
            None => return Err(fault(&format!("has a count of {count} elements, but no data"))),
        };
        if accessor.has("sparse") {
            let sparse = accessor.object("sparse")?;
            let read_part = |part: &Object, width, component| {
                let view = part.integer("bufferView")?;
                let offset = part.integer_or("byteOffset", 0)?;
                read(Elements { view, offset, count: sparse.integer("count")?, width, component })
            };
            let indices = sparse.object("indices")?;
            let Some(kind @ (Component::U8 | Component::U16 | Component::U32)) =
                Component::of(&indices)?
            else {
                return Err(fault("has sparse indices of an unknown type"));
            };
            let places = read_part(&indices, 1, kind)?;
            let others = read_part(&sparse.object("values")?, width, component)?;
            for (place, other) in places.into_iter().zip(others.chunks(width)) {
                let element = values.chunks_mut(width).nth(place as usize);
                element
                    .ok_or_else(|| fault("has a sparse index past its count"))?
                    .copy_from_slice(other);
            }
        }
        if is_normalised {
            values.iter_mut().for_each(|value| *value = component.normalised(*value));
        }
        Ok(values.into_iter().map(|value| value as f32).collect())
    }

    /// Floats that lie in their buffer as they would in memory.
    fn in_place(&self, elements: &Elements) -> Option<&[f32]> {
        let &Elements { view, offset, count, width, component: Component::F32 } = elements else {
            return None;
        };
        let element_bytes = size_of::<f32>() * width;
        let (bytes, _) = self.view(view).ok().filter(|&(_, stride)| stride <= element_bytes)?;
        bytemuck::try_cast_slice(part(bytes, offset, count.checked_mul(element_bytes)?)?).ok()
    }

    /// `None` if they do not fit in their view.
    fn read(&self, elements: &Elements) -> Result<Option<Vec<f64>>> {
        let &Elements { view, offset, count, width, component } = elements;
        let (bytes, stride) = self.view(view)?;
        let element_bytes = component.bytes() * width;
        let stride = stride.max(element_bytes);
        let span = count
            .checked_sub(1)
            .map_or(Some(0), |steps| steps.checked_mul(stride)?.checked_add(element_bytes));
        let Some(bytes) = span.and_then(|span| part(bytes, offset, span)) else {
            return Ok(None);
        };
        let numbers =
            bytes.chunks(stride).flat_map(|element| element.chunks(component.bytes()).take(width));
        Ok(Some(numbers.map(|bytes| component.decode(bytes)).collect()))
    }

    /// A buffer view's bytes, and its stride, which is 0 if its elements are packed.
    fn view(&self, index: usize) -> Result<(&[u8], usize)> {
        let json = &self.document.json;
        // A stand-in for compressed data may hold anything, or nothing.
        let stands_in = |buffer: usize| {
            let extensions = json["buffers"][buffer]["extensions"].as_object();
            let mut extensions = extensions.into_iter().flatten();
            extensions
                .find(|(_, extension)| extension["fallback"] == true)
                .filter(|_| json["buffers"][buffer]["uri"].is_null())
        };
        if let Some((name, _)) =
            super::json::index(&json["bufferViews"][index]["buffer"]).and_then(stands_in)
        {
            let name = words::excerpt(name.as_bytes());
            return Err(Error::new(format!(
                "the animation curves are compressed with {name}; export the file without \
                 compression"
            )));
        }
        let view = self.document.item("bufferViews", index)?;
        view.optional_integer("target")?;
        let buffer = self.buffers.get(&view.integer("buffer")?);
        let buffer = buffer.ok_or_else(|| damaged("a buffer is missing"))?;
        let buffer = buffer.as_ref().map_err(Clone::clone)?;
        let start = view.optional_integer("byteOffset")?.unwrap_or(0);
        let bytes = part(buffer, start, view.integer("byteLength")?).ok_or_else(|| {
            damaged(format!("bufferViews[{index}] runs past the end of its buffer"))
        })?;
        Ok((bytes, view.optional_integer("byteStride")?.unwrap_or(0)))
    }
}
