//! Finds noise that comes again: a period, a tile, or the same seed in two calls.
//!
//! The autocorrelation of the residuals suggests a few lags. Each is then tested by a likelihood
//! ratio: that two draws so far apart have the same word, against that they are independent. Under
//! the same word, a draw never rounds toward zero if one with a smaller q rounded away. So the ratio
//! grows only on true repeats, and not on a weak dependence such as an LFSR has at some long lags.
//!
//! For independent draws the ratio is a martingale from any start, so it exceeds K with probability
//! at most 1/K (Ville, 1939). The bound is taken over every lag and every start, which makes it hold
//! however the lags were chosen, and lets the repeat fill only a part of the log.

use std::f64::consts::LN_10;

use sr_lists::Order;
use sr_spec::Spec;

use super::{finding::Finding, fourier::autocorrelation, joint::groups, sequence::Lane};

/// About so many draws from the start of the log are compared with every later window.
const HEAD: usize = 1 << 16;
/// So many lags of a window are tested, if they stand out by so many standard deviations.
const CANDIDATES: usize = 16;
const STANDS_OUT: f32 = 6.0;
/// A repeat must go on for so many draws. A generator that runs on while its design is stalled
/// passes through short stretches of its cycle again, at lags that are no period.
const MIN_STRETCH: usize = 2048;
/// The share of pairs that may disagree although the noise repeats, as where a rounder is faulty.
const TOLERANCE: f32 = 1e-3;
/// Draws with less variance than this say little, and would let a shifted word pass for the same.
const MIN_VARIANCE: f32 = 1.0 / 16.0;
/// The full period of an LFSR is no fault if it is at least this long.
const MIN_LFSR_PERIOD: u64 = (1 << 16) - 1;

/// A stretch in which the noise repeats. A position counts draws from the start of the log.
#[derive(Debug, Clone, Copy)]
pub(super) struct Repeat {
    pub period: u64,
    /// Where the repeated draws begin and end.
    pub start: u64,
    pub end: u64,
    pub lane: Option<usize>,
    ln_ratio: f32,
}

/// The search, on the draws so far.
pub(super) struct Repetitions {
    /// For each lane, whether it is in the first group of lanes that share no bit.
    is_pooled: Vec<bool>,
    /// The log of how many ratios there are, and of the one that fails.
    ln_tests: f64,
    ln_limit: f32,
    head: Vec<f32>,
    position: u64,
    pub found: Option<Repeat>,
    /// In lines.
    pub lfsr_period: Option<u64>,
}

impl Repetitions {
    pub fn new(spec: &Spec, lines: u64, rate: f64) -> Self {
        let is_pooled: Vec<_> = groups(spec).iter().map(|&group| group == 0).collect();
        let ln_tests = (2.0 * (lines as f64 * is_pooled.len() as f64).powi(2)).ln();
        let ln_limit = (ln_tests - rate.ln()) as f32;
        Self {
            is_pooled,
            ln_tests,
            ln_limit,
            head: Vec::new(),
            position: 0,
            found: None,
            lfsr_period: None,
        }
    }

    /// Takes the draws of some successive lines.
    pub fn add(&mut self, lanes: &[Lane]) {
        let mut draws = self.head.clone();
        for row in 0..lanes[0].residuals.len() {
            draws.extend(lanes.iter().map(|lane| lane.residuals[row]));
        }
        if self.found.is_none() && draws.len() > self.head.len().max(MIN_STRETCH) {
            self.search(&draws);
        }
        self.position += (draws.len() - self.head.len()) as u64;
        if self.head.is_empty() {
            draws.truncate(HEAD.next_multiple_of(lanes.len()));
            self.head = draws;
        }
    }

