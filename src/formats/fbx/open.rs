//! From an FBX file to its takes.

use std::path::Path;

use rotfeat_core::base::{Result, hash};

use super::curves::{Curves, listed};
use super::load::{Parts, damage, load};
use super::scene::to_scene;
use super::timing::timing;
use crate::file::read_bytes;
use crate::options::OpenOptions;
use crate::scene::{Sampler, to_source};
use crate::source::Source;

pub fn open(path: &Path, options: &OpenOptions) -> Result<Source> {
    let bytes = read_bytes(path)?;
    let file = load(&bytes, if options.as_character { Parts::Meshes } else { Parts::Motion })?;
    let takes = file.anim_stacks.iter().map(|stack| listed(stack)).collect();
    let (scene, warning, span, fps) = (to_scene(&file)?, damage(&file), options.span, options.fps);
    let read = move |take, sample: Sampler| {
        let curves = Curves::of(&file, &file.anim_stacks[take])?;
        let (timing, difference) = timing(&curves, span, fps);
        let mut clip = sample(timing, &|time, locals| curves.evaluate(time, locals))?;
        clip.run_warnings.extend(difference);
        Ok(clip)
    };
    let source = to_source(hash::hex_digest(&bytes), scene, takes, options, read)?;
    Ok(source.map(move |mut clip| {
        clip.warnings.extend(warning.clone());
        Ok(clip)
    }))
}
