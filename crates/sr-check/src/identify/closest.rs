//! The closest spec to a log that none fits, and its deviations.
//!
//! The wiring is solved on parts of the log that may leave the fault out. The spec that then misses
//! the fewest lines goes to the search that diagnoses any failing log.

use std::collections::{BTreeMap, HashMap};

use sr_spec::{Rule, Spec};

use super::{
    keys::{deterministic, wired},
    line::{InputRange, Line},
    misfit::Misfit,
    sample::{Sample, misses},
    survey::Survey,
};
use crate::{
    capture::Capture,
    compare::Comparer,
    diagnose::{Account, Diagnosis, magnitude},
};

/// In a shorter log, some spec gives some line by chance.
const MIN_LINES: u64 = 16;

/// Nothing fits `sample`.
pub(super) fn misfit(sample: &Sample, layouts: &[Spec], was_cut_short: bool) -> Misfit {
    let log = sample.log;
    let unknown = sample.lines.iter().find(|line| line.is_unknown);
    let causes = [
        unknown.map(|line| format!("Line {} has X or Z digits.", line.number)),
        contradiction(&sample.lines),
        was_cut_short.then(|| "Too many wirings were left to try them all.".to_owned()),
    ];
    let misfit = Misfit::because(log, causes.into_iter().flatten().collect());

    let start =
        starts(sample, layouts).into_iter().map(|spec| (misses(log, &spec).count() as u64, spec));
    let start = start.min_by_key(|&(misses, _)| misses);
    let Some((_, start)) =
        start.filter(|&(misses, _)| misses < log.len() || log.len() >= MIN_LINES)
    else {
        return misfit;
    };
    // A fault that upsets most results leaves the right spec no closer than any other.
    let plain = in_order(&layouts[0], Rule::Sr, log.operand_bits()).filter(|spec| *spec != start);
    let summaries =
        [start].into_iter().chain(plain).filter_map(|spec| diagnosis(log, &spec)?.account);
    // Chance alone gives about three lines in four, so a summary must do better than that.
    let summaries = summaries.filter(|summary| 4 * summary.unexplained_results() < log.len());
    let rank = |summary: &Account| (summary.unexplained, misses(log, &summary.spec).count());
    misfit.with_account(log, summaries.min_by_key(rank))
}

/// Specs that fit some part of the sample, and then the plainest that the log's columns allow.
fn starts(sample: &Sample, layouts: &[Spec]) -> Vec<Spec> {
    use InputRange::{Huge, Nan, Ordinary, Tiny};
    let (layout, width) = (&layouts[0], sample.log.operand_bits());
    let results: Vec<Line> = sample.lines.iter().map(Line::without_flags).collect();
    let lines_where = |keeps: &dyn Fn(&Line, usize) -> bool| {
        let is_kept = |line: &Line| (0..layout.lane_count()).all(|lane| keeps(line, lane));
        results.iter().copied().filter(is_kept).collect::<Vec<_>>()
    };
    let left_out: [&[InputRange]; 5] = [&[], &[Nan], &[Huge], &[Huge, Nan], &[Tiny, Huge, Nan]];
    let [wider @ .., ordinary] = left_out
        .map(|ranges| lines_where(&|line, lane| !ranges.contains(&line.range(layout, lane))));
    // A stray line is in only one half.
    let halves =
        [0, 1].map(|half| results.iter().copied().skip(half).step_by(2).collect::<Vec<_>>());
    let mut wider = wider.iter().chain(&halves).filter(|part| !part.is_empty());
    let mut starts =
        Vec::from_iter(wider.find_map(|part| Survey::new(layouts, part, width).best().cloned()));

    // A fault may need a sign, or the upper part of a binade, from where a carry comes.
    let source = layout.source();
    let signs = [false, true].map(|sign| {
        lines_where(&|line, lane| {
            let first = source.split(line.operands(layout, lane)[0]);
            let is_low = first.significand << 1 >> source.fraction_bits() & 1 == 0;
            line.range(layout, lane) == Ordinary && first.negative == sign && is_low
        })
    });
    // Or it spares the binade that has most lines, as the one where the probes try the wiring.
    let mut binades = BTreeMap::<_, Vec<_>>::new();
    for line in &ordinary {
        let first = source.split(line.operands(layout, 0)[0]).value();
        binades.entry(magnitude::exponent(magnitude::of(first))).or_default().push(*line);
    }
    let fullest = binades.values().max_by_key(|lines| lines.len());
    for part in [&ordinary].into_iter().chain(&signs).chain(fullest).filter(|part| !part.is_empty())
    {
        starts.extend(Survey::of_defaults(layouts, part, width).best().cloned());
    }
    for layout in layouts {
        starts.extend(
            [Rule::Sr, Rule::SrCompare]
                .into_iter()
                .filter_map(|rule| in_order(layout, rule, width)),
        );
        starts.extend(deterministic(layout));
    }
    starts
}

/// `layout` under `rule`, with an operand of `width` bits shared out in order among its lanes.
fn in_order(layout: &Spec, rule: Rule, width: u32) -> Option<Spec> {
    let lanes = layout.lane_count() as u32;
    let path = |lane: u32| (lane * (width / lanes)..(lane + 1) * (width / lanes)).rev().collect();
    (width >= lanes).then(|| wired(layout, rule, width, &Vec::from_iter((0..lanes).map(path))))
}

/// What `vecgen check` would say of the log against `spec`, if any vector is wrong.
pub(super) fn diagnosis(log: &Capture, spec: &Spec) -> Option<Diagnosis> {
    let mut comparer = Comparer::new(spec, log.options);
    for vectors in log.replay(&spec.signature()) {
        (0..vectors.batch.len())
            .try_for_each(|row| comparer.take_entry(&vectors.entry(row)))
            .ok()?;
    }
    comparer.finish().ok()?.diagnosis
}

/// Two lines with the same inputs and different results.
fn contradiction(lines: &[Line]) -> Option<String> {
    let mut seen = HashMap::new();
    lines.iter().find_map(|line| {
        let first: &Line = seen.entry((line.x, line.r)).or_insert(line);
        (first.y != line.y).then(|| {
            format!(
                "Lines {} and {} have the same inputs and different results. If the converter \
                 draws its own random word, use --statistical.",
                first.number, line.number
            )
        })
    })
}
