//! Checks a converter or an operation whose random word is hidden, by how often it gives each result.
//!
//! A right converter with a good generator fails with at most the chosen false-alarm rate, over all
//! tests together. A third of that rate goes to each family of tests (inputs, pools of inputs and
//! correlations), and is shared equally within it. The union bound needs no independence.
//!
//! ```
//! use sr_check::{compare::Options, capture::Capture, statistics};
//! use sr_vectors::Reader;
//!
//! // 1.0625 lies half way between 0x38 and 0x39, but this converter always rounds down.
//! let spec: sr_spec::Spec = "{to: e4m3, bits: 16}".parse()?;
//! let text = std::io::Cursor::new("3f880000 38\n".repeat(100));
//! let mut records = Reader::new(text, "log")?.records(Capture::layout());
//! let log = Capture::read_without_r(&mut records, spec.target(), Options::default())?;
//!
//! assert!(!statistics::check(&log, &spec, statistics::FALSE_ALARM)?.passed);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod binomial;
mod correlation;
mod frequency;
mod joint;
mod support;
mod tally;
mod verdict;

use sr_ref::Reference;
use sr_spec::Spec;

pub(crate) use support::{is_possible, is_possible_in};
pub(crate) use tally::Tally;
pub use verdict::{Finding, Verdict};

use crate::capture::{Capture, Error, changed, check_has_no_scale};
use frequency::Frequencies;

/// The usual false-alarm rate.
pub const FALSE_ALARM: f64 = 1e-6;

const FAMILIES: f64 = 3.0;

/// Tests `log` against the probabilities of `spec`, ignoring any `r` in it.
///
/// A log that shows no fault, but is too short to have shown a gross one, is [`Error::TooShort`].
pub fn check(log: &Capture, spec: &Spec, false_alarm: f64) -> Result<Verdict, Error> {
    check_rate(false_alarm)?;
    if !spec.rule().is_stochastic() {
        return Err(Error::NotStochastic(spec.rule()));
    }
    check_has_no_scale(spec)?;
    log.check_widths(spec)?;
    let tally = Tally::new(log, spec);
    let (findings, tests) = findings(log, &tally, spec, false_alarm);
    let passed = findings.is_empty();
    if passed {
        check_length(log, &tally, spec, false_alarm)?;
    }
    let least_bits = passed.then(|| least_passing_bits(&tally, spec, false_alarm));
    Ok(Verdict::new(log, spec, false_alarm, tests, findings, least_bits))
}

pub(crate) fn check_rate(rate: f64) -> Result<(), Error> {
    if rate > 0.0 && rate < 1.0 { Ok(()) } else { Err(Error::Rate(rate)) }
}

/// The faults that the log shows, worst first, and how many tests were made.
///
/// Each kind of test presumes that the kinds before it found nothing: a wrong frequency, say, would
/// show as a correlation too.
pub(crate) fn findings(
    log: &Capture,
    tally: &Tally,
    spec: &Spec,
    rate: f64,
) -> (Vec<Finding>, usize) {
    let impossible = support::findings(log, &Reference::new(spec));
    let frequencies = Frequencies::new(tally, spec, rate / FAMILIES);
    let wrong = [impossible, frequencies.findings()].concat();
    if !wrong.is_empty() {
        return (wrong, frequencies.tests());
    }
    let (correlated, tests) = correlation::findings(log, spec, rate / FAMILIES);
    (correlated, frequencies.tests() + tests)
}

pub(crate) fn check_length(
    log: &Capture,
    tally: &Tally,
    spec: &Spec,
    rate: f64,
) -> Result<(), Error> {
    match Frequencies::new(tally, spec, rate / FAMILIES).growth_needed() {
        Some(growth) if growth <= 1.0 => Ok(()),
        growth => {
            let needed = growth.map(|growth| rounded_up(growth * log.len() as f64));
            Err(Error::TooShort { lines: log.len(), needed })
        }
    }
}

/// The least r under which these frequencies would have passed.
fn least_passing_bits(tally: &Tally, spec: &Spec, rate: f64) -> u32 {
    let passes = |bits: &u32| {
        let narrower = changed(&spec.lane(), [("bits", bits.to_string().as_str())]);
        tally.ln_likelihoods(&narrower).iter().all(|score| score.is_finite())
            && Frequencies::new(tally, &narrower, rate / FAMILIES).findings().is_empty()
    };
    (1..spec.bits()).find(passes).unwrap_or(spec.bits())
}

/// A count for advice: rounded up to two significant digits.
pub(crate) fn rounded_up(count: f64) -> u64 {
    let unit = 10f64.powi((count.log10().floor() as i32 - 1).max(0));
    ((count / unit).ceil() * unit) as u64
}
