//! The `sr-analysis` program.

fn main() -> std::process::ExitCode {
    sr_analysis::cli::run(std::env::args_os()).into()
}
