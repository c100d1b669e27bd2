//! A humanoid 175 cm tall, posed by where its ankles are and where its arms point.

use glam::{DQuat, DVec3, EulerRot, dvec3};

pub const ANKLE_HEIGHT: f64 = 8.0;
const HIP: DVec3 = dvec3(9.0, -5.0, 0.0);
const LEG_BONE: f64 = 43.0;
/// Left, then right: the sign of x.
pub const SIDES: [f64; 2] = [1.0, -1.0];

struct Joint {
    name: String,
    depth: usize,
    offset: DVec3,
    end_site: Option<DVec3>,
}

/// In the order of [`Pose::rotations`].
fn joints() -> Vec<Joint> {
    let mut joints = Vec::new();
    let mut chain = |side: f64, depth: usize, bones: &[(&str, DVec3)], end: DVec3| {
        let prefix = ["Right", "", "Left"][(side + 1.0) as usize];
        let sided = |v: DVec3| dvec3(side * v.x + 0.0, v.y, v.z);
        joints.extend(bones.iter().enumerate().map(|(index, (name, offset))| Joint {
            name: format!("{prefix}{name}"),
            depth: depth + index,
            offset: sided(*offset),
            end_site: (index + 1 == bones.len()).then(|| sided(end)),
        }));
    };
    let (x, y) = (DVec3::X, DVec3::Y);
    let trunk = ["Hips", "Spine", "Chest", "Neck", "Head"].into_iter();
    let trunk: Vec<_> = trunk.zip([0.0, 10.0, 18.0, 22.0, 8.0].map(|up| up * y)).collect();
    chain(0.0, 0, &trunk, 18.0 * y);
    for side in SIDES {
        let arm = [("Arm", dvec3(18.0, 17.0, 0.0)), ("ForeArm", 29.0 * x), ("Hand", 25.0 * x)];
        chain(side, 3, &arm, 12.0 * x);
    }
    for side in SIDES {
        let (bone, toe) = (-LEG_BONE * y + 0.0, dvec3(0.0, -6.0, 14.0));
        let leg = [("UpLeg", HIP), ("Leg", bone), ("Foot", bone), ("Toe", toe)];
        chain(side, 1, &leg, dvec3(0.0, -2.0, 6.0));
    }
    joints
}

pub fn turn(axis: DVec3, degrees: f64) -> DQuat {
    DQuat::from_axis_angle(axis, degrees.to_radians())
}

#[derive(Clone, Copy, Default)]
pub struct Pose {
    pub position: DVec3,
    pub rotation: DQuat,
    /// Of the trunk, forward.
    pub lean_deg: f64,
    /// Each ankle's place and each foot's orientation, relative to the root.
    pub feet: [(DVec3, DQuat); 2],
    /// Each arm's angle forward from hanging, and the angle of both away from the body.
    pub swing_deg: [f64; 2],
    pub spread_deg: f64,
    pub elbow_deg: f64,
}

impl Pose {
    fn rotations(&self) -> Vec<DQuat> {
        let (none, bend) = (DQuat::IDENTITY, |share| turn(DVec3::X, share * self.lean_deg));
        let mut rotations = vec![self.rotation, bend(0.6), bend(0.4), bend(-0.2), none];
        for (side, swing) in SIDES.into_iter().zip(self.swing_deg) {
            let shoulder = turn(DVec3::X, -swing) * turn(DVec3::Z, side * (self.spread_deg - 90.0));
            rotations.extend([shoulder, turn(DVec3::Y, -side * self.elbow_deg), none]);
        }
        for (side, (ankle, foot)) in SIDES.into_iter().zip(self.feet) {
            // Thigh and shin are equally long, so they bend equally from the line to the ankle.
            let reach = ankle - HIP * dvec3(side, 1.0, 1.0);
            let bend = (reach.length() / (2.0 * LEG_BONE)).min(1.0).acos();
            let aim = DQuat::from_rotation_arc(DVec3::NEG_Y, reach.normalize());
            let thigh = aim * DQuat::from_rotation_x(-bend);
            let knee = DQuat::from_rotation_x(2.0 * bend);
            rotations.extend([thigh, knee, (thigh * knee).inverse() * foot, none]);
        }
        rotations
    }

    /// Where the head, the hands and the feet end, relative to the root and in world axes.
    pub fn tips(&self) -> Vec<DVec3> {
        let (mut lineage, mut tips) = (vec![(DVec3::ZERO, DQuat::IDENTITY)], Vec::new());
        for (joint, rotation) in joints().iter().zip(self.rotations()) {
            lineage.truncate(joint.depth + 1);
            let (origin, axes) = lineage[joint.depth];
            let (position, rotation) = (origin + axes * joint.offset, axes * rotation);
            lineage.push((position, rotation));
            tips.extend(joint.end_site.map(|end| position + rotation * end));
        }
        tips
    }
}

pub fn to_bvh(poses: &[Pose], fps: f64) -> String {
    let mut lines = vec!["HIERARCHY".to_owned()];
    let mut line = |depth: usize, text: &str| lines.push("\t".repeat(depth) + text);
    let offset = |v: DVec3| format!("OFFSET {} {} {}", v.x, v.y, v.z);
    let joints = joints();
    for (index, Joint { name, depth, offset: from_parent, end_site }) in joints.iter().enumerate() {
        let (keyword, channels) = match depth {
            0 => ("ROOT", "6 Xposition Yposition Zposition"),
            _ => ("JOINT", "3"),
        };
        line(*depth, &format!("{keyword} {name}"));
        line(*depth, "{");
        line(depth + 1, &offset(*from_parent));
        line(depth + 1, &format!("CHANNELS {channels} Zrotation Yrotation Xrotation"));
        if let Some(end) = end_site {
            for (indent, text) in [(1, "End Site"), (1, "{"), (2, &offset(*end)), (1, "}")] {
                line(depth + indent, text);
            }
        }
        let next_depth = joints.get(index + 1).map_or(0, |next| next.depth);
        (next_depth..=*depth).rev().for_each(|depth| line(depth, "}"));
    }
    line(0, &format!("MOTION\nFrames: {}\nFrame Time: {:.7}", poses.len(), fps.recip()));
    for pose in poses {
        let angles = |q: DQuat| <[f64; 3]>::from(q.to_euler(EulerRot::ZYX)).map(f64::to_degrees);
        let values = pose.rotations().into_iter().flat_map(angles);
        let short = |value: f64| ((value * 1e3).round() / 1e3 + 0.0).to_string();
        let row: Vec<_> = pose.position.to_array().into_iter().chain(values).map(short).collect();
        line(0, &row.join(" "));
    }
    lines.join("\n") + "\n"
}
