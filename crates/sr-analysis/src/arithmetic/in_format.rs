//! One format's operations under one rounding.

use rand_chacha::rand_core::RngCore;
use sr_ref::{Expression, Keys};
use sr_spec::{Flags, Format, Overflow, Spec, WidthError, Word};

use super::{
    operation::{Computation, Intermediate, Operands, Operation},
    random::{Digits, Drawn, Given},
};
use crate::{Error, Rounding};

/// A result with its flags.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[must_use]
pub struct Rounded {
    /// The result, as a code of the format.
    pub code: u32,
    /// The flags of a conversion, and [`Arithmetic::DIVIDE_BY_ZERO`].
    pub flags: Flags,
}

/// The operations of one format under one rounding. Operands and results are the format's codes.
///
/// Each operation finds the exact result as IEEE 754 defines it, and converts that as a spec would.
///
/// ```
/// use sr_analysis::{Arithmetic, Operation, Rounding};
///
/// let e4m3 = Arithmetic::new("e4m3".parse()?, Rounding::sr(4)?);
/// let third = Operation::Div(e4m3.nearest(1.0).code, e4m3.nearest(3.0).code);
/// // 1/3 is two thirds of the way from 0.3125 to 0.34375, so 10 of the 16 words round up.
/// assert_eq!(e4m3.value(e4m3.apply_with_word(third, 5u32)?.code), 0.3125);
/// assert_eq!(e4m3.value(e4m3.apply_with_word(third, 6u32)?.code), 0.34375);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Arithmetic {
    operands: Operands,
    rounding: Rounding,
    /// The first of two roundings, under `via`.
    via: Option<Keys>,
    keys: Keys,
}

impl Arithmetic {
    /// The flag that an exact infinity from finite operands raises, at TestFloat's position.
    pub const DIVIDE_BY_ZERO: Flags = Flags::from_bits_retain(0x08);

    /// Arithmetic in any format, binary32 included, with the defaults of a spec's other keys.
    pub fn new(format: Format, rounding: Rounding) -> Self {
        let operands = Operands { format, flushes: false };
        Self { operands, rounding, via: None, keys: Keys::new(format) }.with_rounding(rounding)
    }

    /// This arithmetic under another rounding.
    #[inline]
    #[must_use]
    pub fn with_rounding(self, rounding: Rounding) -> Self {
        Self { rounding, keys: self.keys.with_rule(rounding.rule(), rounding.bits()), ..self }
    }

    /// This arithmetic with another result for overflow.
    #[must_use]
    pub fn with_overflow(self, overflow: Overflow) -> Self {
        Self { keys: self.keys.with_overflow(overflow), ..self }
    }

    /// The format of operands and results.
    pub fn format(&self) -> Format {
        self.operands.format
    }

    /// How results are rounded.
    pub fn rounding(&self) -> Rounding {
        self.rounding
    }

    /// Performs `operation` with random bits from `rng`. Bits above a code's width are ignored.
    ///
    /// It draws one `u32`, whose top bits are the word's. It draws more only if those 32 bits leave
    /// the result open, so two values of r see the same luck when their generators start alike.
    #[inline(always)]
    pub fn apply(&self, operation: Operation, rng: &mut impl RngCore) -> Rounded {
        self.perform(operation, &mut Drawn::new(rng))
    }

    /// Performs `operation` with the r-bit `word`, which is 0 under a deterministic rule.
    pub fn apply_with_word(
        &self,
        operation: Operation,
        word: impl Into<Word>,
    ) -> Result<Rounded, Error> {
        let word = word.into();
        let Some(bits) = self.rounding.bits() else {
            return Err(Error("no word is long enough for ideal SR; use `apply`".to_owned()));
        };
        WidthError::check("r", word, bits).map_err(|error| Error(error.to_string()))?;
        Ok(self.perform(operation, &mut Given::new(word, bits)))
    }

    /// `value` rounded to nearest, whatever the rounding: the way to bring data into the format.
    #[inline(always)]
    pub fn nearest(&self, value: f64) -> Rounded {
        let nearest = Self { via: None, keys: self.keys.without_relu(), ..*self };
        nearest
            .with_rounding(Rounding::NEAREST)
            .perform(Operation::Convert(value), &mut Given::new(Word::ZERO, 0))
    }

    /// The value of `code`, as [`Format::decode`] gives it.
    #[inline]
    pub fn value(&self, code: u32) -> f64 {
        // The common case, without the calls to `powi` that would dominate a study.
        let format = self.format();
        let (significand, exponent) = format.magnitude(code);
        let is_finite = (1..=format.max_code()).contains(&(code & format.magnitude_mask()));
        if !is_finite || exponent.abs() > 1022 {
            return format.decode(code);
        }
        let sign = u64::from(format.is_negative(code)) << 63;
        f64::from(significand) * f64::from_bits(sign | ((exponent + 1023) as u64) << 52)
    }

    #[inline(always)]
    fn perform(&self, operation: Operation, word: &mut impl Digits) -> Rounded {
        let computation =
            Computation { operation, operands: &self.operands, rule: self.rounding.rule() };
        let mut rounded = match &self.via {
            None => round(&self.keys, &computation, word),
            Some(via) => self.round_twice(via, &computation, word),
        };
        if matches!(operation, Operation::Div(a, b) if self.operands.divide_by_zero(a, b)) {
            rounded.flags |= Self::DIVIDE_BY_ZERO;
        }
        rounded
    }

    #[inline(never)]
    fn round_twice(
        &self,
        via: &Keys,
        computation: &Computation<'_>,
        word: &mut impl Digits,
    ) -> Rounded {
        let Rounded { code, flags } = round(via, computation, word);
        let second = round(&self.keys, &Intermediate { format: via.target(), code }, word);
        Rounded { flags: flags | second.flags, ..second }
    }
}

#[inline(always)]
fn round(keys: &Keys, expression: &impl Expression, word: &mut impl Digits) -> Rounded {
    let (code, flags) = keys.round(expression, &mut |index| word.digit(index));
    Rounded { code, flags }
}

/// Arithmetic in the spec's target, with the keys that say how one lane rounds. `flush: inputs` acts
/// on the operands that are codes. `op`, the operands' formats and `window` play no part.
impl From<&Spec> for Arithmetic {
    fn from(spec: &Spec) -> Self {
        let (via, keys) = match &spec.steps() {
            Some([first, second]) => (Some(first.into()), second.into()),
            None => (None, spec.into()),
        };
        let plain = Self::new(spec.target(), spec.into());
        let operands = Operands { flushes: spec.flush().inputs(), ..plain.operands };
        Self { operands, via, keys, ..plain }
    }
}
