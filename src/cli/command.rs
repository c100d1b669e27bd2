//! The commands, and which function runs each.

use clap::{CommandFactory, Parser, Subcommand};
use rotfeat_core::base::Result;

use super::console::Console;
use super::general::General;
use super::{choose_direction, compare, convert, extract, inspect, report, restore};
use crate::commands::choose_direction::ChooseDirectionOptions;
use crate::commands::compare::CompareOptions;
use crate::commands::convert::ConvertOptions;
use crate::commands::extract::ExtractOptions;
use crate::commands::inspect::InspectOptions;
use crate::commands::report::ReportOptions;
use crate::commands::restore::RestoreOptions;

/// Turn motion capture (BVH, AMC, glTF, FBX, SMPL) into training data: Parquet files of continuous
/// rotations, and of features that do not depend on which way the body is turned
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

Exit codes: 0 success; 1 something failed (all other clips were still processed); 2 usage error."
)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub general: General,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Turn motion clips into a dataset of Parquet files
    #[command(after_help = extract::EXAMPLES)]
    Extract(Box<ExtractOptions>),
    /// Show which body direction extract would take the heading from, and how close to vertical it
    /// comes in each clip
    #[command(after_help = choose_direction::EXAMPLES)]
    ChooseDirection(Box<ChooseDirectionOptions>),
    /// Show the skeletons, automatic choices and faults of clips, or summarise a dataset
    #[command(after_help = inspect::EXAMPLES)]
    Inspect(Box<InspectOptions>),
    /// Write an HTML page for watching and checking clips in a browser
    #[command(after_help = report::EXAMPLES)]
    Report(Box<ReportOptions>),
    /// Turn a dataset, or a model's predictions, back into BVH or another format
    #[command(after_help = restore::EXAMPLES)]
    Restore(Box<RestoreOptions>),
    /// Convert clips to BVH, GLB or SMPL, or to a HumanML3D training set
    #[command(after_help = convert::EXAMPLES)]
    Convert(Box<ConvertOptions>),
    /// Measure the differences between two clips, or two folders matched by clip id
    #[command(after_help = compare::EXAMPLES)]
    Compare(Box<CompareOptions>),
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
        Command::Extract(options) => extract::run(&options, console),
        Command::ChooseDirection(options) => choose_direction::run(&options, console),
        Command::Inspect(options) => inspect::run(&options, console),
        Command::Report(options) => report::run(&options, console),
        Command::Restore(options) => restore::run(&options, console),
        Command::Convert(options) => convert::run(&options, console),
        Command::Compare(options) => compare::run(&options, console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "rotfeat", &mut script);
            console.write(&String::from_utf8_lossy(&script));
            Ok(())
        }
    }
}
