//! The loop that runs a circuit over columns, inlined for one kind of vector register.

use super::code::Codes;
use crate::{
    circuit::Circuit,
    hardware::{Bus, Hardware},
    program::Port,
    readings::words::{Unsigned, Words},
};

/// A reading that works on several vectors at once, each bus in one element.
pub(crate) trait Vector: Hardware {
    const ELEMENTS: usize;
    /// The 32-bit limbs of an element: 1 or 2.
    const LIMBS: usize = 1;

    /// These move the lowest limb of each element.
    fn load(self, values: &[u32]) -> Self::Bits;
    fn store(self, bits: Self::Bits, values: &mut [u32]);

    /// Whether this thread is in a state in which the reading's [`single`](Hardware::single) is right.
    #[inline(always)]
    fn has_ieee_mode(self) -> bool {
        true
    }
}

/// A loop over columns, to be compiled for each kind of vector register.
pub(crate) trait Kernel {
    /// Returns how many elements it has done, from the first on.
    fn run<V: Vector>(&mut self, vector: V) -> usize;
}

const BLOCK: usize = 256;

#[repr(align(64))]
struct Block([u32; BLOCK]);

/// The inputs and outputs of a circuit, in columns of one length.
pub(crate) struct Job<'a> {
    pub ports: [Port<'a>; 4],
    /// The lowest bit of the last input within its port.
    pub word_low: u32,
    pub first: Codes<'a>,
    pub second: Option<Codes<'a>>,
    /// The OR of the first inputs that a compiled loop has read, and that of the last, in their
    /// lowest limbs. They show whether any was too wide.
    pub seen: [u32; 2],
}

impl<'a> Job<'a> {
    pub fn new(ports: [Port<'a>; 4], first: Codes<'a>, second: Option<Codes<'a>>) -> Self {
        Self { ports, word_low: 0, first, second, seen: [0; 2] }
    }

    pub fn len(&self) -> usize {
        self.ports[0][0].len()
    }

    /// Runs as many whole vectors as there are. Every bus of `circuit` must fit an element, and
    /// its outputs 32 bits. Returns how many elements that is.
    #[inline(always)]
    pub fn run<V: Vector, const SECOND: bool>(
        &mut self,
        vector: V,
        circuit: &impl Circuit,
    ) -> usize {
        let (count, word_low) = (self.len() - self.len() % V::ELEMENTS, self.word_low);
        let [(_, a_bits), (_, b_bits), (_, c_bits), (_, r_bits)] = circuit.inputs();
        let [mut seen_x, mut seen_r] = [vector.literal(32 * V::LIMBS as u32, 0); 2];
        // Narrow outputs wait here to be narrowed, so that the circuit's loop has no branch in it.
        let [mut ones, mut twos] = [Block([0; BLOCK]), Block([0; BLOCK])];
        for start in (0..count).step_by(BLOCK) {
            let block = start..count.min(start + BLOCK);
            let limb = |column: &'a [u32]| column[block.clone()].chunks_exact(V::ELEMENTS);
            let part = |at: usize| limb(self.ports[at][0]).zip(limb(self.ports[at][V::LIMBS - 1]));
            let inputs = part(0).zip(part(1)).zip(part(2)).zip(part(3));
            let firsts = self.first.in_place(block.clone()).unwrap_or(&mut ones.0);
            let seconds = self.second.as_mut().and_then(|it| it.in_place(block.clone()));
            let seconds = seconds.unwrap_or(&mut twos.0).chunks_exact_mut(V::ELEMENTS);
            let outputs = firsts.chunks_exact_mut(V::ELEMENTS).zip(seconds);
            for ((((a, b), c), r), (one, two)) in inputs.zip(outputs) {
                let (a, b) = (input(vector, a), input(vector, b));
                let (c, r) = (input(vector, c), input(vector, r));
                (seen_x, seen_r) = (seen_x | a, seen_r | r);
                let (a, b, c) = (a.slice(0, a_bits), b.slice(0, b_bits), c.slice(0, c_bits));
                let [first, second] = circuit.build([a, b, c, r.slice(word_low, r_bits)]);
                vector.store(first.bits, one);
                if SECOND {
                    vector.store(second.bits, two);
                }
            }
            let second = self.second.as_mut().filter(|_| SECOND).map(|it| (it, &twos));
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

/// One element at a time, which the compiler vectorises for the instruction set of the caller.
impl<U: Unsigned> Vector for Words<U> {
    const ELEMENTS: usize = 1;
    const LIMBS: usize = size_of::<U>() / size_of::<u32>();

    #[inline(always)]
    fn load(self, values: &[u32]) -> U {
        U::from_u32(values[0])
    }

    #[inline(always)]
    fn store(self, bits: U, values: &mut [u32]) {
        values[0] = bits.low_u32();
    }
}
