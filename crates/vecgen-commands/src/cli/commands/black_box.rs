//! What `check`, `identify` and `sim` share for a black box: `--statistical`, and how an answer is
//! given out.

use std::{fmt::Display, time::Duration};

use indicatif::ProgressBar;
use serde::Serialize;
use serde_json::json;
use sr_check::{
    capture::{Capture, Error},
    scope::Assumptions,
    statistics,
};
use sr_spec::Spec;
use sr_vectors::{Batches, Reader};

use crate::cli::{
    console::{self, Status},
    flags::Judging,
};

/// The flags for a unit that draws its own random word.
#[derive(clap::Args)]
#[command(next_help_heading = "Hidden random word", about = None, long_about = None)]
pub struct Statistical {
    /// Judge lines of `x y [flags]` by how often each result comes; any r is ignored.
    /// `gen --suite probe --repeat N` writes good inputs
    #[arg(long)]
    statistical: bool,
    /// The greatest chance of a wrong verdict on a right unit, over all tests together
    #[arg(long, value_name = "RATE", default_value = "1e-6", requires = "statistical")]
    #[arg(value_parser = rate, allow_negative_numbers = true)]
    pub false_alarm: f64,
}

pub(super) fn rate(text: &str) -> Result<f64, &'static str> {
    let rate = text.parse().ok().filter(|&rate| rate > 0.0 && rate < 1.0);
    rate.ok_or("choose a number above 0 and below 1, such as 1e-6")
}

impl Statistical {
    pub fn is_on(&self) -> bool {
        self.statistical
    }

    /// `vecgen check --statistical`.
    pub fn check(
        &self,
        spec: &Spec,
        log: Reader,
        assumptions: &Assumptions,
        judging: &Judging,
    ) -> anyhow::Result<Status> {
        let made_under = log.header().map(|header| header.assumptions.clone()).unwrap_or_default();
        let check = |batches: &mut Batches| {
            let mut log = Capture::read_batches(batches, spec.target(), judging.options(), false)?;
            log.scope.note_log(batches, made_under);
            statistics::check(&log.assuming(spec, assumptions)?, spec, self.false_alarm)
        };
        answer(Capture::batches(log, Some(spec)), judging, check, |verdict| verdict.passed)
    }
}

/// Runs `judge` on a log, and gives out its answer, which may or may not be a pass. Any error names
/// the log.
pub(super) fn answer<T: Display + Serialize>(
    mut batches: Batches,
    judging: &Judging,
    judge: impl FnOnce(&mut Batches) -> Result<T, Error>,
    passed: impl FnOnce(&T) -> bool,
) -> anyhow::Result<Status> {
    let spinner = ProgressBar::new_spinner().with_message(format!("judging {}", batches.name()));
    spinner.enable_steady_tick(Duration::from_millis(200));
    let result = judge(&mut batches);
    spinner.finish_and_clear();
    if let Some(note) = batches.skipped_note().filter(|_| batches.count_read() > 0) {
        console::note(format_args!("note: {note}"));
    }
    match result {
        Ok(answer) => judging.deliver(&answer, &answer, None).map(|()| Status::of(passed(&answer))),
        Err(Error::Read(error)) if error.is_simulator_error() => {
            let json =
                json!({"passed": false, "fits": false, "simulator_error": error.to_string()});
            let text = format!("FAIL: the simulator reports an error\nerror: {error}\n");
            judging.deliver(text, &json, None).map(|()| Status::Wrong)
        }
        Err(
            error @ (Error::Read(_)
            | Error::Spec(_)
            | Error::NotStochastic(_)
            | Error::Assumption(_)),
        ) => Err(error.into()),
        Err(error) => Err(anyhow::Error::new(error).context(batches.name().to_owned())),
    }
}
