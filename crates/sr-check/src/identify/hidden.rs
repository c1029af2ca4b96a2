//! Identification when the random word is hidden: only how often each result comes can tell.
//!
//! A candidate stays unless another makes the log M/α times as likely, where M counts all the
//! candidates. By Markov's inequality the true one stays with probability at least 1 − α.

use std::{collections::HashMap, fmt};

use serde::Serialize;
use sr_ref::Reference;
use sr_spec::{Format, Rule, Spec};

use super::{
    Answer, Misfit, ProfileMatch, Undecided, profiles, report::write_spec, survey::deterministic,
    undecided,
};
use crate::{
    log::{Error, Line, Log, changed, frames, shapes, wired},
    statistics::{self, Finding, Tally, is_possible, is_possible_in},
};

/// No log is long enough to tell this many bits from more.
const MOST_BITS: u32 = 32;
/// `sr-compare` has the probabilities of `sr`.
const RULES: [Rule; 3] = [Rule::Sr, Rule::SrB, Rule::SrC];
/// A bound on the settings of relu, flush, align, overflow and tininess. Its logarithm is what counts.
const SHAPES: u32 = 96;
/// `bits: exact` is the answer unless another r makes the log e^3 times as likely.
const FAVOUR_EXACT: f64 = 3.0;

/// A spec whose probabilities fit a log.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The likeliest spec. Its lanes are given words of their own.
    pub spec: Spec,
    /// How many lines there are.
    pub lines: u64,
    /// The greatest chance that the truth lies outside what is reported.
    pub false_alarm: f64,
    /// The least r that fits under any rule; 0 if a deterministic rule fits.
    pub least_bits: u32,
    /// The greatest r that fits, if the log bounds it.
    pub most_bits: Option<u32>,
    /// About how many repeats of each probe would settle whether r is `least_bits`, if that is open.
    pub repeats_to_narrow: Option<u64>,
    /// The profiles whose probabilities fit.
    pub profiles: Vec<ProfileMatch>,
    /// The keys that could have other values.
    pub undecided: Vec<Undecided>,
    /// Correlations between draws. If there are any, the converter follows no spec, and the range
    /// of r is less sure than stated.
    pub findings: Vec<Finding>,
}

/// Estimates the spec of a converter from repeated inputs, ignoring any `r` in the log.
pub fn estimate(
    log: &Log,
    target: Format,
    source: Option<Format>,
    false_alarm: f64,
) -> Result<Answer<Estimate>, Error> {
    statistics::check_rate(false_alarm)?;
    let frames = frames(log, target, source)?;
    let lines: Vec<&Line> = log.lines.iter().collect();
    let scored = frames.iter().map(|frame| (Tally::new(log, frame), frame));
    let mut scored = scored.map(|(tally, frame)| (candidates(frame, &lines, &tally), tally));
    let Some((candidates, tally)) = scored.find(|(candidates, _)| !candidates.is_empty()) else {
        return Ok(Answer::Misfit(Misfit::because(log, vec![impossible(log, &frames[0])])));
    };

    // Half of the rate goes to the choice among specs, and half to the tests of the one chosen.
    let rate = false_alarm / 2.0;
    let count = SHAPES * (RULES.len() as u32 * MOST_BITS + Rule::ALL.len() as u32);
    let margin = (f64::from(count * frames[0].lane_count() as u32) / rate).ln();
    let kept = plausible(candidates, margin);
    let spec = likeliest(&kept);
    let findings = statistics::findings(log, &tally, spec, rate).0;
    if findings.iter().any(|finding| !matches!(finding, Finding::Correlation { .. })) {
        let causes = findings.iter().take(3).map(|finding| format!("{finding}."));
        let causes = [format!("The likeliest is {spec}, but:")].into_iter().chain(causes);
        return Ok(Answer::Misfit(Misfit::because(log, causes.collect())));
    }
    statistics::check_length(log, &tally, &with_bits(spec, Rule::Sr, MOST_BITS), rate)?;
    let estimate = Estimate::new(log, spec, &kept, margin);
    Ok(Answer::Fit(Estimate { false_alarm, findings, ..estimate }))
}

/// A spec, and the log of the likelihood of each lane's results under it.
type Scored = (Spec, Vec<f64>);

/// The specs under which every line is possible, defaults first.
fn candidates(frame: &Spec, lines: &[&Line], tally: &Tally) -> Vec<Scored> {
    let allows_all = |spec: &Spec| {
        let reference = Reference::new(spec);
        lines.iter().all(|line| is_possible(line, &reference))
    };
    // Many settings of the keys give a log's inputs the same chances.
    let mut by_chances = HashMap::new();
    let mut found = Vec::new();
    for shape in shapes(frame, lines) {
        let others = deterministic(&shape).chain([with_bits(&shape, Rule::SrEqual, 1)]);
        found.extend(others.filter(allows_all).map(|spec| (tally.ln_likelihoods(&spec), spec)));

        let ideal = ideal(&shape);
        if lines.iter().all(|line| is_possible_in(line, &shape, &ideal)) {
            let pairs = RULES.into_iter().flat_map(|rule| (1..=MOST_BITS).map(move |r| (rule, r)));
            let specs: Vec<_> = pairs.map(|(rule, r)| with_bits(&shape, rule, r)).collect();
            let score = || specs.iter().map(|spec| tally.ln_likelihoods(spec)).collect::<Vec<_>>();
            let scores =
                by_chances.entry(tally.fingerprint(ideal.spec())).or_insert_with(score).clone();
            found.extend(scores.into_iter().zip(specs));
        }
    }
    found.retain(|(scores, _)| scores.iter().all(|score| score.is_finite()));
    found.into_iter().map(|(scores, spec)| (spec, scores)).collect()
}

