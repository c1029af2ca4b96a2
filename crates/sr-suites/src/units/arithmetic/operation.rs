//! An operation as a sum of terms: a and ±b, a product alone, or a product and c.
//!
//! A term's exponent is the one that hardware reads from the exponent fields. So a subnormal has
//! that of the least normal, and a product the sum of its factors'.

use std::ops::{Range, RangeInclusive};

use sr_ref::Dyadic;
use sr_spec::{Class, Format, Operator, Spec};

use crate::plan::{operands_of, rounding::sample_exponents};

/// The codes of `a`, `b` and `c`. One that the operation lacks is zero.
pub(super) type Operands = [u32; 3];

/// The operation and the formats of a spec, without the keys that say how it rounds.
#[derive(Debug, Clone)]
pub(super) struct Operation {
    pub op: Operator,
    pub formats: Vec<Format>,
    pub target: Format,
}

impl Operation {
    pub fn new(spec: &Spec, op: Operator) -> Self {
        Self { op, formats: spec.operands().to_vec(), target: spec.target() }
    }

    /// The operands that make up term 0 or term 1.
    pub fn factors(&self, term: usize) -> Range<usize> {
        let split = 1 + usize::from(self.op.has_product());
        if term == 0 { 0..split } else { split..self.formats.len() }
    }

    /// The term that an operand is part of.
    pub fn term_of(&self, operand: usize) -> usize {
        usize::from(!self.factors(0).contains(&operand))
    }

    /// A term's name, as in `a·b`.
    pub fn term_name(&self, term: usize) -> String {
        self.op.op().operands()[self.factors(term)].join("*")
    }

    /// How many of a term's bits lie under its exponent.
    pub fn fraction_bits(&self, term: usize) -> i32 {
        self.formats[self.factors(term)].iter().map(|format| format.fraction_bits() as i32).sum()
    }

    /// How many bits a term's significand has.
    pub fn width(&self, term: usize) -> i32 {
        self.fraction_bits(term) + self.factors(term).len() as i32
    }

    /// How many bits the wider term has.
    pub fn widest(&self) -> i32 {
        self.width(0).max(self.width(1))
    }

    /// The exponents, or the gaps, in `range` that get vectors of their own.
    pub fn sample(&self, range: RangeInclusive<i32>) -> Vec<i32> {
        sample_exponents(range, &[self.target, self.formats[0]])
    }

    /// The least and the greatest exponent of a term.
    pub fn exponents(&self, term: usize) -> [i32; 2] {
        let ranges = self.formats[self.factors(term)].iter().map(|&format| exponents(format));
        ranges.fold([0, 0], |sum, range| [sum[0] + range[0], sum[1] + range[1]])
    }

    /// The least and the greatest gap: the first term's exponent less the second's.
    pub fn gaps(&self) -> [i32; 2] {
        let (first, second) = (self.exponents(0), self.exponents(1));
        if self.op.is_sum() { [first[0] - second[1], first[1] - second[0]] } else { [0, 0] }
    }

    /// Whether a term enters the sum with a minus.
    pub fn is_negative(&self, operands: Operands, term: usize) -> bool {
        let signs =
            self.factors(term).map(|index| self.formats[index].is_negative(operands[index]));
        signs.fold(self.op == Operator::Sub && term == 1, |all, sign| all != sign)
    }

    /// A term of finite operands, with its sign. A product's second term is zero.
    pub fn term(&self, operands: Operands, term: usize) -> Dyadic {
        let mut value = Dyadic { units: (!self.factors(term).is_empty()).into(), last: 0 };
        for operand in self.factors(term) {
            let (units, last) = self.formats[operand].magnitude(operands[operand]);
            value = Dyadic { units: value.units * i128::from(units), last: value.last + last };
        }
        value.negated_if(self.is_negative(operands, term))
    }

    pub fn terms(&self, operands: Operands) -> [Dyadic; 2] {
        [self.term(operands, 0), self.term(operands, 1)]
    }

    pub fn sum(&self, operands: Operands) -> Dyadic {
        self.term(operands, 0) + self.term(operands, 1)
    }

    /// The class of each operand; zero for one that the operation lacks.
    pub fn classes(&self, operands: Operands) -> [Class; 3] {
        let class = |index: usize| Some(self.formats.get(index)?.classify(operands[index]));
        [0, 1, 2].map(|index| class(index).unwrap_or(Class::Zero))
    }

    /// The width of all operands together.
    pub fn operand_bits(&self) -> u32 {
        self.formats.iter().map(|format| format.width()).sum()
    }

    /// The operands whose codes, side by side with the last lowest, make `number`.
    pub fn operands_of(&self, number: u64) -> Operands {
        let mut operands = [0; 3];
        operands_of(&self.formats, number).for_each(|(index, code)| operands[index] = code);
        operands
    }
}

/// The least and the greatest exponent of an operand.
pub(super) fn exponents(format: Format) -> [i32; 2] {
    [format.min_exponent(), format.max_exponent().max(format.min_exponent())]
}

/// The finite code nearest to these fields. With no `exponent`, it is subnormal or zero.
pub(super) fn code(format: Format, negative: bool, exponent: Option<i32>, fraction: u32) -> u32 {
    let field = exponent.map_or(0, |exponent| (exponent + format.bias()) as u32);
    let fraction = fraction & (format.min_normal_code() - 1);
    let magnitude = (field << format.fraction_bits() | fraction).min(format.max_code());
    format.code_of(negative, magnitude.into()) as u32
}

/// The code of `value`, if `format` has one.
pub(super) fn encode(format: Format, value: Dyadic) -> Option<u32> {
    value.to_code(format).map(|code| code as u32)
}

/// `bits`·2^`places`, less what falls off either end.
pub(super) fn shifted(bits: u128, places: i32) -> u128 {
    match places {
        0.. => bits.unbounded_shl(places as u32),
        _ => bits.unbounded_shr(places.unsigned_abs()),
    }
}
