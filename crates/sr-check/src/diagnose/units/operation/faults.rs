//! Faults that real adders, multipliers and FMAs have shipped before their rounder, each in the
//! variants that it may take.

use std::{ops::RangeInclusive, sync::Arc};

use sr_ref::Dyadic;
use sr_spec::{Class, Flags, Format, Operator, Outcome, Rule, Spec, Word};

use super::terms::{Arithmetic, Operand, Term, Terms};
use crate::diagnose::{
    rounder::{
        injector::Injector,
        rounding::{Rounder, Rounding, each_pair},
        sticky::{LostBits, unbounded},
    },
    types::{
        behaviour::Behaviour,
        fault::Fault,
        magnitude::{power, with_sticky_bit},
    },
};

/// What a case gives, or `None` where the fault does not touch it.
type Gives = Box<dyn Fn(&Arithmetic, &Rounding) -> Option<Outcome> + Send + Sync>;

/// The variants of the faults of one unit. An empty text stands for the fault's own.
struct Variants<'a> {
    spec: &'a Spec,
    rounder: &'a Rounder,
    all: Vec<(Fault, String, Gives)>,
}

pub(super) fn all(spec: &Spec, operator: Operator, injector: &Arc<Injector>) -> Vec<Behaviour> {
    let mut variants = Variants { spec, rounder: &injector.bare, all: Vec::new() };
    variants.misread_operands();
    variants.narrowed_operands();
    variants.not_normalised();
    variants.rounded_before_normalising();
    variants.sticky_bits_before_normalising();
    if operator.is_sum() {
        variants.inexact_missed();
        variants.wrong_cancellation();
        variants.flushed_sign_counts();
        variants.short_adders();
        variants.wrong_alignments();
    }
    match operator {
        Operator::Add | Operator::Sub => {}
        Operator::Mul => variants.zero_products(),
        Operator::Fma => variants.rounded_products(),
    }
    let faults: Vec<Fault> = variants.all.iter().map(|(fault, ..)| *fault).collect();
    let shared_spec = Arc::new(spec.clone());
    let behaviour = |(fault, text, gives): (Fault, String, Gives)| {
        let (spec, count) =
            (shared_spec.clone(), faults.iter().filter(|&&other| other == fault).count());
        let behaviour = injector.behaviour(text, 0, fault.fixes_flags(), move |case, rounding| {
            gives(Arithmetic::of(&spec, operator, case), rounding)
        });
        behaviour.variant_of(fault, count)
    };
    variants.all.into_iter().map(behaviour).collect()
}

/// Widths that an adder may have, in places from the larger term's hidden bit down.
pub(super) fn adder_widths(spec: &Spec) -> RangeInclusive<u32> {
    let precision = spec.via().unwrap_or(spec.target()).precision();
    let terms: u32 = spec.operands().iter().map(|format| format.precision()).sum();
    precision..=(precision + spec.bits() + terms + 4).min(150)
}

/// Whether an adder of so many `places` is right in every addition, and lacks only a borrow.
pub(super) fn lacks_only_a_borrow(spec: &Spec, places: u32) -> bool {
    spec.rule().is_stochastic() && places >= spec.target().precision() + spec.bits()
}

/// Rounds a wrong exact result as the spec would, unless it is zero.
fn rounded(rounding: &Rounding, result: Dyadic) -> Option<Outcome> {
    (!result.is_zero()).then(|| match rounding.long_value {
        Some(_) => rounding.rounder.round_exact(result, rounding.word),
        None => rounding.round(with_sticky_bit(result)),
    })
}

/// Rounds the result of other arithmetic than the case's own.
pub(super) fn outcome_of(other: &Arithmetic, rounding: &Rounding) -> Outcome {
    if other.value == 0.0 && other.terms.is_some_and(|terms| terms.subtracts()) {
        let is_down = rounding.rounder.spec().rule() == Rule::Rdn;
        return rounding.round(if is_down { -0.0 } else { 0.0 });
    }
    if other.value.is_nan() && rounding.value.is_nan() {
        return rounding.right;
    }
    other
        .result
        .and_then(|result| rounded(rounding, result))
        .unwrap_or_else(|| rounding.round(other.value))
}

