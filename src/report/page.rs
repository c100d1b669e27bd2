//! Joining the markup, the styles, the script and the data into one file.

use serde::Serialize;

macro_rules! modules {
    ($($path:literal)*) => { &[$(($path, include_str!(concat!("script/", $path, ".js")))),*] };
}

/// Each imports only from those before it, and no two files have one name.
const MODULES: &[(&str, &str)] = modules![
    "base/vectors" "base/words" "base/dom" "base/paint" "base/focus"
    "data/report" "data/unpack" "data/figure" "data/motion" "data/measures"
    "app/state" "app/playback"
    "marks/ranges" "marks/marks" "marks/cuts" "marks/marking" "marks/saving"
    "list/columns" "list/search" "list/listing" "list/filters" "list/histograms" "list/table"
    "stage/camera" "stage/orbit" "stage/floor" "stage/skeleton" "stage/captions" "stage/pane"
    "stage/stage"
    "player/transport" "player/timeline" "player/details" "player/roles" "player/missing"
    "directions/views" "directions/clearance" "directions/sphere" "directions/chart"
    "directions/curves"
    "app/overview" "app/address" "app/shortcuts" "main"
];

const STYLES: [&str; 4] = [
    include_str!("style/base.css"),
    include_str!("style/list.css"),
    include_str!("style/player.css"),
    include_str!("style/directions.css"),
];

/// `report` is what the page's script reads, as `script/types.d.ts` describes it.
pub fn to_html(report: &impl Serialize) -> String {
    let modules = MODULES.iter().map(|(path, source)| as_function(path, source));
    let script = format!("const modules = {{}};\n{}", String::from_iter(modules));
    // The data goes in last, so that a name which looks like a marker is left alone.
    include_str!("page.html")
        .replace("/* style */", &STYLES.concat())
        .replace("/* script */", &script)
        .replacen("\"data goes here\"", &to_data(report), 1)
}

/// What a part of the report adds to the page.
pub fn bytes_in_page(part: &impl Serialize) -> usize {
    to_data(part).len()
}

fn to_data(value: &impl Serialize) -> String {
    // Without a `<`, no name can end the element that holds it.
    serde_json::to_string(value).expect("a report serialises").replace('<', "\\u003c")
}

/// One inline script cannot import, so each module becomes a function that returns its exports.
fn as_function(path: &str, source: &str) -> String {
    let stem = |path: &'_ str| path.rsplit('/').next().unwrap_or(path).to_owned();
    let (mut body, mut exports) = (String::new(), Vec::new());
    for line in source.lines() {
        let imported = line.strip_suffix(".js\";").and_then(|line| line.split_once(" from \""));
        if let Some((names, from)) = imported {
            body += &format!("{} = modules.{};", names.replace("import {", "const {"), stem(from));
        } else if line == "import {" {
            body += "const {";
        } else if let Some(declaration) = line.strip_prefix("export ") {
            exports.extend(declaration.split([' ', '(']).nth(1));
            body += declaration;
        } else {
            body += line;
        }
        body.push('\n');
    }
    let exports = exports.join(", ");
    format!("modules.{} = (() => {{\n{body}return {{ {exports} }};\n}})();\n", stem(path))
}
