//! What an operation must give, from `sr-ref`'s rationals and the processor's special cases.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use sr_analysis::{Arithmetic, Operation, Operation::*};
use sr_ref::{BigRational, Reference};
use sr_spec::{Class, Flags, Format, Outcome, Rule, Spec, Word};

/// The result, if it is finite.
pub fn exact(format: Format, operation: Operation) -> Option<BigRational> {
    let value = |code| sr_ref::value(format, code);
    Some(match operation {
        Add(a, b) => value(a)? + value(b)?,
        Sub(a, b) => value(a)? - value(b)?,
        Mul(a, b) => value(a)? * value(b)?,
        Fma(a, b, c) => value(a)? * value(b)? + value(c)?,
        Div(a, b) => value(a)? / value(b).filter(|b| !b.is_zero())?,
        Sqrt(a) => root(&value(a).filter(|a| !a.is_negative())?),
        Update(a, step) => value(a)? + BigRational::from_float(step)?,
        _ => unimplemented!("{operation:?}"),
    })
}

/// √x, or a rational that shares its first 300 bits and also goes on after them.
fn root(x: &BigRational) -> BigRational {
    let square = (x.numer() * x.denom()) << 600;
    let floor = BigInt::sqrt(&square);
    let goes_on = u8::from(&floor * &floor != square);
    BigRational::new(floor * 2 + goes_on, x.denom() << 301)
}

/// Operations in one format, grouped by result so that each rational is rounded once.
pub struct Cases {
    format: Format,
    by_result: HashMap<(BigInt, BigInt), Vec<Operation>>,
    /// Those whose result is a zero, an infinity or a NaN.
    special: Vec<Operation>,
}

impl Cases {
    pub fn new(format: Format, operations: impl Iterator<Item = Operation>) -> Self {
        let mut cases = Self { format, by_result: HashMap::new(), special: Vec::new() };
        for operation in operations {
            match exact(format, operation).filter(|x| !x.is_zero()) {
                Some(x) => cases.by_result.entry(x.into_raw()).or_default().push(operation),
                None => cases.special.push(operation),
            }
        }
        assert!(!cases.by_result.is_empty());
        cases
    }

    /// Checks code and flags under the spec with these `keys`: on both sides of the threshold, or
    /// at the first and last word if there is none.
    pub fn check(&self, keys: &str) {
        let spec = crate::spec(&format!("to: {}, {keys}", self.format));
        let (arithmetic, reference) = (Arithmetic::from(&spec), Reference::new(&spec));
        let check = |operation, word: Word, wanted: Outcome| {
            let found = arithmetic.apply_with_word(operation, word).unwrap();
            let found = Outcome { y: found.code.into(), flags: found.flags };
            assert_eq!(found, wanted, "{operation:x?} at {word:?} under {spec}");
        };
        for ((above, below), operations) in &self.by_result {
            let x = BigRational::new_raw(above.clone(), below.clone());
            let threshold = (spec.bits() > 0).then(|| reference.distribution(&x).threshold);
            let words = match threshold {
                Some(Some(threshold)) => vec![threshold - Word::ONE, threshold],
                Some(None) => vec![Word::ZERO, Word::ones(spec.bits())],
                None => vec![Word::ZERO],
            };
            for word in words {
                let wanted = reference.round(&x, word).unwrap();
                operations.iter().for_each(|&operation| check(operation, word, wanted));
            }
        }
        for &operation in &self.special {
            check(operation, Word::ones(spec.bits()), special(&spec, &reference, operation));
        }
    }
}

type Formula = fn(&[f64]) -> f64;

/// The processor's binary64 result, converted by the reference.
fn special(spec: &Spec, reference: &Reference, operation: Operation) -> Outcome {
    let format = spec.target();
    let (codes, apply): (Vec<u32>, Formula) = match operation {
        Add(a, b) => (vec![a, b], |x| x[0] + x[1]),
        Sub(a, b) => (vec![a, b], |x| x[0] - x[1]),
        Mul(a, b) => (vec![a, b], |x| x[0] * x[1]),
        Fma(a, b, c) => (vec![a, b, c], |x| x[0].mul_add(x[1], x[2])),
        Div(a, b) => (vec![a, b], |x| x[0] / x[1]),
        Sqrt(a) => (vec![a], |x| x[0].sqrt()),
        _ => unimplemented!("{operation:?}"),
    };
    let mut x: Vec<f64> = codes.iter().map(|&code| format.decode(code)).collect();
    let mut result = apply(&x);
    if spec.rule() == Rule::Rdn && result == 0.0 && matches!(operation, Add(..) | Sub(..) | Fma(..))
    {
        // Rounding down is rounding up in a mirror, and rounding up signs a zero as nearest does.
        let last = x.len() - 1;
        (x[0], x[last]) = (-x[0], -x[last]);
        result = -apply(&x);
    }
    let source_code = if result.is_nan() { 0x7fc0_0000 } else { (result as f32).to_bits() };
    let mut outcome = reference.convert(source_code, 0u32).unwrap();

    let signals = |&code: &u32| {
        let is_ieee = format.specials() == sr_spec::Specials::Ieee;
        is_ieee && format.classify(code) == Class::Nan && code & format.min_normal_code() >> 1 == 0
    };
    let makes_nan = match x[..] {
        [a, b, _] if (a * b).is_nan() => !a.is_nan() && !b.is_nan(),
        _ => result.is_nan() && !x.iter().any(|x| x.is_nan()),
    };
    if makes_nan || codes.iter().any(signals) {
        outcome.flags |= Flags::INVALID;
    }
    if result.is_infinite() && x.iter().all(|x| x.is_finite()) {
        outcome.flags |= Arithmetic::DIVIDE_BY_ZERO;
    }
    outcome
}
