//! Giving each clip its labels: from a table, from its cut's row, and from its id.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use rotfeat_core::base::{Code, Error, Result, Warning, words};
use rotfeat_formats::as_file_name;

use super::cuts::{Cut, Cuts};
use super::failure::Failure;
use super::find::InputFiles;
use super::label_pattern::LabelPattern;
use super::labels_file::{Address, LabelsFile};

use crate::dataset::labels::{ClipLabels, SPLIT_LABEL};
use crate::recipe::LabelOptions;

/// The options for labels, checked, and with their table read.
#[derive(Clone, Default)]
pub(crate) struct Labelling {
    file: Option<Arc<LabelsFile>>,
    pattern: Option<Arc<LabelPattern>>,
    /// The label of `--split-by`.
    splits_by: Option<String>,
}

/// Where a clip comes from, which is all that its labels depend on.
pub(super) struct ClipOrigin<'a> {
    pub id: &'a str,
    pub file_id: &'a str,
    pub take_name: Option<&'a str>,
    pub cut: Option<&'a Cut>,
}

impl Labelling {
    pub(crate) fn new(options: &LabelOptions, splits_by: Option<&str>) -> Result<Self> {
        Ok(Self {
            file: options.labels.as_deref().map(LabelsFile::read).transpose()?.map(Arc::new),
            pattern: options
                .label_pattern
                .as_deref()
                .map(LabelPattern::parse)
                .transpose()?
                .map(Arc::new),
            splits_by: splits_by.map(Into::into),
        })
    }

    /// Of every label that a clip may have, each once.
    pub(crate) fn names(&self, cuts: Option<&Cuts>) -> Vec<String> {
        let of_file = self.file.iter().flat_map(|file| file.names.clone());
        let of_cuts = cuts.into_iter().flat_map(|cuts| cuts.label_names.clone());
        let names =
            of_file.chain(of_cuts).chain(self.pattern.iter().flat_map(|pattern| pattern.names()));
        let mut seen = HashSet::new();
        names.filter(|name| seen.insert(name.clone())).collect()
    }

    pub(crate) fn states_splits(&self) -> bool {
        self.file.iter().any(|file| file.names.iter().any(|name| name == SPLIT_LABEL))
    }

    /// Each clip's labels, and the warnings.
    pub(super) fn label(
        &self,
        clips: &[ClipOrigin],
        files: &InputFiles,
        failures: &[Failure],
        not_in_cuts: &[String],
    ) -> Result<(Vec<ClipLabels>, Vec<Warning>)> {
        let (mut labels, mut warnings) = self.rows_in_file(clips, files, failures, not_in_cuts)?;
        let mut unfit = Vec::new();
        for (clip, labels) in clips.iter().zip(&mut labels) {
            clip.cut.iter().flat_map(|cut| cut.labels()).for_each(|row| labels.add(row));
            if let Some(pattern) = &self.pattern {
                // A take's or a cut's own name often says nothing.
                let ids = [clip.take_id(), clip.file_id, clip.id];
                match ids.into_iter().find_map(|id| pattern.labels_of(id)) {
                    Some(row) => labels.add(&row),
                    None => unfit.push(clip.id),
                }
            }
        }
        warnings.extend(unlabelled(&unfit, "--label-pattern does not match the id of"));
        if let Some(name) = &self.splits_by {
            let mut clips = Vec::from_iter(clips.iter().map(|clip| clip.id).zip(&mut labels));
            warnings.extend(group_by_label(name, &self.names(files.cuts.as_ref()), &mut clips)?);
        }
        Ok((labels, warnings))
    }

