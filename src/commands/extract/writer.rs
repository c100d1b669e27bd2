//! The second pass: writing each clip's frames file, unless it is already as it would be written.

use std::cell::LazyCell;

use rotfeat_core::base::words::name_of;
use rotfeat_core::base::{Result, hash};
use rotfeat_core::direction::{Direction, DirectionSettings, Plan};
use rotfeat_core::features::{Extractor, FeatureSet};
use rotfeat_core::motion::MotionBlocks;
use rotfeat_frames::stored::{Footer, IndexRow, Provenance, VERSION};
use rotfeat_frames::{ChecksummedFile, write_frames};

use super::settings::Settings;
use crate::batch::{Failure, Reading, SurveyedClip, refuse_warnings};
use crate::dataset::{DatasetFolder, own_files};

/// The second pass: what is the same for every clip.
pub(super) struct Writer<'a> {
    pub settings: &'a Settings,
    pub directions: &'a DirectionSettings,
    pub reading: &'a Reading,
    pub folder: &'a DatasetFolder,
}

/// A frames file that is in place.
pub(super) struct Finished {
    pub path: String,
    pub row: IndexRow,
    pub written: bool,
}

/// The ids that a clip gives, and whether each is the mirrored copy's.
pub(super) fn ids_of(id: &str, mirror: bool) -> impl Iterator<Item = (String, bool)> + use<> {
    std::iter::once((id.to_owned(), false)).chain(mirror.then(|| (format!("{id}.mirror"), true)))
}

impl Writer<'_> {
    /// The clips of one file, each with its group. The file is opened only if one has to be written.
    pub(super) fn extract_file(
        &self,
        clips: &[(&SurveyedClip<()>, usize)],
        plan: &Plan,
    ) -> Vec<Result<Finished, Failure>> {
        let source = LazyCell::new(|| clips[0].0.reopen(self.reading));
        let load = |clip: &SurveyedClip<()>| {
            let read = match &clip.decoded {
                Some(decoded) => decoded.clone(),
                None => source.as_ref().map_err(Clone::clone)?.clip(clip.take)?,
            };
            let anatomy = clip.anatomy.clone();
            if self.reading.edits.only_drop_frames() {
                return MotionBlocks::of_clip(&read, anatomy);
            }
            Ok(self.reading.edits.motion(&read, anatomy)?.into())
        };
        let extract = |&(clip, group): &(&SurveyedClip<()>, usize)| {
            self.extract(clip, group, plan.groups[group].direction, || load(clip))
        };
        clips.iter().flat_map(extract).collect()
    }

    /// One clip and its mirrored copy. It is parsed only if one of them has to be written.
    fn extract(
        &self,
        clip: &SurveyedClip<()>,
        group: usize,
        direction: Direction,
        load: impl FnOnce() -> Result<MotionBlocks>,
    ) -> Vec<Result<Finished, Failure>> {
        let loaded = LazyCell::new(load);
        let one = |id: &str, mirrored: bool| -> Result<Finished> {
            let provenance = self.provenance(clip, id, mirrored, direction);
            let kept = ChecksummedFile::open(&self.folder.path_of(id))
                .filter(|_| !self.settings.force)
                .and_then(|file| {
                    file.footer().filter(|footer| {
                        footer.provenance.fingerprint == provenance.fingerprint
                            && file.data_is_whole()
                    })
                });
            let written = kept.is_none();
            let footer = match kept {
                Some(footer) => self.refuse_warnings(&footer.provenance).map(|()| footer)?,
                None if !self.settings.force
                    && own_files::is_foreign_frames_file(&self.folder.path_of(id)) =>
                {
                    return Err(own_files::not_ours(&self.folder.path_of(id)));
                }
                None => {
                    let motion = loaded.as_ref().map_err(Clone::clone)?;
                    let copy = mirrored
                        .then(|| motion.whole())
                        .transpose()?
                        .map(|whole| whole.mirrored().into());
                    self.write(copy.as_ref().unwrap_or(motion), direction, provenance)?
                }
            };
            let split = name_of(
                &self.settings.shares.place_file(&clip.input.absolute, self.settings.split_by),
            );
            let path = clip.input.path.display().to_string();
            Ok(Finished { path, row: IndexRow::new(footer, group, split), written })
        };
        let failure = |id: &str, error| Failure::new(id, &clip.input.path, error);
        ids_of(&clip.id, self.directions.mirror)
            .map(|(id, mirrored)| one(&id, mirrored).map_err(|error| failure(&id, error)))
            .collect()
    }

    fn provenance(
        &self,
        clip: &SurveyedClip<()>,
        id: &str,
        mirrored: bool,
        direction: Direction,
    ) -> Provenance {
        let (clearance_deg, too_near) = clip.check(direction, mirrored, self.directions);
        let too_near = too_near.filter(|_| self.settings.writes(FeatureSet::Dim));
        let target = self.reading.edits.target.as_ref();
        let rig = target.map_or(&clip.rig.rig, |run| &run.target.anatomy.rig);
        let unpaired = rig.unpaired_warning().filter(|_| mirrored);
        let warnings = clip.anatomy.warnings().into_iter().chain(unpaired).chain(too_near);
        let mut provenance = Provenance {
            clip: id.into(),
            take: clip.take_name.clone(),
            retarget: self.settings.content.retarget.clone(),
            mirrored,
            direction: direction.stated.into(),
            direction_kind: name_of(&direction.kind),
            clearance_deg,
            encoding: clip.encoding.into(),
            source_hash: clip.source_hash.clone(),
            options: self.settings.content.clone(),
            fingerprint: String::new(),
            warnings: warnings.map(|warning| (&warning).into()).collect(),
        };
        // These are all that other files can change.
        let choices = (
            name_of(&clip.anatomy.up.value),
            name_of(&clip.anatomy.positions.value),
            clip.anatomy.frames(),
            target.map(|target| &target.fingerprint),
        );
        provenance.fingerprint =
            hash::hex_digest_of(&(VERSION, &provenance, choices, &clip.rig.fingerprint));
        provenance
    }

    fn write(
        &self,
        motion: &MotionBlocks,
        direction: Direction,
        mut provenance: Provenance,
    ) -> Result<Footer> {
        let extractor = Extractor::new(motion, direction, &self.settings.features)?;
        provenance.warnings.extend(extractor.selection.warnings.iter().map(Into::into));
        self.refuse_warnings(&provenance)?;
        let footer = Footer::new(&extractor, provenance)?;
        self.folder.write_frames(&footer.provenance.clip, |file, path| {
            write_frames(file, path, &extractor, &footer, self.settings.compress)
        })?;
        Ok(footer)
    }

    fn refuse_warnings(&self, provenance: &Provenance) -> Result<()> {
        refuse_warnings(
            self.reading.strict,
            &Vec::from_iter(provenance.warnings.iter().map(Into::into)),
        )
    }
}
