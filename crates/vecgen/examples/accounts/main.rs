//! How well failures are explained: the account of each faulty converter that Yosys makes of a
//! hand-written one, and whether it holds on vectors that the search has not seen.
//!
//! ```text
//! cargo run --release -p vecgen --example accounts
//! ```

mod mutation;
mod study;

use std::process::ExitCode;

use clap::Parser;

// `design` looks for it here.
use mutation::circuit;
use study::{Grade, Study};

/// Explain Yosys's mutants of two converters, and hold each account to fresh vectors
#[derive(Parser)]
struct Args {
    /// Mutants for each design and level
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u16).range(1..))]
    mutants: u16,
    /// Seeds Yosys's choice of mutants, and the fresh vectors
    #[arg(long, default_value_t = 1)]
    seed: u32,
    /// Print every account, and not just those that turn out false
    #[arg(long)]
    all: bool,
}

fn main() -> anyhow::Result<ExitCode> {
    let args = Args::parse();
    let study = Study::run(args.mutants, args.seed)?;
    for (grade, text) in &study.0 {
        if args.all || *grade == Grade::False {
            println!("{grade:?}: {text}");
        }
    }
    println!("of {} mutants that the directed suite exposes", study.0.len());
    for (grade, meaning) in Grade::ALL {
        let count = study.count(grade);
        println!("{count:>5} {:>5.1}%  {meaning}", 100.0 * count as f64 / study.0.len() as f64);
    }
    Ok(if study.count(Grade::False) == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[ignore = "needs yosys"]
    fn each_account_of_a_sample_of_mutants_is_true_or_says_that_it_is_partial() {
        let study = Study::run(12, 7).unwrap();
        let false_ones: Vec<_> = study.0.iter().filter(|it| it.0 == Grade::False).collect();
        assert!(false_ones.is_empty(), "{false_ones:#?}");
        let whole = study.count(Grade::Cause) + study.count(Grade::Whole);
        assert!(study.0.len() >= 30 && 3 * whole >= study.0.len(), "{whole} of {}", study.0.len());
    }
}
