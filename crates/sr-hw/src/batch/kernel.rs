//! The loop that runs a circuit over columns, inlined for one kind of vector register.

use super::code::Codes;
use crate::{backends::vector::Vector, circuit::Circuit, hardware::Bus, program::Inputs};

const BLOCK: usize = 256;

#[repr(align(64))]
struct Block([u32; BLOCK]);

/// The inputs and outputs of a circuit, in columns of one length.
pub(crate) struct Job<'a> {
    pub inputs: Inputs<'a>,
    pub first: Codes<'a>,
    pub second: Option<Codes<'a>>,
    /// The OR of the first operands that a compiled loop has read, and that of the random words, in
    /// their lowest limbs. They show whether any was too wide.
    pub seen: [u32; 2],
}

impl<'a> Job<'a> {
    pub fn new(inputs: Inputs<'a>, first: Codes<'a>, second: Option<Codes<'a>>) -> Self {
        Self { inputs, first, second, seen: [0; 2] }
    }

    pub fn len(&self) -> usize {
        self.inputs.operands[0][0].len()
    }

    /// Writes `values` from element `start` on, to the first output or to the second.
    pub fn write(&mut self, output: usize, start: usize, values: &[u32]) {
        match (output, &mut self.second) {
            (0, _) => self.first.write(start, values),
            (_, Some(second)) => second.write(start, values),
            (_, None) => (),
        }
    }

    /// Runs as many whole vectors as there are, and returns how many elements that is.
    ///
    /// The loop keeps its inputs in registers, so `circuit` may have three operands at most. Every
    /// bus must fit an element, and the outputs 32 bits.
    #[inline(always)]
    pub fn run<V: Vector, const SECOND: bool>(
        &mut self,
        vector: V,
        circuit: &impl Circuit,
    ) -> usize {
        let count = self.len() - self.len() % V::ELEMENTS;
        let Inputs { operands, word, word_low } = &self.inputs;
        // An operand that the circuit lacks has no width, so any columns can stand for it.
        let operand = |index: usize| operands.get(index).unwrap_or(word);
        let (ports, word_low) = ([operand(0), operand(1), operand(2), word], *word_low);
        let (a_bits, b_bits) = (circuit.operand_bits(0), circuit.operand_bits(1));
        let (c_bits, r_bits) = (circuit.operand_bits(2), circuit.random_bits());
        let [mut seen_x, mut seen_r] = [vector.literal(32 * V::LIMBS as u32, 0); 2];
        // Narrow outputs wait here to be narrowed, so that the circuit's loop has no branch in it.
        let [mut ones, mut twos] = [Block([0; BLOCK]), Block([0; BLOCK])];
        for start in (0..count).step_by(BLOCK) {
            let block = start..count.min(start + BLOCK);
            let limb = |column: &'a [u32]| column[block.clone()].chunks_exact(V::ELEMENTS);
            let part = |at: usize| limb(ports[at][0]).zip(limb(ports[at][V::LIMBS - 1]));
            let inputs = part(0).zip(part(1)).zip(part(2)).zip(part(3));
            let firsts = self.first.in_place(block.clone()).unwrap_or(&mut ones.0);
            let seconds = self.second.as_mut().and_then(|codes| codes.in_place(block.clone()));
            let seconds = seconds.unwrap_or(&mut twos.0).chunks_exact_mut(V::ELEMENTS);
            let outputs = firsts.chunks_exact_mut(V::ELEMENTS).zip(seconds);
            for ((((a, b), c), r), (one, two)) in inputs.zip(outputs) {
                let (a, b) = (input(vector, a), input(vector, b));
                let (c, r) = (input(vector, c), input(vector, r));
                (seen_x, seen_r) = (seen_x | a, seen_r | r);
                let operands = [a.slice(0, a_bits), b.slice(0, b_bits), c.slice(0, c_bits)];
                let [first, second] = circuit.build(
                    #[inline(always)]
                    |index| operands[index],
                    r.slice(word_low, r_bits),
                );
                vector.store(first.bits, one);
                if SECOND {
                    vector.store(second.bits, two);
                }
            }
            let second = self.second.as_mut().filter(|_| SECOND).map(|codes| (codes, &twos));
            for (codes, waiting) in [(&mut self.first, &ones)].into_iter().chain(second) {
                if codes.in_place(block.clone()).is_none() {
                    codes.write(start, &waiting.0[..block.len()]);
                }
            }
        }
        self.seen = [or_of(vector, seen_x.bits), or_of(vector, seen_r.bits)];
        count
    }
}

#[inline(always)]
pub(super) fn bus<V: Vector>(vector: V, values: &[u32]) -> Bus<V> {
    Bus { hardware: vector, bits: vector.load(values), width: 32 }
}

#[inline(always)]
fn input<V: Vector>(vector: V, (low, high): (&[u32], &[u32])) -> Bus<V> {
    if V::LIMBS == 1 { bus(vector, low) } else { bus(vector, high).append(bus(vector, low)) }
}

#[inline(always)]
fn or_of<V: Vector>(vector: V, bits: V::Bits) -> u32 {
    let mut elements = [0; 16];
    vector.store(bits, &mut elements);
    elements.into_iter().fold(0, |all, element| all | element)
}
