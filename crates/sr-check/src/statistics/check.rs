//! From the tests to the verdict: its causes, the closest spec, and what a pass leaves open.

use rustc_hash::FxHashMap;
use sr_spec::Spec;

use super::{
    chain::{MAX_ROUNDED_PRODUCTS, is_tractable},
    closest::closest,
    explain::{constant_word, deviations, summary},
    known_fault,
    odds::{Model, with_own_words},
    tally::{Tallied, Tally, probability},
    tested::{Tested, check_length, screened},
    verdict::Verdict,
};
use crate::{
    capture::{Capture, Error},
    compare::{Advice, Adviser},
    diagnose::Class,
    scope::{Assumptions, HiddenWord},
};

/// The usual false-alarm rate.
pub const FALSE_ALARM: f64 = 1e-6;

/// How many findings a verdict keeps.
const MAX_FINDINGS: usize = 8;

/// Tests `log` against the probabilities of `spec`, ignoring any `r` in it.
///
/// A log that shows no fault, but is too short to have shown a gross one, is [`Error::TooShort`].
pub fn check(log: &Capture, spec: &Spec, false_alarm: f64) -> Result<Verdict, Error> {
    check_rate(false_alarm)?;
    if !spec.rule().is_stochastic() {
        return Err(Error::NotStochastic(spec.rule()));
    }
    if !is_tractable(spec) {
        return Err(Error::TooManyWords { products: spec.group(), limit: MAX_ROUNDED_PRODUCTS });
    }
    log.check_widths(spec)?;
    let tallied = Tallied::new(log, spec);
    let mut tested = Tested::new(&tallied, spec, false_alarm);
    let mut verdict = verdict_on(&tallied, &mut tested, false_alarm);
    if verdict.passed {
        check_length(log, &tested.frequencies)?;
        let least_bits = least_passing_bits(&tallied, spec, false_alarm);
        let hidden = verdict.scope.random_word.hidden.get_or_insert_default();
        [hidden.detectable_bias, hidden.detectable_lane_bias] =
            tested.frequencies.detectable_bias();
        hidden.least_bits = (least_bits < spec.bits()).then_some(least_bits);
        verdict.least_bits = Some(least_bits);
        return Ok(verdict);
    }

    let explain = || explain(&tallied, &tested, &mut verdict);
    let ((), advice) = rayon::join(explain, || advice(log, &tested, spec, false_alarm));
    Ok(Verdict { would_pass_under: advice, ..verdict })
}

/// Gives a failing verdict its closest spec, and its cause if the frequencies show one.
fn explain(tallied: &Tallied, tested: &Tested, verdict: &mut Verdict) {
    let (log, spec, false_alarm) =
        (tallied.log, tested.frequencies.model.spec(), verdict.false_alarm);
    // Draws that depend on each other upset the frequencies, which could then favour any spec.
    let is_searched = tested.scanned.wrong_lines > 0 || tested.dependence.is_empty();
    let nearest = if is_searched { closest(tallied, &tested.frequencies) } else { spec.clone() };
    let impossible = &Tally { counts: tested.frequencies.impossible.clone() };
    if nearest != *spec
        && impossible.is_possible(&nearest, log.options)
        && Tested::new(tallied, &nearest, false_alarm).rounds_right()
    {
        verdict.causes.push(format!("the unit matches {}", differences(&nearest, spec)));
    } else if is_searched && verdict.causes.is_empty() {
        let of_whole_log = |spec| known_fault::of_whole_log(tallied, spec, impossible, false_alarm);
        let with_keys = || {
            let fault = (nearest != *spec).then(|| of_whole_log(&nearest))??;
            Some(format!("the unit matches {}, and {fault}", differences(&nearest, spec)))
        };
        let of_probes = || known_fault::of_probes(tallied, spec, false_alarm);
        verdict.causes.extend(of_whole_log(spec).or_else(with_keys).or_else(of_probes));
    }
    verdict.closest = Some(nearest);
}

pub(crate) fn check_rate(rate: f64) -> Result<(), Error> {
    if rate > 0.0 && rate < 1.0 { Ok(()) } else { Err(Error::Rate(rate)) }
}

