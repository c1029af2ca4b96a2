//! The loop that runs the datapath over slices, inlined for one kind of vector register.

use sr_spec::{Flush, Format, Rule};

use super::code::Codes;
use crate::{
    hardware::{Bus, Hardware},
    plan::Plan,
    readings::words::Words,
    stages,
};

/// A reading that makes several conversions at once, each bus in a 32-bit element.
pub(crate) trait Vector: Hardware {
    const ELEMENTS: usize;

    fn load(self, values: &[u32]) -> Self::Bits;
    fn store(self, bits: Self::Bits, values: &mut [u32]);
}

const BLOCK: usize = 256;

#[repr(align(64))]
struct Block([u32; BLOCK]);

/// Slices of one length, and the datapath to run over them.
pub(crate) struct Job<'a> {
    pub plan: &'a Plan,
    /// The lowest bit of the random word within `r`.
    pub word_low: u32,
    pub x: &'a [u32],
    pub r: &'a [u32],
    pub y: Codes<'a>,
    pub flags: Option<&'a mut [u8]>,
    /// The OR of all `x` and of all `r` converted, which shows whether any was too wide.
    pub seen: [u32; 2],
}

/// Converts as many whole vectors as there are, and returns how many elements that is.
#[inline(always)]
pub(crate) fn run<V: Vector>(vector: V, job: &mut Job<'_>) -> usize {
    // The usual plan gets loops of its own, in which the compiler drops the options not taken.
    let plan = *job.plan;
    let usual = Plan {
        source: Format::BINARY32,
        rule: Rule::Sr,
        flush: Flush::None,
        relu: false,
        tiny_after_rounding: false,
        shifts_late: false,
        normalizer_stages: 0,
        normal_exponent: plan.normal_exponent.max(1),
        is_signed: true,
        has_negative_zero: true,
        nan_keeps_sign: false,
        nan_keeps_payload: false,
        ..plan
    };
    match (usual == plan, job.flags.is_some()) {
        (true, false) => convert::<V, false>(vector, &usual, job),
        (true, true) => convert::<V, true>(vector, &usual, job),
        (false, _) => convert::<V, true>(vector, &plan, job),
    }
}

#[inline(always)]
fn convert<V: Vector, const FLAGS: bool>(vector: V, plan: &Plan, job: &mut Job<'_>) -> usize {
    let (count, word_low) = (job.x.len() - job.x.len() % V::ELEMENTS, job.word_low);
    let (mut seen_x, mut seen_r) = (vector.literal(32, 0), vector.literal(32, 0));
    // Outputs wait here to be narrowed, so that the datapath's loop has no branch in it.
    let [mut y, mut flags] = [Block([0; BLOCK]), Block([0; BLOCK])];
    for start in (0..count).step_by(BLOCK) {
        let block = start..count.min(start + BLOCK);
        let inputs = job.x[block.clone()]
            .chunks_exact(V::ELEMENTS)
            .zip(job.r[block.clone()].chunks_exact(V::ELEMENTS));
        let outputs = y.0.chunks_exact_mut(V::ELEMENTS).zip(flags.0.chunks_exact_mut(V::ELEMENTS));
        for ((x, r), (y, flags)) in inputs.zip(outputs) {
            let x = Bus { hardware: vector, bits: vector.load(x), width: 32 };
            let r = Bus { hardware: vector, bits: vector.load(r), width: 32 };
            (seen_x, seen_r) = (seen_x | x, seen_r | r);
            let outputs = stages::datapath(
                plan,
                x.slice(0, plan.source.width()),
                r.slice(word_low, plan.bits),
            );
            vector.store(outputs.y.bits, y);
            if FLAGS {
                vector.store(outputs.flags.bits, flags);
            }
        }
        job.y.write(start, &y.0[..block.len()]);
        if FLAGS && let Some(all_flags) = &mut job.flags {
            Codes::U8(all_flags).write(start, &flags.0[..block.len()]);
        }
    }
    job.seen = [or_of(vector, seen_x.bits), or_of(vector, seen_r.bits)];
    count
}

#[inline(always)]
fn or_of<V: Vector>(vector: V, bits: V::Bits) -> u32 {
    let mut elements = [0; 16];
    vector.store(bits, &mut elements);
    elements.into_iter().fold(0, |all, element| all | element)
}

/// The portable path: one element at a time, which the compiler is free to vectorise.
impl Vector for Words<u32> {
    const ELEMENTS: usize = 1;

    #[inline(always)]
    fn load(self, values: &[u32]) -> u32 {
        values[0]
    }

    #[inline(always)]
    fn store(self, bits: u32, values: &mut [u32]) {
        values[0] = bits;
    }
}
