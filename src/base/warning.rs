use serde::{Deserialize, Serialize};

/// A guess, a repair or a risk that the user should know about.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Warning {
    code: String,
    message: String,
}

/// Every kind of warning. Programs match on the names, so these never change.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Code {
    FrameCount,
    LastRowCut,
    TrailingText,
    RenamedJoint,
    MissingOffset,
    NodesLeftOut,
    UpUnclear,
    SidesSwapped,
    LowClearance,
    AncestorLeftOut,
    NoJoints,
    NoFeet,
    MixedSkeletons,
    MixedRates,
    MixedUp,
    MixedBodyAxes,
    SeveralGroups,
    EmptySplit,
    StaleFiles,
    ChannelsCannotHold,
}

impl Warning {
    pub(crate) fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code: super::words::name_of(&code), message: message.into() }
    }

    pub(crate) fn is(&self, code: Code) -> bool {
        self.code == super::words::name_of(&code)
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
