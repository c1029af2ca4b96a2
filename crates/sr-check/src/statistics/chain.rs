//! The distribution of a dot product that takes several random words.
//!
//! Each step's result is the next step's c, and nothing else is handed on. So the paths that reach
//! one result are merged after each step, and their number grows slowly where 2^words would not.

use std::{collections::BTreeMap, ops::Range};

use sr_ref::{Reference, Response};
use sr_spec::{Flags, Spec, Word};

/// The choices of the products that one step rounds are all tried, so there must be few.
pub(super) const MAX_ROUNDED_PRODUCTS: usize = 4;

/// A result, its flags, and the probability of the two together.
pub(super) type Chance = (u32, Flags, f64);

pub(super) struct Chain {
    terms: usize,
    /// The products that each step adds, and that step as a dot product of its own.
    steps: Vec<(Range<usize>, Reference)>,
}

/// Whether the distribution of `spec` can be worked out.
pub(crate) fn is_tractable(spec: &Spec) -> bool {
    spec.word_count() <= 1 || spec.product().is_none() || spec.group() <= MAX_ROUNDED_PRODUCTS
}

impl Chain {
    /// `None` unless `spec` takes several words.
    pub fn new(spec: &Spec) -> Option<Self> {
        let step = |products: Range<usize>| {
            let mut keys = Vec::new();
            if products.len() < spec.terms() {
                keys.push(("terms", products.len().to_string()));
            }
            if products.start > 0 {
                keys.push(("c", spec.target().to_string()));
            }
            if products.end < spec.terms() {
                keys.extend([("relu", "false".to_owned()), ("zeros", "ieee".to_owned())]);
            }
            let step = spec.draft().finish_with(&keys).expect("a step is part of a valid spec");
            (products, Reference::new(&step))
        };
        (spec.word_count() > 1)
            .then(|| Self { terms: spec.terms(), steps: spec.groups().map(step).collect() })
    }

    /// What `codes` give under ideal words. They are every a, every b, and c.
    pub fn distribution(&self, codes: &[u64]) -> Vec<Chance> {
        let c = codes.get(2 * self.terms).copied().unwrap_or(0);
        let mut states = BTreeMap::from([((c, Flags::empty()), 1.0)]);
        for (products, step) in &self.steps {
            let factors =
                [&codes[products.clone()], &codes[self.terms..][products.clone()]].concat();
            let (choices, mut next) = (product_words(step, &factors), BTreeMap::new());
            for ((c, flags), so_far) in states {
                let codes = [&factors[..], &[c]].concat();
                for (words, of_products) in &choices {
                    let response = step.respond_after(&codes, words);
                    for (word, of_sum) in stretches(&response, step.spec().bits()) {
                        let outcome = response.at(word);
                        *next.entry((outcome.y.low_u64(), flags | outcome.flags)).or_insert(0.0) +=
                            (so_far * of_products * of_sum).max(f64::MIN_POSITIVE);
                    }
                }
            }
            states = next;
        }
        states.into_iter().map(|((code, flags), chance)| (code as u32, flags, chance)).collect()
    }
}

/// Words for each way in which `step` can round its products, with the probability of that way.
fn product_words(step: &Reference, factors: &[u64]) -> Vec<(Vec<Word>, f64)> {
    let mut ways = vec![(Vec::new(), 1.0)];
    for product in step.spec().product().map_or(Vec::new(), |_| step.evaluate(factors, &[]).0) {
        let mut longer = Vec::new();
        for (word, share) in stretches(&product.response, step.spec().bits()) {
            longer.extend(
                ways.iter().map(|(words, so_far)| ([words, &[word][..]].concat(), so_far * share)),
            );
        }
        ways = longer;
    }
    ways
}

/// The first word of each stretch over which the outcome stays the same, and its share of all words.
fn stretches(response: &Response, bits: u32) -> Vec<(Word, f64)> {
    let mut starts: Vec<Word> = response.thresholds().chain([Word::ZERO]).collect();
    starts.sort_unstable();
    let lasts = starts[1..].iter().map(|&next| next - Word::ONE).chain([Word::ones(bits)]);
    let share = |(&first, last): (&Word, Word)| {
        let dropped = (last - first).bit_len().saturating_sub(f64::MANTISSA_DIGITS - 1);
        let count = ((last - first) >> dropped).low_u64() + 1;
        (first, count as f64 * 2f64.powi(dropped as i32 - bits as i32))
    };
    starts.iter().zip(lasts).map(share).collect()
}
