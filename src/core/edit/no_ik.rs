//! `--no-ik`: a setting of `--retarget`, and no edit of its own.

use std::sync::Arc;

use super::retarget::Retarget;
use super::{EditOptions, Target};
use crate::base::Result;

pub(super) fn edit(_: &EditOptions, _: Option<&Arc<Target>>) -> Result<Option<Retarget>> {
    Ok(None)
}
