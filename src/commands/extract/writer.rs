//! The second pass: writing each clip's frames file, unless it is already as it would be written.

use std::path::Path;

use rotfeat_core::base::Result;
use rotfeat_core::base::words::name_of;
use rotfeat_core::direction::Direction;
use rotfeat_core::features::{Extra, Extractor, FeatureSet};
use rotfeat_core::quality::{Quality, faults};
use rotfeat_frames::stored::{Footer, IndexRow, OwnQuality, Provenance};
use rotfeat_frames::{ChecksummedFile, write_frames};

use super::settings::Settings;
use crate::batch::{Item, SurveyedClip, faults_of, refuse_warnings};
use crate::dataset::labels::ClipLabels;
use crate::dataset::{DatasetFolder, own_files};

/// What is the same for every clip.
pub(super) struct FramesWriter<'a> {
    pub settings: &'a Settings,
    pub folder: &'a DatasetFolder,
}

/// A frames file that is in place.
pub(super) struct Finished {
    pub path: String,
    pub row: IndexRow,
    pub labels: ClipLabels,
    pub written: bool,
    pub despiked: Option<usize>,
}

impl FramesWriter<'_> {
    /// The item's frames are read only if its file has to be written.
    pub(super) fn extract(
        &self,
        clip: &SurveyedClip,
        item: &Item,
        group: usize,
        direction: Direction,
    ) -> Result<Finished> {
        let provenance = self.provenance(clip, &item.id(), item.mirrored, direction);
        let path = self.folder.path_of(&provenance.clip);
        let kept = self.current_footer(&path, &provenance);
        let written = kept.is_none();
        let footer = match kept {
            Some(footer) => self.refuse_warnings(&footer.provenance).map(|()| footer)?,
            None if !self.settings.force && own_files::is_foreign_frames_file(&path) => {
                return Err(own_files::not_ours(&path));
            }
            None => self.write(item, direction, provenance)?,
        };
        let split = name_of(&self.settings.split_of(clip));
        Ok(Finished {
            path: item.path.display().to_string(),
            despiked: footer.despiked,
            row: IndexRow::new(footer, group, split),
            labels: clip.labels.of_copy(item.mirrored),
            written,
        })
    }

    /// The footer of the file at `path`, if that is whole and as it would be written again.
    fn current_footer(&self, path: &Path, wanted: &Provenance) -> Option<Footer> {
        let file = ChecksummedFile::open(path).filter(|_| !self.settings.force)?;
        file.footer().filter(|footer| {
            footer.provenance.fingerprint == wanted.fingerprint && file.data_is_whole()
        })
    }

    fn provenance(
        &self,
        clip: &SurveyedClip,
        id: &str,
        mirrored: bool,
        direction: Direction,
    ) -> Provenance {
        let (clearance_deg, too_near) = clip.check(direction, mirrored, &self.settings.directions);
        let too_near = too_near.filter(|_| self.settings.writes(FeatureSet::Dim));
        let editing = &self.settings.pipeline.editing;
        let rig = editing.output_rig(&clip.rig.rig);
        let unpaired = rig.unpaired_warning().filter(|_| mirrored);
        let warnings = clip.anatomy.warnings().into_iter().chain(unpaired).chain(too_near);
        let mut provenance = Provenance {
            clip: id.into(),
            source_id: Some(clip.input.id.clone()),
            take: clip.take_name.clone(),
            cut: clip.cut_label().map(Into::into),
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
        provenance.sign(&[
            &name_of(&clip.anatomy.up.value),
            &name_of(&clip.anatomy.positions.value),
            &format!("{:?} of {:?}", clip.frames, clip.anatomy.frames()),
            editing.target.as_ref().map_or("", |target| &target.fingerprint),
            &clip.rig.fingerprint,
        ]);
        provenance
    }

    fn write(
        &self,
        item: &Item,
        direction: Direction,
        mut provenance: Provenance,
    ) -> Result<Footer> {
        let (motion, mut quality) = (item.motion()?, None);
        if self.settings.features.with.contains(&Extra::Quality) {
            quality = Some(OwnQuality {
                quality: Quality::of(&motion, &faults_of(item, &motion)?)?,
                identity: faults::identity(&motion)?,
            });
        }
        let extractor = Extractor::new(&motion, direction, &self.settings.features)?;
        provenance.warnings.extend(extractor.selection.warnings.iter().map(Into::into));
        self.refuse_warnings(&provenance)?;
        let despiked = self.settings.pipeline.editing.despiked(&motion);
        let footer = Footer { quality, despiked, ..Footer::new(&extractor, provenance)? };
        self.folder.write_frames(&footer.provenance.clip, |file, path| {
            write_frames(file, path, &extractor, &footer, self.settings.compress)
        })?;
        Ok(footer)
    }

    fn refuse_warnings(&self, provenance: &Provenance) -> Result<()> {
        refuse_warnings(
            self.settings.pipeline.strict,
            &Vec::from_iter(provenance.warnings.iter().map(Into::into)),
        )
    }
}
