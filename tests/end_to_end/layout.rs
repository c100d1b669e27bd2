//! The source's imports run one way, in the order that the manual states.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use crate::support::{files_in, in_project};

/// Each file's path below its crate's folder, without `.rs` or `mod`, and its code without its tests.
type Sources = BTreeMap<Vec<String>, String>;

const CRATES: [&str; 5] = ["src", "src/core", "src/formats", "src/frames", "src/report"];

fn sources(folder: &str) -> Sources {
    let folder = in_project(folder);
    let is_in_other_crate = |file: &PathBuf| {
        file.ancestors()
            .take_while(|above| *above != folder)
            .any(|above| above.join("Cargo.toml").exists())
    };
    let is_ours = |file: &PathBuf| {
        file.extension().is_some_and(|extension| extension == "rs") && !is_in_other_crate(file)
    };
    let source = |file: PathBuf| {
        let text = std::fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        let code: Vec<&str> = code.filter(|line| !line.trim_start().starts_with("//")).collect();
        let below = file.strip_prefix(&folder).unwrap().with_extension("");
        let mut path: Vec<String> =
            below.iter().map(|part| part.to_str().unwrap().into()).collect();
        path.pop_if(|name| name == "mod");
        (path, code.join(" "))
    };
    let is_code = |(path, _): &(Vec<String>, _)| {
        !["lib", "main", "tests", "fixture"].contains(&&*path[path.len() - 1])
    };
    files_in(&folder).into_iter().filter(is_ours).map(source).filter(is_code).collect()
}

/// The start of each path that follows `prefix`, with a group in braces taken apart.
fn paths_after(code: &str, prefix: &str) -> Vec<Vec<String>> {
    let is_path = |c: char| c.is_alphanumeric() || "_:".contains(c);
    let parts = |text: &str| -> Vec<String> {
        let path = text.trim().split(|c| !is_path(c)).next().unwrap();
        path.split("::").map(Into::into).collect()
    };
    let paths = |rest: &str| match rest.strip_prefix('{') {
        Some(group) => group.split('}').next().unwrap().split(',').map(parts).collect(),
        None => vec![parts(rest)],
    };
    code.split(prefix).skip(1).flat_map(paths).filter(|path| !path[0].is_empty()).collect()
}

/// Each module, and a sibling that it uses. Where two paths part, the one sibling uses the other.
fn uses(sources: &Sources) -> BTreeSet<(&[String], Vec<String>)> {
    let mut uses = BTreeSet::new();
    for (path, code) in sources {
        let parent = &path[..path.len() - 1];
        let relative =
            paths_after(code, "super::").into_iter().map(|rest| [parent, &rest].concat());
        for target in relative.chain(paths_after(code, "crate::")) {
            let shared = path.iter().zip(&target).take_while(|(a, b)| a == b).count();
            // What is no module is an item of the parent, such as one that a macro declares there.
            if shared < path.len() && sources.contains_key(&target[..=shared]) {
                uses.insert((&path[..=shared], target[..=shared].to_vec()));
            }
        }
    }
    assert!(uses.len() >= sources.len() / 2, "only {} imports were found", uses.len());
    uses
}

#[test]
fn no_file_or_folder_imports_what_imports_it() {
    for sources in CRATES.map(sources) {
        let mut uses = uses(&sources);
        // Whatever uses nothing that is left can go. Only a cycle stays.
        loop {
            let users: BTreeSet<&[String]> = uses.iter().map(|(user, _)| *user).collect();
            let before = uses.len();
            uses.retain(|(_, used)| users.contains(&used[..]));
            if uses.len() == before {
                break;
            }
        }
        assert!(uses.is_empty(), "these lead into a cycle: {uses:?}");
    }
}

#[test]
fn the_manual_lists_every_module_below_those_that_it_uses() {
    let manual = std::fs::read_to_string(in_project("docs/development.md")).unwrap();
    for folder in ["src", "src/core"] {
        let (_, section) = manual.split_once(&format!("| module in `{folder}` |")).expect(folder);
        let rows =
            section.lines().skip(2).map_while(|row| row.strip_prefix("| `")?.split('`').next());
        let (listed, sources) = (Vec::from_iter(rows), sources(folder));
        let modules = BTreeSet::from_iter(sources.keys().map(|path| &*path[0]));
        assert_eq!(modules, BTreeSet::from_iter(listed.clone()));
        let place = |name: &str| listed.iter().position(|module| *module == name);
        for (user, used) in uses(&sources).iter().filter(|(user, _)| user.len() == 1) {
            assert!(place(&used[0]) < place(&user[0]), "{user:?} uses {used:?}, which is below it");
        }
    }
}
