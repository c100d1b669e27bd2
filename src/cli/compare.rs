use std::path::PathBuf;

use serde::Serialize;
use serde_json::json;

use super::console::{Console, failures_json};
use super::flags::{Reading, SETS, number_in, one_of};
use super::table::{figure, headed};
use crate::base::words::{count, list, thousands};
use crate::base::{Error, Result};
use crate::batch::compare::{self, Compared};
use crate::features::FeatureSet;
use crate::quality::compare::{Comparison, ErrorStats};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rotfeat compare clips/walk.bvh restored/walk.bvh
  rotfeat compare clips/ restored/ --max-position 0.01 --max-angle 0.1
  rotfeat compare truth.bvh generated.bvh --features dim")]
pub(super) struct Args {
    /// A clip, or a folder of clips
    a: PathBuf,
    /// Another
    b: PathBuf,
    /// gf compares in the world; dif and dim first remove each frame's floor position and heading
    #[arg(long, value_name = "SET", default_value = "gf", value_parser = one_of::<FeatureSet>(SETS))]
    features: FeatureSet,
    /// Exit 1 if any joint is farther off than this, in the files' units
    #[arg(long, value_name = "LENGTH", value_parser = number_in(0.0..=1e38))]
    max_position: Option<f64>,
    /// Exit 1 if any joint's rotation differs by more than this angle (phi6)
    #[arg(long, value_name = "DEG", value_parser = number_in(0.0..=360.0))]
    max_angle: Option<f64>,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let (pairs, mut failures) = compare::run(
        [&args.a, &args.b],
        &args.reading.options(),
        args.features,
        console.general.strict,
        console,
    )?;
    let sides = pairs.iter().flat_map(|pair| pair.inputs.iter().zip(&pair.warnings));
    console.warnings(
        sides.flat_map(|(input, warnings)| {
            warnings.iter().map(|warning| (input.path.display().to_string(), warning))
        }),
        &[],
    );
    for Compared { inputs: [_, b], comparison, .. } in &pairs {
        let gates = [
            ("--max-position", args.max_position, &comparison.position, 1.0, ""),
            ("--max-angle", args.max_angle, &comparison.phi6, 1f64.to_degrees(), "°"),
        ];
        for (flag, limit, spread, factor, unit) in gates {
            if let Some(limit) = limit.filter(|limit| spread.max * factor > *limit) {
                let message = format!(
                    "{} is off by {}{unit}, past {flag} {limit}",
                    worst(spread),
                    figure(spread.max * factor)
                );
                failures.push(b.failure(Error::new(message)));
            }
        }
    }
    console.failures(&failures);
    #[derive(Serialize)]
    struct Named<'a> {
        clip: &'a str,
        #[serde(flatten)]
        comparison: &'a Comparison,
    }
    let named = || {
        pairs
            .iter()
            .map(|pair| Named { clip: &pair.inputs[0].id, comparison: &pair.comparison })
            .collect::<Vec<_>>()
    };
    let json =
        || json!({"features": args.features, "clips": named(), "errors": failures_json(&failures)});
    console.result(json, || match &pairs[..] {
        [] => Vec::new(),
        [pair] => one_pair(pair),
        _ => many_pairs(&pairs),
    });
    Ok(())
}

fn worst(spread: &ErrorStats) -> String {
    format!("{} in frame {}", spread.worst[0].joint, spread.worst[0].frame)
}

fn one_pair(Compared { inputs: [a, b], comparison: c, .. }: &Compared) -> Vec<String> {
    let rows = [
        ("position", "length", &c.position),
        ("phi1 Euler angles", "rad", &c.phi1),
        ("phi2 quaternion distance", "", &c.phi2),
        ("phi3 half the angle", "rad", &c.phi3),
        ("phi4 1 - |q1·q2|", "", &c.phi4),
        ("phi5 matrix distance", "", &c.phi5),
        ("phi6 the angle", "rad", &c.phi6),
    ];
    let row = |(name, unit, spread): (&str, &str, &ErrorStats)| {
        [
            name.into(),
            unit.into(),
            figure(spread.mean),
            figure(spread.p99),
            figure(spread.max),
            if spread.max > 0.0 { worst(spread) } else { String::new() },
        ]
    };
    let mut lines = vec![format!(
        "{} against {}: {}",
        a.path.display(),
        b.path.display(),
        count(c.frames, "frame")
    )];
    lines.extend(headed("llrrrl", ["error", "unit", "mean", "p99", "max", "worst"], rows.map(row)));
    for (label, spread, factor, unit) in
        [("position", &c.position, 1.0, ""), ("angle", &c.phi6, 1f64.to_degrees(), "°")]
    {
        let joints = spread.worst.iter().map(|worst| {
            format!(
                "{} {}{unit} (frame {})",
                worst.joint,
                figure(worst.value * factor),
                worst.frame
            )
        });
        lines.extend((spread.max > 0.0).then(|| format!("worst by {label}: {}", list(joints, 3))));
    }
    lines
}

fn many_pairs(pairs: &[Compared]) -> Vec<String> {
    let row =
        |Compared {
             inputs: [a, _], comparison: Comparison { frames, position, phi6, .. }, ..
         }: &Compared| {
            let angle = |radians: f64| format!("{}°", figure(radians.to_degrees()));
            let [mean, p99, max] = [position.mean, position.p99, position.max].map(figure);
            [
                a.id.clone(),
                thousands(*frames),
                mean,
                p99,
                max,
                angle(phi6.mean),
                angle(phi6.p99),
                angle(phi6.max),
                worst(position),
            ]
        };
    let headings = [
        "clip",
        "frames",
        "position mean",
        "p99",
        "max",
        "angle mean",
        "p99",
        "max",
        "worst position",
    ];
    let mut lines = headed("lrrrrrrrl", headings, pairs.iter().map(row));
    lines.push("The angle is phi6; --json has phi1 to phi6 for every clip.".into());
    lines
}
