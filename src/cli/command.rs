//! The commands, and which function runs each.

use clap::{CommandFactory, Parser, Subcommand};
use rotfeat_core::base::Result;

use super::console::Console;
use super::{choose_direction, compare, convert, extract, flags, inspect, report, restore};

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
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub general: flags::General,
}

#[derive(Subcommand)]
pub(super) enum Command {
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

pub(super) fn run(command: Command, console: &Console) -> Result<()> {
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
