//! The exhaustive suite: all operands in order, at the word below their threshold and at it.
//!
//! Operands with no threshold take the least and the largest word. A deterministic rule has one
//! vector for each. In a packed instruction each lane takes the input in turn, beside zeros.

use sr_ref::Reference;
use sr_spec::{Batch, Format, Spec, Word};

use super::{error::Error, source::Source, wiring::LaneWiring};

/// At 10^8 vectors a second, operands of this many bits together take six hours.
const MAX_BITS: u32 = 40;

pub(crate) struct Exhaustive {
    reference: Reference,
    wirings: Vec<LaneWiring>,
    /// The field and the lane of each code of lane 0's input, and its format.
    slots: Vec<(usize, usize)>,
    formats: Vec<Format>,
    /// The width of all operands together.
    bits: u32,
    /// How many words each lane gets for each input.
    sides: u64,
}

impl Exhaustive {
    pub fn of(spec: &Spec) -> Result<Box<dyn Source>, Error> {
        let formats: Vec<_> =
            spec.operand_lanes(0).map(|(field, _)| spec.operands()[field]).collect();
        let bits = formats.iter().map(|format| format.width()).sum();
        if spec.word_count() > 1 {
            let cause = "a unit with several random words has no exhaustive suite; use the directed \
                         suite, and then the random one";
            return Err(Error::Unsuited(cause.to_owned()));
        }
        if bits > MAX_BITS || formats.iter().any(|format| format.width() > u32::BITS) {
            return Err(Error::Unsuited(format!(
                "there are 2^{bits} inputs, which no run can exhaust; use the directed suite, and \
                 then the random one"
            )));
        }
        let sides = if spec.rule().is_stochastic() { 2 } else { 1 };
        Ok(Box::new(Self {
            reference: Reference::new(spec),
            wirings: LaneWiring::all(spec),
            slots: spec.operand_lanes(0).collect(),
            formats,
            bits,
            sides,
        }))
    }

    fn words(&self, operands: &[u64]) -> [Word; 2] {
        let threshold = match *operands {
            // The same, and quicker.
            [x] => self.reference.threshold_of(x),
            _ => self.reference.respond(operands).threshold(),
        };
        threshold.map_or([Word::ZERO, !Word::ZERO], |word| [word - Word::ONE, word])
    }
}

impl Source for Exhaustive {
    fn count(&self) -> Option<u64> {
        Some((self.sides * self.wirings.len() as u64) << self.bits)
    }

    fn fill(&self, first: u64, batch: &mut Batch) -> Result<(), Error> {
        let (formats, per_input) = (&self.formats, self.sides * self.wirings.len() as u64);
        let r = self.reference.spec().operands().len();
        batch.columns_mut().iter_mut().for_each(|column| column.fill(0));
        let (mut input, mut step) = (first / per_input, first % per_input);
        let (mut operands, mut words) = (vec![0; formats.len()], [Word::ZERO; 2]);
        for index in 0..batch.len() {
            let lane = (step >> (self.sides - 1)) as usize;
            for (slot, code) in operands_of(formats, input) {
                let (field, term) = self.slots[slot];
                operands[slot] = code.into();
                batch.field_mut(field)[lane + term][index] = code;
            }
            if self.sides == 2 {
                if step == 0 || index == 0 {
                    words = self.words(&operands);
                }
                self.wirings[lane].set(batch.field_mut(r), index, words[step as usize % 2]);
            }
            (input, step) = if step + 1 == per_input { (input + 1, 0) } else { (input, step + 1) };
        }
        Ok(())
    }
}

/// Each operand's index and code, where the codes side by side, the last lowest, make `number`.
pub(crate) fn operands_of(
    formats: &[Format],
    mut number: u64,
) -> impl Iterator<Item = (usize, u32)> {
    formats.iter().enumerate().rev().map(move |(index, format)| {
        let code = number % (1 << format.width());
        number >>= format.width();
        (index, code as u32)
    })
}
