//! Bone lengths for users who give no body model: those of the bodies whose betas are all zero.
//!
//! They are no part of a model. docs/notices.md has their sources, and the notices that go with them.

use glam::DVec3;
use rotfeat_core::clip::smpl::Family;

use super::joints::{BODY_JOINTS, Joint, Part};

// In millimetres and in each family's order: the pelvis's place, and then offsets from the parent.

/// The body, and then the jaw and the eyes, which are estimates.
#[rustfmt::skip]
const SMPLX: [[f64; 3]; 25] = [
    [3.1, -351.4, 12.0], [58.2, -92.8, -26.0], [-63.3, -103.9, -21.3],
    [-2.8, 109.9, -27.6], [54.7, -378.8, -9.4], [-44.2, -362.4, -16.8],
    [9.4, 131.9, -5.9], [-43.5, -403.1, -31.9], [15.4, -410.7, -20.2],
    [-11.3, 52.2, 28.4], [47.3, -58.0, 118.2], [-38.8, -58.3, 119.0],
    [-12.2, 165.2, -31.6], [46.4, 84.9, -7.2], [-47.7, 84.3, -13.4],
    [24.8, 160.5, 20.7], [119.2, 57.7, -15.5], [-102.6, 53.5, -12.7],
    [254.1, -72.2, -42.5], [-271.1, -36.5, -26.5], [252.0, 23.2, -2.5],
    [-249.3, -4.5, -15.3], [-20.0, 0.0, -10.0], [20.0, 40.0, 70.0],
    [-40.0, 40.0, 70.0],
];
/// The neutral body, with its palms.
#[rustfmt::skip]
const SMPL: [[f64; 3]; 24] = [
    [-1.8, -223.3, 28.2], [69.5, -91.4, -6.8], [-67.7, -90.5, -4.3],
    [-2.5, 109.0, -26.7], [34.3, -375.2, -4.5], [-38.3, -382.6, -8.9],
    [5.5, 135.2, 1.1], [-13.6, -398.0, -43.7], [15.8, -398.4, -42.3],
    [1.5, 52.9, 25.4], [26.4, -55.8, 119.3], [-25.4, -48.1, 123.3],
    [-2.8, 213.9, -42.9], [78.8, 121.7, -34.1], [-81.8, 118.8, -38.6],
    [5.2, 65.0, 51.3], [91.0, 30.5, -8.9], [-96.0, 32.6, -9.1],
    [259.6, -12.8, -27.5], [-253.7, -13.3, -21.4], [249.2, 9.0, -1.2],
    [-255.3, 7.8, -5.6], [84.0, -8.2, -14.9], [-84.6, -6.1, -10.3],
];
/// The body that AIST++ was made with.
#[rustfmt::skip]
const SMPL_MALE: [[f64; 3]; 24] = [
    [-2.2, -240.8, 28.6], [58.6, -82.3, -17.7], [-60.3, -90.5, -13.5],
    [4.4, 124.4, -38.4], [43.5, -386.5, 8.0], [-43.3, -383.7, -4.8],
    [4.5, 138.0, 26.8], [-14.8, -426.9, -37.4], [19.1, -420.0, -34.6],
    [-2.3, 56.0, 2.9], [41.1, -60.3, 122.0], [-34.8, -62.1, 130.3],
    [-13.4, 211.6, -33.5], [71.7, 114.0, -18.9], [-83.0, 112.5, -23.7],
    [10.1, 88.9, 50.4], [122.9, 45.2, -19.0], [-113.2, 46.9, -8.5],
    [255.3, -15.6, -22.9], [-260.1, -14.4, -31.3], [265.7, 12.7, -7.4],
    [-269.1, 6.8, -6.0], [86.7, -10.6, -15.6], [-88.8, -8.7, -10.1],
];
/// SMPL-X's, left and then right.
#[rustfmt::skip]
const FINGERS: [[f64; 3]; 30] = [
    [101.9, -8.7, 19.4], [31.9, 2.2, 3.0], [22.5, -2.4, 0.1],
    [109.4, -6.3, -4.0], [30.6, 0.8, -4.0], [23.5, -2.0, -4.1],
    [84.0, -14.5, -43.7], [15.5, -1.1, -12.0], [15.5, -1.7, -11.2],
    [97.4, -9.3, -27.3], [28.0, 1.5, -5.3], [22.8, -1.5, -7.1],
    [40.6, -18.0, 25.6], [17.0, 1.0, 25.0], [20.5, -5.2, 15.5],
    [-99.9, -11.8, 19.6], [-31.9, 2.2, 3.0], [-22.5, -2.3, 0.1],
    [-107.4, -9.4, -3.7], [-30.6, 0.8, -4.0], [-23.5, -2.0, -4.1],
    [-82.0, -17.6, -43.5], [-15.5, -1.1, -12.0], [-15.5, -1.7, -11.2],
    [-95.4, -12.4, -27.1], [-28.0, 1.5, -5.3], [-22.8, -1.5, -7.1],
    [-38.6, -21.1, 25.9], [-17.0, 1.0, 25.0], [-20.5, -5.2, 15.5],
];

/// Estimates, in metres: from the ball of the foot to the toes' tip on the sole, and from the head's
/// joint to its top, in SMPL and in SMPL-X.
const TOE_TIP: DVec3 = DVec3::new(0.0, -0.02, 0.06);
const HEAD_TOPS: [f64; 2] = [0.2, 0.15];
const FACE_TIP: DVec3 = DVec3::new(0.0, 0.0, 0.02);
/// Any other last bone is this share of the one before it.
const LAST_BONE_SHARE: f64 = 0.7;

/// A made-up relaxed left hand, in radians: about z at each joint of a finger, and about x at the
/// thumb's first.
const FINGER_CURLS: [f64; 3] = [-0.5, -0.6, -0.3];
const THUMB_TURN: f64 = 0.8;

pub(super) fn offsets(family: Family, is_plain_male: bool) -> Vec<DVec3> {
    let (body, fingers): (&[_], &[_]) = match family {
        Family::Smpl if is_plain_male => (&SMPL_MALE, &[]),
        Family::Smpl => (&SMPL, &[]),
        Family::Smplh => (&SMPL[..BODY_JOINTS], &FINGERS),
        Family::Smplx => (&SMPLX, &FINGERS),
    };
    body.iter().chain(fingers).map(|&millimetres| DVec3::from(millimetres) / 1000.0).collect()
}

/// The End Site of a joint that has no child. `offset` is the joint's own.
pub(super) fn tip(family: Family, joint: &Joint, offset: DVec3) -> DVec3 {
    match (joint.part, joint.role.as_deref()) {
        (_, Some("leftToes" | "rightToes")) => TOE_TIP,
        (_, Some("head")) => DVec3::Y * HEAD_TOPS[usize::from(family == Family::Smplx)],
        (Part::Jaw | Part::Eyes, _) => FACE_TIP,
        _ => offset * LAST_BONE_SHARE,
    }
}

/// The rotation vectors of both hands' fingers.
pub(super) fn hand_means() -> Vec<DVec3> {
    let finger = FINGER_CURLS.map(|curl| DVec3::Z * curl);
    let left = [finger, finger, finger, finger, [DVec3::X * THUMB_TURN, DVec3::ZERO, DVec3::ZERO]]
        .concat();
    left.iter().copied().chain(left.iter().map(|turn| turn * DVec3::new(1.0, -1.0, -1.0))).collect()
}
