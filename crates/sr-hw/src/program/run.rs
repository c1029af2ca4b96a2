//! Runs a program over columns, a tile of vectors at a time.

use std::{cell::Cell, ops::Range};

use super::{
    instruction::Instruction,
    schedule::{Place, Program, Step},
};

/// The columns of one input, lowest limb first. Those that it lacks are any of that length.
pub(crate) type Port<'a> = [&'a [u32]; 8];

/// A circuit's inputs, in columns of one length.
#[derive(Clone, Copy)]
pub(crate) struct Inputs<'a> {
    pub operands: &'a [Port<'a>],
    pub word: Port<'a>,
    /// The lowest bit of the random word within its port. Above 0, the word lies within one limb.
    pub word_low: u32,
}

/// The elements of a cache line, and of the widest vector register.
const LINE: usize = 16;
type Line = [u32; LINE];

/// All registers together should stay in the second-level cache. A tile that fitted the first would
/// be too short to repay the dispatch of a step, and most steps read what was just written anyway.
const CACHED_LINES: usize = 8192;

thread_local! {
    /// The registers. They are kept, since clearing them would cost as much as a tile.
    static MEMORY: Cell<Vec<u32>> = const { Cell::new(Vec::new()) };
}

/// A program, and the vectors to run it on.
pub(crate) struct Execution<'a> {
    pub program: &'a Program,
    pub inputs: &'a Inputs<'a>,
    pub vectors: Range<usize>,
    /// Is given the index of an output's limb, that of a tile's first vector, and the values.
    pub deliver: &'a mut dyn FnMut(usize, usize, &[u32]),
}

impl Execution<'_> {
    /// Inlined, so that the compiler vectorises it for the caller's instruction set.
    #[inline(always)]
    pub fn run(&mut self) {
        let Program { registers, steps, outputs } = self.program;
        let tile = 1 << (CACHED_LINES / registers.max(&1)).clamp(16, 64).ilog2();
        let mut memory = MEMORY.take();
        memory.resize(memory.len().max(LINE * (1 + (registers + 1) * tile)), 0);
        let aligned = memory.as_ptr().align_offset(size_of::<Line>()) % LINE;
        let lines = memory[aligned..].as_chunks_mut::<LINE>().0;

        let first_line = |register: usize| register * tile;
        for start in self.vectors.clone().step_by(tile * LINE) {
            let count = (self.vectors.end - start).min(tile * LINE);
            for step in steps {
                match *step {
                    Step::Load { port, limb, register } => {
                        let (columns, low) = match self.inputs.operands.get(port) {
                            Some(operand) => (operand, 0),
                            None => (&self.inputs.word, self.inputs.word_low),
                        };
                        let values = &columns[limb][start..][..count];
                        let cells = lines[first_line(register)..].as_flattened_mut().iter_mut();
                        cells.zip(values).for_each(|(cell, value)| *cell = value >> low);
                    }
                    Step::Compute { instruction, reads: [a, b, c], register } => {
                        let lines = Cell::from_mut(lines).as_slice_of_cells();
                        let whole =
                            |register| &lines[first_line(register)..][..count.div_ceil(LINE)];
                        let source = |place| match place {
                            Place::Constant(value) => Source::Constant(value),
                            Place::Register(register) => Source::Register(whole(register)),
                        };
                        compute(instruction, [source(a), source(b), source(c)], whole(register));
                    }
                }
            }
            for (limb, &place) in outputs.iter().enumerate() {
                let register = match place {
                    Place::Register(register) => register,
                    Place::Constant(value) => {
                        lines[first_line(*registers)..][..tile].fill([value; LINE]);
                        *registers
                    }
                };
                (self.deliver)(limb, start, &lines[first_line(register)..].as_flattened()[..count]);
            }
        }
        MEMORY.set(memory);
    }
}

/// What an instruction reads. A register is made of cells, since it may be written too.
#[derive(Clone, Copy)]
enum Source<'a> {
    Constant(u32),
    Register(&'a [Cell<Line>]),
}

/// One line of a source, by its index.
trait Lines: Copy {
    fn line(self, index: usize) -> Line;
}

impl Lines for u32 {
    #[inline(always)]
    fn line(self, _: usize) -> Line {
        [self; LINE]
    }
}

impl Lines for &[Cell<Line>] {
    #[inline(always)]
    fn line(self, index: usize) -> Line {
        self[index].get()
    }
}

/// There is a loop for each instruction and each kind of its sources, so that no loop has a choice
/// in it, and a constant stays in a register of the processor.
#[inline(always)]
fn compute(instruction: Instruction, [a, b, c]: [Source<'_>; 3], to: &[Cell<Line>]) {
    macro_rules! either {
        ($source:ident, $then:expr) => {
            match $source {
                Source::Constant($source) => $then,
                Source::Register($source) => $then,
            }
        };
    }
    macro_rules! loops {
        ($($two:ident)*; $($three:ident)*) => {
            match instruction {
                $(Instruction::$two => either!(a, either!(b, each(Instruction::$two, a, b, 0, to))),)*
                $(Instruction::$three => {
                    either!(a, either!(b, either!(c, each(Instruction::$three, a, b, c, to))))
                })*
            }
        };
    }
    loops!(And AndNot Or Xor Add Subtract Multiply Min SaturatingSub Equal Below LeadingZeros; Field Join Select);
}

#[inline(always)]
fn each(instruction: Instruction, a: impl Lines, b: impl Lines, c: impl Lines, to: &[Cell<Line>]) {
    for (at, to) in to.iter().enumerate() {
        let (mut line, second, third) = (a.line(at), b.line(at), c.line(at));
        for index in 0..LINE {
            line[index] = instruction.apply(line[index], second[index], third[index]);
        }
        to.set(line);
    }
}
