//! Reads how a simulation ended from what it printed.
//!
//! An exit status proves nothing, since a design may call `$finish`. The testbench's word does.

use std::path::Path;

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

pub(super) fn read(
    output: &Path,
    launch: &Launch,
    succeeded: bool,
) -> Result<(Ending, Option<DesignErrors>), Error> {
    let (mut ending, mut errors, mut is_running) = (None, None::<DesignErrors>, false);
    for line in process::lines(output)? {
        let said = line.split_once("sr_testbench: ").map(|(_, said)| said);
        match said.map(|said| said.split_once(": ").unwrap_or((said, ""))) {
            Some(("running", _)) => is_running = true,
            Some(("FAIL (ports)", detail)) => return Err(Error::Settings(detail.to_owned())),
            Some((kind, detail)) if ending.is_none() => ending = verdict(kind, detail, succeeded),
            _ => {}
        }
        // Until the reset has acted, Verilator's registers hold whatever stands in for X.
        let is_heard = is_running || (launch.is_early_heard() && !reports::is_of_a_case(&line));
        if is_heard && reports::is_error(&line) {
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
    Ok((ending, errors))
}

fn verdict(kind: &str, detail: &str, succeeded: bool) -> Option<Ending> {
    match kind {
        "PASS" if succeeded => Some(Ending::Passed),
        "LOGGED" if succeeded => Some(Ending::Logged),
        "FAIL (results)" => Some(Ending::Mismatched),
        "FAIL (handshake)" => Some(Ending::BrokeHandshake(detail.to_owned())),
        "FAIL (word)" => detail.split(' ').find_map(|it| it.parse().ok()).map(Ending::WordWidth),
        "FAIL (unknown)" => Some(Ending::Unknown(detail.to_owned())),
        _ => None,
    }
}
