//! A file's colours and textures.

use std::collections::BTreeSet;
use std::path::Path;

use rotfeat_core::base::{Code, Warning, words};

use crate::file::{file_beside, read_bytes};
use crate::scene::model::{Image, Material, Model};

/// That of a material that gives none.
const PLAIN_GREY: f64 = 0.8;

/// Of a texture that has layers, the first.
fn file_texture(map: &ufbx::MaterialMap) -> Option<&ufbx::Texture> {
    map.texture.as_ref()?.file_textures.iter().next().map(|texture| &**texture)
}

pub(super) fn colour_texture(material: &ufbx::Material) -> Option<&ufbx::Texture> {
    file_texture(&material.pbr.base_color)
}

/// Adds the materials that the model's meshes use, and their images. `path` is the file's.
pub(super) fn add_materials(model: &mut Model, file: &ufbx::Scene, path: &Path) {
    let parts = model.meshes.iter().flat_map(|mesh| &mesh.parts);
    let mapped =
        BTreeSet::from_iter(parts.filter(|part| part.has_uv).filter_map(|part| part.material));
    let mut images = Images { path, found: Vec::new(), missing: BTreeSet::new() };
    for (number, material) in file.materials.iter().enumerate() {
        let pbr = &material.pbr;
        let mut image = |map| images.add(file_texture(map).filter(|_| mapped.contains(&number))?);
        let (colour_image, normal_image) = (image(&pbr.base_color), image(&pbr.normal_map));
        let ufbx::Vec4 { x, y, z, .. } = pbr.base_color.value_vec4;
        let colour = if pbr.base_color.has_value { [x, y, z] } else { [PLAIN_GREY; 3] };
        let clear =
            [&pbr.opacity, &material.fbx.transparency_color, &material.fbx.transparency_factor];
        model.materials.push(Material {
            name: material.element.name.to_string(),
            // An FBX texture stands in place of the colour, where glTF's is multiplied by it.
            base_colour: colour.map(|part| {
                if colour_image.is_some() || part.is_nan() { 1.0 } else { part.clamp(0.0, 1.0) }
            }),
            colour_image,
            normal_image,
            is_cut_out: colour_image.is_some() && clear.iter().any(|map| map.texture.is_some()),
        });
    }
    let message = format!(
        "textures of {} were left out, because they were not found as PNG or JPEG in the file or \
         under its folder: {}",
        path.display(),
        words::list(&images.missing, 5)
    );
    model
        .warnings
        .extend((!images.missing.is_empty()).then(|| Warning::new(Code::TexturesLeftOut, message)));
    model.images = images.found;
}

struct Images<'a> {
    path: &'a Path,
    found: Vec<Image>,
    missing: BTreeSet<String>,
}

impl Images<'_> {
    /// Gives the place of the texture's image, which is stored once.
    fn add(&mut self, texture: &ufbx::Texture) -> Option<usize> {
        let names = [&texture.relative_filename, &texture.absolute_filename];
        let stated = names
            .iter()
            .find(|name| !name.is_empty())
            .map(|name| name.replace('\\', "/"))
            .unwrap_or_default();
        let name = stated.rsplit('/').next().unwrap_or_default();
        let image = self.bytes_of(texture, &stated, name).and_then(|bytes| {
            let media_type = match bytes[..] {
                [0x89, b'P', b'N', b'G', ..] => "image/png",
                [0xFF, 0xD8, ..] => "image/jpeg",
                _ => return None,
            };
            Some(Image { name: name.into(), media_type, bytes })
        });
        let Some(image) = image else {
            self.missing.insert(if name.is_empty() { &texture.element.name } else { name }.into());
            return None;
        };
        self.found.iter().position(|known| known.bytes == image.bytes).or_else(|| {
            self.found.push(image);
            Some(self.found.len() - 1)
        })
    }

    /// The path that a file states is often one on its maker's computer.
    fn bytes_of(&self, texture: &ufbx::Texture, stated: &str, name: &str) -> Option<Vec<u8>> {
        if !texture.content.is_empty() {
            return Some(texture.content.to_vec());
        }
        let unpacked = format!("{}.fbm/", self.path.file_stem()?.to_string_lossy());
        let places =
            ["", &unpacked, "textures/", "Textures/"].map(|folder| format!("{folder}{name}"));
        let mut places = [stated].into_iter().chain(places.iter().map(String::as_str));
        places.find_map(|place| read_bytes(&file_beside(self.path, place).ok()??).ok())
    }
}