/// The result with a 1 at the position `hidden`, which a design that does not normalise assumes.
pub(super) fn with_hidden_bit(result: Dyadic, hidden: i32) -> Option<f64> {
    let is_short = !result.is_zero() && result.lead() < hidden;
    is_short
        .then(|| with_sticky_bit(result + Dyadic::power(hidden).negated_if(result.is_negative())))
}

/// A wrong way to read an exponent field of zero.
#[derive(Clone, Copy)]
struct Misreading {
    has_hidden_bit: bool,
    /// Whether the field counts as 0, where it should count as 1.
    is_halved: bool,
    includes_zero: bool,
}

impl Misreading {
    fn read(self, operand: &Operand) -> Option<Term> {
        let class = operand.parts.class;
        let is_misread = class == Class::Subnormal || (class == Class::Zero && self.includes_zero);
        if !is_misread {
            return operand.term;
        }
        let mut term = Term::of_fields(operand.format, operand.parts);
        if self.has_hidden_bit {
            term.value = term.value + Dyadic::power(term.hidden).negated_if(term.negative);
        }
        term.value.last -= i32::from(self.is_halved);
        term.hidden -= i32::from(self.is_halved);
        Some(term)
    }

    fn text(self) -> String {
        let subject =
            if self.includes_zero { "a zero or subnormal operand" } else { "a subnormal operand" };
        match (self.has_hidden_bit, self.is_halved) {
            (true, true) => format!("{subject} is read as a normal number"),
            (true, false) => format!("{subject} is given a hidden bit"),
            (false, _) => format!("{subject} has an exponent that is 1 too low"),
        }
    }
}

/// What becomes of a result beyond max, in a design that knows no infinity.
#[derive(Clone, Copy, PartialEq)]
enum Beyond {
    AsTheSpecSays,
    /// In this and the next two, the top exponent holds numbers. What lies beyond it wraps.
    Wraps,
    LastCode,
    Overflows,
}

