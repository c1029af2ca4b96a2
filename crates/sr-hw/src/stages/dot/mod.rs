//! A dot product: steps that each add some products to c, and round. A step's result is the next
//! one's c.
//!
//! ```text
//!  a[i], b[i] ─ multiply ─┬─ greatest exponent ─ align ─ add ─ normalize ─ keep ─ nan ─ rounder
//!  c ─────────────────────┘                                                              │
//!  └──────────────────────────────────────── the next step ──────────────────────────────┘
//! ```
//!
//! With the key `product`, each product passes through a rounder of its own first.

mod align;
mod sum;
mod term;

use self::term::Term;
use super::{
    ending::{self, ports},
    front,
    rounder::{self, Outputs},
    value::Value,
};
use crate::{
    circuit::{Circuit, Input},
    hardware::{Bit, Bus, Hardware},
    plan::{Dot, InnerRounder},
};

/// Its operands are every a, every b, c, and every random word but the last. Its outputs are `y`
/// and `flags`.
impl Circuit for Dot {
    const MAX_BITS: u32 = 1024;

    fn operand(&self, index: usize) -> Option<Input> {
        let (terms, words) = (self.terms, self.earlier_words + 1);
        match index.checked_sub(self.code_count()) {
            Some(word) if word < self.earlier_words => {
                Some(Input::lane("r", self.random_bits(), word, words))
            }
            Some(_) => None,
            None if index < terms => Some(Input::lane("a", self.a.format.width(), index, terms)),
            None if index < 2 * terms => {
                Some(Input::lane("b", self.b.format.width(), index - terms, terms))
            }
            None => self.c.map(|c| Input::port("c", c.format.width())),
        }
    }

    fn random_bits(&self) -> u32 {
        self.ending.rounder.bits
    }

    fn random_word(&self) -> Input {
        Input::lane("r", self.random_bits(), self.earlier_words, self.earlier_words + 1)
    }

    fn build<H: Hardware>(&self, operand: impl Fn(usize) -> Bus<H>, r: Bus<H>) -> [Bus<H>; 2] {
        let inputs: Vec<_> = (0..self.code_count() + self.earlier_words).map(operand).collect();
        let (codes, words) = inputs.split_at(self.code_count());
        let mut steps =
            Steps { h: r.hardware, plan: self, codes, words: words.iter(), flags: Vec::new() };
        let sum = steps.last_sum();
        let Outputs { y, flags } = ending::round(r.hardware, &self.ending, sum, r);
        ports(Outputs { y, flags: steps.flags.into_iter().fold(flags, |all, inner| all | inner) })
    }
}

/// The steps as they are built.
struct Steps<'a, H: Hardware> {
    h: H,
    plan: &'a Dot,
    codes: &'a [Bus<H>],
    /// The random words that no rounder has taken yet.
    words: std::slice::Iter<'a, Bus<H>>,
    /// Those of each rounder so far.
    flags: Vec<Bus<H>>,
}

/// What a step adds.
struct Terms<H: Hardware> {
    terms: Vec<Term<H>>,
    /// The values of which the first NaN is handed on.
    operands: Vec<Value<H>>,
    /// Whether a product is 0·∞.
    is_undefined: Bit<H>,
}

impl<H: Hardware> Steps<'_, H> {
    /// The last step's sum, not yet rounded.
    fn last_sum(&mut self) -> Value<H> {
        let (h, plan) = (self.h, self.plan);
        let mut c = plan.c.map(|c| (c, self.codes[2 * plan.terms]));
        for (number, group) in plan.groups.iter().enumerate() {
            let is_last = number + 1 == plan.groups.len();
            h.step((!is_last).then_some(number));
            let mut terms =
                Terms { terms: Vec::new(), operands: Vec::new(), is_undefined: h.tied(false) };
            for term in group.clone() {
                h.term(Some(term));
                self.multiply(term, &mut terms);
            }
            h.term(None);
            if let Some((unpacking, code)) = c {
                h.scope("c_");
                let value = front::unpack(h, &unpacking, code);
                h.scope("");
                terms.terms.push(Term::addend(value, unpacking.format));
                terms.operands.push(value);
            }
            let sum = self.add(&terms);
            if is_last {
                return sum;
            }
            c = Some((plan.step.result, self.round(&plan.step, &sum)));
        }
        unreachable!("a dot product has a step")
    }

    fn multiply(&mut self, number: usize, step: &mut Terms<H>) {
        let (h, plan) = (self.h, self.plan);
        // A trace of every factor's fields would run to pages.
        h.traced(false);
        h.scope("a_");
        let a = front::unpack(h, &plan.a, self.codes[number]);
        h.scope("b_");
        let b = front::unpack(h, &plan.b, self.codes[plan.terms + number]);
        h.scope("");
        h.traced(true);
        let (exact, is_undefined) = front::unnormalized_product(h, &a, &b);
        let Some(rounding) = &plan.product else {
            step.terms.push(Term::exact_product(exact, number, [plan.a.format, plan.b.format]));
            step.operands.extend([a, b]);
            step.is_undefined = step.is_undefined | is_undefined;
            return;
        };

        h.scope("p_");
        let normalized = front::fully(h, exact.significand.width - 1, &exact);
        let code = self
            .round(rounding, &front::nan(h, rounding.nan, &[&a, &b], is_undefined, &normalized));
        h.scope("q_");
        let rounded = front::unpack(h, &rounding.result, code);
        h.scope("");
        step.terms.push(Term::rounded_product(rounded, number, rounding.result.format));
        step.operands.push(rounded);
    }

    fn add(&self, step: &Terms<H>) -> Value<H> {
        let (h, plan) = (self.h, self.plan);
        let aligned = align::align(h, plan, &step.terms);
        let (total, infinities_cancel) = sum::sum(h, plan, &step.terms, &aligned);
        let has_nan = step.operands.iter().fold(h.tied(false), |any, operand| any | operand.is_nan);
        let is_undefined = step.is_undefined | (infinities_cancel & !has_nan);
        let is_undefined =
            is_undefined.wire("is_undefined", "a product is 0 x inf, or infinities cancel");
        front::nan(h, plan.step.nan, &Vec::from_iter(&step.operands), is_undefined, &total)
    }

    /// The code of `value`. A stochastic rule takes the next word.
    fn round(&mut self, plan: &InnerRounder, value: &Value<H>) -> Bus<H> {
        let word = if plan.rounder.bits > 0 { self.words.next() } else { None };
        let word = word.copied().unwrap_or(self.h.literal(0, 0));
        let Outputs { y, flags } = rounder::round(self.h, &plan.rounder, value, word);
        let code = y.wire("y", "rounded");
        self.flags.push(flags.wire("flags", "the exceptions of that"));
        code
    }
}
