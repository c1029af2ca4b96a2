//! The closest spec to a log that none fits, and its exceptions.
//!
//! The wiring is solved on parts of the log that may leave the fault out. The spec that then misses
//! the fewest lines goes to the search that diagnoses any failing log.

use std::collections::{BTreeMap, HashMap};

use sr_spec::{Rule, Spec};

use super::{
    inputs::{Kind, kind},
    misfit::{Closest, Misfit},
    survey::{Survey, deterministic},
};
use crate::{
    capture::{Capture, Line, wired},
    compare::Comparer,
    diagnose::{Account, magnitude},
};

/// In a shorter log, some spec gives some line by chance.
const LEAST_LINES: u64 = 16;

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
    let Some((_, start)) = start else { return misfit };
    // A fault that upsets most results leaves the right spec no closer than any other.
    let plain = in_order(&frames[0], Rule::Sr, log.operand_bits()).filter(|it| *it != start);
    let mut accounts = [start].into_iter().chain(plain).filter_map(|spec| account(log, &spec));
    // Chance alone gives about three lines in four, so an account must do better than that.
    let Some(account) = accounts.find(|it| 4 * it.unexplained_results() < log.len()) else {
        return misfit;
    };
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
    let lines_where = |keeps: &dyn Fn(&Line, usize) -> bool| {
        let is_kept = |line: &&Line| (0..frame.lane_count()).all(|lane| keeps(line, lane));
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
    let parts = kinds
        .map(|left_out| lines_where(&|line, lane| !left_out.contains(&kind(frame, line, lane))));
    // A stray line is in only one half.
    let halves = [0, 1].map(|half| results.iter().skip(half).step_by(2).collect::<Vec<_>>());
    let (ordinary, wider) = parts.split_last().expect("there are five");
    let mut wider = wider.iter().chain(&halves).filter(|part| !part.is_empty());
    starts.extend(wider.find_map(|part| Survey::new(frames, part, width).best().cloned()));

    // A fault may need a sign, or the upper part of a binade, from where a carry comes.
    let source = frame.source();
    let signs = [false, true].map(|sign| {
        lines_where(&|line, lane| {
            let first = source.split(line.operands(frame, lane).0[0]);
            let is_low = first.significand << 1 >> source.fraction_bits() & 1 == 0;
            kind(frame, line, lane) == Kind::Ordinary && first.negative == sign && is_low
        })
    });
    // Or it spares the binade that has most lines, as the one where the probes try the wiring.
    let binade = |line: &Line| {
        magnitude::exponent(magnitude::of(source.split(line.operands(frame, 0).0[0]).value()))
    };
    let mut binades = BTreeMap::<_, Vec<_>>::new();
    ordinary.iter().for_each(|&line| binades.entry(binade(line)).or_default().push(line));
    let fullest = binades.values().max_by_key(|lines| lines.len());
    for part in [ordinary].into_iter().chain(&signs).chain(fullest).filter(|part| !part.is_empty())
    {
        starts.extend(Survey::among(frames, part, width, |it| vec![it.clone()]).best().cloned());
    }
    for frame in frames {
        let rules = [Rule::Sr, Rule::SrCompare].into_iter();
        starts.extend(rules.filter_map(|rule| in_order(frame, rule, width)));
        starts.extend(deterministic(frame));
    }
    starts
}

/// `frame` under `rule`, with an operand of `width` bits shared out in order among its lanes.
fn in_order(frame: &Spec, rule: Rule, width: u32) -> Option<Spec> {
    let lanes = frame.lane_count() as u32;
    let path = |lane: u32| (lane * (width / lanes)..(lane + 1) * (width / lanes)).rev().collect();
    (width >= lanes)
        .then(|| wired(frame, rule.name(), width, &Vec::from_iter((0..lanes).map(path))))
}

fn account(log: &Capture, spec: &Spec) -> Option<Account> {
    let (mut comparer, signature) = (Comparer::new(spec, log.options), spec.signature());
    for &index in &log.order {
        comparer.take_entry(&log.entry(index as usize, &signature)).ok()?;
    }
    comparer.finish().ok()?.diagnosis?.account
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
