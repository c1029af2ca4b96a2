//! Reads a black box's log, and gives out what is made of it.

use std::{fmt::Display, time::Duration};

use indicatif::ProgressBar;
use serde::Serialize;
use serde_json::json;
use sr_check::capture::{Capture, Error};
use sr_spec::Spec;
use sr_vectors::{Batches, Reader};

use crate::cli::{
    console::{self, Status},
    flags::Judging,
};

/// Runs `judge` on the log of a converter or of an `operation`, and gives out its answer, which may or may not be a pass.
/// Any error names the log.
pub(super) fn answer<T: Display + Serialize>(
    reader: Reader,
    operation: Option<&Spec>,
    judging: &Judging,
    judge: impl FnOnce(&mut Batches) -> Result<T, Error>,
    passed: impl FnOnce(&T) -> bool,
) -> anyhow::Result<Status> {
    answer_to(Capture::batches(reader, operation), judging, judge, passed)
}

/// The same for a log of any signature.
pub(super) fn answer_to<T: Display + Serialize>(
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
            error @ (Error::Read(_) | Error::Spec(_) | Error::NotStochastic(_) | Error::HasScale),
        ) => Err(error.into()),
        Err(error) => Err(anyhow::Error::new(error).context(batches.name().to_owned())),
    }
}
