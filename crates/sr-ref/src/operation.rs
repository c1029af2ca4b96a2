//! The exact result of an operation, before any rounding (IEEE 754-2019, clauses 6 and 7.2).

use num_rational::BigRational;
use sr_spec::{Class, Format, Operator, Rule, Spec, Specials, UnitKind};

use crate::{
    dyadic::BigDyadic,
    exact::{Divisible, Exact},
};

/// An operand, or a result that has not been rounded.
#[derive(Debug, Clone)]
pub struct Value<N> {
    pub(crate) negative: bool,
    pub(crate) kind: ValueKind<N>,
}

#[derive(Debug, Clone)]
pub(crate) enum ValueKind<N> {
    /// With its magnitude.
    Finite(N),
    Infinite,
    /// The top bit of `payload` is the top bit of the fraction field.
    Nan {
        payload: u64,
        raises_invalid: bool,
    },
}

impl<N: Exact> Value<N> {
    /// What `code` stands for. If `flushes`, a subnormal stands for zero.
    #[inline(always)]
    pub(crate) fn of_code(format: Format, code: u64, flushes: bool) -> Self {
        let parts = format.split(code);
        let kind = match parts.class {
            Class::Nan if format.specials() == Specials::Ieee => {
                let payload = parts.significand << (u64::BITS - format.fraction_bits());
                ValueKind::Nan { payload, raises_invalid: payload.leading_zeros() > 0 }
            }
            Class::Nan => ValueKind::Nan { payload: 0, raises_invalid: false },
            Class::Infinite => ValueKind::Infinite,
            Class::Zero => ValueKind::Finite(N::integer(0)),
            Class::Subnormal if flushes => ValueKind::Finite(N::integer(0)),
            _ => ValueKind::Finite(N::integer(parts.significand).scaled(parts.exponent)),
        };
        // Where the NaN has the code of −0, its top bit is no sign.
        let has_sign = parts.class != Class::Nan || format.has_negative_zero();
        Self { negative: parts.negative && has_sign, kind }
    }

    /// The nearest binary64.
    pub(crate) fn into_f64(self) -> f64 {
        let magnitude = match self.kind {
            ValueKind::Finite(magnitude) => magnitude.to_f64(),
            ValueKind::Infinite => f64::INFINITY,
            ValueKind::Nan { .. } => f64::NAN,
        };
        if self.negative { -magnitude } else { magnitude }
    }

    #[inline(always)]
    pub(crate) fn finite(negative: bool, magnitude: N) -> Self {
        Self { negative, kind: ValueKind::Finite(magnitude) }
    }

    #[inline(always)]
    pub(crate) fn infinity(negative: bool) -> Self {
        Self { negative, kind: ValueKind::Infinite }
    }

    /// The result of an operation that has none, such as ∞ − ∞.
    pub(crate) fn invalid() -> Self {
        Self { negative: false, kind: ValueKind::Nan { payload: 0, raises_invalid: true } }
    }

    #[inline(always)]
    pub(crate) fn is_nan(&self) -> bool {
        matches!(self.kind, ValueKind::Nan { .. })
    }

    #[inline(always)]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(&self.kind, ValueKind::Finite(magnitude) if *magnitude == N::integer(0))
    }

    /// The first of two values that is a NaN. It raises invalid if either does.
    pub(crate) fn first_nan(self, other: Self) -> Self {
        let raises =
            |value: &Self| matches!(value.kind, ValueKind::Nan { raises_invalid: true, .. });
        let either_raises = raises(&self) || raises(&other);
        let mut first = if self.is_nan() { self } else { other };
        if let ValueKind::Nan { raises_invalid, .. } = &mut first.kind {
            *raises_invalid = either_raises;
        }
        first
    }

    /// −`self`. A NaN keeps its sign.
    #[inline(always)]
    pub fn negated(self) -> Self {
        Self { negative: self.negative == self.is_nan(), ..self }
    }

    /// `self` + `other`. `rule` gives terms that cancel their sign (6.3).
    #[inline(always)]
    pub fn plus(self, other: Self, rule: Rule) -> Self {
        if self.is_nan() || other.is_nan() {
            return self.first_nan(other);
        }
        let subtracts = self.negative != other.negative;
        let (negative, larger, smaller) = match (self.kind, other.kind) {
            (ValueKind::Finite(a), ValueKind::Finite(b)) if a >= b => (self.negative, a, b),
            (ValueKind::Finite(a), ValueKind::Finite(b)) => (other.negative, b, a),
            (ValueKind::Infinite, ValueKind::Infinite) if subtracts => return Self::invalid(),
            (ValueKind::Infinite, _) => return Self::infinity(self.negative),
            _ => return Self::infinity(other.negative),
        };
        let cancels = subtracts && larger == smaller;
        Self {
            negative: if cancels { rule == Rule::Rdn } else { negative },
            kind: ValueKind::Finite(N::combined(larger, smaller, subtracts)),
        }
    }

    /// `self` · `other`.
    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        if self.is_nan() || other.is_nan() {
            return self.first_nan(other);
        }
        let negative = self.negative != other.negative;
        match (self.kind, other.kind) {
            (ValueKind::Finite(a), ValueKind::Finite(b)) => Self::finite(negative, a * b),
            (ValueKind::Finite(factor), _) | (_, ValueKind::Finite(factor))
                if factor == N::integer(0) =>
            {
                Self::invalid()
            }
            _ => Self::infinity(negative),
        }
    }
}

