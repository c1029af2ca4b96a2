//! `vecgen rng`.

use std::path::PathBuf;

use anyhow::bail;
use sr_check::generator::Meter;

use super::black_box::rate;
use crate::cli::console::{self, Status};

/// Judge a random generator by the harm that its words do to a long sum
///
/// A line is one step, with a hex word for each lane. The command prints the factor by which the
/// words raise a long sum's mean squared error, and names the cause. It exits with 1 if the factor
/// is surely above 4, and with 2 if the log is too short to tell.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen rng --bits 13 words.txt
  ./simv | vecgen rng --bits 16 --json")]
pub struct Args {
    /// The words [default: standard input]
    words: Option<PathBuf>,
    /// The width of a word: the bits that the rounder reads, from 1 to 64
    #[arg(long, value_name = "R", value_parser = clap::value_parser!(u32).range(1..=64))]
    bits: u32,
    /// How many terms a long sum has. The log needs at least four times as many steps
    #[arg(long, value_name = "N", default_value_t = Meter::SUM_LENGTH, value_parser = sum_length)]
    sum_length: u64,
    /// About the greatest chance that a harmless generator fails
    #[arg(long, value_name = "RATE", default_value = "1e-6", value_parser = rate)]
    #[arg(allow_negative_numbers = true)]
    false_alarm: f64,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
}

fn sum_length(text: &str) -> Result<u64, &'static str> {
    Some(sr_cli::count(text)?).filter(|&terms| terms >= 2).ok_or("a sum has at least 2 terms")
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let mut meter = None;
    let path = args.words.unwrap_or_else(|| "-".into());
    let name = sr_cli::read_words(&path, args.bits, |words| {
        meter
            .get_or_insert_with(|| Meter::new(args.bits, words.len(), args.sum_length))
            .step(words);
    })?;
    let harm = meter.expect("a log with no step is refused").finish(args.false_alarm);
    if harm.steps_needed.is_some() {
        bail!("{name}: {}", harm.summary().trim_end());
    }
    if args.json { console::print_json(&harm) } else { console::print(&harm) }?;
    Ok(Status::of(harm.passed))
}
