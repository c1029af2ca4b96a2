//! The keys of a sum of products, and the steps in which it is added.
//!
//! ```text
//!  terms: 5, group: 2     c + a0·b0 + a1·b1 ─ round ─ + a2·b2 + a3·b3 ─ round ─ + a4·b4 ─ round
//! ```

use std::ops::Range;

use crate::{Error, Format, Rule, Spec, Zeros, error::quoted, options::keyword};

const MAX_TERMS: u8 = 64;
/// No format's exponents reach further.
const MAX_ZERO_EXPONENT: u32 = 1 << 17;

/// An FMA counts as a dot product of one term, and any other unit has one term too.
impl Spec {
    /// How many products are added.
    #[inline]
    pub fn terms(&self) -> usize {
        self.terms.into()
    }

    /// How many products each step adds. The last step may have fewer.
    #[inline]
    pub fn group(&self) -> usize {
        self.group.into()
    }

    /// The numbers of the products that each step adds, in order.
    pub fn groups(&self) -> impl ExactSizeIterator<Item = Range<usize>> + use<> {
        let (terms, group) = (self.terms(), self.group());
        (0..terms).step_by(group).map(move |first| first..terms.min(first + group))
    }

    /// The format to which each product is rounded before it is added, if there is one.
    #[inline]
    pub fn product(&self) -> Option<Format> {
        self.product
    }

    /// To how many places a step's normalised sum is cut before it is rounded.
    #[inline]
    pub fn keep(&self) -> Option<u32> {
        self.keep
    }

    /// The exponent at which c = 0 counts for the `window`, unless that is c's least.
    #[inline]
    pub fn zero_exponent(&self) -> Option<i32> {
        self.zero_exponent
    }

    /// The sign of a result that is zero.
    #[inline]
    pub fn zeros(&self) -> Zeros {
        self.zeros
    }

    /// How many random words one result takes: one for each stochastic rounding. `r` holds them in
    /// the order of their use, the first lowest: a step's products, and then its sum.
    pub fn word_count(&self) -> usize {
        match (self.rule.is_stochastic(), self.via) {
            (false, _) => 0,
            (true, Some(_)) => 1,
            (true, None) => self.groups().len() + self.product.map_or(0, |_| self.terms()),
        }
    }
}

/// Reads the key `terms` or `group`.
pub(crate) fn term_count(text: &str) -> Result<u8, Error> {
    (text.trim().parse().ok()).filter(|count| (1..=MAX_TERMS).contains(count)).ok_or_else(|| {
        Error::new(format!("{} is no number of products; choose 1 to {MAX_TERMS}", quoted(text)))
    })
}

/// Reads the key `via-rule`.
pub(crate) fn via_rule(text: &str) -> Result<Rule, Error> {
    let rules = Rule::EVERY.iter().copied().filter(|rule| !rule.is_stochastic());
    (rules.clone().find(|rule| rule.name() == keyword(text)))
        .ok_or_else(|| Error::unknown("rule without a random word", text, rules.map(Rule::name)))
}

/// Reads the key `zero-exponent`.
pub(crate) fn zero_exponent(text: &str) -> Result<Option<i32>, Error> {
    if keyword(text) == "e-min" {
        return Ok(None);
    }
    match text.trim().parse::<i32>() {
        Ok(exponent) if exponent.unsigned_abs() <= MAX_ZERO_EXPONENT => Ok(Some(exponent)),
        _ => Err(Error::new(format!(
            "{} is no exponent; write a whole number such as -133, or e-min for c's least",
            quoted(text)
        ))),
    }
}
