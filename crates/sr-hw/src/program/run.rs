//! Runs a program over columns, a tile of vectors at a time.

use std::{cell::Cell, ops::Range};

use super::{
    instruction::Instruction,
    schedule::{Place, Program, Step},
};

/// The columns of one input, lowest limb first. Those that it lacks are never read.
pub(crate) type Port<'a> = [&'a [u32]; 8];

/// The elements of a cache line, and of the widest vector register.
const LINE: usize = 16;
type Line = [u32; LINE];

/// All registers together should stay in the first-level cache.
const CACHED_LINES: usize = 384;

thread_local! {
    /// The constants and the registers. It is kept, since clearing it would cost as much as a tile.
    static MEMORY: Cell<Vec<u32>> = const { Cell::new(Vec::new()) };
}

/// A program, and the vectors to run it on.
pub(crate) struct Run<'a> {
    pub program: &'a Program,
    pub ports: &'a [Port<'a>; 4],
    /// The lowest bit of the last input within its port. Above 0, the input lies within one limb.
    pub word_low: u32,
    pub vectors: Range<usize>,
    /// Is given the index of an output's limb, that of a tile's first vector, and the values.
    pub deliver: &'a mut dyn FnMut(usize, usize, &[u32]),
}

impl Run<'_> {
    /// Inlined, so that the compiler vectorises it for the caller's instruction set.
    #[inline(always)]
    pub fn run(&mut self) {
        let Program { constants, registers, steps, outputs } = self.program;
        let tile = 1 << (CACHED_LINES / registers.max(&1)).clamp(4, 32).ilog2();
        let mut memory = MEMORY.take();
        memory.resize(memory.len().max(LINE * (1 + constants.len() + (registers + 1) * tile)), 0);
        let aligned = memory.as_ptr().align_offset(size_of::<Line>()) % LINE;
        let lines = memory[aligned..].as_chunks_mut::<LINE>().0;
        lines.iter_mut().zip(constants).for_each(|(line, &value)| *line = [value; LINE]);

        let first_line = |register: usize| constants.len() + register * tile;
        for start in self.vectors.clone().step_by(tile * LINE) {
            let count = (self.vectors.end - start).min(tile * LINE);
            for step in steps {
                match *step {
                    Step::Load { port, limb, register } => {
                        let values = &self.ports[port][limb][start..][..count];
                        let low = if port == 3 { self.word_low } else { 0 };
                        let cells = lines[first_line(register)..].as_flattened_mut().iter_mut();
                        cells.zip(values).for_each(|(cell, value)| *cell = value >> low);
                    }
                    Step::Compute { instruction, reads: [a, b, c], register } => {
                        let cursor = |place| match place {
                            Place::Constant(index) => Cursor { line: index, stride: 0 },
                            Place::Register(it) => Cursor { line: first_line(it), stride: 1 },
                        };
                        let writes =
                            first_line(register)..first_line(register) + count.div_ceil(LINE);
                        compute(instruction, lines, [cursor(a), cursor(b), cursor(c)], writes);
                    }
                }
            }
            for (limb, &place) in outputs.iter().enumerate() {
                let register = match place {
                    Place::Register(register) => register,
                    Place::Constant(index) => {
                        lines[first_line(*registers)..][..tile].fill([constants[index]; LINE]);
                        *registers
                    }
                };
                (self.deliver)(limb, start, &lines[first_line(register)..].as_flattened()[..count]);
            }
        }
        MEMORY.set(memory);
    }
}

/// Walks along a register, or stays at a constant.
#[derive(Clone, Copy)]
struct Cursor {
    line: usize,
    stride: usize,
}

#[inline(always)]
fn compute(instruction: Instruction, lines: &mut [Line], reads: [Cursor; 3], writes: Range<usize>) {
    // A loop for each instruction, with the choice folded away.
    macro_rules! loops {
        ($($name:ident)*) => {
            match instruction {
                $(Instruction::$name => each(Instruction::$name, lines, reads, writes),)*
            }
        };
    }
    loops!(And AndNot Or Xor Add Subtract Multiply Least Excess Field Join Equal Below Select LeadingZeros);
}

#[inline(always)]
fn each(instruction: Instruction, lines: &mut [Line], reads: [Cursor; 3], writes: Range<usize>) {
    let [mut a, mut b, mut c] = reads;
    for to in writes {
        let (mut line, second, third) = (lines[a.line], lines[b.line], lines[c.line]);
        for index in 0..LINE {
            line[index] = instruction.apply(line[index], second[index], third[index]);
        }
        lines[to] = line;
        (a.line, b.line, c.line) = (a.line + a.stride, b.line + b.stride, c.line + c.stride);
    }
}
