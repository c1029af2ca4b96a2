//! What the programs `vecgen` and `sr-analysis` share: one console, and one set of flags.
//!
//! A program is its name, its help and an enum of commands. [`run`] adds `--threads` and
//! `completions`, and returns the exit status, so a process may call it any number of times.
//!
//! ```
//! use sr_cli::console::Status;
//!
//! #[derive(clap::Subcommand)]
//! enum Command {
//!     Even {
//!         #[arg(value_parser = sr_cli::count)]
//!         number: u64,
//!     },
//! }
//!
//! let parity = |line: &str| {
//!     let execute = |Command::Even { number }| Ok(Status::of(number % 2 == 0));
//!     sr_cli::run(clap::Command::new("parity"), line.split(' '), execute)
//! };
//! assert_eq!(parity("parity even 1e3 --threads 1"), 0);
//! assert_eq!(parity("parity even 7 --threads 2"), 1);
//! assert_eq!(parity("parity even seven"), 2);
//! ```

pub mod console;
mod numbers;
mod program;
mod tensor;
mod words;

pub use numbers::{count, seed, whole_number};
pub use program::run;
pub use tensor::TensorArgs;
pub use words::read_words;
