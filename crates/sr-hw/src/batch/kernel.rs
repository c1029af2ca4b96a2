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
    fn store_u32(self, bits: Self::Bits, values: &mut [u32]);
    fn store_u16(self, bits: Self::Bits, values: &mut [u16]);
    fn store_u8(self, bits: Self::Bits, values: &mut [u8]);
}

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
    let (all_x, all_r, word_low) = (job.x, job.r, job.word_low);
    let (mut y, mut flags) = (job.y.reborrow(), job.flags.as_deref_mut());
    let (mut seen_x, mut seen_r) = (vector.literal(32, 0), vector.literal(32, 0));
    let mut done = 0;
    for (x, r) in all_x.chunks_exact(V::ELEMENTS).zip(all_r.chunks_exact(V::ELEMENTS)) {
        let x = Bus { hardware: vector, bits: vector.load(x), width: 32 };
        let r = Bus { hardware: vector, bits: vector.load(r), width: 32 };
        (seen_x, seen_r) = (seen_x | x, seen_r | r);
        let outputs =
            stages::datapath(plan, x.slice(0, plan.source.width()), r.slice(word_low, plan.bits));
        match &mut y {
            Codes::U8(y) => vector.store_u8(outputs.y.bits, &mut y[done..]),
            Codes::U16(y) => vector.store_u16(outputs.y.bits, &mut y[done..]),
            Codes::U32(y) => vector.store_u32(outputs.y.bits, &mut y[done..]),
        }
        if FLAGS && let Some(flags) = &mut flags {
            vector.store_u8(outputs.flags.bits, &mut flags[done..]);
        }
        done += V::ELEMENTS;
    }
    job.seen = [or_of(vector, seen_x.bits), or_of(vector, seen_r.bits)];
    done
}

#[inline(always)]
fn or_of<V: Vector>(vector: V, bits: V::Bits) -> u32 {
    let mut elements = [0; 16];
    vector.store_u32(bits, &mut elements);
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
    fn store_u32(self, bits: u32, values: &mut [u32]) {
        values[0] = bits;
    }

    #[inline(always)]
    fn store_u16(self, bits: u32, values: &mut [u16]) {
        values[0] = bits as u16;
    }

    #[inline(always)]
    fn store_u8(self, bits: u32, values: &mut [u8]) {
        values[0] = bits as u8;
    }
}
