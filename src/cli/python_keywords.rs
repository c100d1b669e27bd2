//! A test that keeps the Python package's keywords, and their documentation, in step with the flags.
//!
//! In each function, it owns the parameters after a marking comment and their lines under `Args`.

use std::any::TypeId;
use std::path::Path;

use clap::{Arg, Command, CommandFactory};
use rotfeat_core::base::options::FilePath;
use rotfeat_core::edit::EditOptions;

use super::command::Cli;

const MARK: &str = "# The keywords below are generated from the flags.";
const COLUMNS: usize = 100;

struct Keyword {
    name: String,
    /// Its type and its default.
    annotation: String,
    help: String,
}

impl Keyword {
    fn of(flag: &Arg) -> Self {
        let name = flag.get_id().as_str();
        let mut help = flag.get_help().expect("every flag has help").to_string();
        let choices = Vec::from_iter(
            flag.get_possible_values().iter().map(|value| format!("{:?}", value.get_name())),
        );
        let default = help.find(" [default: ").map(|start| help.split_off(start));
        help += ".";
        if !choices.is_empty()
            && !flag.is_hide_possible_values_set()
            && flag.get_action().takes_values()
        {
            let how_many = if flag.get_value_delimiter().is_some() { "Any" } else { "One" };
            help += &format!(" {how_many} of {}.", choices.join(", "));
        }
        help.extend(
            default.map(|default| default.replace("[default", "Default").replace(']', ".")),
        );
        let suffix = if ["with", "from"].contains(&name) { "_" } else { "" };
        Self {
            name: format!("{name}{suffix}"),
            annotation: annotation(flag),
            help: as_keywords(&help),
        }
    }
}

fn annotation(flag: &Arg) -> String {
    if !flag.get_action().takes_values() {
        return "bool = False".into();
    }
    let parsed = flag.get_value_parser().type_id();
    let placeholder = flag.get_value_names().map_or("", |names| names[0].as_str());
    let kind = match flag.get_id().as_str() {
        "split" => "str | Iterable[float]",
        "trajectory_times" => "str | float | Iterable[float]",
        "shard" => "str | tuple[int, int]",
        "direction" => "PathLike | Iterable[float]",
        _ if flag.get_value_delimiter().is_some() => "str | Iterable[str]",
        _ if parsed == TypeId::of::<FilePath>() => "PathLike",
        _ if parsed == TypeId::of::<f64>() => "float",
        _ if placeholder == "N" => "int",
        _ if placeholder.ends_with("|N") => "int | str",
        _ => "str",
    };
    if flag.is_required_set() { kind.into() } else { format!("{kind} | None = None") }
}

/// With each `--some-flag` as `` `some_flag` ``.
fn as_keywords(help: &str) -> String {
    let word = |word: &str| {
        let Some(flag) = word.strip_prefix("--") else { return word.into() };
        let name = flag.trim_end_matches(|c: char| !c.is_alphanumeric());
        format!("`{}`{}", name.replace('-', "_"), &flag[name.len()..])
    };
    Vec::from_iter(help.split_whitespace().map(word)).join(" ")
}

