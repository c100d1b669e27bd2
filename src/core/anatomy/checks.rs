//! Position channels that cannot mean what they are taken to.

use super::stance::{MIN_STANDING_COS, Stance};
use crate::base::{Code, Warning, median, words};
use crate::clip::{Axis, Skeleton, Transform};
use crate::rig::Landmarks;

/// A bone whose length changes by this share of the body's height is torn.
const MIN_TEAR_HEIGHTS: f64 = 0.2;
/// How many of one usual unit make another: mm, cm, dm, m, inches and feet.
const UNIT_RATIOS: [f64; 8] = [2.54, 10.0, 12.0, 25.4, 30.48, 39.37, 100.0, 1000.0];
/// How near to one of those a measured ratio must be, as a share.
const MAX_RATIO_MISS_SHARE: f64 = 0.07;
/// How far the floor may stray once the path is scaled; and as a share of how far it did before.
const MAX_STRAY_HEIGHTS: f64 = 0.02;
const MAX_STRAY_SHARE: f64 = 0.5;
/// A path that is smaller than this hardly strays at all, so before and after are not compared.
const MIN_COMPARED_RATIO: f64 = 0.1;

/// `bones` has each joint's usual offset, and `poses` its translation in some frames.
pub(super) fn stretched_bones(
    bones: &Skeleton,
    landmarks: &Landmarks,
    poses: &[Vec<Transform>],
    height: f64,
) -> Option<Warning> {
    let body = &landmarks.body;
    let limbs = body.legs().iter().chain(body.arms()).filter_map(|limb| limb.joints().last());
    let tips: Vec<usize> = limbs.chain(body.trunk.last().copied()).collect();
    let is_torn = |&node: &usize| {
        let stretch =
            |pose: &Vec<Transform>| (pose[node].pos.length() - bones[node].offset.length()).abs();
        bones[node].can_slide()
            && tips.iter().any(|&tip| bones.holds(node, tip))
            && poses.iter().any(|pose| stretch(pose) > MIN_TEAR_HEIGHTS * height)
    };
    let names = words::list(
        (body.pelvis + 1..bones.len()).filter(is_torn).map(|node| &bones[node].name),
        3,
    );
    let message = format!(
        "position channels stretch the bones to {names}, which tears the body apart; \
         try --positions, or export the joints' positions relative to their parents"
    );
    (!names.is_empty()).then(|| Warning::new(Code::StretchedBones, message))
}

/// A root whose height follows the legs', but at the ratio of two units, has its path in another.
pub(super) fn root_path_units(stances: &[Stance], up: Axis) -> Option<Warning> {
    let up = up.vector();
    let standing = stances.iter().filter(|stance| stance.legs_up.dot(up) > MIN_STANDING_COS);
    let standing: Vec<(f64, f64)> =
        standing.filter_map(|stance| Some((stance.root.dot(up), stance.feet_depth(up)?))).collect();
    let ratio = median(standing.iter().map(|(height, depth)| height / depth));
    let is_near = |known: &f64| (ratio / known - 1.0).abs() < MAX_RATIO_MISS_SHARE;
    let known = UNIT_RATIOS.into_iter().flat_map(|ratio| [ratio, ratio.recip()]).find(is_near)?;
    let stray = |scale: f64| {
        let floors = || standing.iter().map(|(height, depth)| height / scale - depth);
        let floor = median(floors());
        median(floors().map(|level| (level - floor).abs()))
    };
    // A body on a platform, or a root that is held still, has its floor level as it is.
    let rises = standing.iter().any(|(height, _)| *height != standing[0].0);
    let is_scaled = 2 * standing.len() > stances.len()
        && rises
        && stray(ratio) < MAX_STRAY_HEIGHTS
        && stray(ratio)
            < if known < MIN_COMPARED_RATIO {
                MAX_STRAY_HEIGHTS
            } else {
                MAX_STRAY_SHARE * stray(1.0)
            };
    let message = format!(
        "the root's path is about {} times what the bones suggest, so it seems to be in different units, and root_pos, root_height and the velocities are wrong; export the path and the bones in the same unit",
        words::figure(known)
    );
    is_scaled.then(|| Warning::new(Code::RootPathUnits, message))
}