/// One lane of `shape` with the widest word, which can give all that a narrower one can.
fn ideal(shape: &Spec) -> Reference {
    Reference::new(&changed(&shape.lane(), [("bits", "256")]))
}

/// `spec` with an r-bit word of its own in each lane.
fn with_bits(spec: &Spec, rule: Rule, r: u32) -> Spec {
    let lanes = spec.lane_count() as u32;
    let paths: Vec<_> = (0..lanes).map(|lane| (lane * r..(lane + 1) * r).rev().collect()).collect();
    wired(spec, rule.name(), lanes * r, &paths)
}

/// The candidates that no lane rules out. Lanes may share random bits, so their evidence is not
/// added up. If the lanes rule out all between them, those nearest in the sum are left to be tested.
fn plausible(candidates: Vec<Scored>, margin: f64) -> Vec<Scored> {
    let best = |lane: usize| candidates.iter().map(|it| it.1[lane]).fold(f64::MIN, f64::max);
    let bests: Vec<f64> = (0..candidates[0].1.len()).map(best).collect();
    let shortfall = |scores: &[f64]| {
        bests.iter().zip(scores).map(|(best, score)| best - score).fold(0.0, f64::max)
    };
    let least = candidates.iter().map(|it| shortfall(&it.1)).fold(f64::MAX, f64::min);
    candidates.into_iter().filter(|it| shortfall(&it.1) <= margin.max(least)).collect()
}

/// Among the specs with the commonest rule and keys that fit, the one with the likeliest r.
fn likeliest(kept: &[Scored]) -> &Spec {
    let is_usual = |spec: &Spec| (spec.rule().is_stochastic(), spec.rule());
    let first = kept.iter().map(|it| &it.0).min_by_key(|spec| is_usual(spec)).unwrap_or(&kept[0].0);
    let score = |(spec, scores): &Scored| {
        let favour = if spec.bits() == spec.exact_bits() { FAVOUR_EXACT } else { 0.0 };
        scores.iter().sum::<f64>() + favour
    };
    let settings = undecided::settings(first);
    let rivals = kept.iter().filter(|it| undecided::settings(&it.0) == settings);
    rivals.min_by(|a, b| score(b).total_cmp(&score(a))).map_or(first, |it| &it.0)
}

/// Why there is no candidate: a line that none can give, or else that they cannot agree.
fn impossible(log: &Log, frame: &Spec) -> String {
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

impl Estimate {
    fn new(log: &Log, spec: &Spec, kept: &[Scored], margin: f64) -> Self {
        let bits = || kept.iter().map(|it| it.0.bits());
        let least_bits = bits().min().unwrap_or(0);
        let most_bits = bits().max().filter(|&most| most < MOST_BITS);
        // Were r greater, the probe at 2^−(r+1) would round away once in 2^(r+1) draws.
        let is_open = most_bits != Some(least_bits) && least_bits < spec.full_bits();
        let repeats = margin * 2f64.powi(least_bits as i32 + 1);

        let compare = (kept.iter().find(|it| it.0.rule() == Rule::Sr))
            .map(|it| changed(&it.0, [("rule", Rule::SrCompare.name())]));
        let others = kept.iter().map(|it| &it.0).chain(&compare);
        let is_kept = |profile: &Spec| {
            let rule = if profile.rule() == Rule::SrCompare { Rule::Sr } else { profile.rule() };
            let own = with_bits(profile, rule, profile.bits().min(MOST_BITS));
            let settings = undecided::settings(&own);
            let reference = Reference::new(profile);
            kept.iter()
                .any(|it| it.0.bits() == own.bits() && undecided::settings(&it.0) == settings)
                && log.lines.iter().all(|line| is_possible(line, &reference))
        };
        Self {
            spec: spec.clone(),
            lines: log.len(),
            false_alarm: 0.0,
            least_bits,
            most_bits,
            repeats_to_narrow: is_open.then(|| statistics::rounded_up(repeats)),
            profiles: profiles::matching(profiles::with_any_operand(spec), is_kept),
            undecided: undecided::keys(log, spec, others),
            findings: Vec::new(),
        }
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { lines, false_alarm, least_bits, .. } = self;
        writeln!(
            f,
            "# The frequencies in {lines} lines fit this spec (false-alarm rate {false_alarm:e})."
        )?;
        for finding in &self.findings {
            writeln!(
                f,
                "# But the draws are not independent, so the converter is faulty: {finding}."
            )?;
        }
        match self.most_bits {
            Some(0) => writeln!(f, "# Nothing in the log is random.")?,
            Some(most) if most == *least_bits => writeln!(f, "# r is {most}.")?,
            Some(most) => writeln!(f, "# r is from {least_bits} to {most}.")?,
            None => writeln!(f, "# r is {least_bits} or more.")?,
        }
        if let Some(repeats) = self.repeats_to_narrow {
            writeln!(
                f,
                "# To narrow that takes about {repeats} samples of each input from `vecgen gen \
                 --suite probe --repeat {repeats}`."
            )?;
        }
        write_spec(f, &self.spec, &self.profiles, &self.undecided)
    }
}
