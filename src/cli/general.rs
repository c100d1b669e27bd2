//! The flags of every command.

#[derive(clap::Args, Clone, Copy)]
#[command(next_help_heading = "General", next_display_order = 900)]
pub(super) struct General {
    /// Print the result as one JSON document
    #[arg(long, global = true)]
    pub json: bool,
    /// Hide progress, warnings and summaries; print only errors and requested results
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// The number of threads; by default one for each core
    #[arg(short, long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Treat warnings about a clip as errors, so that the clip fails
    #[arg(long, global = true)]
    strict: bool,
}
