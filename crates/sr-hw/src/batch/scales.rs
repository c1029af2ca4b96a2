//! The scales of a batch of blocks: a running maximum across the elements' columns, then the scaler.

use sr_spec::{Column, Format, Spec, Word};

use super::{
    code::Codes,
    engine::{Engine, port},
    instruction_set::InstructionSet,
    kernel::{Job, bus},
};
use crate::{
    backends::vector::{Kernel, Vector},
    circuit::Circuit,
    plan::{Larger, Operand, Scaler},
    program::Inputs,
};

#[derive(Debug, Clone)]
pub(crate) struct Scales {
    pub larger: Engine<Larger>,
    pub scaler: Engine<Scaler>,
}

impl Scales {
    /// `None` unless the block finds its own scale.
    pub fn new(spec: &Spec) -> Option<Self> {
        let scaler = Engine::new(Scaler::new(spec)?);
        Some(Self { larger: Engine::new(Larger { source: spec.source() }), scaler })
    }

    /// The greatest magnitude of one block, as a code.
    pub fn maximum(&self, x: impl Iterator<Item = u64>) -> u64 {
        x.fold(0, |a, b| self.larger.one(&[a.into(), b.into()], Word::ZERO)[0])
    }

    /// Fills the scaler's outputs from the columns of `x`. MX reads no bit of `amax`.
    pub fn fill(&self, on: InstructionSet, x: &[Column], amax: &[u32], outputs: [&mut [u32]; 2]) {
        let maxima = self.maxima(on, x);
        let scaler = self.scaler.circuit;
        let ports = [port(maxima.chunks(amax.len().max(1)), amax), [amax; 8]];
        let operands = &ports[..1 + usize::from(scaler.scaling.is_recipe())];
        let [scale, factor] = outputs.map(Codes::U32);
        let mut job =
            Job::new(Inputs { operands, word: [amax; 8], word_low: 0 }, scale, Some(factor));
        let is_usual = scaler.scaling.is_recipe() && Recipe::fix(scaler) == scaler;
        let done = if is_usual { on.run(&mut Recipe(scaler, &mut job)) } else { 0 };
        self.scaler.finish(on, &mut job, done);
    }

    /// The greatest magnitude of each block: a column for each limb, one after another.
    fn maxima(&self, on: InstructionSet, x: &[Column]) -> Vec<u32> {
        let (larger, count) = (self.larger.circuit, x[0].len());
        let limbs = larger.source.width().div_ceil(u32::BITS) as usize;
        let mut maxima = vec![0; limbs * count];
        let fits = self.larger.widest <= u32::BITS;
        let done = if fits { on.run(&mut Maxima { larger, x, maxima: &mut maxima }) } else { 0 };
        for element in x.chunks(limbs).filter(|_| done < count) {
            let (before, any) = (maxima.clone(), &*element[0]);
            let element = port(element.iter().map(|column| &**column), any);
            let operands = &[port(before.chunks(count), any), element];
            let inputs = Inputs { operands, word: [any; 8], word_low: 0 };
            let (low, high) = maxima.split_at_mut(count);
            let mut job =
                Job::new(inputs, Codes::U32(low), (limbs > 1).then_some(Codes::U32(high)));
            self.larger.finish(on, &mut job, done);
        }
        maxima
    }
}

struct Maxima<'a> {
    larger: Larger,
    x: &'a [Column],
    maxima: &'a mut [u32],
}

impl Kernel for Maxima<'_> {
    #[inline(always)]
    fn run<V: Vector>(&mut self, vector: V) -> usize {
        let (larger, none) = (self.larger, vector.literal(0, 0));
        let width = larger.source.width();
        for column in self.x {
            let maxima = self.maxima.chunks_exact_mut(V::ELEMENTS);
            for (maximum, x) in maxima.zip(column.chunks_exact(V::ELEMENTS)) {
                let (a, b) = (bus(vector, maximum).slice(0, width), bus(vector, x).slice(0, width));
                let [greater, _] = larger.build(
                    #[inline(always)]
                    |index| [a, b][index],
                    none,
                );
                vector.store(greater.bits, maximum);
            }
        }
        self.maxima.len() - self.maxima.len() % V::ELEMENTS
    }
}

/// The scaler of an NVFP4 recipe, for binary32 elements.
struct Recipe<'a, 'b>(Scaler, &'a mut Job<'b>);

impl Recipe<'_, '_> {
    #[inline(always)]
    fn fix(scaler: Scaler) -> Scaler {
        Scaler {
            maximum: Operand {
                format: Format::BINARY32,
                is_fixed: false,
                flushes: false,
                ..scaler.maximum
            },
            ..scaler
        }
    }
}

impl Kernel for Recipe<'_, '_> {
    #[inline(always)]
    fn run<V: Vector>(&mut self, vector: V) -> usize {
        if const { V::ELEMENTS == 1 } || !self.0.scaling.is_recipe() || !vector.has_ieee_mode() {
            return 0;
        }
        self.1.run::<V, true>(vector, &Self::fix(self.0))
    }
}
