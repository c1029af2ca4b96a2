//! Deals one lane's vectors to the lanes of an instruction.
//!
//! Two things keep vectors apart: lanes may share bits of the random operand, and one lane's flags
//! hide another's. A lane left without a vector gets an input made to fit the word that it has.

use std::collections::VecDeque;

use sr_spec::Word;

use super::{
    filler,
    item::{Item, Vector},
};
use crate::{
    plan::Noise,
    units::converter::{bins::instruction::Instruction, fields::packed},
};

/// How far down its queue a lane looks for a vector that fits. Further would upset the order.
const LOOK_AHEAD: usize = 24;

pub(super) struct Packer<'a> {
    instruction: &'a Instruction,
    noise: Noise,
}

/// An item, with the operand bits that give its word in one lane.
type Queued<'a> = (&'a Item, Word);

impl<'a> Packer<'a> {
    pub fn new(instruction: &'a Instruction) -> Self {
        Self { instruction, noise: Noise::new(2) }
    }

    /// Up to `limit` vectors in which each item runs in each lane that `runs(item, index, lane)`.
    pub fn pack(
        &mut self,
        items: &[Item],
        runs: impl Fn(&Item, usize, usize) -> bool,
        limit: usize,
    ) -> Vec<Vector> {
        let instruction = self.instruction;
        let queue = |lane| {
            let due = items.iter().enumerate().filter(|&(index, item)| runs(item, index, lane));
            let operand =
                |item: &Item| instruction.with_lane(Default::default(), lane, item.stimulus).1;
            due.map(|(_, item)| (item, operand(item))).collect()
        };
        let mut queues: Vec<VecDeque<Queued>> = instruction.lanes().map(queue).collect();
        let mut vectors = Vec::new();
        while vectors.len() < limit && queues.iter().any(|queue| !queue.is_empty()) {
            let (placed, r) = self.place(&mut queues, vectors.len());
            vectors.push(self.complete(&placed, r));
        }
        vectors
    }

    /// Takes an item for as many lanes as can agree. The lanes take turns to choose first.
    fn place<'i>(
        &mut self,
        queues: &mut [VecDeque<Queued<'i>>],
        first_lane: usize,
    ) -> (Vec<Option<&'i Item>>, Word) {
        let mut placed: Vec<Option<&Item>> = vec![None; queues.len()];
        let mut r = self.noise.word() & Word::ones(self.instruction.spec.r_bits());
        let mut settled = Word::ZERO;
        for lane in
            (0..placed.len()).map(|step| (first_lane + step) % queues.len()).collect::<Vec<_>>()
        {
            let used = self.instruction.used[lane];
            let fits = |&(item, operand): &Queued| {
                (operand ^ r) & used & settled == Word::ZERO
                    && placed.iter().flatten().all(|other| item.can_share_vector_with(other))
            };
            let found = queues[lane].iter().take(LOOK_AHEAD).position(fits);
            if let Some((item, operand)) = found.and_then(|index| queues[lane].remove(index)) {
                placed[lane] = Some(item);
                r = r & !used | operand;
                settled = settled | used;
            }
        }
        (placed, r)
    }

    fn complete(&mut self, placed: &[Option<&Item>], r: Word) -> Vector {
        let Instruction { spec, lane: model, .. } = self.instruction;
        let needs_quiet = placed.iter().flatten().any(|item| item.needs_quiet);
        let (mut inputs, mut purposes) = (Vec::new(), Vec::new());
        for (lane, item) in placed.iter().enumerate() {
            let input = match item {
                Some(item) => item.stimulus.x,
                None if needs_quiet => filler::quiet_input(model, &mut self.noise),
                None => {
                    let word = model.words.effective(spec.lane_word(r, lane));
                    filler::input_for(model, word, &mut self.noise)
                }
            };
            inputs.push(input);
            purposes
                .extend(item.map(|item| self.instruction.label(Some(lane), item.purpose.clone())));
        }
        (packed(spec, |lane| inputs[lane]), r, purposes.join(" | "))
    }
}