fn keywords_of(function: &str, cli: &Command) -> Vec<Keyword> {
    let is_edit = |flag: &Arg| flag.get_help_heading() == Some(EditOptions::HEADING);
    let is_reading = |flag: &Arg| {
        flag.get_help_heading() == Some("Reading") && !is_among(flag, "base formats takes")
    };
    let of_features = "features rotations with trajectory_times joints exclude_joints feet margin \
                       samples no_refine";
    let is_taken = |flag: &Arg| match function {
        _ if flag.is_positional() || is_among(flag, "help json") => false,
        "read" => is_edit(flag) || is_reading(flag) || is_among(flag, "strict"),
        // A row of the cuts names a file, which these do not have.
        "from_arrays" | "from_features" | "features" if is_among(flag, "cuts") => false,
        "from_arrays" => is_edit(flag) || is_reading(flag) || is_among(flag, "strict"),
        "from_features" => {
            is_edit(flag) || is_among(flag, "from features rotations rig strip_namespaces strict")
        }
        "features" => {
            (is_edit(flag) && !is_among(flag, "skip_last"))
                || is_among(flag, of_features)
                || is_among(flag, "strict")
        }
        _ => true,
    };
    let own = cli.find_subcommand(function.replace('_', "-"));
    let nearest =
        cli.find_subcommand(if function == "from_features" { "restore" } else { "extract" });
    let flags = own.or(nearest).expect("it is a command").get_arguments();
    let mut keywords = Vec::from_iter(flags.filter(|flag| is_taken(flag)).map(Keyword::of));
    if own.is_some() {
        let quiet = keywords.iter_mut().find(|keyword| keyword.name == "quiet");
        quiet.expect("every command has it").help =
            "Do not issue warnings. They are still listed in the result.".into();
        keywords.push(Keyword {
            name: "progress".into(),
            annotation: "Progress = None".into(),
            help: "True prints the progress. A function is called with the name of the current pass, the bytes done so far, and the total bytes.".into(),
        });
    }
    keywords
}

fn is_among(flag: &Arg, names: &str) -> bool {
    names.split(' ').any(|name| flag.get_id() == name)
}

fn wrapped(indent: &str, text: &str) -> Vec<String> {
    let mut lines = vec![format!("{indent}   ")];
    for word in text.split(' ') {
        if lines[lines.len() - 1].len() + word.len() >= COLUMNS {
            lines.push(format!("{indent}       "));
        }
        *lines.last_mut().unwrap() += &format!(" {word}");
    }
    lines
}

/// The name that a parameter's line, or its line under `Args`, begins with.
fn name_in(line: &str) -> &str {
    line.trim_start().split([':', ',']).next().unwrap_or_default()
}

fn regenerated(source: &str, cli: &Command) -> String {
    let mut lines = Vec::from_iter(source.lines().map(String::from));
    let marks = Vec::from_iter((0..lines.len()).filter(|&line| lines[line].trim() == MARK));
    for mark in marks.into_iter().rev() {
        let indent = lines[mark].replace(MARK, "");
        let next = |from: usize, start: &str| {
            (from..).find(|&line| lines[line].trim().starts_with(start)).unwrap()
        };
        let start = (0..mark).rfind(|&line| lines[line].trim().starts_with("def ")).unwrap();
        let own = Vec::from_iter(lines[start + 1..mark].iter().map(|line| name_in(line)));
        let mut keywords =
            keywords_of(lines[start].trim().trim_start_matches("def ").trim_end_matches('('), cli);
        keywords.retain(|keyword| !own.contains(&&*keyword.name));

        let (close, help_end) = (next(mark, ") ->"), next(mark, "Returns:") - 1);
        let is_own = |line: &str| {
            line.starts_with(&format!("{indent}     ")) || own.contains(&name_in(line))
        };
        let help_start = (next(mark, "Args:") + 1..help_end).find(|&line| !is_own(&lines[line]));
        let help = keywords
            .iter()
            .flat_map(|Keyword { name, help, .. }| wrapped(&indent, &format!("{name}: {help}")));
        lines.splice(help_start.unwrap_or(help_end)..help_end, help);
        let parameter =
            |keyword: &Keyword| format!("{indent}{}: {},", keyword.name, keyword.annotation);
        lines.splice(mark + 1..close, keywords.iter().map(parameter));
    }
    lines.join("\n") + "\n"
}

#[test]
fn python_has_a_keyword_for_each_flag() {
    let mut cli = Cli::command();
    cli.build();
    for file in ["_commands.py", "_motion.py", "_sources.py"] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/python/rotfeat").join(file);
        let source = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        let wanted = regenerated(&source, &cli);
        assert!(source.contains(MARK), "{file} has no generated keywords");
        if std::env::var_os("ROTFEAT_UPDATE").is_some() {
            std::fs::write(&path, wanted).unwrap();
        } else {
            assert!(
                source == wanted,
                "{file} is out of date; run ROTFEAT_UPDATE=1 cargo test --lib python_has"
            );
        }
    }
}
