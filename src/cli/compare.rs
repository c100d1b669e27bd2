use rotfeat_core::base::Result;
use rotfeat_core::base::words::{count, figure, list, thousands};
use rotfeat_core::quality::compare::{Comparison, ErrorStats};

use super::console::Console;
use super::table::headed;
use crate::commands::compare::{CompareOptions, ComparedPair, compare};

pub(super) const EXAMPLES: &str = "\
Examples:
  rotfeat compare clips/walk.bvh restored/walk.bvh
  rotfeat compare clips/ restored/ --max-position 0.01 --max-angle 0.1
  rotfeat compare truth.bvh generated.bvh --features dim";

pub(super) fn run(options: &CompareOptions, console: &Console) -> Result<()> {
    let result = compare(options, console)?;
    console.answer(&result, || match &result.clips[..] {
        [] => Vec::new(),
        [pair] => one_pair(pair),
        pairs => many_pairs(pairs),
    });
    Ok(())
}

fn one_pair(ComparedPair { paths: [a, b], comparison: c, .. }: &ComparedPair) -> Vec<String> {
    let rows = [
        ("position", "length", &c.position),
        ("phi1 Euler angles", "rad", &c.phi1),
        ("phi2 quaternion distance", "", &c.phi2),
        ("phi3 half the angle", "rad", &c.phi3),
        ("phi4 1 - |q1·q2|", "", &c.phi4),
        ("phi5 matrix distance", "", &c.phi5),
        ("phi6 the angle", "rad", &c.phi6),
    ];
    let row = |(name, unit, stats): (&str, &str, &ErrorStats)| {
        [
            name.into(),
            unit.into(),
            figure(stats.mean),
            figure(stats.p99),
            figure(stats.max),
            if stats.max > 0.0 { stats.worst_place() } else { String::new() },
        ]
    };
    let mut lines = vec![format!("{a} against {b}: {}", count(c.frames, "frame"))];
    lines.extend(headed("llrrrl", ["error", "unit", "mean", "p99", "max", "worst"], rows.map(row)));
    for (label, stats, factor, unit) in
        [("position", &c.position, 1.0, ""), ("angle", &c.phi6, 1f64.to_degrees(), "°")]
    {
        let joints = stats.worst.iter().map(|worst| {
            format!(
                "{} {}{unit} (frame {})",
                worst.joint,
                figure(worst.value * factor),
                worst.frame
            )
        });
        lines.extend((stats.max > 0.0).then(|| format!("worst by {label}: {}", list(joints, 3))));
    }
    lines
}

fn many_pairs(pairs: &[ComparedPair]) -> Vec<String> {
    let row = |pair: &ComparedPair| {
        let Comparison { frames, position, phi6, .. } = &pair.comparison;
        let angle = |radians: f64| format!("{}°", figure(radians.to_degrees()));
        let [mean, p99, max] = [position.mean, position.p99, position.max].map(figure);
        [
            pair.clip.clone(),
            thousands(*frames),
            mean,
            p99,
            max,
            angle(phi6.mean),
            angle(phi6.p99),
            angle(phi6.max),
            position.worst_place(),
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
