//! A rig as files hold it, and back as hints.

use glam::{DMat3, DQuat, DVec3, DVec4};
use rotfeat_core::base::round_to;
use rotfeat_core::base::words::{self, from_name, name_of};
use rotfeat_core::clip::Skeleton;
use rotfeat_core::rig::roles::Role;
use rotfeat_core::rig::{RestPose, Rig, RigHints};
use rotfeat_core::rotation::nearest;
use serde_json::{Map, Value, json};

use super::skeleton_id::whole_skeleton_id;
use super::stored;

/// What `restore` needs of a rig: its kind, its roles and its T-pose.
pub(super) fn for_footer(rig: &Rig, body: &Skeleton) -> stored::Rig {
    let name = |node: usize| rig.names[node].clone();
    let turned = rig
        .t_pose
        .value
        .iter()
        .enumerate()
        .filter(|&(node, rot)| [*rot, body[node].rest_rot] != [DQuat::IDENTITY; 2]);
    stored::Rig {
        kind: Some(name_of(&rig.kind.value)),
        roles: rig
            .roles
            .value
            .iter()
            .map(|(role, node)| (role.to_string(), name(node).into()))
            .collect(),
        t_pose: Some(turned.map(|(node, q)| (name(node), json!([q.w, q.x, q.y, q.z]))).collect()),
        ..stored::Rig::default()
    }
}

/// `body` is the rig's root and joints.
pub fn stored_rig(rig: &Rig, body: &Skeleton) -> stored::Rig {
    let name = |node: usize| rig.names[node].clone();
    let bone = |(node, bone): (usize, DVec3)| {
        (name(node), json!(bone.normalize().map(|part| round_to(part, 2)).to_array()))
    };
    stored::Rig {
        skeleton: Some(whole_skeleton_id(body)),
        root: Some(name(0)),
        body_axes: Some(rig.body_axes.value.transpose().to_cols_array()),
        pairs: Some(rig.pairs.value.iter().map(|pair| pair.map(name)).collect()),
        feet: Some(rig.feet.value.iter().copied().map(name).collect()),
        rest_source: Some(name_of(&rig.t_pose_origin)),
        rest_pose: RestPose::of(body).long_bones().map(bone).collect(),
        ..for_footer(rig, body)
    }
}

/// An error starts with its key.
pub fn rig_hints(rig: &stored::Rig) -> Result<RigHints, String> {
    let role = |(key, joint): (&String, &Value)| {
        let unknown = || {
            let all: Vec<String> = Role::all().map(|role| role.to_string()).collect();
            format!(
                "roles.{key} is not a known role{}",
                words::suggestion(key, all.iter().map(String::as_str))
            )
        };
        let joint = serde_json::from_value(joint.clone())
            .map_err(|_| format!("roles.{key} should be a joint's name, or null for none"))?;
        Ok((Role::from_name(key).ok_or_else(unknown)?, joint))
    };
    let rotation = |(name, [w, x, y, z]): (String, [f64; 4])| {
        let written = DVec4::new(x, y, z, w);
        // One that rotfeat wrote is kept to the last digit.
        let unit = if (written.length() - 1.0).abs() < 1e-5 {
            Some(written)
        } else {
            written.try_normalize()
        };
        unit.map(|unit| (name.clone(), DQuat::from_vec4(unit)))
            .ok_or(format!("t_pose.{name} is not a valid rotation; expected w, x, y, z"))
    };
    let t_pose =
        |pose| named_numbers("t_pose", pose, "w, x, y, z")?.into_iter().map(rotation).collect();
    Ok(RigHints {
        kind: rig
            .kind
            .as_deref()
            .map(from_name)
            .transpose()
            .map_err(|why| format!("kind: {why}"))?,
        root: rig.root.clone(),
        body_axes: rig.body_axes.map(body_axes).transpose()?,
        roles: rig.roles.iter().map(role).collect::<Result<_, String>>()?,
        pairs: rig.pairs.clone().unwrap_or_default(),
        feet: rig.feet.clone(),
        t_pose: rig.t_pose.as_ref().map(t_pose).transpose()?,
        t_pose_origin: (rig.rest_source.as_deref().map(from_name).transpose())
            .map_err(|why| format!("rest_source: {why}"))?,
        ..RigHints::default()
    })
}

/// The numbers that `map`, the value of `key`, has for each joint.
pub fn named_numbers<const N: usize>(
    key: &str,
    map: &Map<String, Value>,
    expected: &str,
) -> Result<Vec<(String, [f64; N])>, String> {
    let each = |(name, value): (&String, &Value)| {
        let numbers: Option<Vec<f64>> =
            value.as_array().and_then(|items| items.iter().map(Value::as_f64).collect());
        let numbers = numbers.and_then(|numbers| numbers.try_into().ok());
        Ok((name.clone(), numbers.ok_or(format!("{key}.{name} should be the numbers {expected}"))?))
    };
    map.iter().map(each).collect()
}

/// Numbers that a person typed to two decimals are made an exact rotation.
fn body_axes(rows: [f64; 9]) -> Result<DMat3, String> {
    let axes = DMat3::from_cols_array(&rows).transpose();
    let is_within = |most: f64| {
        (axes * axes.transpose()).abs_diff_eq(DMat3::IDENTITY, most) && axes.determinant() > 0.0
    };
    match nearest(axes) {
        _ if is_within(1e-8) => Ok(axes),
        Some(rotation) if is_within(0.05) => Ok(DMat3::from_quat(rotation)),
        _ => Err(
            "body_axes is not a rotation matrix; its columns are left, up and forward, written row \
             by row"
                .into(),
        ),
    }
}