    fn search(&mut self, draws: &[f32]) {
        let (sums, lanes) = (autocorrelation(draws), self.is_pooled.len());
        let variance = sums[0] / draws.len() as f32;
        let deviations = |lag: usize| sums[lag] / (variance * ((draws.len() - lag) as f32).sqrt());
        let mut lags: Vec<_> = (lanes..draws.len() - MIN_STRETCH)
            .filter(|&lag| deviations(lag) > STANDS_OUT)
            .collect();
        lags.order_by(|&a, &b| deviations(b).total_cmp(&deviations(a)));
        for lag in lags.into_iter().take(CANDIDATES) {
            let Some(repeat) = self.confirm(draws, lag) else { continue };
            // A multiple of the period stands out as much as the period does.
            let divisors =
                (1..lag).filter(|&part| lag.is_multiple_of(part) && sums[part] > sums[lag] / 2.0);
            let repeat =
                divisors.filter_map(|part| self.confirm(draws, part)).next().unwrap_or(repeat);

            let lines =
                repeat.period.is_multiple_of(lanes as u64).then_some(repeat.period / lanes as u64);
            let is_lfsr = |&lines: &u64| lines >= MIN_LFSR_PERIOD && (lines + 1).is_power_of_two();
            self.lfsr_period = self.lfsr_period.or(lines.filter(is_lfsr));
            if !lines
                .zip(self.lfsr_period)
                .is_some_and(|(lines, period)| lines.is_multiple_of(period))
            {
                self.found = Some(repeat);
                return;
            }
        }
    }

    /// The stretch that shows best that the noise repeats after `lag` draws, if any shows it. The
    /// lanes are taken together, and then each alone against its own past.
    fn confirm(&self, draws: &[f32], lag: usize) -> Option<Repeat> {
        let lanes = self.is_pooled.len();
        let together = self.best_stretch(
            draws,
            lag,
            (lag..draws.len()).filter(|at| self.is_pooled[at % lanes]),
        );
        together.or_else(|| {
            (0..lanes).filter(|_| lanes > 1 && lag.is_multiple_of(lanes)).find_map(|lane| {
                let repeat =
                    self.best_stretch(draws, lag, (lag + lane..draws.len()).step_by(lanes))?;
                Some(Repeat { lane: Some(lane), ..repeat })
            })
        })
    }

    fn best_stretch(
        &self,
        draws: &[f32],
        lag: usize,
        later: impl Iterator<Item = usize>,
    ) -> Option<Repeat> {
        let (mut start, mut ln_ratio, mut best) = (lag, 0.0, (0.0, lag, lag));
        for at in later {
            if ln_ratio <= 0.0 {
                (start, ln_ratio) = (at, 0.0);
            }
            ln_ratio += ln_ratio_of(draws[at - lag], draws[at]);
            if ln_ratio > best.0 {
                best = (ln_ratio, start, at);
            }
        }
        let (ln_ratio, start, end) = best;
        let position = |at: usize| match at.checked_sub(self.head.len()) {
            Some(in_window) => self.position + in_window as u64,
            None => at as u64,
        };
        let period = position(end) - position(end - lag);
        (ln_ratio > self.ln_limit && end - start >= MIN_STRETCH).then(|| Repeat {
            period,
            start: position(start),
            end: position(end),
            lane: None,
            ln_ratio,
        })
    }

    /// What was found. `line_of` gives the line that is so many after the log's first.
    pub fn finding(&self, line_of: impl Fn(u64) -> u64) -> Option<Finding> {
        let Repeat { period, start, lane, ln_ratio, .. } = self.found?;
        let (line, log10_p) = (
            line_of(start / self.is_pooled.len() as u64),
            (self.ln_tests - f64::from(ln_ratio)) / LN_10,
        );
        Some(Finding::Repetition { period, lane, line, log10_p })
    }
}

/// For the residuals of two draws. Only draws with much the same q are compared.
fn ln_ratio_of(earlier: f32, later: f32) -> f32 {
    // The words that each draw leaves possible, as fractions: those below q round away.
    let [(p, first), (q, second)] = [earlier, later].map(|residual| match residual > 0.0 {
        true => (1.0 - residual, (0.0, 1.0 - residual)),
        false => (-residual, (-residual, 1.0)),
    });
    let variance = (p * (1.0 - p)).min(q * (1.0 - q));
    if variance < MIN_VARIANCE || (p - q).abs() > variance / 2.0 {
        return 0.0;
    }
    let overlap = (f32::min(first.1, second.1) - f32::max(first.0, second.0)).max(0.0);
    let ratio = overlap / ((first.1 - first.0) * (second.1 - second.0));
    (TOLERANCE + (1.0 - TOLERANCE) * ratio).ln()
}
