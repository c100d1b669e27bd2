//! The command line. This is the only module that prints, or parses arguments.

mod choose_direction;
mod command;
mod compare;
mod console;
mod convert;
mod extract;
mod general;
mod inspect;
mod inspect_dataset;
#[cfg(test)]
mod python_keywords;
mod report;
mod restore;
mod table;

use std::ffi::OsString;

use clap::Parser;
use command::Cli;
use console::Console;
use rotfeat_core::base::{Error, Result};

/// Runs the command line. It is here for the binary, and is no part of the library's interface.
pub fn main() -> std::process::ExitCode {
    exit_code_of(std::env::args_os().collect()).into()
}

/// The first argument is the program's name.
pub fn exit_code_of(arguments: Vec<OsString>) -> u8 {
    let Cli { command, general } = Cli::parse_from(arguments);
    let console = Console::new(general);
    match start_threads(general.jobs).and_then(|()| command::run(command, &console)) {
        Err(error) => {
            console.error(&error);
            if error.is_wrong_call() { 2 } else { 1 }
        }
        Ok(()) => u8::from(console.has_failed()),
    }
}

fn start_threads(jobs: Option<u16>) -> Result<()> {
    let threads = rayon::ThreadPoolBuilder::new().num_threads(jobs.map_or(0, usize::from));
    (threads.use_current_thread().build_global())
        .map_err(|cause| Error::new(format!("cannot start the threads ({cause}); use a lower -j")))
}
