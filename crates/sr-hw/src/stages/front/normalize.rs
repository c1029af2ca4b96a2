//! Counts a significand's leading zeros and shifts them out, half of what is left at each step.
//!
//! ```text
//!  before_4  000001ab    stays_4 = 0
//!  before_2  01ab0000    stays_2 = 1
//!  before_1  01ab0000    stays_1 = 0     leading zeros = ~{stays_4, stays_2, stays_1} = 5
//!            1ab00000
//! ```
//!
//! To stay unsigned, an exponent rises by the shifts not taken instead of falling by those taken.
//!
//! The SIMD and limb back ends take a shortcut here, the processor's count of leading zeros.
//! `batch/normalizer_tests.rs` shows that it equals these multiplexers at every width.

use crate::{
    hardware::{Bus, Hardware},
    stages::value::Value,
};

pub(crate) struct Normalized<H: Hardware> {
    pub significand: Bus<H>,
    /// The complement of the count of leading zeros.
    pub not_taken: Bus<H>,
    pub longest_shift: i32,
}

#[inline(always)]
pub(crate) fn normalize<H: Hardware>(h: H, stages: u32, significand: Bus<H>) -> Normalized<H> {
    macro_rules! names {
        ($($step:literal)*) => { [$((concat!("before_", $step), concat!("stays_", $step))),*] };
    }
    const NAMES: [(&str, &str); 10] = names!(1 2 4 8 16 32 64 128 256 512);

    let longest_shift = (1 << stages) - 1;
    if let Some(shifted) = h.shift_out_zeros(significand, longest_shift as u32) {
        let not_taken = !Bus { bits: shifted.count, width: stages, ..significand };
        let significand = Bus { bits: shifted.bits, ..significand };
        return Normalized { significand, not_taken, longest_shift };
    }

    let mut significand = significand;
    let mut not_taken = h.literal(0, 0);
    for stage in (0..stages as usize).rev() {
        let step = 1 << stage;
        let input =
            significand.wire(NAMES[stage].0, "the significand, before this step of the normalizer");
        let stays = input.top(step).any().wire(NAMES[stage].1, "this step would drop a 1");
        significand = stays.select(input, input.slice(0, input.width - step).append_zeros(step));
        not_taken = not_taken.append(stays.bus());
    }
    Normalized { significand, not_taken, longest_shift }
}

/// A sum or a product, with its leading 1 on top. Unless it is zero, it has at most `most_zeros`
/// zeros above that. A zero gets the exponent 0, which lies below every other.
#[inline(always)]
pub(in crate::stages) fn fully<H: Hardware>(h: H, most_zeros: u32, value: &Value<H>) -> Value<H> {
    h.stage("normalize");
    let shifted = normalize(h, u32::BITS - most_zeros.leading_zeros(), value.significand);
    let zeros = (!shifted.not_taken).wire("leading_zeros", "how far the significand moves left");
    let significand = shifted.significand.wire("significand", "with its leading 1 on top");
    let exponent = significand.top_bit().select(value.exponent.plus(!zeros), h.number(0));
    Value {
        exponent: exponent.wire("exponent", "of that 1, with a bias of its own; 0 for a zero"),
        bias: value.bias + shifted.longest_shift,
        significand,
        ..*value
    }
}
