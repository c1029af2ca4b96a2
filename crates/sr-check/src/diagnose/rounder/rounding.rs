//! What the model of a fault is given: an exact value, a random word and a right rounder.
//!
//! The value is a binary64 whose last bit is a sticky bit, so that a model is plain arithmetic. That
//! holds every input, product and scaled element. Only a sum under a long random word, or a wide
//! integer, needs more, and carries it beside the value.

use sr_ref::{Dyadic, Reference, Response};
use sr_spec::{Class, Flags, Format, Outcome, Spec, Specials, UnitKind, Word};

use crate::diagnose::types::magnitude::{self, FRACTION_BITS, power};

/// What a faulty rounder gives, or `None` where the fault does not act.
pub(crate) type Gives = Box<dyn Fn(&Rounding) -> Option<Outcome> + Send + Sync>;

/// One way to be wrong.
pub(crate) struct Injection {
    /// What the design does, if the name of its fault does not say it all.
    pub text: Option<String>,
    pub model: Gives,
}

pub(crate) fn model(
    model: impl Fn(&Rounding) -> Option<Outcome> + Send + Sync + 'static,
) -> Injection {
    Injection { text: None, model: Box::new(model) }
}

impl Injection {
    pub fn saying(self, text: impl Into<String>) -> Self {
        Self { text: Some(text.into()), ..self }
    }
}

/// The right rounding of any value, under the keys of a spec with one lane.
#[derive(Clone)]
pub(crate) struct Rounder {
    reference: Reference,
    /// The format in which a design holds the value: a converter's source, and else binary64.
    /// Faults that work on fields and codes work on this one's.
    pub source: Format,
}

impl Rounder {
    pub fn new(spec: &Spec) -> Self {
        let source = match spec.kind() {
            UnitKind::Converter if spec.source().specials() == Specials::Ieee => spec.source(),
            UnitKind::Converter | UnitKind::Operation(_) | UnitKind::Dot | UnitKind::Block(_) => {
                Format::BINARY64
            }
        };
        Self { reference: Reference::new(spec), source }
    }

    /// This one with some keys changed, if that is a valid spec.
    pub fn with(&self, keys: &[(&str, &str)]) -> Option<Self> {
        Some(Self::new(&self.spec().draft().finish_with(keys).ok()?))
    }

    /// This one with another target, which overflows as IEEE 754 has it.
    pub fn to(&self, format: Format, rule: &str) -> Option<Self> {
        let format = format.to_string();
        self.with(&[
            ("to", &format),
            ("rule", rule),
            ("overflow", "ieee"),
            ("nan", "signed"),
            ("via", "none"),
        ])
    }

    pub fn spec(&self) -> &Spec {
        self.reference.spec()
    }

    pub fn target(&self) -> Format {
        self.spec().target()
    }

    /// How many more fraction bits the source has than the target.
    pub fn dropped_bits(&self) -> u32 {
        self.source.fraction_bits().saturating_sub(self.target().fraction_bits())
    }

    /// How many of those can be set below the last place of a normal result.
    pub fn trailing_bits(&self) -> u32 {
        self.spec().exact_bits().min(self.dropped_bits())
    }

    pub fn respond(&self, value: f64) -> Response {
        self.reference.respond_to_f64(value)
    }

    pub fn round(&self, value: f64, word: Word) -> Outcome {
        self.respond(value).at(word)
    }

    /// As [`round`](Self::round), for a number that is not zero and may need more than binary64.
    pub fn round_exact(&self, value: Dyadic, word: Word) -> Outcome {
        self.reference.respond_to_value(value).at(word)
    }

    /// The value of the result.
    pub fn rounded_value(&self, value: f64, word: Word) -> f64 {
        magnitude::value(self.target(), self.round(value, word).y.low_u64())
    }

    /// What a code of the source stands for, once a converter has flushed it.
    pub fn read(&self, code: u64) -> f64 {
        self.flushed(magnitude::value(self.source, code))
    }

