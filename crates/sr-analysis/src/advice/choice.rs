//! From measurements to a recommendation.
//!
//! A workload is measured under rounding to nearest, under each r of its own rule, of `sr` and of
//! `sr-c`, and under ideal SR. An r is good enough if it meets two criteria, and so does every
//! longer one. The error alone would not do: where noise dominates it, a bias that shrinks every
//! result by 5% hardly shows, yet over many training steps the noise averages out and the bias stays.

use sr_spec::{Rule, Word};

use super::words::Words;
use crate::{
    Bounds, Error, Rounding,
    error::require,
    rule_of_thumb,
    study::{ErrorPoint, Estimate, Progress},
};

/// A recommendation, and the table that it rests on.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Advice {
    /// ⌈log₂(n)/2⌉.
    pub rule_of_thumb: u32,
    /// The r to build. It is never below the rule of thumb.
    pub recommended: u32,
    /// Why, in sentences.
    pub reason: String,
    /// Rounding to nearest, each r from 1 up, and ideal SR.
    pub rows: Vec<Row>,
    /// Each r from 1 up under `sr` and under `sr-c`, unless that is the rule of `rows`.
    pub rivals: Vec<Row>,
    /// A sentence for each other rule that does better than the recommendation.
    pub comparisons: Vec<String>,
    /// What a user's own generator gave.
    pub trial: Option<Trial>,
}

/// The evidence for one rounding.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The rounding.
    pub rounding: Rounding,
    /// Its bounds, at the measured κ or else at 1. Rounding to nearest has none.
    pub bounds: Option<Bounds>,
    /// Its error at the full length, if that was measured.
    pub measured: Option<ErrorPoint>,
}

/// A user's generator beside an ideal one, on the same terms.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// The rule and the r of both.
    pub rounding: Rounding,
    /// With the user's words.
    pub own_words: ErrorPoint,
    /// With ideal words.
    pub ideal_words: ErrorPoint,
    /// Whether the user's words surely miss the criteria, against the ideal ones.
    pub is_harmful: bool,
}

/// A computation whose error can be measured.
pub(super) trait Workload {
    /// The spec's own rounding.
    fn rounding(&self) -> Rounding;

    /// n, the roundings that one result accumulates.
    fn roundings_per_result(&self) -> u64;

    /// The r that theory gives.
    fn estimate(&self) -> u32;

    /// Why the estimate stands, if ideal SR was not measured or has overflowed.
    fn reason_for_estimate(&self, ideal: Option<ErrorPoint>) -> String;

    /// A row for each rounding. The first takes `words`, and the last is the yardstick of bias.
    fn measure(
        &self,
        roundings: &[Rounding],
        words: Option<&Words>,
        progress: Progress<'_>,
    ) -> Result<Vec<Row>, Error>;
}

/// How far a rounding may fall behind its yardstick.
#[derive(Debug, Clone, Copy)]
pub(super) struct Criteria {
    pub tolerance: f64,
    pub max_bias: f64,
}

/// A difference counts once it is this many standard errors.
const SIGNIFICANT: f64 = 2.0;

impl Criteria {
    fn is_poor(self, measured: &ErrorPoint, ideal: &ErrorPoint) -> bool {
        measured.error > ideal.error * (1.0 + self.tolerance) || self.is_biased(measured, ideal)
    }

    /// Whether it surely adds a bias, and that is not surely within the limit.
    fn is_biased(self, measured: &ErrorPoint, ideal: &ErrorPoint) -> bool {
        let Estimate { value, standard_error } = measured.excess_bias;
        // One run has no standard error.
        let margin = SIGNIFICANT * standard_error.max(0.0);
        let is_over = |point: &ErrorPoint| point.signed_error.abs() > self.max_bias;
        let may_be_over = value.abs() + margin > self.max_bias;
        value.abs() > margin && (may_be_over || (is_over(measured) && !is_over(ideal)))
    }

    /// The least r from which on all of `by_width`, which begins at r = 1, are good enough.
    fn least_bits(self, by_width: &[ErrorPoint], ideal: &ErrorPoint) -> usize {
        let last_poor = by_width.iter().rposition(|measured| self.is_poor(measured, ideal));
        last_poor.map_or(1, |index| index + 2)
    }

