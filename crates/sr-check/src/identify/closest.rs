//! The closest spec to a log that none fits, and its exceptions.
//!
//! The wiring is solved on parts of the log that may leave the fault out. The spec that then misses
//! the fewest lines goes to the search that diagnoses any failing log.

use std::collections::HashMap;

use sr_spec::{Class, Rule, Spec};

use super::{
    misfit::{Closest, Misfit},
    survey::{Survey, deterministic},
};
use crate::{
    compare::Comparer,
    diagnose::Account,
    log::{Capture, Line, wired},
};

/// In a shorter log, some spec gives some line by chance.
const LEAST_LINES: u64 = 16;

/// The kinds of input that converters treat apart, and so get wrong apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Ordinary,
    Tiny,
    Huge,
    Nan,
}

/// `sample` is a part of `log` that nothing fits.
pub(super) fn misfit(
    log: &Capture,
    frames: &[Spec],
    sample: &[&Line],
    was_cut_short: bool,
) -> Misfit {
    let unknown = log.lines.iter().position(|line| line.is_unknown);
    let causes = [
        unknown.map(|index| format!("Line {} has X or Z digits.", log.numbers[index])),
        contradiction(log),
        was_cut_short.then(|| "Too many wirings were left to try them all.".to_owned()),
    ];
    let misfit = Misfit::because(log, causes.into_iter().flatten().collect());

    let starts = starts(log, frames, sample).into_iter();
    let start =
        starts.map(|spec| (log.misses(&spec).len(), spec)).min_by_key(|(misses, _)| *misses);
    let start = start.filter(|(misses, _)| *misses < log.lines.len() || log.len() >= LEAST_LINES);
    let Some(account) = start.and_then(|(_, spec)| account(log, &spec)) else { return misfit };
    // Chance alone gives about three lines in four, so an account must do better than that.
    if 4 * account.unexplained_results() >= log.len() {
        return misfit;
    }
    let missed = log.misses(&account.spec);
    let closest = Closest {
        spec: account.spec.clone(),
        mismatches: missed.iter().map(|&index| log.counts[index]).sum(),
        first_line: missed.first().map_or(0, |&index| log.numbers[index]),
    };
    Misfit { closest: Some(closest), account: Some(Box::new(account)), ..misfit }
}

/// Specs that fit some part of the sample, and then the plainest that the log's columns allow.
fn starts(log: &Capture, frames: &[Spec], sample: &[&Line]) -> Vec<Spec> {
    let (frame, width) = (&frames[0], log.operand_bits());
    let results: Vec<Line> = sample.iter().map(|line| line.without_flags()).collect();
    let lines_where = |keeps: &dyn Fn(u32) -> bool| {
        let is_kept =
            |line: &&Line| (0..frame.lane_count()).all(|it| keeps(frame.lane_input(line.x, it)));
        results.iter().filter(is_kept).collect::<Vec<_>>()
    };
    let mut starts = Vec::new();
    let kinds: [&[Kind]; 5] = [
        &[],
        &[Kind::Nan],
        &[Kind::Huge],
        &[Kind::Huge, Kind::Nan],
        &[Kind::Tiny, Kind::Huge, Kind::Nan],
    ];
    let parts = kinds.map(|left_out| lines_where(&|x| !left_out.contains(&kind(frame, x))));
    // A stray line is in only one half.
    let halves = [0, 1].map(|half| results.iter().skip(half).step_by(2).collect::<Vec<_>>());
    let (ordinary, wider) = parts.split_last().expect("there are five");
    let mut wider = wider.iter().chain(&halves).filter(|part| !part.is_empty());
    starts.extend(wider.find_map(|part| Survey::new(frames, part, width).best().cloned()));

    // No key but the rule has a say in how an ordinary input rounds, save `relu` if it is negative.
    let (source, target) = (frame.source(), frame.target());
    let is_low = |x: u32| x >> (source.fraction_bits() - 1) & 1 == 0 || target.fraction_bits() == 0;
    let signs = [false, true].map(|sign| {
        lines_where(&|x| {
            kind(frame, x) == Kind::Ordinary && source.is_negative(x) == sign && is_low(x)
        })
    });
    for part in [ordinary].into_iter().chain(&signs).filter(|part| !part.is_empty()) {
        starts.extend(Survey::among(frames, part, width, |it| vec![it.clone()]).best().cloned());
    }
    for frame in frames {
        let lanes = frame.lane_count() as u32;
        let path =
            |lane: u32| (lane * (width / lanes)..(lane + 1) * (width / lanes)).rev().collect();
        let paths: Vec<_> = (0..lanes).map(path).collect();
        let rules = [Rule::Sr, Rule::SrCompare].into_iter().filter(|_| width >= lanes);
        starts.extend(rules.map(|rule| wired(frame, rule.name(), width, &paths)));
        starts.extend(deterministic(frame));
    }
    starts
}

fn account(log: &Capture, spec: &Spec) -> Option<Account> {
    let (mut comparer, signature) = (Comparer::new(spec, log.options), spec.signature());
    for &index in &log.order {
        comparer.take_entry(&log.entry(index as usize, &signature)).ok()?;
    }
    comparer.finish().ok()?.diagnosis?.account
}

fn kind(frame: &Spec, x: u32) -> Kind {
    let (source, target) = (frame.source(), frame.target());
    let magnitude = source.decode(x).abs();
    match source.classify(x) {
        Class::Nan => Kind::Nan,
        Class::Zero | Class::Subnormal => Kind::Tiny,
        _ if magnitude < target.decode(target.min_normal_code()) => Kind::Tiny,
        _ if magnitude > target.decode(target.max_code()) => Kind::Huge,
        _ => Kind::Ordinary,
    }
}

/// Two lines with the same inputs and different results.
fn contradiction(log: &Capture) -> Option<String> {
    let mut seen = HashMap::new();
    log.lines.iter().zip(&log.numbers).find_map(|(line, number)| {
        let (y, first) = *seen.entry((line.x, line.r)).or_insert((line.y, number));
        (y != line.y).then(|| {
            format!(
                "Lines {first} and {number} have the same inputs and different results. If the \
                 converter draws its own random word, use --statistical."
            )
        })
    })
}
