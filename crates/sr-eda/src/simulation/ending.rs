//! Reads how a simulation ended from what it printed.
//!
//! An exit status proves nothing, since a design may call `$finish`. The testbench's word does.

use std::path::{Path, PathBuf};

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

/// What a simulation left in its folder.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Run {
    /// How it ended.
    pub ending: Ending,
    /// The design's results, a line of hex fields for each vector, unless it gave none.
    pub log: Option<PathBuf>,
    /// The same for each of the design's modes. If it has no modes, this holds just that log.
    pub logs: Vec<Option<PathBuf>>,
    /// The waveform, if one was asked for.
    pub waves: Option<PathBuf>,
    /// The errors that the design reported itself.
    pub errors: Option<DesignErrors>,
    /// Whether it had gone well in Verilator with other values in the place of X.
    pub hangs_on_unknowns: bool,
    /// The longest waits of a handshake, if the run came to its end.
    pub waits: Option<Waits>,
    /// How the outputs failed to hold while they were stalled. Under `strict-handshake`, that is
    /// the run's ending instead.
    pub stall_breach: Option<String>,
}

impl Run {
    /// A run that has ended so, with whatever it wrote in `folder`.
    pub(super) fn new(ending: Ending, logs: &[PathBuf], folder: &Path) -> Self {
        let if_written = |path: &PathBuf| (size(path) > 0).then(|| path.clone());
        let logs: Vec<_> = logs.iter().map(if_written).collect();
        let (log, waves) = (logs[0].clone(), if_written(&folder.join("waves.vcd")));
        Self {
            ending,
            log,
            logs,
            waves,
            errors: None,
            hangs_on_unknowns: false,
            waits: None,
            stall_breach: None,
        }
    }

    pub(super) fn has_failed(&self) -> bool {
        !matches!(self.ending, Ending::Passed | Ending::Logged)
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

pub(super) fn read(
    output: &Path,
    launch: &Launch,
    succeeded: bool,
    logs: &[PathBuf],
    folder: &Path,
) -> Result<Run, Error> {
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
        let counts = is_running || (launch.counts_early_errors && !reports::is_of_a_case(&line));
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
    Ok(Run { errors, waits, stall_breach, ..Run::new(ending, logs, folder) })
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

pub(super) fn size(path: &Path) -> u64 {
    path.metadata().map_or(0, |file| file.len())
}