    /// Chance must not condemn a generator, so this takes a wider margin.
    fn is_harmful(self, own: &ErrorPoint, ideal: &ErrorPoint) -> bool {
        let margin = |standard_error: f64| 2.0 * SIGNIFICANT * standard_error;
        let spread = own.standard_error.hypot(ideal.standard_error);
        let is_worse = own.error > ideal.error * (1.0 + self.tolerance)
            && own.error - ideal.error > margin(spread);
        let added_bias = own.signed_error.abs() - ideal.signed_error.abs();
        is_worse
            || (added_bias > self.max_bias && added_bias > margin(own.excess_bias.standard_error))
    }
}

pub(super) fn advise(
    workload: &dyn Workload,
    criteria: Criteria,
    words: Option<&Words>,
    progress: Progress<'_>,
) -> Result<Advice, Error> {
    let Criteria { tolerance, max_bias } = criteria;
    require!(
        tolerance > 0.0 && tolerance.is_finite(),
        "the tolerance is {tolerance}; choose a share above 0, such as 0.25"
    );
    require!(
        max_bias > 0.0,
        "the greatest bias is {max_bias}; choose a share above 0, such as 0.01"
    );
    // This comes first, so that a log that is too short wastes no time.
    let trial = words.map(|words| try_words(workload, criteria, words, progress)).transpose()?;

    let n = workload.roundings_per_result();
    let mut top = Word::BITS.min(n.ilog2().max(workload.estimate()) + 2);
    loop {
        let (rows, rivals) = measure_up_to(workload, top, progress)?;
        let mut advice = Advice {
            rule_of_thumb: rule_of_thumb(n),
            recommended: workload.estimate(),
            reason: String::new(),
            rows,
            rivals,
            comparisons: Vec::new(),
            trial: trial.clone(),
        };
        let ideal = advice.rows[advice.rows.len() - 1].measured;
        let Some(ideal) = ideal.filter(|ideal| ideal.overflowed == 0.0) else {
            return Ok(Advice { reason: workload.reason_for_estimate(ideal), ..advice });
        };
        let by_width = measurements(&advice.rows[1..=top as usize]);
        let enough = criteria.least_bits(&by_width, &ideal);
        if enough <= by_width.len() {
            advice.recommended = advice.rule_of_thumb.max(enough as u32);
            advice.reason = reason(&advice, criteria, enough, &by_width, &ideal);
            advice.comparisons = comparisons(&advice, criteria, enough, &ideal);
            return Ok(advice);
        }
        // All roundings share their random bits, so a long enough word gives ideal SR's errors.
        require!(top < Word::BITS, "no r up to 256 comes within the tolerance of ideal SR");
        top = Word::BITS.min(2 * top);
    }
}

/// The rows and the rivals of an [`Advice`], for each r up to `top` and for the spec's own.
fn measure_up_to(
    workload: &dyn Workload,
    top: u32,
    progress: Progress<'_>,
) -> Result<(Vec<Row>, Vec<Row>), Error> {
    let own = workload.rounding();
    let rival_rules = [Rule::Sr, Rule::SrC].into_iter().filter(|&rule| rule != own.rule());
    let mut roundings = vec![Rounding::NEAREST];
    for rule in [own.rule()].into_iter().chain(rival_rules) {
        let widths = (1..=top).chain(own.bits().filter(|&bits| bits > top));
        roundings.extend(widths.flat_map(|bits| Rounding::new(rule, bits)));
    }
    roundings.push(own.unlimited());
    let is_own = |row: &Row| [Rule::Rne, own.rule()].contains(&row.rounding.rule());
    Ok(workload.measure(&roundings, None, progress)?.into_iter().partition(is_own))
}

fn try_words(
    workload: &dyn Workload,
    criteria: Criteria,
    words: &Words,
    progress: Progress<'_>,
) -> Result<Trial, Error> {
    let rounding = Rounding::new(workload.rounding().rule(), words.bits())?;
    let rows = workload.measure(&[rounding; 2], Some(words), progress)?;
    let [own_words, ideal_words] = measurements(&rows)[..] else {
        let cause = "these terms are not measured, so no words can be tried; choose fewer terms";
        return Err(Error(format!("{cause}, or a number of runs")));
    };
    let is_harmful = criteria.is_harmful(&own_words, &ideal_words);
    Ok(Trial { rounding, own_words, ideal_words, is_harmful })
}

