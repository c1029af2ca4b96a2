//! The one table of the values that each key could have in a unit with the same ports.
//!
//! `identify` searches it for the spec of a black box, and `diagnose` for the spec that a failing
//! design follows. A caller may try fewer values, but lists none of its own.

use std::cmp::Reverse;

use crate::{
    Align, Flush, FlushAt, Format, Nan, Op, Overflow, RoundOn, Rule, Scaling, Spec, Specials,
    SrZero, Tininess, UnitKind, Word, Zeros,
};

/// How far a binary point is tried on either side of where it should be.
const POINT_REACH: u32 = 2;
/// How far `zero-exponent` is tried below and above c's least exponent.
const ZERO_EXPONENT_REACH: [i32; 2] = [32, 16];
/// A sum that is cut to more places than this has seldom lost one that a rounder sees.
const MAX_KEEP: u32 = 64;
/// The keys that set the rounder's options, but for its rule and its word. Each has few values.
const ROUNDER_KEYS: [&str; 9] = [
    "overflow",
    "nan",
    "flush",
    "flush-at",
    "align",
    "tininess",
    "relu",
    "round-on",
    "narrow-range",
];

#[doc(hidden)]
impl Spec {
    /// The keys that a search tries: those that it names `first`, and then every other option of
    /// the rounder. So a new option reaches each search with no change there.
    pub fn rounder_keys(first: &[&'static str]) -> Vec<&'static str> {
        let others = ROUNDER_KEYS.iter().filter(|key| !first.contains(key));
        first.iter().chain(others).copied().collect()
    }

    /// The values that `key` could have, as [`with`](Self::with) takes them, with the default first
    /// where there is one. `with` may still refuse a format that does not suit the other keys.
    ///
    /// There are none for a key that this unit does not take, or that sets the width of a port.
    /// Those of `nan` leave out the codes, which a caller must take from its log.
    pub fn values_of(&self, key: &str) -> Vec<String> {
        let is_stochastic = self.rule.is_stochastic();
        let (is_dot, is_fixed) = (self.kind() == UnitKind::Dot, self.target.is_fixed());
        let sum_format = self.via.unwrap_or(self.target);
        match key {
            _ if !self.op.takes(key) => Vec::new(),
            "op" if matches!(self.op, Op::Add | Op::Sub) => names([Op::Add, Op::Sub]),
            "to" => names(formats_as_wide_as(self.target)),
            "from" | "a" => names(formats_as_wide_as(self.operands[0])),
            "b" => names(formats_as_wide_as(self.operands[1])),
            "c" if self.operands.len() > 2 => names(formats_as_wide_as(self.operands[2])),
            "via" if self.scaling.is_none() => {
                self.with_these_words(key, none_or(self.wider_formats()))
            }
            "via-rule" if self.via.is_some() && (is_dot || self.via_rule != Rule::Rne) => {
                names(Rule::EVERY.iter().filter(|rule| !rule.is_stochastic()))
            }
            // On an FMA these two make another kind of unit.
            "window" if is_dot || self.op != Op::Fma => none_or((1..=Word::BITS).rev()),
            "product" if is_dot => self.with_these_words(key, none_or(Format::named())),
            "group" => self.with_these_words(key, names((1..=self.terms).rev())),
            "keep" if !sum_format.is_fixed() => none_or((1..=MAX_KEEP).rev()),
            "zero-exponent" if self.window.is_some() => {
                let least = self.operands.get(2).unwrap_or(&sum_format).min_exponent();
                let [below, above] = ZERO_EXPONENT_REACH;
                let others = (least - below..=least + above).filter(|&other| other != least);
                [names(["e-min"]), names(others)].concat()
            }
            "zeros" if self.target.has_negative_zero() => names(Zeros::ALL),
            "round-on" if self.takes_round_on() => names(RoundOn::ALL),
            "narrow-range" if is_fixed && self.target.is_signed() => names([false, true]),
            "scaling" => {
                let own_port = self.scaling.map(Scaling::operand);
                names(Scaling::ALL.iter().filter(|other| Some(other.operand()) == own_port))
            }
            "sr-zero" if is_stochastic && self.scaling.is_some_and(Scaling::compares_with_zero) => {
                names(SrZero::ALL)
            }
            // A unit may ignore its random port, but cannot use one that it lacks.
            "rule" => {
                names(Rule::EVERY.iter().filter(|rule| is_stochastic || !rule.is_stochastic()))
            }
            "overflow" if is_fixed || is_dot || self.overflow == Overflow::Infinity => {
                names(self.target.overflow_choices())
            }
            "overflow" => names(Overflow::ALL),
            "nan" if is_fixed => names([Nan::Canonical]),
            "flush" if is_fixed && self.has_only_fixed_operands() => Vec::new(),
            "flush" if is_fixed => names([Flush::None, Flush::Inputs]),
            "align" | "tininess" if is_fixed => Vec::new(),
            "nan" => names([Nan::Canonical, Nan::Signed, Nan::Payload]),
            "flush" => names(Flush::ALL),
            "flush-at" if self.flush.outputs() => names(FlushAt::ALL),
            "align" if is_stochastic => names(Align::ALL),
            "tininess" => names(Tininess::ALL),
            "relu" => names([false, true]),
            _ => Vec::new(),
        }
    }

    /// As [`values_of`](Self::values_of), less each value that is another name for an earlier one
    /// in this target.
    pub fn distinct_values_of(&self, key: &str) -> Vec<String> {
        let specials = self.target.specials();
        let alias = match key {
            // With no infinity, `ieee` gives the NaN too, except in a finite P3109 format.
            "overflow" if !self.target.has_infinity() && specials != Specials::P3109Finite => "nan",
            // With no payload to keep, it keeps only the sign.
            "nan" if specials != Specials::Ieee => "payload",
            _ => return self.values_of(key),
        };
        self.values_of(key).into_iter().filter(|value| value != alias).collect()
    }

    /// Those of `values` under which the unit takes as many random words as it does now.
    fn with_these_words(&self, key: &str, mut values: Vec<String>) -> Vec<String> {
        if self.kind() == UnitKind::Dot {
            let has_as_many = |other: Self| other.word_count() == self.word_count();
            values.retain(|value| self.with(key, value).is_ok_and(has_as_many));
        }
        values
    }

    /// The named formats with more precision than the target, the most precise first.
    fn wider_formats(&self) -> Vec<Format> {
        let is_wider = |format: &Format| format.precision() > self.target.precision();
        let mut formats: Vec<_> = Format::named().filter(is_wider).collect();
        formats.sort_by_key(|format| Reverse(format.precision()));
        formats
    }
}

/// For fixed point, those with the other sign or with the point a little off.
fn formats_as_wide_as(format: Format) -> Vec<Format> {
    if !format.is_fixed() {
        return Format::named().filter(|other| other.width() == format.width()).collect();
    }
    let (signed, places) = (format.is_signed(), format.least_exponent().unsigned_abs());
    let near =
        (places.saturating_sub(POINT_REACH)..=places + POINT_REACH).map(|near| (signed, near));
    let others = near.chain([(!signed, places)]);
    others.filter_map(|(signed, places)| Format::fixed(signed, format.width(), places)).collect()
}

fn names(values: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    values.into_iter().map(|value| value.to_string()).collect()
}

fn none_or(values: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    [names(["none"]), names(values)].concat()
}
