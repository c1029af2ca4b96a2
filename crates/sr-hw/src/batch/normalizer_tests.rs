//! The normalizer's multiplexers equal the count of leading zeros that stands in for them.
//!
//! The RTL has the multiplexers. The SIMD and limb back ends count zeros instead, on buses of up to
//! 32 bits, so the sweep speaks for the RTL only if the two are one function at each such width.
//!
//! Up to 16 bits every input is tried. Above that, the inputs with their leading 1 in one place
//! form a class, and a few members decide it:
//!
//! - Given the selects before it, a multiplexer's select is an OR of input bits. If the least and
//!   the greatest member set all selects alike, so does every member between.
//! - With the selects fixed the multiplexers are only wires, which a walking 1 traces.
//! - A count is the same throughout a class, and then the shortcut is a shift: only wires again.
//!   AVX2 counts by converting to a float, which does not see the width; so its count is checked
//!   on all 2^32 inputs.

use super::{
    Codes, InstructionSet,
    engine::Engine,
    kernel::{Job, bus},
};
use crate::{
    backends::vector::{Kernel, Vector},
    circuit::{Circuit, Input},
    hardware::{Bus, Hardware},
    program::Inputs,
    stages::normalize,
};

/// Its outputs are the shifted significand and the length of the shift.
#[derive(Debug, Clone, Copy)]
struct Normalizer {
    width: u32,
    stages: u32,
}

impl Circuit for Normalizer {
    fn operand(&self, index: usize) -> Option<Input> {
        (index == 0).then_some(Input::port("significand", self.width))
    }

    #[inline(always)]
    fn build<H: Hardware>(&self, operand: impl Fn(usize) -> Bus<H>, none: Bus<H>) -> [Bus<H>; 2] {
        let normalized = normalize(none.hardware, self.stages, operand(0));
        [normalized.significand, !normalized.not_taken]
    }
}

impl Kernel for (Normalizer, &mut Job<'_>) {
    #[inline(always)]
    fn run<V: Vector>(&mut self, vector: V) -> usize {
        self.1.run::<V, true>(vector, &self.0)
    }
}

/// Whole vectors of the inputs that decide every class.
fn telling_inputs(width: u32) -> Vec<u32> {
    let mut inputs = Vec::from_iter(0..1 << width.min(16));
    for lead in (16..width).map(|place| 1u32 << place) {
        inputs.extend([lead, lead | (lead - 1)]);
        inputs.extend((0..lead.ilog2()).map(|place| lead | 1 << place));
    }
    inputs.resize(inputs.len().next_multiple_of(16), 0);
    inputs
}

/// Both outputs for each of `x`, as `run` fills them.
fn outputs(x: &[u32], run: impl FnOnce(&mut Job<'_>)) -> Vec<[u32; 2]> {
    let (mut shifted, mut counts) = (vec![0; x.len()], vec![0; x.len()]);
    let inputs = Inputs { operands: &[[x; 8]], word: [x; 8], word_low: 0 };
    run(&mut Job::new(inputs, Codes::U32(&mut shifted), Some(Codes::U32(&mut counts))));
    shifted.into_iter().zip(counts).map(<[u32; 2]>::from).collect()
}

#[test]
fn the_multiplexers_count_leading_zeros_at_every_width_and_depth() {
    for width in 2..=u32::BITS {
        let x = telling_inputs(width);
        // A bus that is not zero has fewer leading zeros than bits, so every step is shorter than it.
        for stages in 1..=(width - 1).ilog2() + 1 {
            let normalizer = Normalizer { width, stages };
            let expected = x.iter().map(|&x| {
                let zeros = if x == 0 { u32::MAX } else { x.leading_zeros() + width - u32::BITS };
                let count = zeros.min((1 << stages) - 1);
                [x.unbounded_shl(count), count]
            });
            let expected = Vec::from_iter(expected);
            // The portable loop has no shortcut, so it runs the multiplexers.
            for on in InstructionSet::available() {
                let by_loop =
                    outputs(&x, |job| assert_eq!(on.run(&mut (normalizer, job)), x.len()));
                assert!(by_loop == expected, "{normalizer:?}, compiled for {on}");
                let by_limbs = outputs(&x, |job| Engine::new(normalizer).finish(on, job, 0));
                assert!(by_limbs == expected, "{normalizer:?}, as a program on {on}");
            }
        }
    }
}

/// Runs the shortcut on every input above zero, and returns how many classes had a wrong count.
struct EveryCount;

impl Kernel for EveryCount {
    #[inline(always)]
    fn run<V: Vector>(&mut self, vector: V) -> usize {
        let offsets = bus(vector, &std::array::from_fn::<_, 16, _>(|index| index as u32));
        let mut wrong_classes = 0;
        for place in 0..u32::BITS {
            let (lead, mut is_wrong) = (1u32 << place, vector.tied(false));
            for first in (lead..=lead | (lead - 1)).step_by(V::ELEMENTS) {
                let x = vector.literal(32, first) | offsets.resized(place);
                let Some(shifted) = vector.shift_out_zeros(x, 31) else { return 0 };
                is_wrong = is_wrong | !Bus { bits: shifted.count, ..x }.equals(31 - place);
            }
            let mut elements = [0; 16];
            vector.store(is_wrong.bus().bits, &mut elements);
            wrong_classes += usize::from(elements != [0; 16]);
        }
        wrong_classes
    }
}

#[test]
fn each_simd_count_is_right_on_all_inputs_of_32_bits() {
    for on in InstructionSet::available() {
        assert_eq!(on.run(&mut EveryCount), 0, "on {on}");
    }
}