    fn rows_in_file(
        &self,
        clips: &[ClipOrigin],
        files: &InputFiles,
        failures: &[Failure],
        not_in_cuts: &[String],
    ) -> Result<(Vec<ClipLabels>, Vec<Warning>)> {
        let mut labels = vec![ClipLabels::default(); clips.len()];
        let Some(file) = &self.file else { return Ok((labels, Vec::new())) };
        let inputs = files.inputs.iter().chain(&files.not_in_cuts);
        let known: Vec<(&str, &Path)> =
            inputs.map(|input| (&*input.id, &*input.absolute)).collect();
        let (mut matched, mut unlisted) = (file.matched_to(&known)?, Vec::new());
        for (clip, labels) in clips.iter().zip(&mut labels) {
            (labels.rows, labels.split) = matched.take(&clip.addresses())?;
            unlisted.extend(labels.rows.is_empty().then_some(clip.id));
        }
        let failed = failures.iter().filter_map(|failure| files.place_of(&failure.clip));
        let failed: HashSet<&str> = failed.map(|place| known[place].0).collect();
        let mut warnings = Vec::from_iter(unlabelled(
            &unlisted,
            &format!("{} has no labels for", file.path.display()),
        ));
        let not_in_cuts: HashSet<&str> = not_in_cuts.iter().map(String::as_str).collect();
        warnings.extend(matched.warnings(&|id| failed.contains(id), &not_in_cuts));
        Ok((labels, warnings))
    }
}

impl<'a> ClipOrigin<'a> {
    fn take_id(&self) -> &'a str {
        &self.id[..self.id.len() - self.cut.map_or(0, |cut| cut.label.len() + 1)]
    }

    /// What a row may call it, from its whole file down to itself.
    fn addresses(&self) -> [Address<'a>; 4] {
        let in_id = self.take_id().get(self.file_id.len() + 1..).map(String::from);
        // A file's only take has no part in its id, but may be named all the same.
        let take = in_id.clone().or_else(|| as_file_name(self.take_name?));
        let cut = self.cut.map(|cut| cut.label.clone());
        let below = [[None, None], [take.clone(), None], [in_id, cut.clone()], [take, cut]];
        below.map(|names| (self.file_id, names.into_iter().flatten().collect()))
    }
}

/// `cause` goes before the clips.
fn unlabelled(ids: &[&str], cause: &str) -> Option<Warning> {
    let message = format!("{cause} {}: {}", words::count(ids.len(), "clip"), words::list(ids, 3));
    (!ids.is_empty()).then(|| Warning::new(Code::UnlabelledClips, message))
}

/// Gives clips that share a value of the label `name` one `group`. A clip with several values, as
/// of two performers, joins their groups. `known` are the names that the run's labels have.
pub(crate) fn group_by_label(
    name: &str,
    known: &[String],
    clips: &mut [(&str, &mut ClipLabels)],
) -> Result<Option<Warning>> {
    if !known.iter().any(|known| known == name) {
        let suggestion = words::suggestion(name, known.iter().map(String::as_str));
        let remedy = if known.is_empty() {
            "; add labels with --labels, --label-pattern or --cuts"
        } else {
            &suggestion
        };
        return Err(Error::new(format!("--split-by label:{name}: there is no such label{remedy}"))
            .wrong_call());
    }
    // Each value leads to a lesser one of its group.
    let mut lesser: HashMap<&str, &str> = HashMap::new();
    fn least<'a>(lesser: &HashMap<&str, &'a str>, value: &'a str) -> &'a str {
        std::iter::successors(Some(value), |value| lesser.get(value).copied())
            .last()
            .unwrap_or(value)
    }
    // `Bob` and `bob` are one performer.
    let mut spellings: HashMap<String, &str> = HashMap::new();
    for (_, labels) in clips.iter() {
        let values =
            Vec::from_iter(labels.values(name).into_iter().flat_map(|value| {
                [value, *spellings.entry(value.to_lowercase()).or_insert(value)]
            }));
        let groups = Vec::from_iter(values.iter().map(|value| least(&lesser, value)));
        if let Some(&first) = groups.iter().min() {
            lesser.extend(
                groups.into_iter().filter(|&other| other != first).map(|other| (other, first)),
            );
        }
    }
    let group = |labels: &ClipLabels| Some(least(&lesser, labels.values(name).first()?).to_owned());
    let groups = Vec::from_iter(clips.iter().map(|(_, labels)| group(labels)));
    clips.iter_mut().zip(groups).for_each(|((_, labels), group)| labels.group = group);
    let lacking =
        clips.iter().filter(|(_, labels)| labels.group.is_none() && labels.split.is_none());
    let cause =
        format!("there is no label `{name}`, so --split-by uses the file name instead, for");
    Ok(unlabelled(&Vec::from_iter(lacking.map(|(id, _)| *id)), &cause))
}
