//! Pairing the clips of two folders, and comparing each pair.

use std::path::Path;

use super::find::{self, Input};
use super::{Failure, Progress, refuse_warnings};
use crate::anatomy::{Anatomy, ReadOptions};
use crate::base::parallel::map_heaviest_first;
use crate::base::{Error, Result, Warning};
use crate::clip::Clip;
use crate::features::FeatureSet;
use crate::formats;
use crate::quality::compare::{ComparedClip, Comparison, compare};

pub(crate) struct Compared {
    pub inputs: [Input; 2],
    pub warnings: [Vec<Warning>; 2],
    pub comparison: Comparison,
}

pub(crate) fn run(
    paths: [&Path; 2],
    options: &ReadOptions,
    set: FeatureSet,
    strict: bool,
    progress: &dyn Progress,
) -> Result<(Vec<Compared>, Vec<Failure>)> {
    options.check()?;
    let [a, b] = paths.map(|path| find::clips(&[path.to_owned()], None));
    let (a, b) = (a?, b?);
    let mut failures = [&a.failures[..], &b.failures].concat();
    let mut pairs: Vec<[&Input; 2]> = Vec::new();
    if paths.iter().all(|path| path.is_file()) {
        pairs.extend(a.inputs.iter().zip(&b.inputs).map(<[&Input; 2]>::from));
    } else if failures.is_empty() {
        let place = |among: &[Input], input: &Input| {
            among.binary_search_by(|other| other.id.cmp(&input.id)).ok()
        };
        pairs.extend(
            a.inputs.iter().filter_map(|input| Some([input, &b.inputs[place(&b.inputs, input)?]])),
        );
        // One clip against a folder picks its partner out; the folder's other clips are not missed.
        for (own, other, other_path) in [(&a, &b, paths[1]), (&b, &a, paths[0])]
            .into_iter()
            .filter(|(.., path)| !path.is_file())
        {
            let alone = |input: &Input| {
                input.failure(Error::new(format!(
                    "there is no clip {} in {}",
                    input.id,
                    other_path.display()
                )))
            };
            failures.extend(
                own.inputs.iter().filter(|input| place(&other.inputs, input).is_none()).map(alone),
            );
        }
    }

    let open = |input: &Input| -> Result<(Clip, Anatomy)> {
        let clip = (formats::open(&input.path)?.takes.remove(0).clip)()?;
        let anatomy = Anatomy::of(&clip, options)?;
        refuse_warnings(strict, &anatomy.warnings).map(|()| (clip, anatomy))
    };
    let one = |inputs: [&Input; 2]| -> Result<Compared> {
        let [a, b] = inputs.map(|input| open(input).map_err(|error| error.in_file(&input.path)));
        let (a, b) = (a?, b?);
        let sides = [
            ComparedClip::new(&inputs[0].path, &a.0, &a.1)?,
            ComparedClip::new(&inputs[1].path, &b.0, &b.1)?,
        ];
        let comparison = compare(sides, set)?;
        Ok(Compared {
            inputs: inputs.map(Input::clone),
            warnings: [a.1.warnings, b.1.warnings],
            comparison,
        })
    };
    progress.start("comparing", pairs.iter().map(|[a, _]| a.bytes).sum());
    let results = map_heaviest_first(
        &pairs,
        |[a, _]| a.bytes,
        |&pair| {
            let result = one(pair);
            progress.advance(pair[0].bytes);
            result
        },
    );
    let mut compared = Vec::new();
    for ([a, _], result) in pairs.into_iter().zip(results) {
        result.map_or_else(|error| failures.push(a.failure(error)), |pair| compared.push(pair));
    }
    Ok((compared, failures))
}
