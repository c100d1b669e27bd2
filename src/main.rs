//! The `rotfeat` command.

fn main() -> std::process::ExitCode {
    rotfeat::run_command_line()
}
