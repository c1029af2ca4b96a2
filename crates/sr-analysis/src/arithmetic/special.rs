//! The exact result of each operation, and its special cases (IEEE 754-2019, clauses 6 and 7).

use sr_spec::{Class, Format, Specials};

use super::{
    exact::{Exact, Term},
    operation::Operation,
};

/// A value that is not finite.
#[derive(Debug, Clone, Copy)]
pub(super) enum Special {
    Infinity {
        negative: bool,
        from_zero_divisor: bool,
    },
    /// The top bit of `payload` is that of the fraction field.
    Nan {
        negative: bool,
        payload: u64,
        invalid: bool,
    },
}

use Special::{Infinity, Nan};

const INVALID: Special = Nan { negative: false, payload: 0, invalid: true };

type Operand = Result<Term, Special>;

fn infinity(negative: bool) -> Special {
    Infinity { negative, from_zero_divisor: false }
}

/// What an exact result depends on, besides the operation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Operands {
    pub format: Format,
    pub flushes: bool,
    /// 6.3: terms that cancel give +0, except when rounding down.
    pub cancels_to_negative: bool,
}

impl Operands {
    #[inline(always)]
    pub fn evaluate(&self, operation: Operation) -> Result<Exact, Special> {
        match operation {
            Operation::Add(a, b) => self.sum(self.operand(a), self.operand(b)),
            Operation::Sub(a, b) => self.sum(self.operand(a), negated(self.operand(b))),
            Operation::Mul(a, b) => product(self.operand(a), self.operand(b)).map(Exact::Term),
            Operation::Fma(a, b, c) => {
                self.sum(product(self.operand(a), self.operand(b)), self.operand(c))
            }
            Operation::Div(a, b) => quotient(self.operand(a), self.operand(b)),
            Operation::Sqrt(a) => root(self.operand(a)),
            Operation::Convert(value) => self.wide_operand(value).map(Exact::Term),
            Operation::Update(a, step) => self.sum(self.operand(a), self.wide_operand(step)),
        }
    }

    #[inline(always)]
    pub fn operand(&self, code: u32) -> Operand {
        let format = self.format;
        let negative = format.is_negative(code);
        let (integer, scale) = format.magnitude(code);
        match format.classify(code) {
            Class::Nan => {
                let payload = u64::from(code).unbounded_shl(u64::BITS - format.fraction_bits());
                let signals = format.specials() == Specials::Ieee && payload < 1 << 63;
                // Where there is one NaN, its top bit is no sign.
                let negative = negative && format.has_negative_zero();
                Err(Nan { negative, payload, invalid: signals })
            }
            Class::Infinite => Err(infinity(negative)),
            Class::Subnormal if self.flushes => Ok(Term::new(negative, 0, scale)),
            _ => Ok(Term::new(negative, integer.into(), scale)),
        }
    }

    #[inline(always)]
    fn wide_operand(&self, value: f64) -> Operand {
        let negative = value.is_sign_negative();
        let fraction = value.to_bits() % (1 << 52);
        match (value.to_bits() >> 52) as i32 & 0x7ff {
            0 => Ok(Term::new(negative, fraction, -1074)),
            0x7ff if fraction == 0 => Err(infinity(negative)),
            0x7ff => Err(Nan { negative, payload: fraction << 12, invalid: fraction < 1 << 51 }),
            exponent => Ok(Term::new(negative, fraction | 1 << 52, exponent - 1075)),
        }
    }

    #[inline(always)]
    fn sum(&self, a: Operand, b: Operand) -> Result<Exact, Special> {
        let (a, b) = match (a, b) {
            (Ok(a), Ok(b)) => (a, b),
            (Err(Nan { .. }), _) | (_, Err(Nan { .. })) => return Err(first_nan(a, b)),
            (Err(_), Err(_)) if is_negative(a) != is_negative(b) => return Err(INVALID),
            (Err(infinite), _) | (_, Err(infinite)) => return Err(infinite),
        };
        let size = |term: Term| (!term.is_zero()).then_some((term.exponent, term.significand));
        let (large, small) = if size(a) < size(b) { (b, a) } else { (a, b) };
        Ok(if size(a) == size(b) && a.negative != b.negative {
            Exact::Term(Term::new(self.cancels_to_negative, 0, 0))
        } else if small.is_zero() {
            Exact::Term(large)
        } else {
            Exact::Sum(large, small)
        })
    }
}

#[inline(always)]
fn product(a: Operand, b: Operand) -> Operand {
    match (a, b) {
        (Ok(a), Ok(b)) => Ok(a.times(b)),
        (Err(Nan { .. }), _) | (_, Err(Nan { .. })) => Err(first_nan(a, b)),
        (Ok(finite), _) | (_, Ok(finite)) if finite.is_zero() => Err(INVALID),
        _ => Err(infinity(is_negative(a) != is_negative(b))),
    }
}

fn quotient(a: Operand, b: Operand) -> Result<Exact, Special> {
    let negative = is_negative(a) != is_negative(b);
    match (a, b) {
        (Err(Nan { .. }), _) | (_, Err(Nan { .. })) => Err(first_nan(a, b)),
        (Err(_), Err(_)) => Err(INVALID),
        (Err(_), Ok(_)) => Err(infinity(negative)),
        (Ok(a), Ok(b)) if a.is_zero() && b.is_zero() => Err(INVALID),
        (Ok(_), Ok(b)) if b.is_zero() => Err(Infinity { negative, from_zero_divisor: true }),
        (Ok(a), Ok(b)) if !a.is_zero() => Ok(Exact::Quotient(a, b)),
        (Ok(_), _) => Ok(Exact::Term(Term::new(negative, 0, 0))),
    }
}

fn root(a: Operand) -> Result<Exact, Special> {
    match a {
        Err(nan @ Nan { .. }) => Err(nan),
        Ok(zero) if zero.is_zero() => Ok(Exact::Term(zero)),
        _ if is_negative(a) => Err(INVALID),
        _ => a.map(Exact::Root),
    }
}

/// A NaN keeps its sign.
#[inline(always)]
fn negated(a: Operand) -> Operand {
    match a {
        Ok(term) => Ok(Term { negative: !term.negative, ..term }),
        Err(Infinity { negative, .. }) => Err(infinity(!negative)),
        nan => nan,
    }
}

fn is_negative(a: Operand) -> bool {
    let (Ok(Term { negative, .. }) | Err(Infinity { negative, .. } | Nan { negative, .. })) = a;
    negative
}

/// The first NaN of the two, invalid if either signals.
#[cold]
fn first_nan(a: Operand, b: Operand) -> Special {
    let invalid = [a, b].iter().any(|it| matches!(it, Err(Nan { invalid: true, .. })));
    match (a, b) {
        (Err(Nan { negative, payload, .. }), _) | (_, Err(Nan { negative, payload, .. })) => {
            Nan { negative, payload, invalid }
        }
        _ => INVALID,
    }
}