    /// A converter's input, once it is flushed. An operation flushes its operands, not its result.
    pub fn flushed(&self, value: f64) -> f64 {
        let spec = self.spec();
        let flushes = spec.kind() == UnitKind::Converter && spec.flush().inputs();
        let is_lost = flushes && value.abs() < power(spec.source().min_exponent());
        if is_lost { 0f64.copysign(value) } else { value }
    }
}

/// One rounding, under a spec that neither flushes outputs nor has `relu`.
#[derive(Clone, Copy)]
pub(crate) struct Rounding<'a> {
    pub rounder: &'a Rounder,
    pub value: f64,
    /// The value in full, if the rule looks at more of it than binary64 holds.
    pub long_value: Option<Dyadic>,
    pub word: Word,
    pub right: Outcome,
}

impl Rounding<'_> {
    pub fn source(&self) -> Format {
        self.rounder.source
    }

    pub fn target(&self) -> Format {
        self.rounder.target()
    }

    /// The value's class in the source.
    pub fn class(&self) -> Class {
        match self.value.abs() {
            0.0 => Class::Zero,
            f64::INFINITY => Class::Infinite,
            size if size.is_nan() => Class::Nan,
            size if size < power(self.source().min_exponent()) => Class::Subnormal,
            _ => Class::Normal,
        }
    }

    pub fn is_finite(&self) -> bool {
        self.value.is_finite()
    }

    pub fn is_negative(&self) -> bool {
        self.value.is_sign_negative()
    }

    pub fn raises(&self, flag: Flags) -> bool {
        self.right.flags.contains(flag)
    }

    /// The value in full, if it is finite.
    pub fn exact(&self) -> Option<Dyadic> {
        self.long_value.or_else(|| Dyadic::of_code(Format::BINARY64, self.value.to_bits()))
    }

    /// The exponent of the leading one, if the value is finite and not zero.
    pub fn exponent(&self) -> Option<i32> {
        (self.is_finite() && self.value != 0.0)
            .then(|| magnitude::exponent(magnitude::of(self.value)))
    }

    /// How many binades the value lies below the target's least normal, if it does.
    pub fn depth(&self) -> Option<u32> {
        let (target, lead) = (self.target(), self.exponent()?);
        let depth = target.last_place(lead) - target.normalized_last_place(lead);
        (depth > 0).then_some(depth as u32)
    }

    /// The exponent of the result's last place.
    pub fn last_place(&self) -> i32 {
        self.target().last_place(self.exponent().unwrap_or(i32::MIN))
    }

    pub fn ulp(&self) -> f64 {
        power(self.last_place())
    }

    /// The value as a code of the source, cut toward zero.
    pub fn code(&self) -> u64 {
        let (source, bits) = (self.source(), self.value.abs().to_bits());
        let fraction = (bits % (1 << FRACTION_BITS)) >> (FRACTION_BITS - source.fraction_bits());
        let with_field = |field: i32| (field as u64) << source.fraction_bits() | fraction;
        let magnitude = match self.class() {
            _ if source == Format::BINARY64 => bits,
            Class::Zero | Class::Subnormal => {
                (self.value.abs() / power(source.least_exponent())) as u64
            }
            Class::Normal => {
                with_field(magnitude::exponent(bits) + source.bias()).min(source.max_magnitude())
            }
            Class::Infinite | Class::Nan => (source.max_magnitude() + 1) | fraction,
        };
        magnitude | if self.is_negative() { source.sign_bit() } else { 0 }
    }

    /// The fraction field of that code.
    pub fn fraction(&self) -> u64 {
        self.code() % (1 << self.source().fraction_bits())
    }

    /// The bits of that field for which the target has room.
    pub fn kept_fraction(&self) -> u32 {
        (self.fraction() >> self.rounder.dropped_bits()) as u32
    }

    /// The random word as a fraction from 0 to 1, to 52 bits.
    pub fn noise(&self) -> f64 {
        let bits = self.rounder.spec().bits();
        let kept = bits.min(FRACTION_BITS);
        (self.word >> (bits - kept)).low_u64() as f64 / power(kept as i32)
    }

    /// 1 if a normal number with the value's sign and fraction rounds away at this word.
    pub fn increment(&self) -> u32 {
        let source = self.source();
        let significand = 1.0 + self.fraction() as f64 / power(source.fraction_bits() as i32);
        let normal = significand * power(self.target().min_exponent().max(source.min_exponent()));
        self.rounder.respond(normal.copysign(self.value)).rounds_away(self.word).into()
    }

    /// The code, less its sign, that comes of rebiasing the exponent field and rounding the
    /// fraction, with no care for range or for special values.
    pub fn rebiased(&self) -> i64 {
        let (source, target) = (self.source(), self.target());
        let cut = (self.code() & !source.sign_bit()) >> self.rounder.dropped_bits();
        let shift = i64::from(target.bias() - source.bias()) << target.fraction_bits();
        cut as i64 + shift + i64::from(self.increment())
    }

    /// That code cut to its field, under the value's sign: the exponent wraps.
    pub fn wrapped(&self) -> Outcome {
        self.signed(self.rebiased() as u32 & self.target().magnitude_mask())
    }

    pub fn response(&self) -> Response {
        self.response_of(self.rounder)
    }

    /// What another `rounder` makes of the value.
    pub fn response_of(&self, rounder: &Rounder) -> Response {
        match self.long_value {
            Some(value) => rounder.reference.respond_to_value(value),
            None => rounder.respond(self.value),
        }
    }

    pub fn rounds_away(&self) -> bool {
        self.response().rounds_away(self.word)
    }

    /// The right outcome for another value, with the same word.
    pub fn round(&self, value: f64) -> Outcome {
        self.rounder.round(value, self.word)
    }

    /// The same for another magnitude of this value's sign.
    pub fn round_magnitude(&self, magnitude: f64) -> Outcome {
        self.round(magnitude.copysign(self.value))
    }

    pub fn infinity(&self) -> Outcome {
        self.round_magnitude(f64::INFINITY)
    }

    /// The source's largest value, or one that overflows any usual target, with this value's sign.
    pub fn largest(&self) -> f64 {
        let source = self.source();
        magnitude::value(source, source.max_magnitude()).min(power(300)).copysign(self.value)
    }

    /// The right outcome's code, less its sign.
    pub fn right_magnitude(&self) -> u32 {
        self.right.y.low_u32() & self.target().magnitude_mask()
    }

    /// The result of `outcome`, with the right flags.
    pub fn with_right_flags(&self, outcome: Outcome) -> Outcome {
        Outcome { y: outcome.y, flags: self.right.flags }
    }

    /// `magnitude` under the value's sign, with the right flags.
    pub fn signed(&self, magnitude: u32) -> Outcome {
        let code = self.target().wrapping_code_of(self.is_negative(), magnitude.into());
        Outcome { y: code.into(), flags: self.right.flags }
    }

    /// The neighbour away from zero if `away`, else the one toward it. An exact value moves too.
    pub fn neighbour(&self, away: bool) -> Outcome {
        if !away {
            self.response().toward()
        } else if self.raises(Flags::INEXACT) {
            self.response().away()
        } else if self.exponent().is_none() {
            self.signed(1)
        } else {
            let between = self.value + (self.ulp() / 2.0).copysign(self.value);
            self.with_right_flags(self.rounder.respond(between).away())
        }
    }
}

/// Every pair of an `a` and a `b`.
pub(crate) fn each_pair<A: Copy, B>(
    a: impl IntoIterator<Item = A>,
    b: impl IntoIterator<Item = B> + Clone,
) -> impl Iterator<Item = (A, B)> {
    a.into_iter().flat_map(move |a| b.clone().into_iter().map(move |b| (a, b)))
}
