use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::words::name_of;

/// A guess, a repair or a risk that the user should know about.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Warning {
    code: String,
    message: String,
}

/// Every kind of warning. Programs match on the names, so these never change.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "kebab-case")]
pub enum Code {
    FrameCount,
    LastRowCut,
    TrailingText,
    RenamedJoint,
    MissingOffset,
    NanLeftOut,
    NotNormalised,
    FbxDamaged,
    NodesLeftOut,
    JointsAttached,
    UpUnclear,
    RigUnclear,
    SidesSwapped,
    StretchedBones,
    RootPathUnits,
    UnpairedJoints,
    LowClearance,
    AncestorLeftOut,
    NoJoints,
    NoFeet,
    InPlace,
    ChannelsCannotHold,
    MixedSkeletons,
    MixedRestPoses,
    MixedUnits,
    MixedFloors,
    MixedRates,
    MixedUp,
    MixedBodyAxes,
    ScaledTarget,
    RigUnused,
    RestUnused,
    RestPoseGuessed,
    SeveralGroups,
    DifUnsafe,
    OptionsDiffer,
    EmptySplit,
    DuplicateClips,
    SpanDiffers,
    RateAssumed,
    NoTranslation,
    StandInBody,
    OtherGender,
    UnlabelledClips,
    UnusedLabels,
    PaddingDropped,
    ClipLengths,
    NoStatistics,
    NamesChanged,
    JointsSlide,
    TexturesLeftOut,
    HiddenIds,
    StaleFiles,
    FileKept,
    BorrowedFooter,
}

impl Warning {
    #[doc(hidden)]
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code: name_of(&code), message: message.into() }
    }

    /// For one that was read from a file, whose code may be a later release's.
    #[doc(hidden)]
    pub fn with_code_name(code: &str, message: &str) -> Self {
        Self { code: code.into(), message: message.into() }
    }

    /// With its place in front of its message.
    #[doc(hidden)]
    pub fn about(&self, place: &str) -> Self {
        Self::with_code_name(&self.code, &format!("{place}: {}", self.message))
    }

    #[doc(hidden)]
    pub fn is(&self, code: Code) -> bool {
        self.code == name_of(&code)
    }

    /// The kind of warning, such as `frame-count`. Codes are stable; messages are not.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// What was found, and what to do about it.
    pub fn message(&self) -> &str {
        &self.message
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_lists_every_code_and_no_other() {
        let rows = include_str!("../../../docs/warnings.md").lines();
        let listed = rows.filter_map(|line| line.strip_prefix("| `")?.split('`').next());
        assert_eq!(Vec::from_iter(listed), crate::base::words::names_of::<Code>());
    }
}
