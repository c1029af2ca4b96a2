//! A dot product, as exact sums. It is added in steps, and a step's rounded sum is the next one's c.
//!
//! One step:
//!
//! 1. Each product is exact, unless the key `product` rounds it.
//! 2. A NaN, 0·∞ or ∞ − ∞ gives NaN. Otherwise an infinity wins.
//! 3. `window` cuts each term toward zero, so many places from the greatest exponent down.
//! 4. The terms are added exactly.
//! 5. `keep` cuts the sum toward zero, so many places from its leading 1 down.
//!
//! The exponents in 3 are those that hardware has at hand. An operand's is its field's, so a
//! subnormal is not normalised. An exact product's is the sum of its factors', though its leading 1
//! may lie above or below that.

use sr_spec::{Flags, Format, Outcome, Spec, Word};

use crate::{
    Response,
    dyadic::BigDyadic,
    exact::Exact,
    operation::{Value, ValueKind},
    rounding::Rounding,
};

/// The specs of the roundings inside one dot product.
#[derive(Debug, Clone)]
pub(crate) struct DotProduct {
    product: Option<Spec>,
    step: Spec,
}

/// A rounding whose result stays inside the unit.
#[derive(Debug, Clone)]
pub struct InnerRounding {
    /// The number of the product that is rounded; `None` for the sum of a step.
    pub product: Option<usize>,
    /// The exact value, unless it is an infinity or a NaN.
    pub value: Option<BigDyadic>,
    /// The format of the result.
    pub format: Format,
    /// What each random word would give.
    pub response: Response,
    /// What its own word gives.
    pub outcome: Outcome,
}

#[derive(Clone)]
struct Term {
    value: Value<BigDyadic>,
    /// The exponent at which it counts for the window. A zero product has none.
    exponent: Option<i32>,
}

/// One evaluation: the words that are still to be used, and the flags so far.
struct Evaluation<'a> {
    spec: &'a Spec,
    words: std::slice::Iter<'a, Word>,
    flags: Flags,
    roundings: Option<&'a mut Vec<InnerRounding>>,
}

impl DotProduct {
    pub fn new(spec: &Spec) -> Self {
        Self { product: spec.product_rounding(), step: spec.step_rounding() }
    }

    /// The last step's sum before it is rounded, and the flags raised on the way to it.
    ///
    /// `codes` holds every a, every b and then c. A code or a word that is missing counts as zero.
    pub fn last_sum(
        &self,
        spec: &Spec,
        codes: &[u64],
        words: &[Word],
        roundings: Option<&mut Vec<InnerRounding>>,
    ) -> (Value<BigDyadic>, Flags) {
        let mut run = Evaluation { spec, words: words.iter(), flags: Flags::empty(), roundings };
        let code = |index: usize| codes.get(index).copied().unwrap_or(0);
        let (formats, count) = (spec.operands(), spec.terms());
        let mut c = formats.get(2).map(|&format| run.addend(format, code(2 * count)));
        let mut sum = None;
        for group in spec.groups() {
            if let Some(earlier) = sum {
                let code = run.round(&self.step, None, earlier);
                c = Some(run.addend(self.step.target(), code));
            }
            let (mut operands, mut terms) = (Vec::new(), Vec::new());
            for number in group {
                let a = run.operand(formats[0], code(number));
                let b = run.operand(formats[1], code(count + number));
                let exact = product(&a, &b);
                match &self.product {
                    Some(rounding) => {
                        let code = run.round(rounding, Some(number), exact.value);
                        let rounded = run.operand(rounding.target(), code);
                        operands.push(rounded.value.clone());
                        terms.push(without_exponent_if_zero(rounded));
                    }
                    None => {
                        operands.extend([a.value, b.value]);
                        terms.push(exact);
                    }
                }
            }
            operands.extend(c.iter().map(|c| c.value.clone()));
            terms.extend(c.take());
            let special = special_sum(operands, &terms);
            sum = Some(special.unwrap_or_else(|| finite_sum(spec, self.step.target(), terms)));
        }
        (sum.expect("a dot product has a term"), run.flags)
    }
}

