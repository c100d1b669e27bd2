//! Joining the markup, the styles, the script and the data into one file.

use serde_json::Value;

/// Each imports only from those before it.
const MODULES: [&str; 9] = [
    include_str!("script/vectors.js"),
    include_str!("script/page.js"),
    include_str!("script/motion.js"),
    include_str!("script/overview.js"),
    include_str!("script/table.js"),
    include_str!("script/sphere.js"),
    include_str!("script/skeletons.js"),
    include_str!("script/curves.js"),
    include_str!("script/main.js"),
];

/// `report` is what the page's script reads.
pub fn to_html(report: &Value) -> String {
    // One inline script cannot import, so the modules share a scope.
    let body = |module: &'static str| {
        let imports_end = module.rfind(".js\";").map_or(0, |at| at + ".js\";".len());
        module[imports_end..].lines()
    };
    let lines = MODULES.into_iter().flat_map(body);
    let script: Vec<&str> = lines.map(|line| line.trim_start_matches("export ")).collect();
    // Without a `<`, no name can end the element that holds it.
    let data = serde_json::to_string(report).expect("a report serialises").replace('<', "\\u003c");
    // The data goes in last, so that a name which looks like a marker is left alone.
    include_str!("page.html")
        .replace("/* style */", include_str!("style.css"))
        .replace("/* script */", &script.join("\n"))
        .replacen("\"data goes here\"", &data, 1)
}