fn measurements<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Vec<ErrorPoint> {
    rows.into_iter().filter_map(|row| row.measured).collect()
}

/// As `the error is 1.20e-2 and the signed bias -0.81%`.
pub(crate) fn figures(measured: &ErrorPoint) -> String {
    format!("the error is {:.2e} and the signed bias {}", measured.error, bias(measured))
}

/// To two significant digits at least.
pub(crate) fn bias(measured: &ErrorPoint) -> String {
    match 100.0 * measured.signed_error {
        0.0 => "0".to_owned(),
        percent if (0.1..1000.0).contains(&percent.abs()) => format!("{percent:+.2}%"),
        percent if (0.001..0.1).contains(&percent.abs()) => format!("{percent:+.4}%"),
        percent => format!("{percent:+.1e}%"),
    }
}

/// `enough` is the least r that meets the criteria.
fn reason(
    advice: &Advice,
    criteria: Criteria,
    enough: usize,
    by_width: &[ErrorPoint],
    ideal: &ErrorPoint,
) -> String {
    let (bits, thumb) = (advice.recommended as usize, advice.rule_of_thumb as usize);
    let chosen = &by_width[bits - 1];
    let mut reason = format!(
        "Its mean error, {:.2e}, is at most {}% above ideal SR's, {:.2e}. Its signed bias is {}, \
         beside ideal SR's {}. ",
        chosen.error,
        (100.0 * criteria.tolerance) as f32,
        ideal.error,
        bias(chosen),
        bias(ideal),
    );
    reason += &if enough < thumb {
        format!(
            "These terms would do with r = {enough}, but the rule of thumb leaves a margin for others."
        )
    } else if bits > 1 {
        let shorter = &by_width[bits - 2];
        let limit = (100.0 * criteria.max_bias) as f32;
        let fault = match criteria.is_biased(shorter, ideal) {
            true => format!(", which is not surely within the limit of {limit}%"),
            false => String::new(),
        };
        format!("With one bit less, {}{fault}.", figures(shorter))
    } else {
        "No word is shorter.".to_owned()
    };
    if enough > thumb {
        reason += " The rule of thumb is too low for these terms.";
    }
    let least_bias = ideal.signed_error.abs() - 2.0 * SIGNIFICANT * ideal.signed_standard_error;
    if least_bias > criteria.max_bias {
        reason += " Even ideal SR is biased here, so no r can keep the bias within the limit.";
    }
    if ideal.error > 0.1 {
        reason += " Even ideal SR is off by over 10% here: consider a wider accumulator.";
    }
    reason
}

fn comparisons(
    advice: &Advice,
    criteria: Criteria,
    enough: usize,
    ideal: &ErrorPoint,
) -> Vec<String> {
    let own = measurements(&advice.rows);
    let (nearest, chosen) = (&own[0], &own[advice.recommended as usize]);
    let mut sentences = Vec::from_iter(against_nearest(nearest, chosen, criteria));
    for rows in advice.rivals.chunk_by(|a, b| a.rounding.rule() == b.rounding.rule()) {
        let by_width = measurements(rows);
        let bits = criteria.least_bits(&by_width, ideal);
        if bits < enough {
            sentences.push(format!(
                "The rule {} wins over {} on these terms: it meets both criteria with r = {bits}, where \
                 {}.",
                rows[0].rounding.rule(),
                advice.rows[1].rounding.rule(),
                figures(&by_width[bits - 1])
            ));
        }
    }
    sentences
}

fn against_nearest(
    nearest: &ErrorPoint,
    chosen: &ErrorPoint,
    criteria: Criteria,
) -> Option<String> {
    if nearest.error > chosen.error {
        return None;
    }
    let is_biased = nearest.signed_error.abs() > criteria.max_bias.max(chosen.signed_error.abs());
    let factor = chosen.error / nearest.error;
    Some(if is_biased {
        format!("Rounding to nearest has no more error, but more bias: {}.", figures(nearest))
    } else if factor.is_finite() && factor >= 1.05 {
        format!(
            "Rounding to nearest wins here, with {factor:.1} times less error: {}.",
            figures(nearest)
        )
    } else {
        format!("Rounding to nearest wins here, as it needs no generator: {}.", figures(nearest))
    })
}
