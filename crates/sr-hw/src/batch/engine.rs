//! Runs one circuit over columns, by the fastest means that serves it.
//!
//! | means | serves |
//! |---|---|
//! | a compiled loop | whole vectors, where the plan has a [shape](super::shape) whose elements hold its buses |
//! | a [program](crate::program) | all else |
//! | a machine word for each bus | a few elements, which are not worth making a program for |

use std::sync::OnceLock;

use sr_spec::Word;

use super::{instruction_set::InstructionSet, kernel::Job};
use crate::{
    backends::{
        bits,
        vector::{Kernel, Vector},
        widest::widest,
        words::{self, U320},
    },
    circuit::Circuit,
    program::{Execution, Port, Program},
};

/// Fewer elements than this are done one by one.
const MIN_FOR_A_PROGRAM: usize = 16;
const MAX_WORD_BITS: u32 = U320::BITS as u32;

#[derive(Debug, Clone)]
pub(crate) struct Engine<C> {
    pub circuit: C,
    /// The width of the widest bus.
    pub widest: u32,
    programs: Programs,
}

/// A circuit's programs, each made when it is first needed: for the first output alone, and for both.
#[derive(Debug, Clone, Default)]
pub(crate) struct Programs([OnceLock<Program>; 2]);

impl Programs {
    /// Does the elements of `job` from `done` on. It takes the first output's limbs, then the
    /// second's, as `job`'s two outputs.
    pub fn run(&self, circuit: &impl Circuit, on: InstructionSet, job: &mut Job<'_>, done: usize) {
        let (vectors, wanted) = (done..job.len(), 1 + usize::from(job.second.is_some()));
        let program = self.0[wanted - 1].get_or_init(|| Program::new(circuit, wanted));
        let inputs = job.inputs;
        let deliver = &mut |limb, start, values: &[u32]| job.write(limb, start, values);
        on.run(&mut Execution { program, inputs: &inputs, vectors, deliver });
    }
}

impl<C: Circuit> Engine<C> {
    pub fn new(circuit: C) -> Self {
        Self { widest: widest(&circuit), circuit, programs: Default::default() }
    }

    /// The low 64 bits of each output. Bits above an input's width are ignored.
    #[inline(never)]
    pub fn one(&self, operands: &[Word], r: Word) -> [u64; 2] {
        if C::MAX_BITS <= u64::BITS || self.widest <= u64::BITS {
            words::outputs::<u64>(&self.circuit, operands, r)
        } else if C::MAX_BITS > MAX_WORD_BITS && self.widest > MAX_WORD_BITS {
            bits::trace(&self.circuit, operands, r).0.map(u64::from)
        } else {
            self.one_on_wide_words(operands, r)
        }
    }

    #[inline(never)]
    fn one_on_wide_words(&self, operands: &[Word], r: Word) -> [u64; 2] {
        words::outputs::<U320>(&self.circuit, operands, r).map(|output| output.as_limbs()[0])
    }

    /// As [`Programs::run`].
    pub fn finish(&self, on: InstructionSet, job: &mut Job<'_>, done: usize) {
        if job.len() - done >= MIN_FOR_A_PROGRAM || self.widest > MAX_WORD_BITS {
            return self.programs.run(&self.circuit, on, job, done);
        }
        let inputs = job.inputs;
        let mut operands = Vec::new();
        for index in done..job.len() {
            let value = |port: &Port<'_>, width: u32| {
                let limbs = &port[..width.div_ceil(u32::BITS) as usize];
                Word::from_parts(limbs.iter().map(|column| column[index]))
            };
            let ports = inputs.operands.iter().enumerate();
            operands.clear();
            operands.extend(ports.map(|(at, port)| value(port, self.circuit.operand_bits(at))));
            let r = value(&inputs.word, self.circuit.random_bits()) >> inputs.word_low;
            let [first, second] = self.one(&operands, r);
            job.write(0, index, &[first as u32]);
            job.write(1, index, &[(second | first >> u32::BITS) as u32]);
        }
    }
}

impl Kernel for Execution<'_> {
    #[inline(always)]
    fn run<V: Vector>(&mut self, _: V) -> usize {
        Execution::run(self);
        self.vectors.end
    }
}

/// A port of these columns. Its other limbs do not count, and so are `any` of the right length.
pub(crate) fn port<'a>(columns: impl IntoIterator<Item = &'a [u32]>, any: &'a [u32]) -> Port<'a> {
    let mut port = [any; 8];
    port.iter_mut().zip(columns).for_each(|(limb, column)| *limb = column);
    port
}
