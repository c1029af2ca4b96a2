//! `--statistical`, which `check`, `identify` and `sim` share.

use anyhow::ensure;
use sr_check::{
    capture::{Capture, Error},
    statistics,
};
use sr_spec::Spec;
use sr_vectors::{Batches, Reader};

use super::answer::answer;
use crate::cli::{console::Status, flags::Judging};

/// The flags for a converter that draws its own random word.
#[derive(clap::Args)]
#[command(next_help_heading = "Hidden random word", about = None, long_about = None)]
pub struct Statistical {
    /// Judge lines of `x y [flags]` by how often each result comes; any r is ignored.
    /// `gen --suite probe --repeat N` writes good inputs
    #[arg(long)]
    statistical: bool,
    /// The greatest chance of a wrong verdict on a right converter, over all tests together
    #[arg(long, value_name = "RATE", default_value = "1e-6", requires = "statistical")]
    #[arg(value_parser = rate, allow_negative_numbers = true)]
    pub false_alarm: f64,
}

fn rate(text: &str) -> Result<f64, &'static str> {
    let rate = text.parse().ok().filter(|&rate| rate > 0.0 && rate < 1.0);
    rate.ok_or("choose a number above 0 and below 1, such as 1e-6")
}

impl Statistical {
    pub fn is_on(&self) -> bool {
        self.statistical
    }

    /// `vecgen check --statistical`.
    pub fn check(&self, spec: &Spec, log: Reader, judging: &Judging) -> anyhow::Result<Status> {
        ensure!(spec.scaling().is_none(), Error::HasScale);
        let check = |batches: &mut Batches| {
            let log = Capture::read_batches(batches, spec.target(), judging.options(), false)?;
            statistics::check(&log, spec, self.false_alarm)
        };
        answer(log, Some(spec), judging, check, |verdict| verdict.passed)
    }
}
