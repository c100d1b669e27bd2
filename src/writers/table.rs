//! Every output format, and finding one by its name or by a file's.

use std::path::Path;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use rotfeat_core::base::{Error, Result};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use super::options::ExportOptions;
use super::writer::OutputFormat;

/// The first is the default.
static OUTPUT_FORMATS: &[OutputFormat] = &[
    super::bvh::FORMAT,
    super::glb::FORMAT,
    super::humanml3d::FORMAT,
    super::smpl::SMPLX,
    super::smpl::SMPLH,
];

/// The value of `--to`.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct FormatName(usize);

impl FormatName {
    /// The format in which `--join` writes, or else the default one.
    pub(crate) fn usual_for(options: &ExportOptions) -> Self {
        let joins =
            |format: &OutputFormat| options.join.is_some() && format.flags.contains(&"--join");
        Self(OUTPUT_FORMATS.iter().position(joins).unwrap_or_default())
    }

    pub(crate) fn format(self) -> &'static OutputFormat {
        &OUTPUT_FORMATS[self.0]
    }
}

impl FromStr for FormatName {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let place = OUTPUT_FORMATS.iter().position(|format| format.name.eq_ignore_ascii_case(name));
        let names = || Vec::from_iter(OUTPUT_FORMATS.iter().map(|format| format.name)).join(", ");
        place
            .map(Self)
            .ok_or_else(|| format!("unknown format `{name}`; possible values: {}", names()))
    }
}

impl<'de> Deserialize<'de> for FormatName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}

/// An error if the options have a flag that `format` does not take.
pub(super) fn check_flags(format: &OutputFormat, options: &ExportOptions) -> Result<()> {
    let message = if options.splits.are_given() && !format.is_training_set {
        format!(
            "--to {} does not write splits; --split and --split-by need --to humanml3d",
            format.name
        )
    } else if let Some(flag) = options.special_flags().find(|flag| !format.flags.contains(flag)) {
        let others = OUTPUT_FORMATS.iter().filter(|other| other.flags.contains(&flag));
        let others = Vec::from_iter(others.map(|other| other.name)).join(" or ");
        format!("{flag} only works with --to {others}, not with {}", format.name)
    } else {
        return Ok(());
    };
    Err(Error::new(message).wrong_call())
}

/// For the help and completions.
pub(crate) fn format_names() -> impl TypedValueParser<Value = FormatName> {
    PossibleValuesParser::new(OUTPUT_FORMATS.iter().map(|format| format.name))
        .try_map(|name| name.parse::<FormatName>())
}

/// The format whose files end as `path` does.
pub(super) fn format_of(path: &Path) -> Option<&'static OutputFormat> {
    let extension = path.extension()?;
    OUTPUT_FORMATS.iter().find(|format| extension.eq_ignore_ascii_case(format.extension))
}

/// The same, of the formats in which one file is a whole clip.
pub(super) fn format_of_one_file(path: &Path) -> Result<&'static OutputFormat> {
    let formats = OUTPUT_FORMATS.iter().filter(|format| !format.is_training_set);
    let mut endings = Vec::from_iter(formats.map(|format| format!(".{}", format.extension)));
    endings.dedup();
    let endings = endings.join(" or ");
    let found = format_of(path).filter(|format| !format.is_training_set);
    found.ok_or_else(|| {
        Error::new(format!("expected a file name that ends in {endings}")).in_file(path)
    })
}
