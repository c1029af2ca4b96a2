//! A known fault as it shows when the random word is hidden: by how often each result comes.

use std::{ops::Range, sync::Arc};

use sr_spec::{Outcome, Spec, Word};

use super::{injector::Injector, rounding::Injection};
use crate::diagnose::types::fault::Fault;

/// No log tells apart two probabilities that agree in so many bits.
const RESOLVED_BITS: u32 = 20;
/// The words are first cut into 2^this stretches. A fault changes its result only a few times over
/// all words, so a stretch whose ends agree is taken to agree throughout.
const STRETCH_BITS: u32 = 3;

/// A rounder that is right but for one variant of a [`Fault`].
pub(crate) struct FaultyRounder {
    pub fault: Fault,
    injector: Arc<Injector>,
    injection: Injection,
}

impl FaultyRounder {
    /// Every variant of every fault, those of one fault together. `cast` has one lane and no scale.
    pub fn all(cast: &Spec) -> Vec<Self> {
        let injector = Injector::new(cast, None);
        Injector::known_faults().flat_map(|fault| Self::variants(&injector, fault)).collect()
    }

    /// The ways in which the rounder of `injector` can have `fault`, the usual one first.
    pub(super) fn variants(injector: &Arc<Injector>, fault: Fault) -> Vec<Self> {
        let with = |injection| Self { fault, injector: injector.clone(), injection };
        injector.variants(fault).into_iter().map(with).collect()
    }

    /// What it gives, and whether the fault has acted.
    #[inline]
    pub(super) fn round(&self, value: f64, word: Word) -> (Outcome, bool) {
        let rounding = self.injector.rounding(value, word, None);
        let faulty = (self.injection.model)(&rounding);
        (self.injector.last_steps(&rounding, faulty.unwrap_or(rounding.right)), faulty.is_some())
    }

    /// What this variant does, as a clause.
    pub fn text(&self) -> String {
        self.injection.text.clone().unwrap_or_else(|| self.fault.to_string())
    }

    /// Each code that `value` may give under an ideal word, with its probability. `None` if the
    /// fault leaves that value alone.
    pub fn distribution(&self, value: f64) -> Option<Vec<(u32, f64)>> {
        let bits = self.injector.bare.spec().bits();
        let resolved = bits.min(RESOLVED_BITS);
        let mut acts = false;
        let mut code_at = |step: u32| {
            // The bits below copy the last, so the first and the last step are the extreme words.
            let below = if step % 2 == 1 { Word::ones(bits - resolved) } else { Word::ZERO };
            let word = Word::from(step) << (bits - resolved) | below;
            let (outcome, has_acted) = self.round(value, word);
            acts |= has_acted;
            outcome.y.low_u32()
        };

        let length = 1 << resolved.saturating_sub(STRETCH_BITS);
        let starts = (0..1u32 << resolved).step_by(length as usize);
        let mut pending: Vec<Range<u32>> = starts.map(|start| start..start + length).collect();
        let mut distribution: Vec<(u32, f64)> = Vec::new();
        while let Some(steps) = pending.pop() {
            let code = code_at(steps.start);
            if code != code_at(steps.end - 1) {
                let middle = steps.start.midpoint(steps.end);
                pending.extend([steps.start..middle, middle..steps.end]);
                continue;
            }
            let share = steps.len() as f64 / f64::from(1u32 << resolved);
            match distribution.iter_mut().find(|(known, _)| *known == code) {
                Some((_, probability)) => *probability += share,
                None => distribution.push((code, share)),
            }
        }
        acts.then_some(distribution)
    }
}
