//! From a program's arguments to its exit status.

use std::{
    ffi::OsString,
    io::{self, Write},
};

use clap::{Args, FromArgMatches, Subcommand};

use crate::console::{self, Status};

#[derive(Args)]
struct Arguments<Command: Subcommand> {
    /// How many threads to use; no result depends on it [default: all cores]
    #[arg(long, global = true, value_name = "N", help_heading = "General", value_parser = threads)]
    threads: Option<usize>,
    #[command(subcommand)]
    task: Task<Command>,
}

#[derive(Subcommand)]
enum Task<Command: Subcommand> {
    #[command(flatten)]
    Own(Command),
    /// Print a script that completes commands and flags in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn threads(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|count| (1..=1024).contains(count)).ok_or("choose 1 to 1024")
}

/// Has `execute` run the command that `arguments` name, and returns the exit status.
///
/// `program` holds the name and the help. The first of `arguments` is the program's own name.
#[must_use]
pub fn run<Command: Subcommand + Send>(
    program: clap::Command,
    arguments: impl IntoIterator<Item = impl Into<OsString>>,
    execute: impl FnOnce(Command) -> anyhow::Result<Status> + Send,
) -> u8 {
    let example = format!("Example:\n  source <({} completions bash)", program.get_name());
    let program = Arguments::<Command>::augment_args(program.max_term_width(100))
        .mut_subcommand("completions", |command| command.after_help(example));
    let matches = program.clone().try_get_matches_from(arguments.into_iter().map(Into::into));
    let status = match matches.and_then(|matches| Arguments::from_arg_matches(&matches)) {
        Ok(Arguments { threads, task: Task::Own(command) }) => {
            console::exit_status(on_threads(threads, || execute(command)))
        }
        Ok(Arguments { task: Task::Completions { shell }, .. }) => {
            console::exit_status(completions(program, shell))
        }
        // Help and the version come this way too, with the status 0.
        Err(error) => {
            let _ = error.print();
            if error.use_stderr() { 2 } else { 0 }
        }
    };
    // A host such as Python does not flush Rust's buffer when it exits.
    let _ = io::stdout().flush();
    status
}

/// The pool is this call's own, since the global one can be sized only once in a process.
fn on_threads(
    threads: Option<usize>,
    work: impl FnOnce() -> anyhow::Result<Status> + Send,
) -> anyhow::Result<Status> {
    match threads {
        Some(count) => rayon::ThreadPoolBuilder::new().num_threads(count).build()?.install(work),
        None => work(),
    }
}

fn completions(mut program: clap::Command, shell: clap_complete::Shell) -> anyhow::Result<Status> {
    let (name, mut script) = (program.get_name().to_owned(), Vec::new());
    clap_complete::generate(shell, &mut program, name, &mut script);
    console::print(String::from_utf8(script)?)?;
    Ok(Status::Fine)
}
