//! What a user, or a file, says of a rig. Whatever it leaves out is found as usual.

use glam::{DMat3, DQuat};

use super::kind::Kind;
use super::roles::{Bone, Role, Roles, Side};
use crate::base::{Error, Result, words};
use crate::clip::{Axis, RestSource, Skeleton, StatedPose};

/// Joints go by name, since the root that their numbers count from is not known yet.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct RigHints {
    pub kind: Option<Kind>,
    pub root: Option<String>,
    pub body_axes: Option<DMat3>,
    pub forward: Option<Axis>,
    pub body_up: Option<Axis>,
    /// `None` takes a role away.
    pub roles: Vec<(Role, Option<String>)>,
    pub pairs: Vec<[String; 2]>,
    pub feet: Option<Vec<String>>,
    pub t_pose: Option<Vec<(String, DQuat)>>,
    /// Where `t_pose` came from, if it was saved and not written by hand.
    pub t_pose_origin: Option<RestSource>,
    /// Of the whole file. With none, the zero pose is tried.
    pub rest_poses: Vec<StatedPose>,
}

/// What a clip's file, and those that lend it a pose, state of its rig.
#[derive(Debug, Clone)]
pub struct Stated {
    /// Each VRM role, and its joint's name.
    pub roles: Vec<(String, String)>,
    pub rest_poses: Vec<StatedPose>,
}

/// The same, as nodes of one tree.
pub(super) struct Known {
    pub roles: Vec<(Role, Option<usize>)>,
    pub pairs: Vec<[usize; 2]>,
    pub feet: Option<Vec<usize>>,
    pub t_pose: Option<Vec<DQuat>>,
}

impl RigHints {
    /// With a file's poses, and with its roles unless these have their own. Such a list is whole, so
    /// no role is added to it.
    pub fn or_stated(mut self, stated: &Stated) -> Self {
        self.rest_poses.clone_from(&stated.rest_poses);
        let joint = |role: Role| {
            stated
                .roles
                .iter()
                .find(|(name, _)| *name == role.to_string())
                .map(|(_, joint)| joint.clone())
        };
        if self.roles.is_empty()
            && !stated.roles.is_empty()
            && self.kind.is_none_or(|kind| kind == Kind::Humanoid)
        {
            self.roles = Role::all().map(|role| (role, joint(role))).collect();
        }
        self
    }

    /// Each joint that is named, after its key.
    pub fn joints(&self) -> Vec<(String, &str)> {
        let mut joints =
            Vec::from_iter(self.root.iter().map(|name| ("root".to_owned(), name.as_str())));
        joints.extend(
            self.roles
                .iter()
                .filter_map(|(role, name)| Some((format!("roles.{role}"), name.as_deref()?))),
        );
        joints.extend(self.pairs.iter().flatten().map(|name| ("pairs".to_owned(), name.as_str())));
        joints.extend(self.feet.iter().flatten().map(|name| ("feet".to_owned(), name.as_str())));
        joints.extend(
            self.t_pose.iter().flatten().map(|(name, _)| ("t_pose".to_owned(), name.as_str())),
        );
        joints
    }

    /// An error that names the first key whose joint is not in `tree`.
    pub fn check_joints(&self, tree: &Skeleton) -> Result<()> {
        match self.joints().into_iter().find(|(_, name)| tree.find(name).is_none()) {
            Some((key, name)) => {
                let suggestion = words::suggestion(name, tree.names());
                Err(Error::new(format!(
                    "{key} names `{name}`, but there is no such joint{suggestion}"
                )))
            }
            None => Ok(()),
        }
    }

