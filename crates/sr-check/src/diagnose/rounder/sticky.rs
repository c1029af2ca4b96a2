//! Faults in which bits below the last place do not reach the rounder.

use sr_spec::{Format, Rule, Word};

use super::rounding::{Injection, Rounder, Rounding, each_pair, model};
use crate::diagnose::types::magnitude::power;

/// Designs keep a guard bit, a round bit, and seldom one more beside their sticky bit.
const MAX_GUARD_BITS: u32 = 3;

/// Bits that are lost, counted down from a last place: the bit just below that is number 1.
#[derive(Clone, Copy)]
pub(crate) struct LostBits {
    first: u32,
    /// `None` if all from the first on are lost.
    last: Option<u32>,
}

impl LostBits {
    /// All but so many guard bits.
    pub fn after(guard_bits: u32) -> Self {
        Self { first: guard_bits + 1, last: None }
    }

    /// Of so many `trailing` bits: all from one on, a stretch after the guard bits, or a single one.
    pub fn all(trailing: u32) -> Vec<Self> {
        let tails = (1..trailing).map(Self::after);
        let stretches = each_pair(2..=MAX_GUARD_BITS + 1, 2..=trailing + 2)
            .filter(|(first, last)| first < last);
        let singles = (2..=trailing).map(|bit| (bit, bit));
        tails
            .chain(singles.chain(stretches).map(|(first, last)| Self { first, last: Some(last) }))
            .collect()
    }

    /// `value` without them, where the last place is worth 2^`last_place`.
    pub fn taken_from(self, value: f64, last_place: i32) -> f64 {
        let below = self.last.map_or(0.0, |last| value - cut(value, last_place - last as i32));
        (cut(value, last_place + 1 - self.first as i32) + below).copysign(value)
    }

    /// What is wrong, where `place` names the last place.
    pub fn text(self, place: &str) -> String {
        let detail = match (self.first, self.last) {
            (2, None) => format!("only the first bit below {place} is seen"),
            (first, None) => format!("only the first {} bits below {place} are seen", first - 1),
            (first, Some(last)) if first == last => {
                format!("bit {first} below {place} is left out")
            }
            (first, Some(last)) => format!("bits {first} to {last} below {place} are left out"),
        };
        format!("sticky bits are lost: {detail}")
    }
}

/// `value` without its bits below the one that is worth 2^`position`.
fn cut(value: f64, position: i32) -> f64 {
    (value / power(position)).trunc() * power(position)
}

/// Each way comes with the flags of what is left of the value, and with the right flags.
pub(super) fn bits_lost(rounder: &Rounder) -> Vec<Injection> {
    let with_right_flags = |Injection { text, model: way }| Injection {
        text,
        ..model(move |rounding| Some(rounding.with_right_flags(way(rounding)?)))
    };
    let ways = || {
        [among_subnormals, rounded_as_normal, everywhere].into_iter().flat_map(|ways| ways(rounder))
    };
    ways().chain(ways().map(with_right_flags)).collect()
}

/// The shift that makes a subnormal loses bits.
fn among_subnormals(rounder: &Rounder) -> Vec<Injection> {
    let (trailing, mut all) = (rounder.trailing_bits() as i32, Vec::new());
    // `count` gives how many of the value's low bits are lost, from its depth.
    let mut losing = |count: Box<dyn Fn(i32) -> i32 + Send + Sync>| {
        all.push(model(move |rounding| {
            let (depth, exponent) = (rounding.depth()? as i32, rounding.exponent()?);
            let hidden_bit = exponent.max(rounding.source().min_exponent());
            let last_bit = hidden_bit - rounding.target().fraction_bits() as i32 - trailing;
            Some(rounding.round(cut(rounding.value, last_bit + count(depth).max(0))))
        }));
    };
    // The shifter is as wide as the significand, or one to three bits wider.
    for spare in 0..=MAX_GUARD_BITS as i32 {
        losing(Box::new(move |depth| depth - spare));
    }
    for guard in 0..=trailing.min(MAX_GUARD_BITS as i32) {
        losing(Box::new(move |_| trailing - guard));
        // A stochastic rule has no sticky bit: to keep fewer bits than r is to have a smaller r.
        if guard > 0 && !rounder.spec().rule().is_stochastic() {
            losing(Box::new(move |depth| trailing - guard + depth));
        }
    }
    all
}

/// The value is rounded at a normal's last place, then cut or rounded again to the subnormal grid.
fn rounded_as_normal(rounder: &Rounder) -> Vec<Injection> {
    let own_rule = rounder.spec().rule();
    let variant = |rule: Rule| {
        let first = rounder.to(unbounded(rounder.target())?, own_rule.name())?;
        let second = rounder.with(&[("rule", rule.name())])?;
        Some(model(move |rounding| {
            let halfway =
                rounding.depth().map(|_| first.rounded_value(rounding.value, rounding.word))?;
            let mut outcome = second.round(halfway, Word::ZERO);
            if halfway != rounding.value {
                outcome.flags |= rounding.right.flags;
            }
            Some(outcome)
        }))
    };
    // Cutting after a stochastic rounding is `align: source`.
    let rules = if own_rule.is_stochastic() { vec![Rule::Rne] } else { vec![Rule::Rtz, own_rule] };
    rules.into_iter().filter_map(variant).collect()
}

/// A format with the precision of `format`, and more range than any usual one.
pub(crate) fn unbounded(format: Format) -> Option<Format> {
    let exponent_bits = 10.min(u32::BITS - format.precision());
    format!("{{exponent-bits: {exponent_bits}, fraction-bits: {}}}", format.fraction_bits())
        .parse()
        .ok()
}

/// The sticky bit leaves some bits out, or there is none, for normal results too.
fn everywhere(rounder: &Rounder) -> Vec<Injection> {
    if rounder.spec().rule().is_stochastic() {
        return Vec::new();
    }
    let variant = |lost: LostBits| {
        let injection = model(move |rounding: &Rounding| {
            let left = rounding
                .exponent()
                .map(|_| lost.taken_from(rounding.value, rounding.last_place()))?;
            (left != rounding.value).then(|| rounding.round(left))
        });
        injection.saying(lost.text("the last place"))
    };
    LostBits::all(rounder.trailing_bits().max(MAX_GUARD_BITS + 1))
        .into_iter()
        .map(variant)
        .collect()
}

/// Only a few guard bits and a sticky bit reach the random word: counted from the result's last
/// place, or from where a normal has that.
pub(super) fn before_word(rounder: &Rounder) -> Vec<Injection> {
    let variant = |(places, as_normal): (u32, bool)| {
        model(move |rounding| {
            let depth =
                rounding.exponent().map(|_| rounding.depth().filter(|_| as_normal).unwrap_or(0))?;
            let sticky_bit = rounding.last_place() - (depth + places) as i32;
            let guarded = cut(rounding.value, sticky_bit + 1);
            (guarded != rounding.value)
                .then(|| rounding.round_magnitude(guarded.abs() + power(sticky_bit)))
        })
    };
    // With no guard bit at all, that is `rule: sr-equal`.
    each_pair(2..=rounder.spec().bits().min(rounder.dropped_bits()), [true, false])
        .map(variant)
        .collect()
}
