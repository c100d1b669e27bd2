//! A document as one GLB, with every buffer and image that it needs inside it.

use rotfeat_core::base::Result;
use serde_json::Value;

use super::document::Document;
use super::glb::Glb;
use super::json::{damaged, index, items};

pub(super) fn embedded(document: &Document) -> Result<Glb> {
    let mut file = Glb::new(document.json.clone());
    merge_buffers(document, &mut file)?;
    embed_images(document, &mut file)?;
    Ok(file)
}

/// Puts the data of every buffer into the first. Those that have none stay apart.
fn merge_buffers(document: &Document, file: &mut Glb) -> Result<()> {
    let (mut places, mut spare) = (Vec::new(), Vec::new());
    for (number, buffer) in items(&document.json["buffers"]).iter().enumerate() {
        if number > 0 && buffer["uri"].is_null() {
            spare.push(buffer.clone());
            places.push((spare.len(), 0));
        } else {
            places.push((0, file.append(&document.buffer(number)?)));
        }
    }
    let relocate = |holder: &mut Value| {
        let Some(buffer) = index(&holder["buffer"]) else { return Ok(()) };
        let (new, start) =
            *places.get(buffer).ok_or_else(|| damaged(format!("there is no buffers[{buffer}]")))?;
        let offset = start.saturating_add(index(&holder["byteOffset"]).unwrap_or(0));
        (holder["buffer"], holder["byteOffset"]) = (new.into(), offset.into());
        Ok(())
    };
    for view in file.json.get_mut("bufferViews").and_then(Value::as_array_mut).into_iter().flatten()
    {
        relocate(view)?;
        let extensions = view.get_mut("extensions").and_then(Value::as_object_mut);
        extensions.into_iter().flat_map(|all| all.values_mut()).try_for_each(relocate)?;
    }
    file.spare_buffers = spare;
    Ok(())
}

fn embed_images(document: &Document, file: &mut Glb) -> Result<()> {
    for (number, image) in items(&document.json["images"]).iter().enumerate() {
        let Some(uri) = image["uri"].as_str() else { continue };
        let bytes = document.bytes_at(uri)?;
        let kind = match bytes[..] {
            [0xFF, 0xD8, ..] => "image/jpeg",
            [b'R', b'I', b'F', b'F', ..] => "image/webp",
            [0xAB, b'K', b'T', b'X', ..] => "image/ktx2",
            _ => image["mimeType"].as_str().unwrap_or("image/png"),
        };
        let view = file.view(&bytes);
        let image = &mut file.json["images"][number];
        image.as_object_mut().and_then(|image| image.remove("uri"));
        (image["bufferView"], image["mimeType"]) = (view.into(), kind.into());
    }
    Ok(())
}
