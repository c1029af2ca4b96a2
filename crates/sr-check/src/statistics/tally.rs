//! How often each lane gave each result for each input.

use rustc_hash::FxHashMap;
use sr_lists::Order;
use sr_spec::Spec;

use super::odds::{Draw, Model, Odds};
use crate::{capture::Capture, scope::Options};

/// A tally is closed once it has so many counts, or they hold so many codes. That bounds the memory.
const MAX_COUNTS: usize = 1 << 17;
const MAX_CODES: usize = 1 << 22;

fn max_counts(layout: &Spec) -> usize {
    MAX_COUNTS.min(MAX_CODES / layout.operand_lanes(0).count())
}

/// On how many inputs a search can try each of its specs. A dot product is slow to work out, and
/// its probes say most.
pub(crate) fn affordable_inputs(spec: &Spec) -> usize {
    ((1 << 12) / (spec.terms() * spec.word_count().max(1)).pow(2)).max(128)
}

/// How often a draw came, and where first.
#[derive(Debug, Clone)]
pub(crate) struct Count {
    pub draw: Draw,
    pub times: u64,
    pub first_line: u64,
}

/// The counts of some successive lines of a log, sorted by input.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    pub counts: Vec<Count>,
}

impl Tally {
    /// The counts of each input in turn.
    pub fn inputs(&self) -> impl Iterator<Item = &[Count]> {
        self.counts.chunk_by(|a, b| a.draw.input == b.draw.input)
    }

    /// The part of it that holds the `limit` inputs which came most often.
    pub fn most_drawn(&self, limit: usize) -> Self {
        let mut inputs: Vec<_> = self.inputs().collect();
        inputs.order_by_key(|counts| std::cmp::Reverse(total(counts)));
        inputs.truncate(limit);
        Self { counts: inputs.concat() }
    }

    /// Whether `spec` can give every draw.
    pub fn is_possible(&self, spec: &Spec, options: Options) -> bool {
        let mut model = Model::new(spec, options);
        self.counts.iter().all(|count| probability(&mut model, &count.draw) > 0.0)
    }

    /// For each lane, the log of the probability of its results; `None` if one cannot come.
    pub fn ln_likelihoods(&self, spec: &Spec, options: Options) -> Option<Vec<f64>> {
        let mut model = Model::new(spec, options);
        let mut sums = vec![0.0; spec.lane_count()];
        for Count { draw, times, .. } in &self.counts {
            let chance = Some(probability(&mut model, draw)).filter(|&chance| chance > 0.0)?;
            sums[usize::from(draw.input.lane.unwrap_or(0))] += *times as f64 * chance.ln();
        }
        Some(sums)
    }
}

impl Model {
    /// Of the `counts` of one input, how many rounded away, and of how many. If some gave neither
    /// neighbour, the others are no fair sample, and none is counted.
    pub(super) fn away_of(&self, odds: &Odds, counts: &[Count]) -> (u64, u64) {
        let away =
            |count: &Count| Some(count.times * u64::from(self.is_away(odds, count.draw.result?)?));
        counts.iter().map(away).sum::<Option<u64>>().map_or((0, 0), |away| (away, total(counts)))
    }
}

/// How many draws there are in `counts`.
pub(super) fn total(counts: &[Count]) -> u64 {
    counts.iter().map(|count| count.times).sum()
}

/// The chance of a draw's result, if its flags go with that.
pub(super) fn probability(model: &mut Model, Draw { input, result, flags }: &Draw) -> f64 {
    let odds = model.odds(input);
    let admitted = result.filter(|&code| model.admits(input, &odds, code, *flags).is_some());
    match (admitted, &odds.spread) {
        (None, _) => 0.0,
        (Some(code), Some(spread)) => {
            let chances = odds.outcomes.iter().zip(spread.iter());
            let same = chances.filter(|((result, _), _)| model.is_same(input, *result, code));
            same.map(|(_, probability)| probability).sum()
        }
        (Some(code), None) if odds.q > 0.0 && model.is_same(input, odds.away, code) => odds.q,
        (Some(_), None) => 1.0 - odds.q,
    }
}

/// A log with its tallies, under one division into lanes. Most logs have only one.
pub(crate) struct Tallied<'a> {
    pub log: &'a Capture,
    layout: Spec,
    pub first: Tally,
    pub(super) is_whole: bool,
}

impl<'a> Tallied<'a> {
    /// `layout` gives the formats and the lanes; its other keys do not matter.
    pub fn new(log: &'a Capture, layout: &Spec) -> Self {
        let first = tallies(log, layout).next().unwrap_or_default();
        Self {
            log,
            layout: layout.clone(),
            is_whole: first.counts.len() < max_counts(layout),
            first,
        }
    }

    /// Shows `visit` each tally. Those of a long log are counted afresh.
    pub fn for_each(&self, mut visit: impl FnMut(&Tally)) {
        match self.is_whole {
            true => visit(&self.first),
            false => tallies(self.log, &self.layout).for_each(|tally| visit(&tally)),
        }
    }
}

fn tallies(log: &Capture, layout: &Spec) -> impl Iterator<Item = Tally> {
    let (model, mut replay) = (Model::new(layout, log.options), log.replay(&layout.signature()));
    std::iter::from_fn(move || {
        let (mut known, mut draws) = (FxHashMap::<Draw, (u64, u64)>::default(), Vec::new());
        while known.len() < max_counts(model.spec())
            && let Some(vectors) = replay.next()
        {
            for row in 0..vectors.batch.len() {
                model.split(log, &vectors, row, &mut draws);
                for draw in draws.drain(..) {
                    known.entry(draw).or_insert((0, vectors.line(row))).0 += 1;
                }
            }
        }
        let count = |(draw, (times, first_line))| Count { draw, times, first_line };
        let mut counts: Vec<_> = known.into_iter().map(count).collect();
        counts.sort_unstable_by(|a, b| a.draw.cmp(&b.draw));
        (!counts.is_empty()).then_some(Tally { counts })
    })
}
