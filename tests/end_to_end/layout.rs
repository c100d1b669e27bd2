//! The source's imports run one way.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::{files_in, in_project};

/// Each file's path below src/, without `.rs` or `mod`, and its code without its tests.
fn sources() -> BTreeMap<Vec<String>, String> {
    let folder = in_project("src");
    // The Python module is a crate of its own, which can only use this one from above.
    let is_ours = |file: &std::path::PathBuf| {
        !file.starts_with(folder.join("python")) && file.extension().unwrap() == "rs"
    };
    let files = files_in(&folder).into_iter().filter(is_ours);
    let source = |file: std::path::PathBuf| {
        let text = std::fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        let code: Vec<&str> = code.filter(|line| !line.trim_start().starts_with("//")).collect();
        let below = file.strip_prefix(&folder).unwrap().with_extension("");
        let mut path: Vec<String> =
            below.iter().map(|part| part.to_str().unwrap().into()).collect();
        path.pop_if(|name| name == "mod");
        (path, code.join(" "))
    };
    let is_code =
        |(path, _): &(Vec<String>, _)| !["lib", "main", "tests"].contains(&&*path[path.len() - 1]);
    files.map(source).filter(is_code).collect()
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

#[test]
fn no_file_or_folder_imports_what_imports_it() {
    let sources = sources();
    // Where two paths part, the one sibling uses the other.
    let mut uses: BTreeSet<(&[String], Vec<String>)> = BTreeSet::new();
    for (path, code) in &sources {
        let parent = &path[..path.len() - 1];
        let relative =
            paths_after(code, "super::").into_iter().map(|rest| [parent, &rest].concat());
        for target in relative.chain(paths_after(code, "crate::")) {
            let shared = path.iter().zip(&target).take_while(|(a, b)| a == b).count();
            if shared < path.len() {
                let sibling = target[..=shared].to_vec();
                assert!(sources.contains_key(&sibling), "{path:?} imports {target:?} from above");
                uses.insert((&path[..=shared], sibling));
            }
        }
    }
    assert!(uses.len() > 200, "{}", uses.len());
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
