//! The `vecgen` program.

fn main() -> std::process::ExitCode {
    vecgen::cli::run(std::env::args_os()).into()
}