    /// Joints that are not in `tree`, as they are above the root, are passed over.
    pub(super) fn in_tree(&self, tree: &Skeleton) -> Known {
        let role = |(role, name): &(Role, Option<String>)| match name {
            Some(name) => Some((*role, Some(tree.find(name)?))),
            None => Some((*role, None)),
        };
        let t_pose = |given: &Vec<(String, DQuat)>| {
            let mut pose: Vec<DQuat> = tree.nodes().iter().map(|node| node.rest_rot).collect();
            given.iter().for_each(|(name, rot)| {
                tree.find(name).into_iter().for_each(|node| pose[node] = *rot)
            });
            pose
        };
        Known {
            roles: self.roles.iter().filter_map(role).collect(),
            pairs: self
                .pairs
                .iter()
                .filter_map(|[a, b]| Some([tree.find(a)?, tree.find(b)?]))
                .collect(),
            feet: self
                .feet
                .as_ref()
                .map(|feet| feet.iter().filter_map(|name| tree.find(name)).collect()),
            t_pose: self.t_pose.as_ref().map(t_pose),
        }
    }
}

impl Known {
    pub(super) fn role(&self, role: Role) -> Option<Option<usize>> {
        self.roles.iter().find(|(known, _)| *known == role).map(|(_, node)| *node)
    }

    /// The pairs that are given, and those that the roles imply.
    pub(super) fn all_pairs(&self) -> Vec<[usize; 2]> {
        let lefts = self.roles.iter().filter(|(role, _)| role.side == Some(Side::Left));
        let implied = lefts
            .filter_map(|(role, left)| Some([(*left)?, self.role(role.bone.on(Side::Right))??]));
        implied.chain(self.pairs.iter().copied()).collect()
    }

    /// An error that names the key, if the given pairs did not all come about.
    pub(super) fn check_pairs(&self, tree: &Skeleton, twins: &[usize]) -> Result<()> {
        match self.pairs.iter().find(|&&[a, b]| twins[a] != b || a == b) {
            Some(&[a, b]) => Err(Error::new(format!(
                "pairs lists {} and {}, which cannot mirror each other; a joint can be in only one \
                 pair, and their parents must be a pair or the same joint",
                tree[a].name, tree[b].name
            ))),
            None => Ok(()),
        }
    }

    /// Puts the given roles in place of the found ones, and drops those that no longer fit them.
    pub(super) fn apply_roles(&self, tree: &Skeleton, roles: &mut Roles) -> Result<()> {
        for (index, &(role, node)) in self.roles.iter().enumerate() {
            if let Some((other, _)) =
                self.roles[..index].iter().find(|(_, other)| node.is_some() && *other == node)
            {
                return Err(Error::new(format!(
                    "roles.{role} and roles.{other} name the same joint; each role needs its own"
                )));
            }
            roles.set(role, node);
        }
        while let Some((role, other, why)) = conflict(tree, roles) {
            match [role, other].into_iter().find(|&role| self.role(role).is_none()) {
                Some(found) => roles.set(found, None),
                None => {
                    let [name, other_name] = [role, other]
                        .map(|role| roles.get(role).map_or("", |node| &tree[node].name));
                    return Err(Error::new(format!(
                        "roles.{role} is {name}, which {why} {other_name}, the joint of \
                         roles.{other}; correct one of them"
                    )));
                }
            }
        }
        Ok(())
    }
}

/// Two roles whose joints stand to each other as no body's do.
fn conflict(tree: &Skeleton, roles: &Roles) -> Option<(Role, Role, &'static str)> {
    let all: Vec<(Role, usize)> = roles.iter().collect();
    let pairs = all.iter().flat_map(|own| all.iter().map(move |other| (*own, *other)));
    pairs.filter(|(own, other)| own != other).find_map(|((role, node), (other, other_node))| {
        let is_above =
            std::iter::successors(role.parent(), |role| role.parent()).any(|above| above == other);
        // Rigs hang their limbs from any joint of the trunk.
        let is_loose = role.side.is_some() && other.side.is_none() && other.bone != Bone::Head;
        match (is_above, tree.holds(other_node, node)) {
            (true, false) if !is_loose || other.bone == Bone::Hips => {
                Some((role, other, "is not below"))
            }
            (false, true) if !is_loose => Some((role, other, "cannot be below")),
            _ => None,
        }
    })
}