impl Variants<'_> {
    fn add(
        &mut self,
        fault: Fault,
        text: impl Into<String>,
        gives: impl Fn(&Arithmetic, &Rounding) -> Option<Outcome> + Send + Sync + 'static,
    ) {
        self.all.push((fault, text.into(), Box::new(gives)));
    }

    /// Exponent fields of all zeros or all ones are read like any other. One design often does both.
    fn misread_operands(&mut self) {
        let ways =
            [(true, true, false), (true, true, true), (true, false, false), (false, true, false)];
        let misreadings = ways.map(|(has_hidden_bit, is_halved, includes_zero)| Misreading {
            has_hidden_bit,
            is_halved,
            includes_zero,
        });
        for misreading in misreadings {
            self.add(Fault::SubnormalMisread, misreading.text(), move |arithmetic, rounding| {
                let is_touched = arithmetic.has(Class::Subnormal) || arithmetic.has(Class::Zero);
                is_touched.then(|| {
                    outcome_of(&arithmetic.with_terms(|operand| misreading.read(operand)), rounding)
                })
            });
        }
        let readings = [None].into_iter().chain(misreadings.map(Some));
        let ends = [Beyond::AsTheSpecSays, Beyond::Wraps, Beyond::LastCode, Beyond::Overflows];
        for (misreading, beyond) in each_pair(readings, ends) {
            let fault = Fault::SpecialsAsNumbers;
            let text = misreading.map(|misreading| format!("{fault}, and {}", misreading.text()));
            self.add(fault, text.unwrap_or_default(), move |arithmetic, rounding| {
                let has_normals_only =
                    arithmetic.operands.iter().all(|operand| operand.parts.class == Class::Normal);
                if has_normals_only && !rounding.raises(Flags::OVERFLOW) {
                    return None;
                }
                let as_numbers = arithmetic.with_terms(|operand| {
                    let term =
                        misreading.map_or(operand.term, |misreading| misreading.read(operand));
                    term.or(Some(Term::of_fields(operand.format, operand.parts)))
                });
                let outcome = outcome_of(&as_numbers, rounding);
                if !outcome.flags.contains(Flags::OVERFLOW) {
                    return Some(outcome);
                }
                let unchecked = Rounding { value: as_numbers.value, right: outcome, ..*rounding };
                let (code, last_code) = (unchecked.rebiased(), rounding.target().magnitude_mask());
                Some(match beyond {
                    Beyond::AsTheSpecSays => outcome,
                    Beyond::Overflows if code > last_code.into() => outcome,
                    Beyond::LastCode if code > last_code.into() => unchecked.signed(last_code),
                    Beyond::Wraps | Beyond::LastCode | Beyond::Overflows => {
                        unchecked.signed(code as u32 & last_code)
                    }
                })
            });
        }
    }

    /// Each operand is first rounded or cut to a 16-bit format, or to tf32.
    fn narrowed_operands(&mut self) {
        let widest = self.spec.operands().iter().map(|format| format.precision()).max();
        let narrower = Format::named()
            .filter(|format| format.width() >= 16 && Some(format.precision()) < widest);
        for (format, (rule, verb)) in each_pair(narrower, [("rne", "rounded"), ("rtz", "cut")]) {
            let Some(first) = self.rounder.to(format, rule) else { continue };
            let text = format!("{}: they are {verb} to {format}", Fault::OperandsNarrowed);
            self.add(Fault::OperandsNarrowed, text, move |arithmetic, rounding| {
                let narrowed = arithmetic.with_operands(|operand| {
                    Operand::new(
                        first.spec(),
                        format,
                        first.round(operand.value(), Word::ZERO).y.low_u64(),
                    )
                });
                Some(outcome_of(&narrowed, rounding))
            });
        }
    }

    /// The result is rounded where the operands' exponents put it, though its leading 1 lies lower.
    /// It is then packed as if that were at the hidden bit, or as a subnormal, or is normalised too
    /// late. The subnormal's exponent may be 1 too low as well.
    fn not_normalised(&mut self) {
        type Pack = fn(&Rounding, f64, i32) -> Outcome;
        let packs: [Pack; 3] = [
            |rounding, value, _| rounding.round(value),
            |rounding, value, hidden| {
                let fraction = rounding.rounder.rounded_value(value, rounding.word).abs()
                    / power(hidden)
                    - 1.0;
                rounding.round_magnitude(fraction * power(rounding.target().min_exponent()))
            },
            |rounding, value, hidden| {
                rounding.round_magnitude(
                    rounding.rounder.rounded_value(value, rounding.word).abs() - power(hidden),
                )
            },
        ];
        for (pack, (is_halved, spared_binades)) in
            each_pair(packs, [(false, 0), (false, 1), (true, 0), (true, 1)])
        {
            let misreading = Misreading { has_hidden_bit: false, is_halved, includes_zero: false };
            self.add(Fault::SubnormalNotNormalised, "", move |arithmetic, rounding| {
                let has_subnormal = arithmetic.has(Class::Subnormal) && arithmetic.result.is_some();
                let read = has_subnormal
                    .then(|| arithmetic.with_terms(|operand| misreading.read(operand)))?;
                let hidden = read.hidden_bit()?;
                let is_normal = hidden >= rounding.target().min_exponent() + spared_binades;
                Some(match with_hidden_bit(read.result?, hidden).filter(|_| is_normal) {
                    Some(value) => pack(rounding, value, hidden),
                    None => outcome_of(&read, rounding),
                })
            });
        }
    }

    /// A result that carries is rounded where the operands' exponents put the last place, one too
    /// low. The shift that normalises it then drops that bit, or a second rounding does. A subnormal
    /// has no such shift, so it may be spared.
    fn rounded_before_normalising(&mut self) {
        let (target, own_rule) = (self.spec.target(), self.spec.rule());
        let (exponent_bits, fraction_bits) = (target.exponent_bits(), target.fraction_bits() + 1);
        let longer = format!("{{exponent-bits: {exponent_bits}, fraction-bits: {fraction_bits}}}");
        let longer = longer.parse().ok().and_then(unbounded);
        let Some(first) = longer.and_then(|longer| self.rounder.to(longer, own_rule.name())) else {
            return;
        };
        let rules = [Rule::Rtz, own_rule].into_iter().filter(|rule| !rule.is_stochastic());
        for (rule, spares_subnormal) in each_pair(rules, [true, false]) {
            let (first, fault) = (first.clone(), Fault::RoundedBeforeNormalising);
            let Some(second) = self.rounder.with(&[("rule", rule.name())]) else { continue };
            self.add(fault, "", move |arithmetic, rounding| {
                let carries = rounding.exponent()? > arithmetic.hidden_bit()?;
                if !carries || (spares_subnormal && rounding.depth().is_some()) {
                    return None;
                }
                let halfway = first.rounded_value(rounding.value, rounding.word);
                let outcome = second.round(halfway, Word::ZERO);
                let overflows = outcome.flags.contains(Flags::OVERFLOW);
                Some(if overflows { rounding.round(halfway) } else { outcome })
            });
        }
    }

    /// The sticky bit is wired to fixed bits of the sum or the product, wherever its leading 1 is.
    /// Or the bits below a few guard bits are folded into it, before a random word is added.
    fn sticky_bits_before_normalising(&mut self) {
        let (spec, fraction_bits) = (self.spec, self.spec.target().fraction_bits() as i32);
        for places in
            spec.target().precision() + 1..=spec.target().precision() + spec.bits().min(64)
        {
            self.add(Fault::StickyBeforeWord, "", move |arithmetic, rounding| {
                rounded(rounding, arithmetic.terms?.sum_within(places, true))
            });
        }
        for lost in LostBits::all(if spec.rule().is_stochastic() {
            0
        } else {
            self.rounder.trailing_bits()
        }) {
            let text = lost.text("the last place before normalising");
            self.add(Fault::StickyBitsLost, text, move |arithmetic, rounding| {
                // What is lost below a sum that cancels is no matter of the sticky bit.
                let hidden = arithmetic.hidden_bit()?.min(rounding.exponent()?);
                let left = lost.taken_from(rounding.value, hidden - fraction_bits);
                (left != rounding.value).then(|| rounding.round(left))
            });
        }
    }

    /// Under `rdn` it is always negative, as when −0 is added to it, or always has the other sign.
    /// Else it is always +0.
    fn zero_products(&mut self) {
        type Sign = fn(f64) -> f64;
        let ways: &[(Fault, Sign)] = match self.spec.rule() == Rule::Rdn {
            true => &[(Fault::ZeroProductSign, |_| -0.0), (Fault::ZeroProductSign, |zero| -zero)],
            false => &[(Fault::ProductLosesMinusZero, |_| 0.0)],
        };
        for &(fault, sign) in ways {
            self.add(fault, "", move |_, rounding| {
                (rounding.value == 0.0).then(|| rounding.round(sign(rounding.value)))
            });
        }
    }

    /// The FMA is not fused: its product is rounded to the target, or to its precision alone.
    fn rounded_products(&mut self) {
        let (target, own_rule) = (self.spec.target(), self.spec.rule());
        let mut rules = vec![Rule::Rne, Rule::Rtz];
        if !rules.contains(&own_rule) {
            rules.insert(0, own_rule);
        }
        for (format, rule) in each_pair([target].into_iter().chain(unbounded(target)), rules) {
            let Some(first) = self.rounder.to(format, rule.name()) else { continue };
            for first in first.with(&[("flush", "both")]).into_iter().chain([first]) {
                self.add(
                    Fault::TermRoundedFirst,
                    "the product is rounded before it is added",
                    move |arithmetic, rounding| {
                        let product = first.round(
                            arithmetic.terms.and(arithmetic.product)?.to_f64(),
                            rounding.word,
                        );
                        let operands = vec![
                            Operand::new(first.spec(), format, product.y.low_u64()),
                            arithmetic.operands[2],
                        ];
                        let sum =
                            outcome_of(&Arithmetic::new(Operator::Add, None, operands), rounding);
                        Some(Outcome { y: sum.y, flags: sum.flags | product.flags })
                    },
                );
            }
        }
    }

    /// The flags see only so many places of the smaller term: of either, or only of the first or
    /// second. Or they see all of that term, until it lies so far down that they see none.
    fn inexact_missed(&mut self) {
        for (places, side) in each_pair(adder_widths(self.spec), [None, Some(true), Some(false)]) {
            let terms = move |arithmetic: &Arithmetic, rounding: &Rounding| {
                let is_hit = |terms: &Terms| side.is_none_or(|side| side == terms.is_swapped);
                arithmetic.terms.filter(|terms| is_hit(terms) && !rounding.raises(Flags::OVERFLOW))
            };
            let without = |rounding: &Rounding, missed| Outcome {
                flags: rounding.right.flags - missed,
                ..rounding.right
            };
            self.add(Fault::InexactMissed, "", move |arithmetic, rounding| {
                let short =
                    rounded(rounding, terms(arithmetic, rounding)?.sum_within(places, false))?;
                Some(without(rounding, (Flags::INEXACT | Flags::UNDERFLOW) - short.flags))
            });
            self.add(Fault::InexactMissed, "", move |arithmetic, rounding| {
                (terms(arithmetic, rounding)?.gap()? >= places as i32)
                    .then(|| without(rounding, Flags::INEXACT))
            });
        }
    }

    /// The other zero, the zero of one term's sign, or an operand; and then perhaps for 0 − 0 too.
    fn wrong_cancellation(&mut self) {
        let (target, sign) = (self.spec.target(), self.spec.target().sign_bit());
        for (choice, with_zeros) in each_pair(0..3 + self.spec.operands().len(), [true, false]) {
            self.add(Fault::WrongCancellation, "", move |arithmetic, rounding| {
                let terms = arithmetic.terms.filter(Terms::subtracts)?;
                let cancels =
                    terms.depth == i32::MAX || (with_zeros && terms.larger.value.is_zero());
                let y = match choice {
                    0 => rounding.right.y.low_u64() ^ sign,
                    1 => sign * u64::from(terms.larger.negative),
                    2 => sign * u64::from(terms.smaller.negative),
                    _ => {
                        arithmetic
                            .operands
                            .get(choice - 3)
                            .filter(|operand| operand.format == target)?
                            .code
                    }
                };
                cancels.then(|| Outcome { y: y.into(), ..rounding.right })
            });
        }
    }

    /// Beside a flushed negative subnormal, the result is positive, has the other sign, or is that
    /// of +0 or of the subnormal itself.
    fn flushed_sign_counts(&mut self) {
        if !self.spec.flush().inputs() {
            return;
        }
        let sign = self.spec.target().sign_bit();
        let applies = |arithmetic: &Arithmetic| {
            arithmetic.terms.is_some() && arithmetic.has_negative_subnormal()
        };
        for cleared in [sign, 0] {
            self.add(Fault::FlushedSignCounts, "", move |arithmetic, rounding| {
                let y = (rounding.right.y.low_u64() ^ sign) & !cleared;
                applies(arithmetic).then(|| Outcome { y: y.into(), ..rounding.right })
            });
        }
        for is_kept in [false, true] {
            let read = move |operand: &Operand| match operand.parts.class {
                Class::Subnormal if is_kept && operand.parts.negative => {
                    Some(Term::of_fields(operand.format, operand.parts))
                }
                Class::Subnormal => operand.term.map(|term| Term { negative: false, ..term }),
                _ => operand.term,
            };
            self.add(Fault::FlushedSignCounts, "", move |arithmetic, rounding| {
                applies(arithmetic).then(|| outcome_of(&arithmetic.with_terms(read), rounding))
            });
        }
    }

    /// As `window`, but the bits that are cut still raise inexact, or they are cut only from a term
    /// that is subtracted. An FMA has no such key, so there it may be just that too.
    fn short_adders(&mut self) {
        let (spec, has_key) = (self.spec, !self.spec.values_of("window").is_empty());
        let ways = [(true, true), (true, false), (false, true), (false, false)];
        for (places, (keeps_inexact, only_subtracts)) in each_pair(adder_widths(spec), ways) {
            if spec.window().is_some() || (has_key && !keeps_inexact && !only_subtracts) {
                continue;
            }
            let (fault, text) = match only_subtracts || lacks_only_a_borrow(spec, places) {
                true => (Fault::BorrowLost, String::new()),
                false => (
                    Fault::StickyBitsLost,
                    format!(
                        "sticky bits are lost: the smaller term is cut to {places} places as it is aligned"
                    ),
                ),
            };
            self.add(fault, text, move |arithmetic, rounding| {
                let terms =
                    arithmetic.terms.filter(|terms| terms.subtracts() || !only_subtracts)?;
                let Outcome { y, flags } = rounded(rounding, terms.sum_within(places, false))?;
                let kept = if keeps_inexact { Flags::INEXACT } else { Flags::empty() };
                Some(Outcome { y, flags: flags | (rounding.right.flags & kept) })
            });
        }
    }

    /// The smaller term is dropped or rounded, its sticky bit is never subtracted, or its shift
    /// count wraps.
    fn wrong_alignments(&mut self) {
        let precision = self.spec.target().precision();
        for places in adder_widths(self.spec) {
            let text = format!(
                "sticky bits are lost: a term {places} or more places below the other is dropped"
            );
            self.add(Fault::StickyBitsLost, text, move |arithmetic, rounding| {
                rounded(
                    rounding,
                    arithmetic
                        .terms
                        .filter(|terms| terms.gap() >= Some(places as i32))?
                        .larger
                        .value,
                )
            });
        }
        for places in precision..=precision + 3 {
            self.add(
                Fault::TermRoundedFirst,
                "the smaller term is rounded as it is aligned",
                move |arithmetic, rounding| {
                    let terms = arithmetic.terms?;
                    let half =
                        Dyadic::power(terms.last_of(places) - 1).negated_if(terms.smaller.negative);
                    rounded(
                        rounding,
                        terms.larger.value
                            + (terms.smaller.value + half).cut(terms.last_of(places)),
                    )
                },
            );
            if !self.spec.rule().is_stochastic() {
                self.add(Fault::BorrowLost, "", move |arithmetic, rounding| {
                    let terms = arithmetic.terms.filter(Terms::subtracts)?;
                    let short = Some(terms.sum_within(places, false))
                        .filter(|&short| short != terms.sum())?;
                    rounded(
                        rounding,
                        short
                            + Dyadic::power(terms.last_of(places) - 2)
                                .negated_if(short.is_negative()),
                    )
                });
            }
        }
        for modulus in [32, 16, 64, 8, 128] {
            self.add(Fault::ShiftWraps, "", move |arithmetic, rounding| {
                let terms = arithmetic.terms?;
                let gap = terms.gap().filter(|&gap| gap >= modulus)?;
                rounded(
                    rounding,
                    terms.larger.value + terms.smaller.value * Dyadic::power(gap - gap % modulus),
                )
            });
        }
    }
}
