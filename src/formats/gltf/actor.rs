//! What plays the animations of a GLB file.

use rotfeat_core::base::{Result, Warning};
use rotfeat_core::clip::Skeleton;

use super::character::Character;
use super::figure::{self, Figure};
use super::track::Track;
use crate::export::{Animation, ByteSink};

pub enum Actor {
    /// A plain mesh of the first animation's bones.
    Figure,
    Character(Box<Character>),
}

/// An animation as an actor's nodes play it.
#[derive(Clone)]
pub struct Keys {
    body: Skeleton,
    has_root_bone: bool,
    scale: f64,
    fps: f64,
    tracks: Vec<Track>,
}

impl Keys {
    /// Whether one figure can play both, whatever their bones' lengths.
    pub fn has_joints_of(&self, other: &Self) -> bool {
        let [own, other] = [self, other]
            .map(|keys| keys.body.nodes().iter().map(|node| (&node.name, node.parent)));
        own.eq(other)
    }
}

impl Actor {
    pub fn keys(&self, animation: &Animation) -> Result<Keys> {
        let tracks = match self {
            Self::Figure => figure::tracks(animation)?,
            Self::Character(character) => character.tracks(animation)?,
        };
        tracks.iter().try_for_each(Track::check)?;
        let &Animation { has_root_bone, scale, fps, .. } = animation;
        Ok(Keys { body: animation.body.clone(), has_root_bone, scale, fps, tracks })
    }

    /// Of the animations that it keeps.
    pub fn animation_names(&self) -> Vec<&str> {
        match self {
            Self::Figure => Vec::new(),
            Self::Character(character) => character.animation_names(),
        }
    }

    /// Of what could not be kept of it.
    pub fn warnings(&self) -> Vec<Warning> {
        match self {
            Self::Figure => Vec::new(),
            Self::Character(character) => character.warnings.clone(),
        }
    }

    /// `animations` are at least one, each after its name, and all have the same joints.
    pub fn write(&self, animations: Vec<(&str, Keys)>, out: ByteSink) -> Result<()> {
        let (_, first) = &animations[0];
        match self {
            Self::Figure => {
                let mut figure = Figure::new(&first.body, first.has_root_bone)?;
                for (name, keys) in animations {
                    figure.animate(name, keys.tracks, keys.fps)?;
                }
                figure.file.finish(out)
            }
            Self::Character(character) => {
                let mut file = character.at_scale(first.scale);
                for (name, keys) in animations {
                    character.animate(&mut file, name, keys.tracks, keys.fps)?;
                }
                file.finish(out)
            }
        }
    }
}
