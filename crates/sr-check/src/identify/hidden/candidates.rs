//! Every spec that could have given a log, with how likely it makes the log.
//!
//! A candidate stays unless another makes the log M/α times as likely, where M counts all the
//! candidates. By Markov's inequality the true one stays with probability at least 1 − α.

use std::collections::HashMap;

use sr_ref::Reference;
use sr_spec::{Rule, Spec};

use crate::{
    capture::{Line, changed, shapes, wired},
    identify::{survey::deterministic, undecided},
    statistics::{Tally, is_possible, is_possible_in},
};

/// No log is long enough to tell this many bits from more.
pub(super) const MOST_BITS: u32 = 32;
/// `sr-compare` has the probabilities of `sr`.
const RULES: [Rule; 3] = [Rule::Sr, Rule::SrB, Rule::SrC];
/// How many settings relu, flush, flush-at, align, overflow and tininess have together.
const SHAPES: u32 = 192;
/// `bits: exact` is the answer unless another r makes the log e^3 times as likely.
const FAVOUR_EXACT: f64 = 3.0;

/// A spec, and the log of the likelihood of each lane's results under it.
pub(super) type Scored = (Spec, Vec<f64>);

/// The specs under which every line is possible, defaults first. Once there are `enough`, no further
/// setting of the keys is tried.
pub(super) fn candidates(
    frame: &Spec,
    lines: &[&Line],
    tally: &Tally,
    enough: usize,
) -> Vec<Scored> {
    let allows_all = |spec: &Spec| {
        let reference = Reference::new(spec);
        lines.iter().all(|line| is_possible(line, &reference))
    };
    // Many settings of the keys give a log's inputs the same chances.
    let mut by_chances = HashMap::new();
    let mut found = Vec::new();
    for shape in shapes(frame, lines) {
        if found.len() >= enough {
            break;
        }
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
pub(super) fn ideal(shape: &Spec) -> Reference {
    Reference::new(&changed(&shape.lane(), [("bits", "256")]))
}

/// `spec` with an r-bit word of its own in each lane.
pub(super) fn with_bits(spec: &Spec, rule: Rule, r: u32) -> Spec {
    let lanes = spec.lane_count() as u32;
    let paths: Vec<_> = (0..lanes).map(|lane| (lane * r..(lane + 1) * r).rev().collect()).collect();
    wired(spec, rule.name(), lanes * r, &paths)
}

/// The candidates that no lane rules out. Lanes may share random bits, so their evidence is not
/// added up. If the lanes rule out all between them, those nearest in the sum are left to be tested.
pub(super) fn plausible(candidates: Vec<Scored>, margin: f64) -> Vec<Scored> {
    let best = |lane: usize| candidates.iter().map(|it| it.1[lane]).fold(f64::MIN, f64::max);
    let bests: Vec<f64> = (0..candidates[0].1.len()).map(best).collect();
    let shortfall = |scores: &[f64]| {
        bests.iter().zip(scores).map(|(best, score)| best - score).fold(0.0, f64::max)
    };
    let least = candidates.iter().map(|it| shortfall(&it.1)).fold(f64::MAX, f64::min);
    candidates.into_iter().filter(|it| shortfall(&it.1) <= margin.max(least)).collect()
}

/// Among the specs with the commonest rule and keys that fit, the one with the likeliest r.
pub(super) fn likeliest(kept: &[Scored]) -> Option<&Scored> {
    let first = kept.iter().min_by_key(|it| (it.0.rule().is_stochastic(), it.0.rule()))?;
    let score = |(spec, scores): &Scored| {
        let favour = if spec.bits() == spec.exact_bits() { FAVOUR_EXACT } else { 0.0 };
        scores.iter().sum::<f64>() + favour
    };
    let settings = undecided::settings(&first.0);
    let rivals = kept.iter().filter(|it| undecided::settings(&it.0) == settings);
    rivals.min_by(|a, b| score(b).total_cmp(&score(a)))
}

/// By how much the log of a likelihood must fall short of the best to rule a candidate out,
/// where the lanes and the frames give it so many `chances`.
pub(super) fn margin(chances: usize, rate: f64) -> f64 {
    let count = SHAPES * (RULES.len() as u32 * MOST_BITS + Rule::ALL.len() as u32);
    (f64::from(count) * chances as f64).ln() - rate.ln()
}
