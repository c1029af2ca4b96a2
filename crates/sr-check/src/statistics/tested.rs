//! Runs every test of one spec on a log.

use std::f64::consts::LN_10;

use sr_spec::Spec;

use super::{
    correlation::{Correlations, MAX_LAG},
    finding::Finding,
    frequency::{Failure, Frequencies, Region, Subject},
    odds::{Model, hex},
    repetition::{Repeat, Repetitions},
    sequence::{Observed, Scanned, scan},
    tally::{Count, Tallied},
};
use crate::capture::{Capture, Error};

/// Against observed frequencies, a correlation counts only if it is this share of that of one word.
/// A weaker one may come from a bias that was too slight to be observed.
const MIN_SHARE: f64 = 0.1;

/// What the tests of one spec found.
pub(crate) struct Tested {
    pub frequencies: Frequencies,
    pub(super) failures: Vec<Failure>,
    pub(super) scanned: Scanned,
    /// The findings on the order of the draws, and their cause if that is clear.
    pub dependence: Vec<Finding>,
    pub(super) dependence_cause: Option<String>,
    pub(super) lfsr_period: Option<u64>,
    pub(super) tests: usize,
}

impl Tested {
    /// `rate` is the false-alarm rate of all the tests together.
    pub fn new(tallied: &Tallied, spec: &Spec, rate: f64) -> Self {
        Self::of(tallied, frequencies(tallied, spec, rate), rate)
    }

    /// Adds the tests that need the order of the draws.
    pub fn of(tallied: &Tallied, mut frequencies: Frequencies, rate: f64) -> Self {
        let (log, spec) = (tallied.log, &frequencies.model.spec().clone());
        let failures = frequencies.failures();
        // The log has failed already then, so this choice adds no false alarm.
        let is_wrong = !failures.is_empty() || !frequencies.impossible.is_empty();
        let observed = is_wrong.then(|| Observed::new(&tallied.first, &mut frequencies.model));

        let mut correlations = Correlations::new(spec.lane_count());
        let mut repetitions =
            Repetitions::new(spec, log.len() + log.scope.domain.left_out, rate / 6.0);
        let scanned = scan(log, &mut frequencies.model, observed.as_ref(), |lanes| {
            rayon::join(|| correlations.add(spec, lanes), || repetitions.add(lanes));
        });
        let mut dependence = correlations.findings(
            spec,
            rate / 6.0,
            if observed.is_some() { MIN_SHARE } else { 0.0 },
        );
        // A short period is among the correlations already.
        let is_long = |repeat: Repeat| repeat.period > (MAX_LAG * spec.lane_count()) as u64;
        if dependence.is_empty() || repetitions.found.is_some_and(is_long) {
            dependence.splice(..0, repetitions.finding(|index| scanned.line_of(index)));
        }
        let repeated = repetitions.found.map(|repeat| cause_of_repeat(log, spec, repeat));
        let dependence_cause = correlations.cause(spec, rate / 6.0).or(repeated);

        let (tests, lfsr_period) =
            (frequencies.tests() + correlations.tests() + 1, repetitions.lfsr_period);
        Self { frequencies, failures, scanned, dependence, dependence_cause, lfsr_period, tests }
    }

    /// Whether each draw is rounded as the spec says, whatever their order shows.
    pub fn rounds_right(&self) -> bool {
        self.scanned.wrong_lines == 0 && self.failures.is_empty()
    }

    pub fn passed(&self) -> bool {
        self.rounds_right() && self.dependence.is_empty()
    }

    /// How many lines cannot be, and the first.
    pub fn wrong_lines(&self) -> (u64, Option<u64>) {
        (self.scanned.wrong_lines, self.scanned.first_wrong_line)
    }

    /// The first few findings of each kind: what cannot be, frequencies, and dependence.
    pub(super) fn findings(&mut self, log: &Capture, limit: usize) -> Vec<Finding> {
        let Frequencies { model, impossible, .. } = &mut self.frequencies;
        let results =
            impossible.iter().take(limit).map(|count| wrong_result(log, model, count)).collect();
        let frequencies =
            self.failures.iter().take(limit).map(|failure| wrong_frequency(model, failure));
        let mut kinds: [Vec<_>; 4] =
            [results, self.scanned.flags.clone(), frequencies.collect(), self.dependence.clone()];
        // The longest list gives way, so that no kind is crowded out.
        while kinds.iter().map(Vec::len).sum::<usize>() > limit {
            kinds.iter_mut().max_by_key(|kind| kind.len()).map(Vec::pop);
        }
        kinds.concat()
    }
}

