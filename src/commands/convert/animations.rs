//! A BVH or GLB file for each clip.

use rotfeat_core::base::Result;
use rotfeat_formats::gltf::Character;
use rotfeat_formats::{bvh, export, gltf};

use super::sink::{Folder, Job, Sink, Written};
use crate::batch::{Editing, id_of_copy, refuse_warnings};

pub(super) struct Animations<'a> {
    folder: &'a Folder,
    as_glb: bool,
    character: Option<Character>,
}

impl<'a> Animations<'a> {
    pub(super) fn new(folder: &'a Folder, edits: &Editing, as_glb: bool) -> Result<Self> {
        let target = edits.target.as_ref().filter(|_| as_glb);
        Ok(Self {
            folder,
            as_glb,
            character: target.map(|target| target.character()).transpose()?.flatten(),
        })
    }
}

impl Sink for Animations<'_> {
    fn name(&self, id: &str, mirrored: bool) -> String {
        id_of_copy(id, mirrored)
    }

    fn write(&self, job: &Job) -> Result<Written> {
        let name = job.item.id();
        let motion = &job.item.motion()?.whole()?;
        refuse_warnings(job.strict, &motion.warnings)?;
        let file = match self.as_glb {
            true => self.folder.write(
                &format!("{name}.glb"),
                &export::to_glb(motion, &name, self.character.as_ref())?,
                &gltf::is_our_own,
            ),
            false => self.folder.write(
                &format!("{name}.bvh"),
                &export::to_bvh(motion)?,
                &bvh::is_our_own,
            ),
        };
        Ok(job.written(name, &file?, motion.frames(), motion.warnings.clone()))
    }
}
