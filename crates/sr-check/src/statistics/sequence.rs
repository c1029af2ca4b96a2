//! Goes through a log line by line, for what a tally cannot show: whether the flags go with all the
//! lanes of their line, and the order of the draws.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use sr_spec::Flags;

use super::{
    finding::Finding,
    odds::{Draw, Input, Model, Odds},
    tally::Tally,
};
use crate::capture::Capture;

/// About so many draws are held at once. A pair of draws that straddles two windows is not tested.
const WINDOW: usize = (1 << 20) - (1 << 17);
/// An input's own frequency is known well enough after so many draws.
const MANY_DRAWS: f64 = 200.0;
/// The other inputs are pooled in so many ranges of q.
const RANGES: usize = 32;

/// One lane's draws in some successive lines. All is zero where the result is not random.
#[derive(Debug, Clone, Default)]
pub(super) struct Lane {
    /// The probability of rounding away.
    pub q: Vec<f64>,
    /// 1 − q if the draw rounded away, and −q if not.
    pub residuals: Vec<f32>,
    pub squares: Vec<f32>,
    pub variances: Vec<f32>,
}

impl Lane {
    fn push(&mut self, q: f64, is_away: bool) {
        let residual = if q > 0.0 { (f64::from(is_away) - q) as f32 } else { 0.0 };
        self.q.push(q);
        self.residuals.push(residual);
        self.squares.push(residual * residual);
        self.variances.push((q * (1.0 - q)) as f32);
    }
}

/// How often inputs really rounded away. If that is not as the spec says, draws would seem to
/// depend on each other only because they are wrong alike. So they are then measured against this.
pub(super) struct Observed {
    of_inputs: FxHashMap<Input, f64>,
    /// How many rounded away, and of how many.
    of_ranges: [(f64, f64); RANGES],
}

impl Observed {
    pub fn new(tally: &Tally, model: &mut Model) -> Self {
        let mut observed = Self { of_inputs: FxHashMap::default(), of_ranges: Default::default() };
        for counts in tally.inputs() {
            let (input, odds) = (&counts[0].draw.input, model.odds(&counts[0].draw.input));
            let (away, count) = model.away_of(&odds, counts);
            let (away, count) = (away as f64, count as f64);
            let stands_out =
                (away - count * odds.q).powi(2) > 12.0 * count * odds.q * (1.0 - odds.q);
            if odds.q > 0.0 && (count >= MANY_DRAWS || count == 0.0 || stands_out) {
                observed.of_inputs.insert(input.clone(), away / count.max(1.0));
            } else if odds.q > 0.0 {
                let range = &mut observed.of_ranges[(odds.q * RANGES as f64) as usize];
                *range = (range.0 + away, range.1 + count);
            }
        }
        observed
    }

    /// In place of the spec's `q`; 0 if the result never varied.
    fn q(&self, input: &Input, q: f64) -> f64 {
        let (away, count) = self.of_ranges[(q * RANGES as f64) as usize];
        let observed = self.of_inputs.get(input).copied().unwrap_or(away / count);
        if q > 0.0 && observed < 1.0 { observed } else { 0.0 }
    }
}

/// What the lines show by themselves.
#[derive(Debug, Default)]
pub(super) struct Scanned {
    /// The flags that do not go with their lines.
    pub flags: Vec<Finding>,
    /// How many lines cannot be, and the first.
    pub wrong_lines: u64,
    pub first_wrong_line: Option<u64>,
    /// For each place at which the lines stop counting on by one, the index of a vector and its line.
    jumps: Vec<(u64, u64)>,
}

impl Scanned {
    /// The line of a vector, by its index among all, those left out included. It is approximate if
    /// the log has other lines between most of its vectors.
    pub fn line_of(&self, index: u64) -> u64 {
        self.jumps
            .iter()
            .rfind(|jump| jump.0 <= index)
            .map_or(1, |(first, line)| line + (index - first))
    }
}

/// Shows `visit` the draws of each window in turn.
pub(super) fn scan(
    log: &Capture,
    model: &mut Model,
    observed: Option<&Observed>,
    mut visit: impl FnMut(&[Lane]),
) -> Scanned {
    let lane_count = model.spec().lane_count();
    let mut window = vec![Lane::default(); lane_count];
    // Most inputs of a probe log are the same as in the line before.
    let mut latest: Vec<Option<(Input, Odds, f64)>> = vec![None; lane_count + 1];
    let (mut scanned, mut index) = (Scanned::default(), 0);
    let (mut draws, mut wrong_flags) = (Vec::new(), BTreeMap::new());
    let mut end_line = |window: &mut Vec<Lane>, rows: usize| {
        window.iter_mut().filter(|lane| lane.q.len() < rows).for_each(|lane| lane.push(0.0, false));
        if rows * lane_count >= WINDOW {
            visit(&std::mem::replace(window, vec![Lane::default(); lane_count]));
        }
    };
    for vectors in log.replay(&model.spec().signature()) {
        for row in 0..vectors.batch.len() {
            // A vector that is left out has used its words all the same.
            for _ in 0..vectors.skipped_before(row) {
                let rows = window[0].q.len() + 1;
                end_line(&mut window, rows);
                index += 1;
            }
            let (line, rows) = (vectors.line(row), window[0].q.len() + 1);
            let has_jumped =
                scanned.jumps.last().is_none_or(|&(first, at)| at + (index - first) != line);
            if has_jumped && (row == 0 || scanned.jumps.len() < 1 << 16) {
                scanned.jumps.push((index, line));
            }
            index += 1;

            model.split(log, &vectors, row, &mut draws);
            let (mut may_raise, mut has_wrong_result) = (Some(Flags::empty()), false);
            for (Draw { input, result, flags }, latest) in draws.iter().zip(&mut latest) {
                latest.take_if(|(known, ..)| known != input);
                let (_, odds, q) = latest.get_or_insert_with(|| {
                    let odds = model.odds(input);
                    let q = observed.map_or(odds.q, |observed| observed.q(input, odds.q));
                    (input.clone(), odds, q)
                });
                let admits = |flags| result.and_then(|code| model.admits(input, odds, code, flags));
                has_wrong_result |= admits(None).is_none();
                if let Some(lane) = input.lane {
                    may_raise = may_raise
                        .zip(flags.and_then(|_| admits(*flags)))
                        .map(|(others, own)| others | own);
                    if let Some(is_away) = result.and_then(|code| model.is_away(odds, code)) {
                        // The tests of dependence compare words, so all must point one way.
                        let q = if odds.is_mirrored && *q > 0.0 { 1.0 - *q } else { *q };
                        window[usize::from(lane)].push(q, is_away != odds.is_mirrored);
                    }
                }
            }
            end_line(&mut window, rows);

            let is_wrong = |&flags: &Flags| {
                !has_wrong_result && !may_raise.is_some_and(|all| all.contains(flags))
            };
            let flags = vectors.flags(row).filter(is_wrong);
            if let Some(flags) = flags {
                wrong_flags.entry(flags).or_insert((line, 0)).1 += 1;
            }
            if has_wrong_result || flags.is_some() {
                scanned.wrong_lines += 1;
                scanned.first_wrong_line.get_or_insert(line);
            }
        }
    }
    visit(&window);
    for (flags, (line, times)) in wrong_flags {
        scanned.flags.push(Finding::Flags { line, times, flags: format!("{:#04x}", flags.bits()) });
    }
    scanned
}
