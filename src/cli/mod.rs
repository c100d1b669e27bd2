//! The command line. This is the only module that prints, or knows clap.

mod choose_direction;
mod compare;
mod console;
mod convert;
mod extract;
mod flags;
mod inspect;
mod inspect_dataset;
mod report;
mod restore;
mod table;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::base::{Error, Result};
use console::Console;

/// Turns motion capture (BVH, AMC, glTF, FBX) into training data: continuous rotations and direction-invariant
/// features, in Parquet.
#[derive(Parser)]
#[command(
    name = "rotfeat",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  rotfeat extract clips/              write a dataset to features/
  rotfeat inspect clips/run.bvh       see what was read and assumed
  rotfeat report clips/               see the motion and its direction in a browser
  rotfeat restore features/           turn features back into BVH
  rotfeat convert clips/ --to glb     write clips in another format

Exit codes: 0 done; 1 something failed, and every other clip was done; 2 the call was wrong."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    general: flags::General,
}

#[derive(Subcommand)]
enum Command {
    /// Turn clips into a dataset
    Extract(Box<extract::Args>),
    /// Show each clip's clearances, and the direction that extract would use
    ChooseDirection(choose_direction::Args),
    /// Show what was read, assumed and found wrong in clips or a dataset
    Inspect(inspect::Args),
    /// Write one HTML page that shows the clips and their directions
    Report(report::Args),
    /// Turn a dataset, or a model's predictions, back into BVH or GLB
    Restore(restore::Args),
    /// Write clips as BVH, as GLB, or as a HumanML3D training set
    Convert(Box<convert::Args>),
    /// Measure the errors between two clips, or two folders matched by clip id
    Compare(compare::Args),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  rotfeat completions bash > ~/.local/share/bash-completion/completions/rotfeat"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command line. It is here for the binary, and is no part of the library's interface.
pub fn main() -> ExitCode {
    let Cli { command, general } = Cli::parse();
    let console = Console::new(general);
    match run(command, &console) {
        Err(error) => {
            console.error(&error);
            ExitCode::from(if error.is_wrong_call() { 2 } else { 1 })
        }
        Ok(()) => ExitCode::from(u8::from(console.has_failed())),
    }
}

fn run(command: Command, console: &Console) -> Result<()> {
    let threads =
        rayon::ThreadPoolBuilder::new().num_threads(console.general.jobs.map_or(0, usize::from));
    (threads.use_current_thread().build_global()).map_err(|cause| {
        Error::new(format!("cannot start the threads ({cause}); give a lower -j"))
    })?;
    match command {
        Command::Extract(args) => extract::run(*args, console),
        Command::ChooseDirection(args) => choose_direction::run(args, console),
        Command::Inspect(args) => inspect::run(args, console),
        Command::Report(args) => report::run(args, console),
        Command::Restore(args) => restore::run(args, console),
        Command::Convert(args) => convert::run(*args, console),
        Command::Compare(args) => compare::run(args, console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "rotfeat", &mut script);
            console.write(&String::from_utf8_lossy(&script));
            Ok(())
        }
    }
}
