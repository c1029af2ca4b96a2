//! Reads how a simulation ended from what it printed.
//!
//! An exit status proves nothing, since a design may call `$finish`. The testbench's word does.

use std::path::Path;

use sr_vectors::Waits;

use crate::{
    Error, process,
    simulator::{Launch, reports},
};

/// How a simulation ended.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The testbench saw a result for every vector, and each was the one in the vector file.
    Passed,
    /// The testbench saw a result for every vector, and some differed.
    Mismatched,
    /// The design broke the handshake, in the way described.
    BrokeHandshake(String),
    /// The run did not reach its end, for the reason given.
    Unfinished(String),
    /// The testbench logged a result for every vector, for statistics to judge.
    Logged,
    /// An output hangs on an X, a Z or an undriven bit, as described. Only Verilator ends so: the
    /// others show such bits in the log.
    Unknown(String),
    /// The results were right as far as they went, but the design reported an error of its own.
    Reported,
    /// Nothing ran, since the inner signal that is to be the random word has this other width.
    WordWidth(u32),
    /// Every result was right while the inner word was held. When the word changed in every cycle,
    /// one was not the result for any word seen while its input was in flight, as described.
    WrongForEveryWord(String),
}

/// All that a run's output tells.
pub(super) struct Transcript {
    pub(super) ending: Ending,
    pub(super) errors: Option<DesignErrors>,
    pub(super) waits: Option<Waits>,
    /// How the outputs failed to hold while they were stalled, where that is no failure.
    pub(super) stall_breach: Option<String>,
}

impl From<Ending> for Transcript {
    fn from(ending: Ending) -> Self {
        Self { ending, errors: None, waits: None, stall_breach: None }
    }
}

/// The errors that a design reported itself, by an assertion, `$error` or `$fatal`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct DesignErrors {
    /// The simulator's line for the first of them.
    pub first: String,
    /// How many such lines there are.
    pub count: u64,
}

pub(super) fn read(output: &Path, launch: &Launch, succeeded: bool) -> Result<Transcript, Error> {
    let (mut ending, mut errors, mut is_running) = (None, None::<DesignErrors>, false);
    let (mut waits, mut stall_breach) = (None, None);
    for line in process::lines(output)? {
        let ours = line.split_once("sr_testbench: ").map(|(_, ours)| ours);
        match ours.map(|ours| ours.split_once(": ").unwrap_or((ours, ""))) {
            Some(("running", _)) => is_running = true,
            Some(("WAITS", detail)) => waits = read_waits(detail),
            Some(("NOTE (handshake)", detail)) => stall_breach = Some(detail.to_owned()),
            Some(("FAIL (ports)", detail)) => return Err(Error::Settings(detail.to_owned())),
            Some((kind, detail)) if ending.is_none() => ending = verdict(kind, detail, succeeded),
            _ => {}
        }
        // Until the reset has acted, Verilator's registers hold whatever stands in for X.
        let counts = is_running || (launch.counts_early_errors() && !reports::is_of_a_case(&line));
        if counts && reports::is_error(&line) {
            errors
                .get_or_insert_with(|| DesignErrors { first: format!("{line:.400}"), count: 0 })
                .count += 1;
        }
    }
    let ending = match ending {
        Some(ending) => ending,
        // It could not load what its own compiler had written.
        None if !is_running && !succeeded && errors.is_none() => {
            return Err(launch.step.failure(process::digest(output)?));
        }
        None => Ending::Unfinished(format!(
            "the simulation ended before the testbench did:\n{}",
            process::digest(output)?
        )),
    };
    Ok(Transcript { ending, errors, waits, stall_breach })
}

/// From `up to 700 cycles idle and 700 stalled, with up to 3 in flight, which filled the design`.
fn read_waits(detail: &str) -> Option<Waits> {
    let mut numbers = detail.split(' ').filter_map(|word| word.parse().ok());
    let (idle, stalled, in_flight) = (numbers.next()?, numbers.next()?, numbers.next()?);
    Some(Waits { idle, stalled, in_flight, was_full: detail.contains("filled") })
}

fn verdict(kind: &str, detail: &str, succeeded: bool) -> Option<Ending> {
    match kind {
        "PASS" if succeeded => Some(Ending::Passed),
        "LOGGED" if succeeded => Some(Ending::Logged),
        "FAIL (results)" => Some(Ending::Mismatched),
        "FAIL (handshake)" => Some(Ending::BrokeHandshake(detail.to_owned())),
        "FAIL (word)" => {
            detail.split(' ').find_map(|word| word.parse().ok()).map(Ending::WordWidth)
        }
        "FAIL (changing word)" => Some(Ending::WrongForEveryWord(detail.to_owned())),
        "FAIL (unknown)" => Some(Ending::Unknown(detail.to_owned())),
        _ => None,
    }
}
