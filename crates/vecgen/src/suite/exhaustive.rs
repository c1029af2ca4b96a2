//! The exhaustive suite: every input in order, at the word below its threshold and at the threshold.
//!
//! An input with no threshold takes the least and the largest word. A deterministic rule has one
//! vector an input. In a packed instruction each lane takes the input in turn, beside zeros.

use sr_ref::Reference;
use sr_spec::{Spec, Word};

use super::stimuli::Stimuli;

#[derive(Debug)]
pub(super) struct Exhaustive {
    reference: Reference,
}

impl Exhaustive {
    pub(super) fn new(spec: &Spec) -> Self {
        Self { reference: Reference::new(spec) }
    }

    pub(super) fn len(&self) -> u64 {
        let spec = self.reference.spec();
        (words_per_input(spec) * spec.lane_count() as u64) << spec.source().width()
    }

    pub(super) fn fill(&self, first: u64, stimuli: &mut Stimuli<'_>) {
        let spec = stimuli.spec;
        let (sides, is_plain) = (words_per_input(spec), spec.is_plain());
        let per_input = sides * spec.lane_count() as u64;
        let mut words = [Word::ZERO; 2];
        for (index, number) in (first..).take(stimuli.len()).enumerate() {
            let (input, turn) = ((number / per_input) as u32, number % per_input);
            let lane = (turn / sides) as usize;
            stimuli.lanes_mut(index)[lane] = input;
            if sides == 1 {
                continue;
            }
            if turn == 0 || index == 0 {
                words = match self.reference.threshold(input) {
                    Some(threshold) => [threshold - Word::ONE, threshold],
                    None => [Word::ZERO, Word::ones(spec.bits())],
                };
            }
            stimuli.set_word(index, lane, words[(turn % sides) as usize], is_plain);
        }
    }
}

fn words_per_input(spec: &Spec) -> u64 {
    if spec.rule().is_stochastic() { 2 } else { 1 }
}
