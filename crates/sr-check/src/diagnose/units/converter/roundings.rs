//! Other ways to round: twice, at another place, or with noise from the random word.

use sr_spec::{Outcome, Rule, Spec, Word};

use super::{
    entry::{Entry, entry},
    lane::{Widened, altered, convert, each_pair},
};
use crate::diagnose::{
    behaviour::cost::{KEY, MECHANISM, UNUSUAL},
    magnitude,
};

/// A first rounding to more bits than the target has, or the only one to fewer.
pub(super) fn other_precisions(spec: &Spec) -> Vec<Entry> {
    let Some(widened) = Widened::new(spec) else { return Vec::new() };
    let firsts = [("even", f64::round_ties_even as fn(f64) -> f64), ("away", f64::round)];
    let extra_bits = 0..spec.exact_bits().min(13) as i32;
    let twice = each_pair(each_pair(firsts, [false, true]), extra_bits).map(
        |(((ties, round), is_fixed), extra)| {
            let (widened, precision) = (widened.clone(), spec.target().precision() as i32 + extra);
            let to = match is_fixed {
                true => format!("{extra} bits below the result's last"),
                false => format!("{precision} significant bits"),
            };
            entry(format!("is first rounded to {to}, ties {ties}"), 2 * UNUSUAL, move |lane| {
                let exponent = lane.exponent()?;
                let place = if is_fixed {
                    lane.ulp() / 2f64.powi(extra)
                } else {
                    2f64.powi(exponent + 1 - precision)
                };
                Some(widened.convert(round(lane.value() / place) * place, lane.word))
            })
        },
    );
    let coarse = (1..=spec.target().fraction_bits().min(3) as i32).map(|lost| {
        let widened = widened.clone();
        let text =
            format!("is rounded {lost} {} too high", if lost == 1 { "place" } else { "places" });
        entry(text, 2 * UNUSUAL, move |lane| {
            // The target rounds to whole steps among its subnormals, and there the rule is asked.
            let (step, least) = (lane.ulp() * 2f64.powi(lost), lane.target().decode(1));
            let steps = lane.exponent().map(|_| lane.value() / step)?;
            let rest = widened.convert(steps % 2.0 * least, lane.word).y.low_u32();
            let sum = (steps - steps % 2.0 + lane.target().decode(rest) / least).copysign(steps);
            Some(Outcome { y: widened.convert(sum * step, Word::ZERO).y, ..lane.right })
        })
    });
    twice.chain(coarse).collect()
}

/// What follows the noise.
#[derive(Clone, Copy)]
enum Then {
    Rounded(Rule),
    /// Unlike `rtz`, a bare cut does not stop at max.
    Cut,
}

/// Noise from the random word, added to the input in some other way, and then a cast.
pub(super) fn noises(spec: &Spec) -> Vec<Entry> {
    let offsets = [
        (0.0, 1.0, "u"),
        (0.0, -1.0, "-u"),
        (-0.5, 1.0, "u - 1/2"),
        (0.0, 2.0, "2u"),
        (-1.0, 2.0, "2u - 1"),
    ];
    let places = [(false, false), (true, false), (false, true), (true, true)];
    let noise =
        |(((offset, scale, name), (is_signed, is_normal)), then): (((f64, f64, &str), _), _)| {
            let (rule, then, is_cut) = match then {
                Then::Rounded(rule) => (rule, format!("follows `rule: {rule}`"), false),
                // A cut's result is exact, so `rne` only encodes it.
                Then::Cut => (Rule::Rne, "is truncated, and may overflow".to_owned(), true),
            };
            let cast = Widened::new(altered(spec, &[("rule", rule.name())])?.spec())?;
            let sum = if is_signed { "signed value" } else { "magnitude" };
            let unit = if is_normal { "a normal's last place" } else { "the last place" };
            let text =
                format!("has {name} times {unit} added to its {sum}, u = R/2^r, and then {then}");
            Some(entry(text, MECHANISM + KEY + u32::from(is_cut), move |lane| {
                let x = lane.is_finite().then(|| lane.value())?;
                let ulp =
                    lane.ulp() / 2f64.powi(lane.depth().filter(|_| is_normal).unwrap_or(0) as i32);
                let noise = (offset + scale * lane.noise()) * ulp;
                let sum = x + if is_signed || !lane.is_negative() { noise } else { -noise };
                let cut = || {
                    let size = (sum * x.signum()).max(f64::MIN_POSITIVE);
                    let steps = magnitude::steps(lane.target(), size);
                    (size / steps * steps.floor()).copysign(x)
                };
                let sum = if is_cut { cut() } else { sum };
                Some(Outcome { y: cast.convert(sum, Word::ZERO).y, ..lane.right })
            }))
        };
    let casts = [Then::Rounded(Rule::Rtz), Then::Rounded(Rule::Rne), Then::Cut];
    let casts = casts.into_iter().filter(|_| spec.rule().is_stochastic());
    each_pair(each_pair(offsets, places), casts).filter_map(noise).collect()
}

/// The word is added to the input's code, some places up from its last bit, and a cast follows.
/// This takes in a word that is too wide for the dropped bits.
pub(super) fn sums_of_codes(spec: &Spec) -> Vec<Entry> {
    let sum = |(places, rule): (u32, Rule)| {
        let cast = altered(spec, &[("rule", rule.name())])?;
        let word = if places == 0 { "R".to_owned() } else { format!("R << {places}") };
        let text = format!("has {word} added to its code, and then follows `rule: {rule}`");
        Some(entry(text, MECHANISM + KEY, move |lane| {
            let sum = (Word::from(lane.x) + (lane.word << places)).field(0, lane.source().width());
            Some(Outcome { y: convert(&cast, sum.low_u32(), Word::ZERO).y, ..lane.right })
        }))
    };
    let places =
        (0..spec.source().precision()).filter(|it| it + spec.bits() < spec.source().width());
    let rules = [Rule::Rtz, Rule::Rne].into_iter().filter(|_| spec.rule().is_stochastic());
    each_pair(places, rules).filter_map(sum).collect()
}
