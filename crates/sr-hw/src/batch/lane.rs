//! One lane's datapath, on the narrowest machine word that holds its buses.

use sr_spec::{Column, Outcome, Spec, Word};

use super::{
    code::{self, Codes},
    instruction_set::InstructionSet,
    kernel::Job,
    wiring::Wiring,
};
use crate::{
    plan::Plan,
    readings::{
        widest::widest,
        words::{self, U320},
    },
};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Lane {
    pub plan: Plan,
    /// The width of the widest bus.
    pub widest: u32,
    pub instruction_set: InstructionSet,
}

impl Lane {
    pub fn new(spec: &Spec) -> Self {
        let plan = Plan::new(spec);
        Self { plan, widest: widest(&plan), instruction_set: InstructionSet::best() }
    }

    /// Bits above the widths of the codes and the word are ignored.
    pub fn one(&self, operands: [u64; 3], word: Word) -> Outcome {
        if self.widest <= u64::BITS {
            words::evaluate::<u64>(&self.plan, operands, word)
        } else {
            words::evaluate::<U320>(&self.plan, operands, word)
        }
    }

    /// Runs the whole vectors of `job` if the buses fit their elements, and returns how many
    /// elements that is.
    pub fn vectorised(&self, job: &mut Job<'_>) -> usize {
        if self.widest <= u32::BITS { self.instruction_set.run(job) } else { 0 }
    }

    /// Fills `y` and `flags` from this lane's columns of each operand, and the random operand's.
    pub fn fill(
        &self,
        operands: &[Vec<&[u32]>],
        (wiring, random): (&Wiring, &[Column]),
        y: &mut [u32],
        flags: &mut [u32],
    ) {
        let gathered;
        let (words, word_low): (Vec<&[u32]>, _) = match wiring.in_place() {
            Some(low) => {
                (random.get(low as usize / 32).map(|it| &**it).into_iter().collect(), low % 32)
            }
            None => {
                gathered = wiring.gather(random);
                (gathered.iter().map(Vec::as_slice).collect(), 0)
            }
        };
        // No bit is read of what a unit lacks, so any slice of the right length will do for it.
        let any = operands[0][0];
        let done = self.vectorised(&mut Job {
            plan: &self.plan,
            operands: [0, 1, 2].map(|index| operands.get(index).map_or(any, |it| it[0])),
            r: words.first().unwrap_or(&any),
            word_low,
            y: Codes::U32(y),
            flags: Some(Codes::U32(flags)),
            seen: [0; 2],
        });
        for index in done..y.len() {
            let code = |columns: &Vec<&[u32]>| code::read(columns, index);
            let codes = [0, 1, 2].map(|operand| operands.get(operand).map_or(0, code));
            let word = Word::from_parts(words.iter().map(|column| column[index] >> word_low));
            let outcome = self.one(codes, word);
            (y[index], flags[index]) = (outcome.y.low_u32(), outcome.flags.bits().into());
        }
    }
}
