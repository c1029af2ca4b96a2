//! Finds codes whose terms add up to a wanted value.
//!
//! The terms take turns. Each comes as near as its formats allow to what is still missing, and
//! leaves the rest to the next. An operand is simply encoded. A product is made in one of three ways:
//!
//! | way | one factor is | the other is | gets right |
//! |---|---|---|---|
//! | a shift | a power of two | the value, shifted | all bits, if that factor holds so many |
//! | a quotient | noise | the value, divided by it | the leading bits |
//! | an inverse | odd noise | the value times its inverse modulo 2^p | the last p bits |
//!
//! Nothing here need succeed. The definition is asked what each candidate really gives.

use sr_ref::Dyadic;
use sr_spec::Format;

use super::unit::{Codes, Unit};
use crate::plan::{Noise, low_bits};

/// How many shifts are tried for one that loses nothing.
const SHIFT_TRIES: u32 = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Shift,
    Quotient,
    Inverse,
}

pub(super) struct Solver<'a> {
    pub unit: &'a Unit,
    pub noise: Noise,
}

impl Solver<'_> {
    /// Codes whose terms are all zero.
    pub fn zeros(&self) -> Codes {
        vec![0; self.unit.formats.len()]
    }

    /// A number from `low` to `high`; `low` if there is none.
    pub fn between(&mut self, low: i32, high: i32) -> i32 {
        low + self.noise.below((high - low + 1).max(0) as u32) as i32
    }

    pub fn sign(&mut self) -> bool {
        self.noise.one_in(2)
    }

    /// A positive value of `bits` bits whose leading one is at `lead`. Many have long runs of ones
    /// or zeros, which carries and ties need.
    pub fn any_value(&mut self, lead: i32, bits: i32) -> Dyadic {
        let width = bits.clamp(1, 63) - 1;
        let [a, b] = [(); 2].map(|()| self.noise.code(true));
        let run = low_bits(self.between(0, width)) as u64;
        let fraction = match self.noise.below(10) {
            0 => a & b & !run,
            1 => a | b | run,
            2 => a | !run,
            3 => a & run,
            4 => a & !run,
            _ => a,
        };
        Dyadic {
            units: (1 << width | fraction & low_bits(width) as u64).into(),
            last: lead - width,
        }
    }

    /// Codes for `value`, made of the terms `among`. Up to `noisy` of them are noise, which the
    /// others make up for.
    pub fn solve(&mut self, value: Dyadic, among: &[usize], noisy: usize) -> Codes {
        let (mut codes, mut order) = (self.zeros(), among.to_vec());
        self.noise.shuffle(&mut order);
        let (noisy, exact) = order.split_at(noisy.min(order.len() - 1));
        let mut missing = value;
        for &term in noisy {
            let bits = self.between(1, self.unit.precision(term));
            let lead = value.lead() + self.between(-bits.min(4), 2);
            let part = self.any_value(lead, bits).negated_if(self.sign());
            let way = if self.sign() { Way::Shift } else { Way::Quotient };
            missing = missing - self.place(&mut codes, term, part, way);
        }
        self.absorb(&mut codes, missing, exact);
        codes
    }

    /// Gives `terms` in turn as much of `value` as they take.
    pub fn absorb(&mut self, codes: &mut Codes, mut value: Dyadic, terms: &[usize]) {
        for &term in terms {
            if !value.is_zero() {
                value = value - self.place(codes, term, value, Way::Shift);
            }
        }
    }

    /// Makes one term noise of either sign in all its bits, with its leading one near `lead`.
    pub fn place_noise(&mut self, codes: &mut Codes, term: usize, lead: i32) {
        let value = self.any_value(lead, self.unit.precision(term)).negated_if(self.sign());
        self.place(codes, term, value, Way::Quotient);
    }

    /// Makes one term near `value`, and returns what it has become.
    pub fn place(&mut self, codes: &mut Codes, term: usize, value: Dyadic, way: Way) -> Dyadic {
        let (unit, slots) = (self.unit, self.unit.terms[term]);
        let wanted = value.negated_if(slots.is_negated);
        let made = |codes: &Codes| unit.term_value(term, codes).unwrap_or_default();
        let Some(factor) = slots.factor else {
            codes[slots.slot] = toward_zero(unit.formats[slots.slot], wanted);
            return made(codes);
        };

        let mut best: Option<(Dyadic, [u64; 2])> = None;
        for attempt in 0..if way == Way::Shift { SHIFT_TRIES } else { 1 } {
            let mut pair = [slots.slot, factor];
            self.noise.shuffle(&mut pair);
            let formats = pair.map(|slot| unit.formats[slot]);
            [codes[pair[0]], codes[pair[1]]] = self.factors(formats, wanted, way, attempt);
            let error = (made(codes) - value).abs();
            if best.is_none_or(|(least, _)| error < least) {
                best = Some((error, [codes[slots.slot], codes[factor]]));
            }
            if error.is_zero() {
                break;
            }
        }
        [codes[slots.slot], codes[factor]] = best.map_or([0; 2], |(_, pair)| pair);
        made(codes)
    }

    /// The codes of a factor that is solved for, and of one that is chosen.
    fn factors(
        &mut self,
        [solved, chosen]: [Format; 2],
        value: Dyadic,
        way: Way,
        attempt: u32,
    ) -> [u64; 2] {
        let lead = self.chosen_lead([solved, chosen], value.lead(), attempt);
        let negative = match solved.is_signed() {
            true => chosen.is_signed() && self.sign(),
            false => value.is_negative(),
        };
        let divisor = match way {
            Way::Shift => Dyadic::power(lead),
            Way::Quotient | Way::Inverse => self.any_value(lead, chosen.precision().min(40) as i32),
        };
        let mut chosen_code = toward_zero(chosen, divisor.negated_if(negative));
        chosen_code = match way {
            Way::Inverse => chosen.code_of(
                negative,
                (chosen.rank_of(chosen_code) | 1).min(chosen.max_rank(negative)),
            ),
            Way::Shift | Way::Quotient => chosen_code,
        };
        let divisor = Dyadic::of_code(chosen, chosen_code).unwrap_or_default();
        if divisor.is_zero() || value.is_zero() {
            return [0, chosen_code];
        }
        let shift = 120 - (value.lead() - value.last + 1).min(120);
        let mut quotient = Dyadic {
            units: (value.units << shift) / divisor.units,
            last: value.last - shift - divisor.last,
        };
        if way == Way::Inverse {
            quotient = with_low_bits(solved, quotient, value, divisor);
        }
        [toward_zero(solved, quotient), chosen_code]
    }

    /// Where the chosen factor's leading one may lie, so that the other one's does not leave its
    /// format. Both are normal if they can be. Later attempts give the other as many bits as it holds.
    fn chosen_lead(&mut self, [solved, chosen]: [Format; 2], lead: i32, attempt: u32) -> i32 {
        let low =
            (lead - solved.max_exponent()).clamp(chosen.least_exponent(), chosen.max_exponent());
        let high = (lead - solved.min_exponent()).clamp(low, chosen.max_exponent());
        match attempt {
            0..3 => self.between(low.max(chosen.min_exponent()).min(high), high),
            _ => low,
        }
    }
}

/// `near`, with the bits under its leading one chosen so that its product with the odd `divisor`
/// ends in the bits that `value` has there.
fn with_low_bits(format: Format, near: Dyadic, value: Dyadic, divisor: Dyadic) -> Dyadic {
    let last = format.last_place(near.lead());
    let Ok(width @ 1..64) = u32::try_from(near.lead() - last) else { return near };
    let odd = divisor.units.unsigned_abs() as u64;
    // Newton's iteration doubles the number of right bits each time.
    let inverse = (0..6)
        .fold(odd, |inverse, _| inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse))));
    let low = (value.bits_from(last + divisor.last) as u64).wrapping_mul(inverse) % (1 << width);
    Dyadic { units: (1 << width | low).into(), last }.negated_if(near.is_negative())
}

/// The code of `value`, cut toward zero and clamped to the range.
pub(super) fn toward_zero(format: Format, value: Dyadic) -> u64 {
    let negative = value.is_negative();
    let held = value.cut(format.last_place(value.lead())).to_code(format);
    held.unwrap_or(format.code_of(negative, format.max_rank(negative)))
}
