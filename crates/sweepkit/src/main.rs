//! The `sweepkit` command.

fn main() -> std::process::ExitCode {
    sweepkit::command::run(std::env::args_os()).into()
}
