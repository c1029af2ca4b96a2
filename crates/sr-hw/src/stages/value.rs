//! What a front end hands to the rounder.
//!
//! ```text
//!  (−1)^sign · h.fffffffffffs · 2^(exponent − bias)
//! ```
//!
//! The top bit h is 1, unless the value lies below the target's least normal; a zero has an
//! exponent down there too. The last bit s may be a sticky bit, if it lies below every bit that the
//! rule looks at.

use crate::hardware::{Bit, Bus, Hardware};

#[derive(Clone, Copy)]
pub(super) struct Value<H: Hardware> {
    pub sign: Bit<H>,
    pub exponent: Bus<H>,
    /// What `exponent` holds where the significand's top bit is worth 1. It is no wire.
    pub bias: i32,
    pub significand: Bus<H>,
    /// Infinity or NaN. Exponent and significand then mean nothing.
    pub is_special: Bit<H>,
    pub is_nan: Bit<H>,
    /// If it is a NaN, whether it raises invalid.
    pub signals: Bit<H>,
    /// If it is a NaN, its fraction field.
    pub payload: Bus<H>,
}

impl<H: Hardware> Value<H> {
    #[inline(always)]
    pub fn is_infinite(&self) -> Bit<H> {
        self.is_special & !self.is_nan
    }

    #[inline(always)]
    pub fn is_zero(&self) -> Bit<H> {
        !self.is_special & !self.significand.any()
    }
}

/// What a front end hands to the rounder where all is fixed-point: `bits`·2^`last`.
#[derive(Clone, Copy)]
pub(super) struct Integer<H: Hardware> {
    /// A named wire, in two's complement if it `is_signed`.
    pub bits: Bus<H>,
    pub is_signed: bool,
    pub last: i32,
}

impl<H: Hardware> Integer<H> {
    #[inline(always)]
    pub fn sign(&self) -> Bit<H> {
        if self.is_signed { self.bits.top_bit() } else { self.bits.hardware.tied(false) }
    }

    /// The same number on `width` wires, with `zeros` more places below its last.
    #[inline(always)]
    pub fn extended(&self, width: u32, zeros: u32) -> Bus<H> {
        self.sign().repeated(width - zeros - self.bits.width).append(self.bits).append_zeros(zeros)
    }
}
