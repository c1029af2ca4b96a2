//! The loop that runs the datapath over slices, inlined for one kind of vector register.

use sr_spec::{Format, Op, Rule};

use super::code::Codes;
use crate::{
    hardware::{Bus, Hardware},
    plan::{Front, Operand, Plan, Rounder},
    readings::words::Words,
    stages,
};

/// A reading that works on several vectors at once, each bus in a 32-bit element.
pub(crate) trait Vector: Hardware {
    const ELEMENTS: usize;

    fn load(self, values: &[u32]) -> Self::Bits;
    fn store(self, bits: Self::Bits, values: &mut [u32]);
}

/// A loop over columns, to be compiled for each kind of vector register.
pub(crate) trait Kernel {
    /// Runs as many whole vectors as there are, and returns how many elements that is.
    fn run<V: Vector>(&mut self, vector: V) -> usize;
}

const BLOCK: usize = 256;

#[repr(align(64))]
struct Block([u32; BLOCK]);

/// Slices of one length, and the datapath to run over them.
pub(crate) struct Job<'a> {
    pub plan: &'a Plan,
    /// The lowest bit of the random word within `r`.
    pub word_low: u32,
    pub operands: [&'a [u32]; 3],
    pub r: &'a [u32],
    pub y: Codes<'a>,
    pub flags: Option<Codes<'a>>,
    /// The OR of all first operands and of all `r`, which shows whether any was too wide.
    pub seen: [u32; 2],
}

impl Kernel for Job<'_> {
    #[inline(always)]
    fn run<V: Vector>(&mut self, vector: V) -> usize {
        run(vector, self)
    }
}

#[inline(always)]
fn run<V: Vector>(vector: V, job: &mut Job<'_>) -> usize {
    // The usual plan gets loops of its own, in which the compiler drops the options not taken.
    let plan = *job.plan;
    let [source, b, c] = plan.front.operands;
    let conversion =
        Plan { front: Front { op: Op::Convert, ..plan.front }, element: None, via: None, ..plan };
    let source =
        Operand { format: Format::BINARY32, flushes: false, normalizer_stages: 0, ..source };
    let usual = Plan {
        front: Front { operands: [source, b, c], ..conversion.front },
        rounder: Rounder {
            rule: Rule::Sr,
            flush_at: None,
            relu: false,
            tiny_after_rounding: false,
            shifts_late: false,
            bounds_exponent: false,
            is_signed: true,
            has_negative_zero: true,
            nan_keeps_sign: false,
            nan_keeps_payload: false,
            ..plan.rounder
        },
        ..conversion
    };
    let is_usual =
        usual == plan && plan.rounder.target.min_exponent() + Format::BINARY32.bias() > 0;
    match (is_usual, job.flags.is_some()) {
        (true, false) => run_plan::<V, false>(vector, &usual, job),
        (true, true) => run_plan::<V, true>(vector, &usual, job),
        _ if conversion == plan => run_plan::<V, true>(vector, &conversion, job),
        _ => run_plan::<V, true>(vector, &plan, job),
    }
}

#[inline(always)]
fn run_plan<'a, V: Vector, const FLAGS: bool>(vector: V, plan: &Plan, job: &mut Job<'a>) -> usize {
    let (count, word_low) = (job.r.len() - job.r.len() % V::ELEMENTS, job.word_low);
    let ([a, b, c], [a_bits, b_bits, c_bits]) = (job.operands, plan.operand_bits());
    let (mut seen_x, mut seen_r) = (vector.literal(32, 0), vector.literal(32, 0));
    // Outputs wait here to be narrowed, so that the datapath's loop has no branch in it.
    let [mut y, mut flags] = [Block([0; BLOCK]), Block([0; BLOCK])];
    for start in (0..count).step_by(BLOCK) {
        let block = start..count.min(start + BLOCK);
        let part = |column: &'a [u32]| column[block.clone()].chunks_exact(V::ELEMENTS);
        let inputs = part(a).zip(part(b)).zip(part(c)).zip(part(job.r));
        let outputs = y.0.chunks_exact_mut(V::ELEMENTS).zip(flags.0.chunks_exact_mut(V::ELEMENTS));
        for ((((a, b), c), r), (y, flags)) in inputs.zip(outputs) {
            let (a, b, c, r) = (bus(vector, a), bus(vector, b), bus(vector, c), bus(vector, r));
            (seen_x, seen_r) = (seen_x | a, seen_r | r);
            let operands = [a.slice(0, a_bits), b.slice(0, b_bits), c.slice(0, c_bits)];
            let outputs = stages::datapath(plan, operands, r.slice(word_low, plan.rounder.bits));
            vector.store(outputs.y.bits, y);
            if FLAGS {
                vector.store(outputs.flags.bits, flags);
            }
        }
        job.y.write(start, &y.0[..block.len()]);
        if FLAGS && let Some(all_flags) = &mut job.flags {
            all_flags.write(start, &flags.0[..block.len()]);
        }
    }
    job.seen = [or_of(vector, seen_x.bits), or_of(vector, seen_r.bits)];
    count
}

#[inline(always)]
pub(super) fn bus<V: Vector>(vector: V, values: &[u32]) -> Bus<V> {
    Bus { hardware: vector, bits: vector.load(values), width: 32 }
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
