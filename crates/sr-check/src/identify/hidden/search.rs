//! From the candidates to the one that passes the statistical tests.

use rayon::prelude::*;
use sr_ref::Reference;
use sr_spec::{Format, Profile, Rule, Spec};

use super::candidates::{
    MOST_BITS, Scored, candidates, ideal, likeliest, margin, plausible, with_bits,
};
use super::estimate::Estimate;
use crate::{
    capture::{Capture, Error, Line, frames, shapes},
    identify::{Answer, Misfit, operation, survey::deterministic},
    statistics::{self, Finding, Tally, is_possible, is_possible_in},
};

/// Estimates the spec of a converter from repeated inputs, ignoring any `r` in the log.
pub fn estimate(
    log: &Capture,
    target: Format,
    source: Option<Format>,
    false_alarm: f64,
) -> Result<Answer<Estimate>, Error> {
    statistics::check_rate(false_alarm)?;
    let frames = frames(log, target, source)?;
    let lines: Vec<&Line> = log.lines.iter().collect();
    let scored = frames.iter().map(|frame| (Tally::new(log, frame), frame));
    let mut scored =
        scored.map(|(tally, frame)| (candidates(frame, &lines, &tally, usize::MAX), tally));
    let Some((candidates, tally)) = scored.find(|(candidates, _)| !candidates.is_empty()) else {
        return Ok(Answer::Misfit(Misfit::because(log, vec![impossible(log, &frames[0])])));
    };
    let lanes = candidates[0].0.lane_count();
    choose(log, &tally, candidates, lanes, false_alarm)
}

/// As [`estimate`], for an adder, a multiplier or an FMA. Of `operation`, only `op` and the formats
/// count.
pub fn estimate_operation(
    log: &Capture,
    operation: &Spec,
    false_alarm: f64,
) -> Result<Answer<Estimate>, Error> {
    statistics::check_rate(false_alarm)?;
    let mut frames = operation::frames(log, operation, MOST_BITS)?;
    frames.retain(|frame| frame.via().is_none() || frame.window().is_none());
    let (lines, tally) = (log.lines.iter().collect::<Vec<_>>(), Tally::new(log, &frames[0]));
    // The other keys matter only at the ends of the range, so one setting of them ranks the frames.
    let few: Vec<_> = frames.par_iter().flat_map(|it| candidates(it, &lines, &tally, 1)).collect();
    if few.is_empty() {
        return Ok(Answer::Misfit(Misfit::because(log, vec![impossible(log, &frames[0])])));
    }
    let few = plausible(few, margin(frames.len(), false_alarm / 2.0));
    let is_first = |it: &&Spec| (it.via(), it.window()) == (few[0].0.via(), few[0].0.window());
    let frame = frames.iter().find(is_first).expect("each candidate comes from a frame");
    let all = [candidates(frame, &lines, &tally, usize::MAX), few].concat();
    choose(log, &tally, all, frames.len(), false_alarm)
}

/// The estimate from `candidates`, each of which has had so many `chances` to be ruled out.
fn choose(
    log: &Capture,
    tally: &Tally,
    candidates: Vec<Scored>,
    chances: usize,
    false_alarm: f64,
) -> Result<Answer<Estimate>, Error> {
    // Half of the rate goes to the choice among specs, and half to the tests of each one.
    let rate = false_alarm / 2.0;
    let margin = margin(chances, rate);
    let mut kept = plausible(candidates, margin);
    let (spec, findings) = match first_to_pass(log, tally, &mut kept, rate) {
        Ok(passed) => passed,
        Err(causes) => return Ok(Answer::Misfit(Misfit::because(log, causes))),
    };
    statistics::check_length(log, tally, &with_bits(&spec, Rule::Sr, MOST_BITS), rate)?;
    let mut estimate = Estimate::new(log, &spec, &kept, margin);
    (estimate.false_alarm, estimate.findings) = (false_alarm, findings);
    credit_shared_bits(&mut estimate, log, tally, rate);
    Ok(Answer::Fit(estimate))
}

/// The preferred candidate among those whose frequencies pass, with any correlations under it.
/// Those that fail on the way leave `kept`. If all do, the error tells why the first did.
fn first_to_pass(
    log: &Capture,
    tally: &Tally,
    kept: &mut Vec<Scored>,
    rate: f64,
) -> Result<(Spec, Vec<Finding>), Vec<String>> {
    let mut causes = Vec::new();
    while let Some((spec, scores)) = likeliest(kept).cloned() {
        let (findings, _) = statistics::findings(log, tally, &spec, rate);
        let is_wrong = |finding: &Finding| matches!(finding, Finding::Frequency { .. });
        if findings.iter().all(|finding| matches!(finding, Finding::Correlation { .. })) {
            return Ok((spec, findings));
        }
        // Equal scores mean equal probabilities, which would fail in the same way.
        let has_wrong_frequency = findings.iter().any(is_wrong);
        kept.retain(|other| other.0 != spec && !(has_wrong_frequency && other.1 == scores));
        if causes.is_empty() {
            causes.push(format!("The likeliest is {spec}, but:"));
            causes.extend(findings.iter().take(3).map(|finding| format!("{finding}.")));
        }
    }
    Err(causes)
}

/// Lanes that share operand bits by design are correlated. If a profile's wiring accounts for all
/// that was found, that profile is the answer.
fn credit_shared_bits(estimate: &mut Estimate, log: &Capture, tally: &Tally, rate: f64) {
    let is_between_lanes = |it: &Finding| matches!(it, Finding::Correlation { lag: 0, .. });
    if !estimate.findings.iter().any(is_between_lanes) {
        return;
    }
    let mut specs = estimate.profiles.iter().filter_map(|it| Profile::named(it.name).ok());
    let explains = |it: &&Profile| statistics::findings(log, tally, it.spec(), rate).0.is_empty();
    if let Some(profile) = specs.find(explains) {
        (estimate.spec, estimate.findings) = (profile.spec().clone(), Vec::new());
    }
}

/// Why there is no candidate: a line that none can give, or else that they cannot agree.
fn impossible(log: &Capture, frame: &Spec) -> String {
    let is_alone_possible = |line: &Line| {
        shapes(frame, &[line]).iter().any(|shape| {
            is_possible_in(line, shape, &ideal(shape))
                || deterministic(shape).any(|spec| is_possible(line, &Reference::new(&spec)))
        })
    };
    let usual = Reference::new(&with_bits(frame, Rule::Sr, MOST_BITS));
    let suspects = log.lines.iter().zip(&log.numbers).filter(|it| !is_possible(it.0, &usual));
    match suspects.take(200).find(|(line, _)| !is_alone_possible(line)) {
        Some((Line { x, y, .. }, number)) => {
            format!("Line {number}: no spec turns {x:#x} into {y:#x}, or raises its flags.")
        }
        None => "No one setting of overflow, nan, flush and relu allows every result.".to_owned(),
    }
}
