//! Another language's keyword arguments, read as the flags that they are named for.

use std::ffi::OsString;
use std::sync::{Arc, LazyLock};

use clap::{Arg, CommandFactory, FromArgMatches};
use rotfeat_core::base::{Error, Result, words};

use super::command::{self, Cli, Command};
use super::console::Console;
use super::extract;
use super::watch::{Answer, Watch};
use crate::commands::extract::ExtractOptions;

/// What a keyword was given.
#[derive(Debug, Clone)]
pub enum Setting {
    /// Nothing: the default holds.
    Unset,
    /// For a flag that takes no value.
    Switch(bool),
    /// As it would be typed.
    Text(OsString),
}

/// Each is named as its flag is, with `_` for `-`.
pub type Options = Vec<(String, Setting)>;

/// Whether a call takes the flag of this name and heading.
pub(crate) type Offered<'a> = &'a dyn Fn(&str, &str) -> bool;

fn parse(name: &str, paths: Vec<OsString>, options: &Options, is_offered: Offered) -> Result<Cli> {
    static CLI: LazyLock<clap::Command> = LazyLock::new(Cli::command);
    let command = CLI
        .find_subcommand(name)
        .ok_or_else(|| Error::new(format!("there is no command {name}")))?;
    let named = |flag: &'static Arg| Some((flag.get_long()?.replace('-', "_"), flag));
    let all = command.get_arguments().chain(CLI.get_arguments()).filter_map(named);
    let flags: Vec<_> = all
        .filter(|(name, flag)| is_offered(name, flag.get_help_heading().unwrap_or_default()))
        .collect();
    let mut arguments: Vec<OsString> = vec!["rotfeat".into(), name.into()];
    for (key, setting) in options {
        let Some((_, flag)) = flags.iter().find(|(name, _)| name == key) else {
            let suggestion = words::suggestion(key, flags.iter().map(|(name, _)| name.as_str()));
            return Err(Error::new(format!("there is no option `{key}`{suggestion}")));
        };
        let mut argument = OsString::from(format!("--{}", key.replace('_', "-")));
        match (setting, flag.get_action().takes_values()) {
            (Setting::Unset, _) | (Setting::Switch(false), false) => continue,
            (Setting::Switch(true), false) => {}
            (Setting::Text(text), true) => argument.extend(["=".as_ref(), text.as_os_str()]),
            (_, true) => {
                return Err(Error::new(format!("`{key}` takes a value, not True or False")));
            }
            (_, false) => return Err(Error::new(format!("`{key}` takes True or False"))),
        }
        arguments.push(argument);
    }
    let matches =
        CLI.clone().try_get_matches_from(arguments.into_iter().chain(["--".into()]).chain(paths));
    matches.and_then(|matches| Cli::from_arg_matches(&matches)).map_err(|error| {
        let text = error.to_string();
        let cause = text
            .trim_start_matches("error: ")
            .lines()
            .take_while(|line| !line.starts_with("Usage") && !line.starts_with("For more"));
        Error::new(cause.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" "))
    })
}

/// Runs a command on the current thread pool, and prints nothing.
///
/// # Errors
/// If the call is wrong, or nothing could be done.
pub fn run_command(
    name: &str,
    paths: Vec<OsString>,
    options: &Options,
    watch: Arc<Watch>,
) -> Result<Answer> {
    let Cli { command, general } = parse(name, paths, options, &|_, _| true)?;
    command::run(command, &Console::embedded(general, watch.clone()))?;
    Ok(watch.swap_answer(Answer::default()))
}

/// Those of `extract`, for a call that does a part of its work.
pub(crate) fn extract_options(options: &Options, is_offered: Offered) -> Result<ExtractOptions> {
    if options.is_empty() {
        return Ok(ExtractOptions::default());
    }
    match parse("extract", vec![".".into()], options, is_offered)? {
        Cli { command: Command::Extract(args), general } => Ok(extract::options(*args, general)),
        _ => unreachable!("extract was parsed"),
    }
}
