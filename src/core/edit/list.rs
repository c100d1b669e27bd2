//! The edits that some options ask for, in their order.

use std::sync::Arc;

use crate::base::Result;
use crate::motion::MotionBlocks;

pub(super) trait Edit: Send + Sync {
    fn apply(&self, motion: MotionBlocks) -> Result<MotionBlocks>;

    fn measures(&self) -> Measures {
        Measures::Nothing
    }

    /// The first release whose numbers are today's, if an earlier one's were not.
    fn revised_in(&self) -> Option<Release> {
        None
    }
}

/// The major, minor and patch numbers of a version.
pub(super) type Release = [u32; 3];

/// Mirroring follows the T-pose, and so changes when the way to find that does.
const MIRROR_REVISED_IN: Release = [0, 3, 0];

/// What an edit looks at before it changes a frame. It looks at the whole take, whatever is cut.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measures {
    Nothing,
    /// The frames before and after each, joint by joint.
    NearbyFrames,
    /// The lengths that the bones usually have.
    Bones,
    /// Where the joints go.
    Poses,
}

/// Declares `EditOptions`, with a flag for each entry, and `EditOptions::edits`. For an entry
/// `name`, the module of that name has `fn edit(&EditOptions, target) -> Result<Option<impl Edit>>`.
macro_rules! edits {
    ($($(#[$attribute:meta])* $name:ident: $value:ty,)*) => {
        #[derive(Debug, Clone, Default, clap::Args, serde::Serialize, serde::Deserialize)]
        #[command(next_help_heading = Self::HEADING)]
        pub struct EditOptions {
            $($(#[$attribute])* #[arg(long)] pub $name: $value,)*
        }

        impl EditOptions {
            /// Of these flags in the help.
            pub const HEADING: &str = "Editing (applied in this order)";

            /// `target` is the skeleton that `retarget` names. What changes nothing is left out.
            pub fn edits(&self, target: Option<&std::sync::Arc<Target>>) -> crate::base::Result<Edits> {
                let mut edits = Edits::default();
                $(edits.push(stringify!($name), $name::edit(self, target)?);)*
                Ok(edits)
            }
        }
    };
}
pub(super) use edits;

/// Each edit, after the name of its option.
#[derive(Clone, Default)]
pub struct Edits(Vec<(&'static str, Arc<dyn Edit>)>);

impl Edits {
    pub(super) fn push(&mut self, name: &'static str, edit: Option<impl Edit + 'static>) {
        if let Some(edit) = edit {
            self.0.push((name, Arc::new(edit)));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn apply(&self, motion: MotionBlocks) -> Result<MotionBlocks> {
        self.0.iter().try_fold(motion, |motion, (_, edit)| edit.apply(motion))
    }

    /// The edits that need the whole take, and then those that can follow a cut.
    pub fn split_at_cut(&self) -> [Self; 2] {
        let last = self.0.iter().rposition(|(_, edit)| edit.measures() != Measures::Nothing);
        let (before, after) = self.0.split_at(last.map_or(0, |last| last + 1));
        [Self(before.to_vec()), Self(after.to_vec())]
    }

    /// Whether a joint that the output leaves out can still change the others.
    pub fn read_every_joint(&self) -> bool {
        self.0.iter().any(|(_, edit)| edit.measures() == Measures::Poses)
    }

    /// The names of those that this version of rotfeat computed in another way, and `mirror` if the
    /// motion is then `mirrored` and that holds of mirroring too.
    pub fn revised_since(&self, version: &str, mirrored: bool) -> Vec<&'static str> {
        let mut numbers = version.split(['.', '-']).map(|part| part.parse().unwrap_or(0));
        let then: Release = std::array::from_fn(|_| numbers.next().unwrap_or(0));
        let revised = self.0.iter().filter(|(_, edit)| edit.revised_in() > Some(then));
        let mirror = (mirrored && MIRROR_REVISED_IN > then).then_some("mirror");
        revised.map(|(name, _)| *name).chain(mirror).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clip::humanoid;
    use crate::edit::{EditOptions, Target};
    use crate::fixture::{self, HIPS_HEIGHT, edited, motion};

    fn names(edits: &Edits) -> Vec<&'static str> {
        edits.0.iter().map(|(name, _)| *name).collect()
    }

    /// Each named edit, with some value.
    fn edits(asked: &[&str]) -> Edits {
        let value = |name: &str| asked.contains(&name).then_some(2.0);
        let options = EditOptions {
            height: value("height"),
            scale: value("scale"),
            ground: asked.contains(&"ground"),
            fps: value("fps"),
            ..EditOptions::default()
        };
        let target = value("retarget").map(|_| Arc::new(Target::built_in(humanoid::skeleton())));
        options.edits(target.as_ref()).unwrap()
    }

    #[test]
    fn the_order_is_fixed() {
        assert!(edits(&[]).is_empty());
        for order in
            [["retarget", "height", "ground", "fps"], ["retarget", "scale", "ground", "fps"]]
        {
            assert_eq!(names(&edits(&order)), order);
        }
    }

    #[test]
    fn every_edit_is_applied() {
        let options = EditOptions {
            scale: Some(2.0),
            ground: true,
            fps: Some(30.0),
            ..EditOptions::default()
        };
        let found = edited(motion(&fixture::jump(5.0)), options);
        assert_eq!(found.frames(), fixture::JUMP_FRAMES / 2);
        assert!((found.root[0].pos.y - 2.0 * HIPS_HEIGHT).abs() < 1e-5);
    }

    #[test]
    fn the_cut_follows_the_last_edit_that_measures() {
        let cases: [[&[&str]; 2]; 5] = [
            [&[], &[]],
            [&[], &["scale", "fps"]],
            [&["height"], &["fps"]],
            [&["scale", "ground"], &["fps"]],
            [&["retarget"], &["scale", "fps"]],
        ];
        for parts in cases {
            assert_eq!(edits(&parts.concat()).split_at_cut().each_ref().map(names), parts);
        }
    }

    #[test]
    fn only_edits_that_measure_poses_read_every_joint() {
        assert!(edits(&["ground"]).read_every_joint() && edits(&["retarget"]).read_every_joint());
        assert!(
            !edits(&["height", "fps"]).read_every_joint() && !edits(&["scale"]).read_every_joint()
        );
    }

    #[test]
    fn an_edit_is_revised_only_since_the_versions_before_its_change() {
        let all = edits(&["retarget", "height", "ground", "fps"]);
        for version in ["0.1.0", "0.2.0", "0.2.11", "", "nonsense"] {
            assert_eq!(all.revised_since(version, false), ["retarget", "ground"], "{version}");
        }
        for version in ["0.3.0-dev", "0.3.0", "0.10.0", "1.0.0"] {
            assert_eq!(all.revised_since(version, true), [""; 0], "{version}");
        }
    }
}
