//! Probes of the random word: its width, its rule, and the operand bit behind each of its bits.
//!
//! Count the word's bits from the top, so that bit j weighs 2^−j of the interval. With every operand bit
//! set, `sr` rounds away when ν ≥ 2^−r. Clear the operand bit that drives bit j, and it takes
//! ν ≥ 2^−j + 2^−r. So the places ν = 2^−k, for k = 1, 2, 3…, read off j like a thermometer:
//!
//! ```text
//!   word      1 1 0 1 1 1       j = 3
//!   k = 2   + 0 1 0 0 0 0       carries out
//!   k = 3   + 0 0 1 0 0 0       does not
//! ```
//!
//! `sr-compare` is `sr` on the inverted word, so each probe is also made with the operand inverted.

use sr_spec::{Spec, Word};

use super::intervals::{Intervals, Probe, half_to};
use crate::units::converter::fields::packed;

/// An input, and the operand bits to clear.
type Cleared = (u64, Word, String);

/// The probes, most informative first. They are made on demand: a wide operand has millions.
pub(super) fn probes<'a>(
    spec: &'a Spec,
    intervals: &'a Intervals,
) -> impl Iterator<Item = Probe> + 'a {
    let ones = Word::ones(spec.r_bits());
    let all = rule(spec, intervals)
        .chain(wiring(spec, intervals))
        .chain(behind_flushing(spec, intervals));
    all.flat_map(move |(input, cleared, purpose)| {
        let x = packed(spec, |_| input);
        [(x, ones ^ cleared, purpose.clone()), (x, cleared, purpose)]
    })
}

/// The lowest bit of a word that could matter: no operand has more, and no input reaches further.
fn depth(spec: &Spec) -> i32 {
    spec.r_bits().min(spec.full_bits()) as i32
}

/// At k = r + 1, `sr-b` still rounds 2^−k away, `sr-c` only 1.5·2^−k and 1 − 2^−k, and `sr` none.
fn rule(spec: &Spec, intervals: &Intervals) -> impl Iterator<Item = Cleared> {
    (1..=depth(spec) + 1).flat_map(|k| {
        let inputs = [half_to(k), 1.5 * half_to(k)].map(|place| intervals.at(place));
        let near_one =
            (k <= spec.source().precision() as i32).then(|| intervals.at(1.0 - half_to(k)));
        let inputs = inputs.into_iter().chain(near_one).flatten();
        inputs.map(move |x| (x, Word::ZERO, format!("the rule, and whether r reaches {k}")))
    })
}

fn wiring(spec: &Spec, intervals: &Intervals) -> impl Iterator<Item = Cleared> {
    let places = (1..=depth(spec)).map(half_to).chain(last_tie(spec));
    places.filter_map(|place| intervals.at(place)).flat_map(|x| {
        (0..spec.r_bits()).map(move |bit| (x, Word::ONE << bit, format!("the weight of r[{bit}]")))
    })
}

/// When r is one short of `full`, only a tie at an odd count tells `sr-c` from `sr`.
fn last_tie(spec: &Spec) -> Option<f64> {
    (spec.r_bits() + 1 >= spec.full_bits()).then(|| 3.0 * half_to(spec.full_bits() as i32))
}

/// Below 2^−e, where the source's least normal sits, the thermometer needs subnormal inputs, which
/// the converter may flush. The places 2^−e + 2^−k are normal, and do as well if the operand bit
/// behind bit e is cleared too. That one is unknown, so every pair is tried, nearest first.
fn behind_flushing(spec: &Spec, intervals: &Intervals) -> impl Iterator<Item = Cleared> {
    let e = spec.target().least_exponent() - spec.source().min_exponent();
    let levels = e.max(spec.exact_bits() as i32) + 1..=depth(spec) + 1;
    let is_needed = (1..=depth(spec)).contains(&e);
    let inputs = |places: Vec<f64>| -> Vec<u64> {
        let places = places.into_iter().filter(|_| is_needed);
        places.filter_map(|place| intervals.above_zero.at(half_to(e) + place)).collect()
    };
    let for_rule = inputs(levels.clone().flat_map(|k| [half_to(k), 1.5 * half_to(k)]).collect());
    let for_wiring = inputs(levels.map(half_to).chain(last_tie(spec)).collect());

    let width = spec.r_bits();
    let pairs = (0..width).flat_map(move |apart| (apart..width).map(move |a| (a, a - apart)));
    pairs.flat_map(move |(a, b)| {
        let inputs = if a == b { for_rule.clone() } else { for_wiring.clone() };
        inputs.into_iter().map(move |x| {
            let purpose = format!("the weights of r[{a}] and r[{b}], with no subnormal input");
            (x, (Word::ONE << a) | (Word::ONE << b), purpose)
        })
    })
}
