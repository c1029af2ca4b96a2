//! The code and the flags of a result: overflow, flushing, and the values that are not numbers.

use sr_ref::Choice;
use sr_spec::{Class, Flags, Nan, Overflow, Specials};

use super::{Arithmetic, Rounded, operation::Special};

impl Arithmetic {
    /// `magnitude` is the code that the result would have if the exponent had no upper limit.
    #[inline(always)]
    pub(super) fn encode(
        &self,
        negative: bool,
        magnitude: u64,
        inexact: bool,
        tiny: bool,
    ) -> Rounded {
        let mut flags = Flags::empty();
        flags.set(Flags::INEXACT, inexact);
        flags.set(Flags::UNDERFLOW, inexact & tiny);
        if self.flush.outputs() && (1..self.format.min_normal_code().into()).contains(&magnitude) {
            Rounded { code: self.signed(negative, 0), flags: Flags::INEXACT | Flags::UNDERFLOW }
        } else if magnitude > self.largest(negative).into() {
            self.overflowed(negative)
        } else {
            Rounded { code: self.signed(negative, magnitude as u32), flags }
        }
    }

    #[cold]
    fn overflowed(&self, negative: bool) -> Rounded {
        // IEEE 754-2019, 7.4: a rule that rounds this sign toward zero stops at max.
        let stops = Choice::new(self.rounding.rule(), 0, negative, false).is_directed_toward_zero();
        let code = self.out_of_range(negative, stops || self.overflow != Overflow::Ieee);
        Rounded { code, flags: Flags::INEXACT | Flags::OVERFLOW }
    }

    #[cold]
    pub(super) fn encode_special(&self, special: Special) -> Rounded {
        let mut flags = Flags::empty();
        let (code, class) = match special {
            Special::Infinity { negative, from_zero_divisor } => {
                flags.set(Self::DIVIDE_BY_ZERO, from_zero_divisor);
                let saturates = self.overflow == Overflow::Saturate
                    || (self.overflow == Overflow::Propagate && self.largest(negative) == 0);
                (self.out_of_range(negative, saturates), Class::Infinite)
            }
            Special::Nan { negative, payload, invalid } => {
                flags.set(Flags::INVALID, invalid);
                (self.not_a_number(negative, payload), Class::Nan)
            }
        };
        if self.format.classify(code) != class {
            flags |= Flags::INVALID;
        }
        Rounded { code, flags }
    }

    pub(super) fn rectified(&self, rounded: Rounded) -> Rounded {
        let is_number = self.format.classify(rounded.code) != Class::Nan;
        if is_number && self.format.is_negative(rounded.code) {
            Rounded { code: 0, ..rounded }
        } else {
            rounded
        }
    }

    fn out_of_range(&self, negative: bool, saturates: bool) -> u32 {
        let (format, largest) = (self.format, self.largest(negative));
        let stand_in = match format.specials() {
            _ if saturates => None,
            _ if largest == 0 => format.nan_code(),
            Specials::P3109Finite => None,
            _ => format.infinity_code().or(format.nan_code()),
        };
        self.signed(negative, stand_in.unwrap_or(largest))
    }

    fn not_a_number(&self, negative: bool, payload: u32) -> u32 {
        let canonical = self.format.nan_code().unwrap_or(self.format.max_code());
        match (self.nan, self.format.specials()) {
            (Nan::Code(code), _) => code,
            (Nan::Canonical, _) => canonical,
            (Nan::Payload, Specials::Ieee) => self.signed(negative, canonical | payload),
            _ => self.signed(negative, canonical),
        }
    }

    /// The code of the largest magnitude with this sign: zero for a sign that the format lacks.
    #[inline(always)]
    fn largest(&self, negative: bool) -> u32 {
        if !self.format.is_signed() && negative { 0 } else { self.format.max_code() }
    }

    #[inline(always)]
    fn signed(&self, negative: bool, magnitude: u32) -> u32 {
        let has_sign = negative & (self.format.has_negative_zero() | (magnitude != 0));
        magnitude | (u32::from(has_sign) * self.format.sign_mask())
    }
}
