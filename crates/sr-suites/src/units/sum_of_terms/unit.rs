//! A unit as a sum of terms.

use std::ops::Range;

use sr_ref::{BigDyadic, Dyadic, InnerRounding, Reference, Response};
use sr_spec::{Format, Operator, Role, Row, Signature, Spec, UnitKind, Word};

use crate::plan::{Noise, rounding::Rounder};

/// How many bits of an exact value are kept, above a sticky bit. A `Dyadic` holds some more.
const KEPT_BITS: i32 = 110;

/// A code for each **slot**: each operand, or each lane of one, that a result is made from.
pub(super) type Codes = Vec<u64>;

/// The inputs of one lane.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Stimulus {
    pub codes: Codes,
    /// As they stand on the port, the last rounding's last.
    pub words: Vec<Word>,
}

impl Stimulus {
    /// The word of the last rounding; zero under a deterministic rule.
    pub fn last_word(&self) -> Word {
        self.words.last().copied().unwrap_or_default()
    }
}

/// The random words that some operands are to be tried with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Words {
    /// See [`Unit::bracket`].
    Bracket,
    /// See [`Unit::broken_chain`].
    BrokenChain,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Term {
    pub slot: usize,
    /// The slot of the other factor, if it is a product.
    pub factor: Option<usize>,
    pub is_negated: bool,
}

impl Term {
    pub fn slots(self) -> impl Iterator<Item = usize> {
        [self.slot].into_iter().chain(self.factor)
    }
}

/// What the definition makes of a stimulus.
pub(super) struct Evaluated {
    pub inner: Vec<InnerRounding>,
    /// What the last rounding is given, if that is finite.
    pub value: Option<Dyadic>,
    pub response: Response,
}

pub(super) struct Unit {
    pub spec: Spec,
    signature: Signature,
    /// That of each slot.
    pub formats: Vec<Format>,
    /// The products in order, and then any addend.
    pub terms: Vec<Term>,
    /// For a positive and for a negative value. Under `round-on: value` their words run opposite ways.
    rounders: [Rounder; 2],
}

impl Unit {
    pub fn new(spec: &Spec) -> Self {
        let formats: Vec<_> =
            spec.operand_lanes(0).map(|(field, _)| spec.operands()[field]).collect();
        let lone = |slot| Term { slot, factor: None, is_negated: false };
        let count = spec.terms();
        let terms = match spec.kind() {
            UnitKind::Converter | UnitKind::Block(_) => vec![lone(0)],
            UnitKind::Operation(Operator::Add) => vec![lone(0), lone(1)],
            UnitKind::Operation(Operator::Sub) => {
                vec![lone(0), Term { is_negated: true, ..lone(1) }]
            }
            UnitKind::Operation(Operator::Mul | Operator::Fma) | UnitKind::Dot => {
                let products =
                    (0..count).map(|slot| Term { factor: Some(count + slot), ..lone(slot) });
                products.chain((2 * count..formats.len()).map(lone)).collect()
            }
        };
        Self {
            spec: spec.clone(),
            signature: spec.signature(),
            formats,
            terms,
            rounders: [false, true].map(|negative| Rounder::of_sign(spec, negative)),
        }
    }

    pub fn is_dot(&self) -> bool {
        self.spec.kind() == UnitKind::Dot
    }

    pub fn rounder(&self, negative: bool) -> &Rounder {
        &self.rounders[usize::from(negative)]
    }

    pub fn reference(&self) -> &Reference {
        &self.rounders[0].reference
    }

    /// The number of the term that is no product, in a unit that has products.
    pub fn addend(&self) -> Option<usize> {
        (self.terms.len() > self.spec.terms()).then_some(self.spec.terms())
    }

    /// The terms that the step with these products can be given, where the others are zero. The
    /// addend reaches any step, since a sum that adds nothing to it leaves it as it is.
    pub fn terms_of(&self, products: Range<usize>) -> Vec<usize> {
        if self.is_dot() {
            products.chain(self.addend()).collect()
        } else {
            (0..self.terms.len()).collect()
        }
    }

    /// The positions of the highest and the lowest bit that a term can have.
    pub fn reach(&self, term: usize) -> [i32; 2] {
        let formats = self.terms[term].slots().map(|slot| self.formats[slot]);
        formats.fold([-1, 0], |[top, least], format| {
            [top + format.max_exponent() + 1, least + format.least_exponent()]
        })
    }

    /// How many significant bits a term can have.
    pub fn precision(&self, term: usize) -> i32 {
        self.terms[term].slots().map(|slot| self.formats[slot].precision() as i32).sum()
    }

    /// How many bits under an exact result's leading one have bins.
    pub fn binned_bits(&self, lead: i32) -> i32 {
        let [_, least] = self.spec.exact_range();
        let widest = (0..self.terms.len()).map(|term| self.precision(term)).max().unwrap_or(1);
        let seen = lead - self.rounder(false).floor(lead) + 3;
        let bits = if self.terms.len() > 1 { seen.max(widest) } else { widest - 1 };
        bits.min(lead - least).clamp(0, 62)
    }

    /// Whether a result with this leading bit is shifted by an amount of its own before it is rounded.
    pub fn has_own_shift(&self, lead: i32) -> bool {
        let (spec, target) = (&self.spec, self.spec.target());
        let is_normalised = spec.has_only_fixed_operands() != target.is_fixed();
        !self.is_dot() && (is_normalised || (!target.is_fixed() && lead < target.min_exponent()))
    }