impl<N: Divisible> Value<N> {
    /// What `code` stands for, unless `N` cannot compute with it. If `flushes`, a subnormal stands
    /// for zero.
    #[inline(always)]
    pub fn try_of_code(format: Format, code: u64, flushes: bool) -> Option<Self> {
        let parts = format.split(code);
        let is_held =
            N::holds(parts.exponent) || !matches!(parts.class, Class::Normal | Class::Subnormal);
        if is_held { Some(Self::of_code(format, code, flushes)) } else { None }
    }

    /// Whether `self` / `divisor` is an infinity from finite operands (7.3).
    pub fn divides_by_zero(&self, divisor: &Self) -> bool {
        matches!(self.kind, ValueKind::Finite(_)) && !self.is_zero() && divisor.is_zero()
    }

    /// `self` / `divisor`, as far as [`Divisible`] gives it.
    #[inline]
    pub fn over(self, divisor: Self, precision: u32) -> Self {
        let negative = self.negative != divisor.negative;
        match (&self.kind, &divisor.kind) {
            _ if self.is_nan() || divisor.is_nan() => self.first_nan(divisor),
            _ if self.is_zero() && divisor.is_zero() => Self::invalid(),
            (ValueKind::Infinite, ValueKind::Infinite) => Self::invalid(),
            (ValueKind::Finite(a), ValueKind::Finite(b))
                if !self.is_zero() && !divisor.is_zero() =>
            {
                Self::finite(negative, a.quotient(b, precision))
            }
            (ValueKind::Finite(_), _) if !divisor.is_zero() => {
                Self::finite(negative, N::integer(0))
            }
            _ => Self::infinity(negative),
        }
    }

    /// √`self`, as far as [`Divisible`] gives it.
    pub fn root(self, precision: u32) -> Self {
        match &self.kind {
            _ if self.is_nan() || self.is_zero() => self,
            _ if self.negative => Self::invalid(),
            ValueKind::Finite(square) => Self::finite(false, square.root(precision)),
            _ => self,
        }
    }
}

impl Value<BigDyadic> {
    /// With its sign, if it is finite.
    pub(crate) fn signed(&self) -> Option<BigDyadic> {
        let ValueKind::Finite(magnitude) = &self.kind else { return None };
        Some(magnitude.clone().negated_if(self.negative))
    }

    pub(crate) fn rational(&self) -> Option<BigRational> {
        self.signed().map(|value| value.rational())
    }
}

/// The result of `spec`'s operation on `codes`. One that is missing counts as zero. A dot product
/// may round on the way, and so has [its own](crate::dot).
#[inline(always)]
pub(crate) fn result<N: Exact>(spec: &Spec, codes: &[u64]) -> Value<N> {
    let code = |index: usize| codes.get(index).copied().unwrap_or(0);
    match spec.kind() {
        // The closure below is too large to be inlined for every operand.
        UnitKind::Converter => operand(spec, 0, code(0)),
        UnitKind::Operation(_) | UnitKind::Dot | UnitKind::Block(_) => {
            result_of(spec, |index| operand(spec, index, code(index)))
        }
    }
}

/// What `code` stands for as operand number `index`.
#[inline(always)]
pub(crate) fn operand<N: Exact>(spec: &Spec, index: usize, code: u64) -> Value<N> {
    Value::of_code(spec.operands()[index], code, spec.flush().inputs())
}

/// As [`result`], where `operand` gives the value of each. An element's is that under the scale 1.
#[inline(always)]
pub(crate) fn result_of<N: Exact>(spec: &Spec, operand: impl Fn(usize) -> Value<N>) -> Value<N> {
    match spec.kind() {
        UnitKind::Converter | UnitKind::Block(_) => operand(0),
        UnitKind::Operation(Operator::Add) => sum(spec, operand(0), operand(1)),
        UnitKind::Operation(Operator::Sub) => sum(spec, operand(0), operand(1).negated()),
        UnitKind::Operation(Operator::Mul) => operand(0).times(operand(1)),
        UnitKind::Operation(Operator::Fma) => fused(spec, operand(0), operand(1), operand(2)),
        UnitKind::Dot => unreachable!("`Reference` takes a dot product through its steps"),
    }
}

/// 0·∞ is invalid even beside a quiet NaN, as on RISC-V; that NaN is still the one handed on.
#[inline(always)]
fn fused<N: Exact>(spec: &Spec, a: Value<N>, b: Value<N>, c: Value<N>) -> Value<N> {
    let only_c_is_nan = c.is_nan() && !a.is_nan() && !b.is_nan();
    let product = a.times(b);
    if only_c_is_nan { c.first_nan(product) } else { product.plus(c, zero_rule(spec)) }
}

/// Under `window`, the smaller term is first cut to so many places from the larger's hidden bit.
#[inline(always)]
fn sum<N: Exact>(spec: &Spec, mut a: Value<N>, mut b: Value<N>) -> Value<N> {
    if let (Some(places), ValueKind::Finite(left), ValueKind::Finite(right)) =
        (spec.window(), &mut a.kind, &mut b.kind)
    {
        let (index, larger, smaller) =
            if left >= right { (0, left, right) } else { (1, right, left) };
        if *larger > N::integer(0) {
            let hidden_bit = larger.exponent().max(spec.operands()[index].min_exponent());
            let last_place = hidden_bit + 1 - places as i32;
            *smaller = smaller.scaled(-last_place).whole().scaled(last_place);
        }
    }
    a.plus(b, zero_rule(spec))
}

/// The rule that gives terms that cancel their sign.
#[inline(always)]
fn zero_rule(spec: &Spec) -> Rule {
    if spec.cancels_to_negative_zero() { Rule::Rdn } else { spec.rule() }
}
