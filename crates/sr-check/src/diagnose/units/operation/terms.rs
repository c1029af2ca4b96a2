//! An operation's operands and terms as exact numbers, from which regions and wrong results are
//! worked out.

use sr_ref::Dyadic;
use sr_spec::{Batch, Class, Format, Operator, Parts, Spec};

use crate::diagnose::types::{
    cases::Case,
    magnitude::{self, with_sticky_bit},
};

/// A finite operand, or a product of two.
#[derive(Debug, Clone, Copy)]
pub(super) struct Term {
    pub value: Dyadic,
    /// The sign, which a zero has too.
    pub negative: bool,
    /// The exponent of the hidden bit; of a product, the sum of its factors'.
    pub hidden: i32,
}

impl Term {
    /// The number in the fields of a code, even if the code is an infinity or a NaN.
    pub fn of_fields(format: Format, parts: Parts) -> Self {
        let magnitude = Dyadic { units: parts.significand.into(), last: parts.exponent };
        let hidden = parts.exponent + format.fraction_bits() as i32;
        Self { value: magnitude.negated_if(parts.negative), negative: parts.negative, hidden }
    }

    /// As near as binary64 holds it, with the sign of a zero.
    pub fn to_f64(self) -> f64 {
        with_sticky_bit(self.value).copysign(if self.negative { -1.0 } else { 1.0 })
    }

    pub fn negated(self) -> Self {
        Self { value: -self.value, negative: !self.negative, ..self }
    }

    fn times(self, other: Self) -> Self {
        Self {
            value: self.value * other.value,
            negative: self.negative != other.negative,
            hidden: self.hidden + other.hidden,
        }
    }
}

/// One operand of one case.
#[derive(Debug, Clone, Copy)]
pub(super) struct Operand {
    pub format: Format,
    pub code: u64,
    pub parts: Parts,
    /// As the spec reads it; `None` for an infinity or a NaN.
    pub term: Option<Term>,
}

impl Operand {
    pub fn new(spec: &Spec, format: Format, code: u64) -> Self {
        let parts = format.split(code);
        let term = Term::of_fields(format, parts);
        let term = match parts.class {
            Class::Infinite | Class::Nan => None,
            Class::Subnormal if spec.flush().inputs() => {
                Some(Term { value: Dyadic::default(), ..term })
            }
            Class::Zero | Class::Subnormal | Class::Normal => Some(term),
        };
        Self { format, code, parts, term }
    }

    pub fn value(&self) -> f64 {
        self.term.map_or_else(|| magnitude::value(self.format, self.code), Term::to_f64)
    }
}

/// An infinity or a NaN, for which binary64's own arithmetic serves.
fn special_result(operator: Operator, operands: &[Operand]) -> f64 {
    let value = |index: usize| operands[index].value();
    let result = match operator {
        Operator::Add => value(0) + value(1),
        Operator::Sub => value(0) - value(1),
        Operator::Mul => value(0) * value(1),
        Operator::Fma => value(0) * value(1) + value(2),
    };
    if !result.is_nan() {
        return result;
    }
    // Processors disagree about the sign of a NaN. A design's is often that of the product.
    let is_negative = |index: usize| operands[index].parts.negative;
    let is_negative = is_negative(0) != (operator.has_product() && is_negative(1));
    if is_negative { -f64::NAN } else { f64::NAN }
}

/// The arithmetic of one case, up to its rounding.
#[derive(Debug, Clone)]
pub(super) struct Arithmetic {
    operator: Operator,
    window: Option<u32>,
    pub operands: Vec<Operand>,
    /// a·b, if the operation has a product and that is finite.
    pub product: Option<Term>,
    /// The two terms, if the operation is a sum and both are finite.
    pub terms: Option<Terms>,
    /// The result, if it is finite.
    pub result: Option<Dyadic>,
    /// The result in binary64, whose last bit is a sticky bit.
    pub value: f64,
}

