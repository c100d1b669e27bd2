//! Which joints, End Sites and feet the arrays cover.

use super::catalogue::Per;
use super::options::{Extra, FeatureOptions};
use crate::base::{Code, Error, Result, Warning, words};
use crate::motion::RootMotion;

/// A name as it stands, or a pattern with `*`, `?` and `[...]`.
fn pattern_matches(pattern: &str, name: &str) -> bool {
    pattern == name || glob::Pattern::new(pattern).is_ok_and(|pattern| pattern.matches(name))
}

impl FeatureOptions {
    /// Whether the arrays cover a joint of this name.
    #[doc(hidden)]
    pub fn keeps(&self, name: &str) -> bool {
        let any_match =
            |patterns: &[String]| patterns.iter().any(|pattern| pattern_matches(pattern, name));
        (self.joints.is_empty() || any_match(&self.joints)) && !any_match(&self.exclude_joints)
    }

    #[doc(hidden)]
    pub fn names_as_foot(&self, name: &str) -> bool {
        self.feet.iter().any(|pattern| pattern_matches(pattern, name))
    }

    /// A pattern that matches none of `names` is a slip that would silently change the arrays.
    #[doc(hidden)]
    pub fn check_patterns(&self, names: &[&str]) -> Result<()> {
        let flags = [
            ("--joints", &self.joints),
            ("--exclude-joints", &self.exclude_joints),
            ("--feet", &self.feet),
        ];
        let mut patterns = flags
            .into_iter()
            .flat_map(|(flag, patterns)| patterns.iter().map(move |pattern| (flag, pattern)));
        match patterns.find(|(_, pattern)| !names.iter().any(|name| pattern_matches(pattern, name)))
        {
            Some((flag, pattern)) => {
                let suggestion = words::suggestion(pattern, names.iter().copied());
                Err(Error::new(format!("{flag} `{pattern}` matches no joint{suggestion}"))
                    .wrong_call())
            }
            None => Ok(()),
        }
    }
}

pub struct Selection {
    /// As nodes of the body, so from 1 on.
    pub joints: Vec<usize>,
    /// As places among the body's End Sites.
    pub end_sites: Vec<usize>,
    /// As nodes of the body.
    pub feet: Vec<usize>,
    /// As places among the trajectory's offsets.
    times: Vec<usize>,
    pub warnings: Vec<Warning>,
}

impl Selection {
    pub fn new(motion: &RootMotion, options: &FeatureOptions) -> Self {
        let body = &motion.body;
        let is_kept = |node: usize| node == 0 || options.keeps(&body[node].name);
        let kept: Vec<bool> = (0..body.len()).map(is_kept).collect();
        let joints: Vec<usize> =
            body.listed_joints().into_iter().filter(|&node| kept[node]).collect();
        let end_sites = body
            .end_sites()
            .enumerate()
            .filter(|(_, (node, _))| kept[*node])
            .map(|(place, _)| place)
            .collect();
        let mut feet = if options.feet.is_empty() {
            motion.anatomy.rig.feet.value.clone()
        } else {
            Vec::new()
        };
        for pattern in &options.feet {
            let new: Vec<usize> = (0..kept.len())
                .filter(|node| pattern_matches(pattern, &body[*node].name) && !feet.contains(node))
                .collect();
            feet.extend(new);
        }

        let mut warnings = Vec::new();
        let holds_kept = |node: &usize| !kept[*node] && kept[body.subtree(*node)].contains(&true);
        let ancestors =
            words::list((1..kept.len()).filter(holds_kept).map(|node| &body[node].name), 5);
        if !ancestors.is_empty() {
            let message = format!(
                "excluded joints ({ancestors}) have descendants that are kept; positions are still \
                 correct, but joint_rot alone no longer determines the pose"
            );
            warnings.push(Warning::new(Code::AncestorLeftOut, message));
        }
        if joints.is_empty() && kept.len() > 1 {
            let message =
                "--joints and --exclude-joints exclude every joint, so only the root is written";
            warnings.push(Warning::new(Code::NoJoints, message));
        }
        if feet.is_empty() && options.with.contains(&Extra::Contacts) {
            let message =
                "no feet were found, so there is no contacts column; name them with --feet";
            warnings.push(Warning::new(Code::NoFeet, message));
        }
        let times = (0..options.trajectory_times.len()).collect();
        Self { joints, end_sites, feet, times, warnings }
    }

    pub(super) fn items(&self, per: Per) -> &[usize] {
        match per {
            Per::Frame => &[0],
            Per::Joint => &self.joints,
            Per::EndSite => &self.end_sites,
            Per::Foot => &self.feet,
            Per::Time => &self.times,
        }
    }
}