/// What `tested` shows by itself, with no look at other specs.
pub(crate) fn verdict_on(tallied: &Tallied, tested: &mut Tested, false_alarm: f64) -> Verdict {
    let (log, spec) = (tallied.log, tested.frequencies.model.spec().clone());
    let mut causes = Vec::new();
    if !tested.failures.is_empty() {
        causes.extend(constant_word(&tallied.first, &mut tested.frequencies.model));
    }
    if !causes.is_empty() {
        // With one word for all draws, whatever else their order shows says nothing more.
        tested.dependence.clear();
    }
    causes.extend(tested.dependence_cause.clone().filter(|_| !tested.dependence.is_empty()));
    // The later calls have no input that the first lacks.
    let late_call = tested.scanned.first_wrong_line.and_then(|line| log.calls.at(line));
    let late_call = late_call
        .filter(|(first, call)| *first > 1 && call.is_strided && tested.scanned.wrong_lines > 16);
    causes.extend(late_call.map(|(_, call)| {
        format!("results go wrong only once the function is given {}", call.argument)
    }));

    let mut scope = log.full_scope();
    let hidden: &mut HiddenWord = scope.random_word.hidden.get_or_insert_default();
    (hidden.draws, hidden.lfsr_period) = (tested.frequencies.all.count, tested.lfsr_period);
    hidden.longest_run = log.calls.all.get(1).map_or(log.len(), |(second, _)| second - 1);
    hidden.calls = log.calls.all.iter().map(|(_, call)| call.argument.clone()).collect();
    let counts = [tested.scanned.flags.len(), tested.failures.len(), tested.dependence.len()];
    Verdict {
        passed: tested.passed(),
        lines: log.len(),
        false_alarm,
        tests: tested.tests,
        failures: tested.frequencies.impossible_count + counts.iter().sum::<usize>(),
        findings: tested.findings(log, MAX_FINDINGS),
        least_bits: None,
        summary: (!tested.passed()).then(|| summary(tested, &spec)),
        causes,
        deviations: deviations(tested, log),
        bias: tested.frequencies.all.bias(),
        closest: None,
        would_pass_under: None,
        scope,
        spec,
    }
}

/// The keys of `spec` that `other` does not share. Frequencies do not show a wiring.
fn differences(spec: &Spec, other: &Spec) -> String {
    let shared = other.entries();
    let mut own = spec.entries();
    own.retain(|entry| !shared.contains(entry) && !["lanes", "operand-bits"].contains(&entry.0));
    let own: Vec<_> = own.iter().map(|(key, value)| format!("`{key}: {value}`")).collect();
    if own.is_empty() { "the closest spec".to_owned() } else { own.join(", ") }
}

/// The least r under which these frequencies would have passed.
fn least_passing_bits(tallied: &Tallied, spec: &Spec, rate: f64) -> u32 {
    let telling = tallied.first.most_drawn(256);
    let passes = |&bits: &u32| {
        let (narrower, options) = (with_own_words(spec, spec.rule(), bits), tallied.log.options);
        telling.is_possible(&narrower, options)
            && tallied.first.is_possible(&narrower, options)
            && screened(tallied, &narrower, rate).pass()
    };
    (1..spec.bits().min(33)).find(passes).unwrap_or(spec.bits())
}

/// One or two clauses under which the log has been tested again, and passes.
fn advice(log: &Capture, tested: &Tested, spec: &Spec, rate: f64) -> Option<Advice> {
    let biased: Vec<Class> =
        tested.failures.iter().filter_map(|failure| failure.region.class).collect();
    if !tested.dependence.is_empty() || biased.iter().any(|class| class.is_ordinary()) {
        return None;
    }
    let (mut adviser, mut model, mut draws) =
        (Adviser::new(spec), Model::new(spec, log.options), Vec::new());
    for vectors in log.replay(&spec.signature()) {
        // A probe's few draws come again and again.
        let (mut wrong, mut known) = (Vec::new(), FxHashMap::default());
        for row in 0..vectors.batch.len() {
            model.split(log, &vectors, row, &mut draws);
            let is_wrong = draws.drain(..).any(|draw| {
                *known.entry(draw).or_insert_with_key(|draw| {
                    probability(&mut model, draw) == 0.0
                        || (!biased.is_empty() && biased.contains(&model.place(&draw.input).class))
                })
            });
            wrong.extend(is_wrong.then_some(row));
        }
        adviser.take(&vectors.batch, &wrong);
    }
    let advice = adviser.conclude()?;
    let kept = log.assuming(spec, &Assumptions::new(spec, &advice.clauses).ok()?).ok()?;
    let again = Tested::new(&Tallied::new(&kept, spec), spec, rate);
    let passes = again.passed() && check_length(&kept, &again.frequencies).is_ok();
    passes.then(|| Advice { kept: Some(kept.len()), ..advice })
}
