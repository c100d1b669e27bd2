//! A program that uses every public item of versions 0.1.0 and 0.2.0, by its released path and signature.
//!
//! Lines may be added here for later releases, but none may change.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::process::ExitCode;
use std::str::FromStr;

use rotfeat::arrow_array::RecordBatch;
use rotfeat::rotation::general::{Construction, Group};
use rotfeat::rotation::{Representation, Rotation, metrics};
use rotfeat::{
    Axis, Clip, Direction, Error, Extra, FeatureOptions, FeatureSet, Motion, Positions,
    ReadOptions, Result, Warning,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::support::in_project;

fn shared<T: Debug + Send + Sync + Unpin + 'static>() {}
fn plain<T: Clone + Debug + Send + Sync + UnwindSafe + RefUnwindSafe>() {}
fn copied<T: Copy>() {}
fn stored<T: PartialEq + Serialize + DeserializeOwned>() {}
fn ordered<T: Copy + Ord + Serialize + DeserializeOwned>() {}
fn spelt<T: Display + FromStr<Err = Error>>() {}
fn options<T: Default + Serialize>() {}
fn equal<T: Copy + Eq>() {}
fn hashed<T: Hash>() {}
fn failure<T: std::error::Error>() {}
fn unwinds<T: UnwindSafe + RefUnwindSafe>() {}

const TRAITS: &[fn()] = &[
    shared::<Clip>,
    shared::<Motion>,
    unwinds::<Motion>,
    plain::<Error>,
    failure::<Error>,
    plain::<Warning>,
    stored::<Warning>,
    plain::<Axis>,
    ordered::<Axis>,
    spelt::<Axis>,
    plain::<Direction>,
    copied::<Direction>,
    stored::<Direction>,
    plain::<Positions>,
    equal::<Positions>,
    stored::<Positions>,
    plain::<Extra>,
    ordered::<Extra>,
    plain::<FeatureSet>,
    ordered::<FeatureSet>,
    plain::<ReadOptions>,
    options::<ReadOptions>,
    plain::<FeatureOptions>,
    options::<FeatureOptions>,
    plain::<Representation>,
    ordered::<Representation>,
    hashed::<Representation>,
    spelt::<Representation>,
    plain::<Rotation>,
    copied::<Rotation>,
    plain::<Group>,
    equal::<Group>,
    plain::<Construction>,
    copied::<Construction>,
];

#[test]
fn clips_motions_and_features() -> Result<()> {
    TRAITS.iter().for_each(|has_trait| has_trait());
    let _: fn() -> ExitCode = rotfeat::run_command_line;
    let _: fn(Vec<u8>) -> Result<Clip> = Clip::parse;
    #[cfg(feature = "bvh_anim")]
    let _: fn(&bvh_anim::Bvh) -> Result<Clip, Error> = |bvh| Clip::try_from(bvh);

    let error: Error = Clip::parse("HIERARCHY\nnothing").unwrap_err();
    let (line, message): (Option<usize>, &str) = (error.line(), error.message());
    assert!(line == Some(1) && message.contains("ROOT"));

    let clip: Clip = Clip::read(Path::new(&in_project("assets/backflip.bvh")))?;
    let (names, row): (Vec<&str>, Vec<f64>) = (clip.names().collect(), clip.values(0)?);
    assert_eq!((clip.frames(), names[0], row.len()), (150usize, "Hips", 60));

    let mut read = ReadOptions::default();
    (read.skip_frames, read.source_fps) = (Some(10usize), Some(30f64));
    (read.up, read.forward, read.body_up) = (Some(Axis::Y), Some(Axis::Z), Some(Axis::Y));
    (read.root, read.positions) = (Some(String::from("Hips")), Some(Positions::Replace));
    let motion: Motion = Motion::new(&clip, &read)?.mirrored()?.resampled(60f64)?;
    assert_eq!(
        (motion.frames(), motion.fps(), motion.joints().next()),
        (279usize, 60f64, Some("Spine"))
    );
    let warnings: [&[Warning]; 2] = [clip.warnings(), motion.warnings()];
    let _: [for<'a> fn(&'a Warning) -> &'a str; 2] = [Warning::code, Warning::message];
    assert!(warnings.concat().is_empty());

    let direction: Direction = Direction::choose([&motion], 20f64);
    assert_eq!((direction, direction.to_string()), (Direction::LATERAL, "lateral".into()));
    assert!(Direction::FACING.clearance_deg(&motion) < 1f64);
    assert_eq!(Direction::new([0f64, -2.0, 0.0])?.vector(), [0f64, 1.0, 0.0]);

    let mut wanted = FeatureOptions::default();
    wanted.features = vec![FeatureSet::Gf, FeatureSet::Dif, FeatureSet::Dim];
    assert_ne!(FeatureSet::Steady, wanted.features[2]);
    wanted.rotations = vec![Representation::SixD];
    wanted.with = vec![Extra::EndSites, Extra::Links, Extra::Contacts];
    [wanted.joints, wanted.exclude_joints, wanted.feet] =
        ["*", "Head", "*Toe"].map(|name| vec![String::from(name)]);
    let batch: RecordBatch = motion.features("flip", direction, &wanted)?;
    assert_eq!(batch.num_rows(), 279);

    // Axis is not open to new variants, so a match on it needs no wildcard.
    let number = |axis: Axis| match axis {
        Axis::Y | Axis::Z | Axis::X | Axis::NegY | Axis::NegZ | Axis::NegX => axis as usize,
    };
    assert_eq!([Axis::Y, Axis::NegX].map(number), [0, 5]);
    assert_ne!(Positions::Add, Positions::Replace);
    Ok(())
}

#[test]
fn rotations() -> Result<()> {
    use Representation::*;
    let all =
        [SixD, FiveD, Quat, QuatXyzw, QuatHemisphere, SixDRows, Matrix, Rotvec, Euler, EulerSincos];
    let turn: Rotation = Rotvec.decode(&[0f64, 0.5, 0.0])?;
    for representation in all {
        let numbers: Vec<f64> = representation.encode(turn);
        assert!(
            Representation::ALL.contains(&representation)
                && numbers.len() == representation.width()
        );
    }
    let none: [f64; 4] = (turn * turn.inverse() * Rotation::IDENTITY).wxyz();
    assert!((none[0] - 1.0).abs() < 1e-15);
    let distances: [fn(Rotation, Rotation) -> f64; 6] =
        [metrics::phi1, metrics::phi2, metrics::phi3, metrics::phi4, metrics::phi5, metrics::phi6];
    assert!(distances.iter().all(|phi| phi(turn, Rotation::IDENTITY) > 0.0));

    for (group, width) in
        [(Group::Rotations, 2usize), (Group::Orthogonal, 3), (Group::Similarities, 5)]
    {
        assert_eq!(Construction::new(group, 2usize, 0usize)?.width(), width);
    }
    let (plane, identity) = (Construction::new(Group::Rotations, 2, 0)?, vec![1f64, 0.0, 0.0, 1.0]);
    assert_eq!(plane.decode(&plane.encode(&identity)?)?, identity);
    Ok(())
}