    /// The value of a term, unless it is not finite. Factors of 64 bits lose their last.
    pub fn term_value(&self, term: usize, codes: &[u64]) -> Option<Dyadic> {
        let mut value = Dyadic::power(0).negated_if(self.terms[term].is_negated);
        for slot in self.terms[term].slots() {
            let factor = Dyadic::of_code(self.formats[slot], codes[slot])?;
            value = value
                * if self.terms[term].factor.is_some() {
                    factor.cut(factor.lead() - 62)
                } else {
                    factor
                };
        }
        Some(value)
    }

    pub fn evaluate(&self, stimulus: &Stimulus) -> Evaluated {
        let (inner, value, response) = self.reference().evaluate(&stimulus.codes, &stimulus.words);
        Evaluated { inner, value: value.as_ref().map(shortened), response }
    }

    /// The code that `reference`, this unit's or a neighbour's, gives.
    pub fn result_by(reference: &Reference, stimulus: &Stimulus) -> Word {
        reference.respond_after(&stimulus.codes, &stimulus.words).at(stimulus.last_word()).y
    }

    /// `codes` with the words that pin the value of one rounding down as tightly as any can: those
    /// on both sides of each threshold, or else the least and the greatest, and now and then any
    /// word. The other roundings' words are noise.
    ///
    /// `focus` is the number of that rounding; `None` is the last.
    pub fn bracket(&self, codes: Codes, focus: Option<usize>, noise: &mut Noise) -> Vec<Stimulus> {
        let (count, max) = (self.spec.word_count(), Word::ones(self.spec.bits()));
        let stimulus = Stimulus { codes, words: (0..count).map(|_| noise.word() & max).collect() };
        if count == 0 {
            return vec![stimulus];
        }
        let (focus, response) = match focus.filter(|&focus| focus + 1 < count) {
            Some(focus) => (focus, self.evaluate(&stimulus).inner[focus].response),
            None => (count - 1, self.reference().respond_after(&stimulus.codes, &stimulus.words)),
        };
        let mut words: Vec<_> =
            response.thresholds().flat_map(|word| [word - Word::ONE, word]).collect();
        if response.threshold().is_none() {
            words.extend([Word::ZERO, max]);
        }
        // Without words far from a threshold, a word that is shifted looks like one that is stuck.
        words.extend(noise.one_in(8).then(|| noise.word() & max));
        let with_word = |word| {
            let mut changed = stimulus.clone();
            changed.words[focus] = word;
            changed
        };
        words.into_iter().map(with_word).collect()
    }

    /// `codes` with a last word whose sum with the window propagates a carry at all but two bits.
    /// The word just under the threshold propagates at every bit; a flipped one generates or kills.
    pub fn broken_chain(&self, codes: Codes, noise: &mut Noise) -> Vec<Stimulus> {
        let mut stimuli = self.bracket(codes, None, noise);
        stimuli.truncate(1);
        for word in stimuli.iter_mut().filter_map(|stimulus| stimulus.words.last_mut()) {
            for bit in [(); 2].map(|()| noise.below(self.spec.bits())) {
                *word = word.with_bit(bit, !word.bit(bit));
            }
        }
        stimuli
    }

    /// A vector with `stimulus` in one lane. The other lanes are zero, or else have the `others`.
    /// Bits of `r` that this lane does not use are noise.
    pub fn row(
        &self,
        stimulus: &Stimulus,
        lane: usize,
        others: &[&Codes],
        noise: &mut Noise,
    ) -> Row {
        let mut row = Row::new(&self.signature);
        let neighbours = (0..self.spec.lane_count()).zip(others.iter().copied());
        for (lane, codes) in neighbours.chain([(lane, &stimulus.codes)]) {
            for ((field, lane), &code) in self.spec.operand_lanes(lane).zip(codes) {
                row.set_lane(field, lane, code.into());
            }
        }
        for (number, &word) in stimulus.words.iter().enumerate() {
            let wired = || self.spec.with_lane_word(noise.word(), lane, word);
            let operand = Some(word).filter(|_| self.spec.is_plain()).unwrap_or_else(wired);
            row.set_lane(self.spec.operands().len(), number, operand);
        }
        row
    }

    pub fn stimulus(&self, row: &Row, lane: usize) -> Stimulus {
        let codes =
            self.spec.operand_lanes(lane).map(|(field, lane)| row.lane(field, lane).low_u64());
        let word = |number| {
            let operand = self.signature.with_role(Role::Random).map(|r| row.lane(r, number));
            let operand = operand.unwrap_or_default();
            if self.spec.is_plain() { operand } else { self.spec.lane_word(operand, lane) }
        };
        Stimulus { codes: codes.collect(), words: (0..self.spec.word_count()).map(word).collect() }
    }

    /// The name of a slot, such as `x` or `b[3]`.
    pub fn slot_name(&self, slot: usize) -> String {
        let (field, lane) = self.spec.operand_lanes(0).nth(slot).unwrap_or_default();
        let field = &self.signature[field];
        match self.is_dot() && field.lanes() > 1 {
            true => format!("{}[{lane}]", field.name()),
            false => field.name().to_owned(),
        }
    }

    /// The name of a term of a dot product.
    pub fn term_name(&self, term: usize) -> String {
        if Some(term) == self.addend() { "c".to_owned() } else { format!("product {term}") }
    }
}

pub(super) fn shortened(value: &BigDyadic) -> Dyadic {
    let short = value.cut_sticky(value.lead() - KEPT_BITS);
    Dyadic { units: i128::try_from(short.units).unwrap_or_default(), last: short.last }
}
