//! binary32 arithmetic, from exact values and the one definition of rounding.

use std::{
    ops::{Div, Mul},
    sync::LazyLock,
};

use sr_spec::{Format, Spec, Word};

use crate::{
    exact::Exact,
    operation::{self, Kind, Value},
    rounding::Rounding,
};

/// Rounding to nearest-even, into binary32 and into E4M3.
static NEAREST: LazyLock<[Spec; 2]> = LazyLock::new(|| {
    let spec = |to| format!("{{from: binary64, to: {to}, rule: rne}}").parse();
    [Format::BINARY32, Format::E4M3].map(|to| spec(to).expect("both are narrower than binary64"))
});

/// The code of a binary32. `*` and `/` round to nearest-even. Of two that are not negative, the
/// greater has the greater code.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Single(pub u32);

impl Single {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self::of(1.0);
    pub const MAX: Self = Self::of(f32::MAX);

    pub const fn of(literal: f32) -> Self {
        Self(literal.to_bits())
    }

    pub fn nearest(value: Value<f64>) -> Self {
        Self(Rounding::of_value(&NEAREST[0], value).at(Word::ZERO).y.low_u32())
    }

    pub fn value(self) -> Value<f64> {
        Value::of_code(Format::BINARY32, self.0.into(), false)
    }

    /// The code of the nearest E4M3.
    pub fn to_e4m3(self) -> u32 {
        Rounding::of_value(&NEAREST[1], self.value()).at(Word::ZERO).y.low_u32()
    }

    /// `other` in place of a zero.
    pub fn or(self, other: Self) -> Self {
        if self == Self::ZERO { other } else { self }
    }
}

impl Mul for Single {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::nearest(operation::product(self.value(), other.value()))
    }
}

impl Div for Single {
    type Output = Self;

    /// IEEE 754-2019, 6.1, 7.2 and 7.3.
    fn div(self, other: Self) -> Self {
        let (a, b) = (self.value(), other.value());
        let kind = match (a.kind, b.kind) {
            (Kind::Nan { .. }, _)
            | (_, Kind::Nan { .. })
            | (Kind::Infinite, Kind::Infinite)
            | (Kind::Finite(0.0), Kind::Finite(0.0)) => {
                Kind::Nan { payload: 0, raises_invalid: true }
            }
            (Kind::Finite(0.0), _) | (_, Kind::Infinite) => Kind::Finite(0.0),
            (Kind::Infinite, _) | (_, Kind::Finite(0.0)) => Kind::Infinite,
            (Kind::Finite(a), Kind::Finite(b)) => Kind::Finite(quotient(a, b)),
        };
        Self::nearest(Value { negative: a.negative != b.negative, kind })
    }
}

/// a/b, of two binary32 above zero. A quotient that is no multiple of its 30th place gives way to
/// the midpoint of the two multiples around it. No number of 25 bits lies between those, so both
/// round to the same binary32.
fn quotient(a: f64, b: f64) -> f64 {
    let whole = |number: f64, top: i32| number.scaled(top - number.exponent()) as u64;
    let (dividend, divisor) = (whole(a, 53), whole(b, 23));
    let halves = 2 * (dividend / divisor) + u64::from(dividend % divisor != 0);
    f64::integer(halves).scaled(a.exponent() - b.exponent() - 31)
}
