//! A GLB file for each clip, or one for all: the character of `--retarget`, or a figure of bones.

use rotfeat_core::base::{Code, Error, Result, Warning, words};
use rotfeat_formats::export::RootMotion;
use rotfeat_formats::gltf::{self, Actor, CharacterOptions, Keys};
use rotfeat_formats::unused_name;

use super::options::{ExportOptions, PosingOptions};
use super::writer::{OutputFormat, Remarks, Writer, Written};
use crate::batch::{Editing, Item};
use crate::output::NewFile;

pub(super) const FORMAT: OutputFormat = OutputFormat {
    name: "glb",
    extension: "glb",
    is_training_set: false,
    is_our_own: |_, bytes| gltf::is_our_own(bytes),
    open,
    flags: &["--join", "--root-motion"],
};

struct GlbWriter {
    actor: Actor,
    posing: PosingOptions,
    /// The name of the one file, if the clips are joined.
    joined: Option<String>,
}

fn open(editing: &mut Editing, options: &ExportOptions) -> Result<Box<dyn Writer>> {
    let wanted = CharacterOptions {
        keeps_animations: options.join.is_some(),
        with_root_bone: options.posing.root_motion() == RootMotion::Root,
    };
    let actor = editing.target.as_ref().map_or(Ok(Actor::Figure), |target| target.actor(wanted))?;
    let joined = options.join.as_deref().and_then(|path| Some(path.file_name()?.to_str()?.into()));
    Ok(Box::new(GlbWriter { actor, posing: options.posing, joined }))
}

impl Writer for GlbWriter {
    fn subfolders(&self) -> &'static [&'static str] {
        if self.joined.is_some() { &[] } else { &[""] }
    }

    fn write(&self, item: &Item, files: &[NewFile], written: &mut Written) -> Result<()> {
        let animation = self.posing.apply(item.animation()?)?;
        let keys = self.actor.keys(&animation)?;
        match files.first() {
            Some(file) => {
                self.actor.write(vec![(&written.clip, keys)], &mut |bytes| file.write(bytes))?
            }
            None => written.keys = Some(keys),
        }
        written.frames = animation.frames();
        written.warnings = animation.warnings;
        Ok(())
    }

    fn shared_files(&self) -> Vec<String> {
        Vec::from_iter(self.joined.clone())
    }

    fn finish(&self, clips: &[&Written], files: &[NewFile]) -> Result<Remarks> {
        let mut warnings = self.actor.warnings();
        if let Some(file) = files.first() {
            let clips = Vec::from_iter(
                clips.iter().filter_map(|clip| Some((&*clip.clip, clip.keys.as_ref()?))),
            );
            check_one_skeleton(&clips)?;
            let (names, renaming) = self.animation_names(&clips);
            let named = Vec::from_iter(
                names.iter().zip(&clips).map(|(name, (_, keys))| (&**name, Keys::clone(keys))),
            );
            self.actor.write(named, &mut |bytes| file.write(bytes))?;
            warnings.extend(renaming);
        }
        Ok(Remarks { warnings, ..Remarks::default() })
    }
}

impl GlbWriter {
    /// Each clip's id, with a number if the character has an animation of that name.
    fn animation_names(&self, clips: &[(&str, &Keys)]) -> (Vec<String>, Option<Warning>) {
        let own = self.actor.animation_names();
        let taken = Vec::from_iter(own.iter().copied().chain(clips.iter().map(|(id, _)| *id)));
        let name = |&(id, _): &(&str, _)| {
            if unused_name(id, &own) == id { id.to_owned() } else { unused_name(id, &taken) }
        };
        let names = Vec::from_iter(clips.iter().map(name));
        let changed = names.iter().zip(clips).filter(|(name, (id, _))| name != id);
        let changed =
            words::list(changed.map(|(name, (id, _))| format!("{id} was renamed to {name}")), 3);
        let message = format!(
            "the character already has animations with the same names as some clips, so {changed}"
        );
        (names, (!changed.is_empty()).then(|| Warning::new(Code::NamesChanged, message)))
    }
}

fn check_one_skeleton(clips: &[(&str, &Keys)]) -> Result<()> {
    let Some(pair) = clips.windows(2).find(|pair| !pair[0].1.has_joints_of(pair[1].1)) else {
        return Ok(());
    };
    let message = format!(
        "--join needs one skeleton, but {} and {} have different ones; use --retarget with a \
         character file, or --retarget humanoid",
        pair[0].0, pair[1].0
    );
    Err(Error::new(message).wrong_call())
}