/// Only the tests that need no order, which are quick.
pub(crate) fn frequencies(tallied: &Tallied, spec: &Spec, rate: f64) -> Frequencies {
    let mut frequencies = Frequencies::new(tallied.log, spec, rate);
    tallied.for_each(|tally| frequencies.add(tally));
    frequencies.make_pools();
    frequencies
}

/// The same, but a spec that the start of a long log rules out beyond doubt is tested no further.
pub(crate) fn screened(tallied: &Tallied, spec: &Spec, rate: f64) -> Frequencies {
    if !tallied.is_whole {
        let mut start = Frequencies::new(tallied.log, spec, rate / 1000.0);
        start.add(&tallied.first);
        start.make_pools();
        if !start.pass() {
            return start;
        }
    }
    frequencies(tallied, spec, rate)
}

/// Fails if the log could not have shown a gross fault.
pub(crate) fn check_length(log: &Capture, frequencies: &Frequencies) -> Result<(), Error> {
    match frequencies.growth_needed() {
        Some(growth) if growth <= 1.0 => Ok(()),
        growth => {
            let needed = growth.map(|growth| rounded_up(growth * log.len() as f64));
            Err(Error::TooShort { lines: log.len(), needed })
        }
    }
}

/// A count for advice: rounded up to two significant digits.
pub(crate) fn rounded_up(count: f64) -> u64 {
    let unit = 10f64.powi((count.log10().floor() as i32 - 1).max(0));
    ((count / unit).ceil() * unit) as u64
}

fn cause_of_repeat(
    log: &Capture,
    spec: &Spec,
    Repeat { period, start, end, lane, .. }: Repeat,
) -> String {
    let lanes = spec.lane_count() as u64;
    let of_lane = lane.map(|lane| format!(" of lane {lane}")).unwrap_or_default();
    if !period.is_multiple_of(lanes) {
        return format!("the noise repeats, with a period of {period} elements");
    }
    // A function's lines count from 1.
    let (lines, line) = (period / lanes, (start + end) / 2 / lanes + 1);
    if let Some(((earlier, _), (later, call))) =
        log.calls.at(line.saturating_sub(lines)).zip(log.calls.at(line))
    {
        if later - earlier == lines {
            return format!(
                "two calls draw the same noise{of_lane}, as with the same seed on every call"
            );
        }
        if call.row_length == Some(lines) {
            return format!("every row of {} has the same noise{of_lane}", call.argument);
        }
    }
    match (lines, log.calls.all.is_empty() || lanes > 1) {
        (1, _) => format!("successive draws{of_lane} share a random word"),
        (_, true) => format!("the noise{of_lane} repeats, with a period of {lines} lines"),
        (_, false) => format!("the noise repeats, with a period of {lines} elements"),
    }
}

/// A lane is named only if there are others.
pub(super) fn named_lane(model: &Model, lane: Option<u16>) -> Option<usize> {
    lane.map(usize::from).filter(|_| model.spec().lane_count() > 1)
}

fn wrong_result(
    log: &Capture,
    model: &mut Model,
    &Count { ref draw, times, first_line: line }: &Count,
) -> Finding {
    let bits = if draw.input.lane.is_some() { model.spec().lane_bits() } else { 8 };
    let show = |code: u32| hex(code.into(), bits);
    let mut allowed: Vec<_> = model.odds(&draw.input).results().into_iter().map(show).collect();
    let x = model.hex(&draw.input);
    let y =
        draw.result.map(show).or_else(|| log.calls.strays.get(&(line, draw.input.lane)).cloned());
    match draw.input.lane {
        None => Finding::Scale { line, times, maximum: x, scale: y, expected: allowed.remove(0) },
        lane => Finding::Result { line, times, lane: named_lane(model, lane), x, y, allowed },
    }
}

fn wrong_frequency(model: &Model, Failure { ln_p, region, subject, draws }: &Failure) -> Finding {
    let inputs = match subject {
        Subject::Input(input) => model.hex(input),
        Subject::Pool(range) => pool_name(region, *range),
    };
    let (lane, log10_p) = (named_lane(model, region.lane), ln_p / LN_10);
    Finding::Frequency {
        lane,
        inputs,
        draws: draws.count,
        away: draws.away,
        expected: draws.expected,
        log10_p,
    }
}

pub(super) fn pool_name(region: &Region, (low, high): (f64, f64)) -> String {
    let sign =
        region.negative.map_or("", |negative| if negative { "negative " } else { "positive " });
    let class = region.class.map(|class| format!(" of class `{class}`")).unwrap_or_default();
    let binade =
        region.binade.map(|binade| format!(" in the binade of 2^{binade}")).unwrap_or_default();
    format!("the {sign}inputs{class}{binade} with q from {low} to {high}")
}
