//! An operation's terms as integers, from which regions and wrong sums are worked out.

use sr_spec::{Class, Format, Op, Parts, Spec, Word};

use crate::diagnose::{cases::Case, magnitude};

/// Enough places for any two terms whose leading bits can cancel, and for binary64's 53 after that.
const AMPLE_PLACES: u32 = 160;

/// ±`units`·2^`exponent`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Number {
    pub negative: bool,
    pub units: Word,
    pub exponent: i32,
}

impl Number {
    /// The exponent of the leading 1; `None` for zero.
    pub fn top(self) -> Option<i32> {
        (self.units != Word::ZERO).then(|| self.exponent + self.units.bit_len() as i32 - 1)
    }

    /// Cut toward zero at the place 2^`exponent`. If `is_sticky`, that place is ORed with what is lost.
    pub fn cut(self, exponent: i32, is_sticky: bool) -> Self {
        let Ok(lost) = u32::try_from(exponent - self.exponent) else { return self };
        let sticky = is_sticky && self.units.field(0, lost) != Word::ZERO;
        Self { units: self.units >> lost | Word::from(u8::from(sticky)), exponent, ..self }
    }

    /// As near as binary64 holds it, and inexact wherever the number is.
    pub fn value(self) -> f64 {
        let short = self.cut(self.top().unwrap_or(self.exponent) - 52, true);
        let half = short.exponent / 2;
        let magnitude =
            short.units.low_u64() as f64 * 2f64.powi(half) * 2f64.powi(short.exponent - half);
        if self.negative { -magnitude } else { magnitude }
    }
}

/// A finite operand, or a product of two.
#[derive(Debug, Clone, Copy)]
pub(super) struct Term {
    pub number: Number,
    /// The exponent of the hidden bit; of a product, the sum of its factors'.
    pub hidden: i32,
}

/// The operands of one case, as the spec sees them.
#[derive(Debug, Clone, Copy)]
pub(super) struct Operands {
    op: Op,
    formats: [Format; 3],
    flushes: bool,
    window: Option<u32>,
    pub codes: [u64; 3],
}

impl Operands {
    /// With every code zero.
    pub fn new(spec: &Spec) -> Self {
        let formats = [0, 1, 2].map(|index| *spec.operands().get(index).unwrap_or(&spec.target()));
        let (flushes, window) = (spec.flush().inputs(), spec.window());
        Self { op: spec.op(), formats, flushes, window, codes: [0; 3] }
    }

    pub fn with(mut self, code: impl Fn(usize) -> u64) -> Self {
        (0..self.op.operands().len()).for_each(|field| self.codes[field] = code(field));
        self
    }

    pub fn of(self, case: Case) -> Self {
        self.with(|field| case.input(field))
    }

    pub fn parts(&self) -> impl Iterator<Item = Parts> {
        (0..self.op.operands().len()).map(|index| self.formats[index].split(self.codes[index]))
    }

    fn term(&self, index: usize) -> Option<Term> {
        let parts = self.formats[index].split(self.codes[index]);
        let units = match parts.class {
            Class::Infinite | Class::Nan => return None,
            Class::Subnormal if self.flushes => Word::ZERO,
            _ => parts.significand.into(),
        };
        let negative = parts.negative != (self.op == Op::Sub && index == 1);
        let hidden = parts.exponent + self.formats[index].fraction_bits() as i32;
        Some(Term { number: Number { negative, units, exponent: parts.exponent }, hidden })
    }

    /// a·b, if both are finite.
    pub fn product(&self) -> Option<Term> {
        let (a, b) = (self.term(0)?, self.term(1)?);
        let number = Number {
            negative: a.number.negative != b.number.negative,
            units: (a.number.units.low_u64() * b.number.units.low_u64()).into(),
            exponent: a.number.exponent + b.number.exponent,
        };
        Some(Term { number, hidden: a.hidden + b.hidden })
    }

    /// The two terms, if this is a sum and both are finite.
    pub fn terms(&self) -> Option<Terms> {
        let [one, two] = match self.op {
            Op::Add | Op::Sub => [self.term(0)?, self.term(1)?],
            Op::Fma => [self.product()?, self.term(2)?],
            _ => return None,
        };
        let is_swapped = two.number.value().abs() > one.number.value().abs();
        let [larger, smaller] = if is_swapped { [two, one] } else { [one, two] };
        Some(Terms { larger, smaller, is_swapped })
    }

    /// The finite result, exact at least in its top 53 bits and in whether any follow.
    pub fn result(&self) -> Option<Number> {
        match (self.op, self.window) {
            (Op::Mul, _) => Some(self.product()?.number),
            (_, Some(places)) => Some(self.terms()?.sum(places.min(AMPLE_PLACES), false)),
            _ => Some(self.terms()?.sum(AMPLE_PLACES, true)),
        }
    }

    /// The result, as near as binary64 holds it.
    pub fn value(&self) -> f64 {
        self.result().map(Number::value).unwrap_or_else(|| {
            let [a, b, c] = [0, 1, 2].map(|index| match self.term(index) {
                Some(term) => term.number.value(),
                None => magnitude::value(self.formats[index], self.codes[index]),
            });
            match self.op {
                Op::Sub if self.term(1).is_none() => a - b,
                Op::Add | Op::Sub => a + b,
                Op::Mul => a * b,
                _ => a * b + c,
            }
        })
    }
}

/// The finite terms of a sum.
#[derive(Debug, Clone, Copy)]
pub(super) struct Terms {
    pub larger: Term,
    pub smaller: Term,
    /// Whether the larger is the second.
    pub is_swapped: bool,
}

impl Terms {
    pub fn subtracts(&self) -> bool {
        self.larger.number.negative != self.smaller.number.negative
    }

    /// How far the smaller's exponent lies below the larger's; `None` if it is zero.
    pub fn gap(&self) -> Option<i32> {
        self.smaller.number.top().map(|_| self.larger.hidden - self.smaller.hidden)
    }

    /// How many leading bits cancel; −1 for a carry out, and `i32::MAX` if all do.
    pub fn depth(&self) -> i32 {
        match (self.larger.number.top(), self.sum(AMPLE_PLACES, true).top()) {
            (Some(before), Some(after)) => before - after,
            (Some(_), None) => i32::MAX,
            _ => 0,
        }
    }

    /// The sum, once the smaller is cut to `places` from the larger's hidden bit down.
    pub fn sum(&self, places: u32, is_sticky: bool) -> Number {
        let larger = self.larger.number;
        let smaller = self.smaller.number.cut(self.larger.hidden + 1 - places as i32, is_sticky);
        if smaller.units == Word::ZERO {
            return larger;
        }
        let exponent = larger.exponent.min(smaller.exponent);
        let [big, small] = [larger, smaller].map(|it| it.units << (it.exponent - exponent) as u32);
        let units = if self.subtracts() { big.max(small) - small } else { big + small };
        Number { units, exponent, ..larger }
    }
}