impl Evaluation<'_> {
    fn operand(&self, format: Format, code: u64) -> Term {
        let exponent = format.split(code).exponent + format.fraction_bits() as i32;
        let value = Value::of_code(format, code, self.spec.flush().inputs());
        Term { value, exponent: Some(exponent) }
    }

    /// c, which counts for the window even if it is zero.
    fn addend(&self, format: Format, code: u64) -> Term {
        let c = self.operand(format, code);
        let at_zero = self.spec.zero_exponent().filter(|_| c.value.is_zero());
        Term { exponent: at_zero.or(c.exponent), ..c }
    }

    /// The code of `value` under `keys`. A stochastic rule takes the next word.
    fn round(&mut self, keys: &Spec, product: Option<usize>, value: Value<BigDyadic>) -> u64 {
        let word = if keys.rule().is_stochastic() { self.words.next() } else { None };
        let exact = self.roundings.as_ref().and_then(|_| value.signed());
        let rounding = Rounding::of_value(keys, value);
        let outcome = rounding.at(word.copied().unwrap_or_default());
        if let Some(roundings) = &mut self.roundings {
            let (format, response) = (keys.target(), Response::of(&rounding));
            roundings.push(InnerRounding { product, value: exact, format, response, outcome });
        }
        self.flags |= outcome.flags;
        outcome.y.low_u64()
    }
}

fn product(a: &Term, b: &Term) -> Term {
    let exponent = a.exponent.zip(b.exponent).map(|(a, b)| a + b);
    without_exponent_if_zero(Term { value: a.value.clone().times(b.value.clone()), exponent })
}

fn without_exponent_if_zero(product: Term) -> Term {
    Term { exponent: product.exponent.filter(|_| !product.value.is_zero()), ..product }
}

/// The sum, if it is not finite. As in an FMA, the first NaN among the `operands` is handed on, and
/// 0·∞ is invalid even beside one.
fn special_sum(operands: Vec<Value<BigDyadic>>, terms: &[Term]) -> Option<Value<BigDyadic>> {
    let values = terms.iter().map(|term| &term.value);
    let nans = operands.iter().chain(values.clone()).filter(|value| value.is_nan());
    if let Some(nan) = nans.cloned().reduce(Value::first_nan) {
        return Some(nan);
    }
    let mut signs = values
        .filter(|value| matches!(value.kind, ValueKind::Infinite))
        .map(|value| value.negative);
    let first = signs.next()?;
    Some(if signs.all(|sign| sign == first) { Value::infinity(first) } else { Value::invalid() })
}

/// The sum of finite terms, which is to be rounded to `format`.
fn finite_sum(spec: &Spec, format: Format, terms: Vec<Term>) -> Value<BigDyadic> {
    let greatest_exponent = terms.iter().filter_map(|term| term.exponent).max();
    let edge = greatest_exponent.zip(spec.window()).map(|(top, places)| top + 1 - places as i32);
    let mut sum = BigDyadic::integer(0);
    for value in terms.iter().filter_map(|term| term.value.signed()) {
        sum = sum + edge.map_or(value.clone(), |edge| value.cut(edge));
    }

    if sum.is_zero() {
        // IEEE 754-2019, 6.3, for any number of terms.
        let negatives = terms.iter().filter(|term| term.value.negative).count();
        let cancels_down = negatives > 0 && spec.cancels_to_negative_zero();
        return Value::finite(negatives == terms.len() || cancels_down, sum);
    }
    let magnitude = match spec.keep() {
        Some(places) => sum.abs().cut(sum.lead().max(format.min_exponent()) + 1 - places as i32),
        None => sum.abs(),
    };
    Value::finite(sum.is_negative(), magnitude)
}