impl Arithmetic {
    pub fn new(operator: Operator, window: Option<u32>, operands: Vec<Operand>) -> Self {
        let (a, b) = (operands[0].term, operands[1].term);
        let product = a.zip(b).filter(|_| operator.has_product()).map(|(a, b)| a.times(b));
        let addends = match operator {
            Operator::Add => a.zip(b),
            Operator::Sub => a.zip(b.map(Term::negated)),
            Operator::Mul => None,
            Operator::Fma => product.zip(operands[2].term),
        };
        let terms = addends.map(|(first, second)| Terms::new(first, second));
        let (result, is_negative) = match (terms, product) {
            (Some(terms), _) => {
                let sum = window.map_or(terms.sum(), |places| terms.sum_within(places, false));
                (Some(sum), terms.larger.negative)
            }
            (None, Some(product)) if !operator.is_sum() => (Some(product.value), product.negative),
            (None, _) => (None, false),
        };
        let value = match result {
            Some(result) if is_negative => -with_sticky_bit(result.abs()),
            Some(result) => with_sticky_bit(result),
            None => special_result(operator, &operands),
        };
        Self { operator, window, operands, product, terms, result, value }
    }

    /// That of the vector at `index`.
    pub fn at(spec: &Spec, operator: Operator, batch: &Batch, index: usize) -> Self {
        let operand = |(field, &format): (usize, &Format)| {
            Operand::new(spec, format, batch.field(field)[0][index].into())
        };
        Self::new(
            operator,
            spec.window(),
            spec.operands().iter().enumerate().map(operand).collect(),
        )
    }

    /// That of `case`.
    pub fn of<'a>(spec: &Spec, operator: Operator, case: Case<'a>) -> &'a Self {
        case.derived(|right, index| Self::at(spec, operator, right, index))
    }

    pub fn has(&self, class: Class) -> bool {
        self.operands.iter().any(|operand| operand.parts.class == class)
    }

    pub fn has_negative_subnormal(&self) -> bool {
        let mut all_parts = self.operands.iter().map(|operand| operand.parts);
        all_parts.any(|parts| parts.class == Class::Subnormal && parts.negative)
    }

    /// The same operation on other `operands`.
    pub fn on(&self, operands: Vec<Operand>) -> Self {
        Self::new(self.operator, self.window, operands)
    }

    /// The same operation, once each operand is changed.
    pub fn with_operands(&self, change: impl Fn(&Operand) -> Operand) -> Self {
        self.on(self.operands.iter().map(change).collect())
    }

    /// The same operation, where the operands are read otherwise.
    pub fn with_terms(&self, read: impl Fn(&Operand) -> Option<Term>) -> Self {
        self.with_operands(|operand| Operand { term: read(operand), ..*operand })
    }

    /// Where the exponents put the hidden bit of a finite result, before it is normalised.
    pub fn hidden_bit(&self) -> Option<i32> {
        self.result?;
        self.terms.map(|terms| terms.larger).or(self.product).map(|term| term.hidden)
    }
}

/// The finite terms of a sum.
#[derive(Debug, Clone, Copy)]
pub(super) struct Terms {
    pub larger: Term,
    pub smaller: Term,
    /// Whether the larger is the second.
    pub is_swapped: bool,
    /// How many leading bits cancel; −1 for a carry out, and `i32::MAX` if all do.
    pub depth: i32,
}

impl Terms {
    pub fn new(first: Term, second: Term) -> Self {
        let is_swapped = second.value.abs() > first.value.abs();
        let (larger, smaller) = if is_swapped { (second, first) } else { (first, second) };
        let sum = larger.value + smaller.value;
        let depth = match (larger.value.is_zero(), sum.is_zero()) {
            (true, _) => 0,
            (false, true) => i32::MAX,
            (false, false) => larger.value.lead() - sum.lead(),
        };
        Self { larger, smaller, is_swapped, depth }
    }

    pub fn subtracts(&self) -> bool {
        self.larger.negative != self.smaller.negative
    }

    /// How far the smaller's exponent lies below the larger's; `None` if it is zero.
    pub fn gap(&self) -> Option<i32> {
        (!self.smaller.value.is_zero()).then(|| self.larger.hidden - self.smaller.hidden)
    }

    pub fn sum(&self) -> Dyadic {
        self.larger.value + self.smaller.value
    }

    /// The position of the last of so many `places`, from the larger's hidden bit down.
    pub fn last_of(&self, places: u32) -> i32 {
        self.larger.hidden + 1 - places as i32
    }

    /// The sum, once the smaller is cut to `places`. If `is_sticky`, the last is ORed with the rest.
    pub fn sum_within(&self, places: u32, is_sticky: bool) -> Dyadic {
        let (smaller, last) = (self.smaller.value, self.last_of(places));
        self.larger.value + if is_sticky { smaller.cut_sticky(last) } else { smaller.cut(last) }
    }
}
