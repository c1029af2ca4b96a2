//! Rounding one finite magnitude under a spec: the choices that the word makes, and where each leads.

use sr_spec::{Flags, Outcome, Spec, Tininess, Word};

use crate::{
    encode::{self, LaneOutcome, Rounded},
    exact::Exact,
    keys::Keys,
    neighbours::Neighbours,
    operation::{Value, ValueKind},
    rule::Choice,
};

/// A gap, with the rule that chooses between its ends.
#[derive(Debug, Clone)]
pub(crate) struct Decision<N> {
    pub gap: Neighbours<N>,
    pub choice: Choice,
}

impl<N: Exact> Decision<N> {
    #[inline(always)]
    fn new(keys: &Keys, negative: bool, gap: Neighbours<N>) -> Self {
        let choice = Choice::new(keys.rule, keys.bits, negative, gap.rank % 2 != 0);
        Self { gap, choice: choice.on(keys.round_on) }
    }

    /// Between the target's two neighbours, the ends of `gap`. `None` if no word could reach hi.
    #[inline(always)]
    pub fn of_value(
        keys: &Keys,
        negative: bool,
        magnitude: &N,
        gap: Neighbours<N>,
    ) -> Option<Self> {
        match keys.word_floor {
            _ if gap.is_exact() || encode::is_flushed_early(keys, magnitude) => None,
            Some(floor) if keys.bits > 0 => {
                at_source_alignment(keys, floor, negative, magnitude, &gap)
            }
            _ => Some(Self::new(keys, negative, gap)),
        }
    }
}

/// All that can happen to one input.
#[derive(Debug, Clone)]
pub(crate) struct Rounding<N> {
    /// Chooses between the target's two neighbours.
    pub value: Option<Decision<N>>,
    /// Chooses whether the result is tiny. `None` if the word has no say in that.
    pub tininess: Option<Decision<N>>,
    /// By whether `value` rounds away, then by whether `tininess` does.
    pub outcomes: [[LaneOutcome; 2]; 2],
}

impl<N: Exact> Rounding<N> {
    /// For an input that is not rounded at all.
    pub fn fixed(outcome: LaneOutcome) -> Self {
        Self { value: None, tininess: None, outcomes: [[outcome; 2]; 2] }
    }

    #[inline(always)]
    pub fn of_value(spec: &Spec, Value { negative, kind }: Value<N>) -> Self {
        let keys = &Keys::from(spec);
        match kind {
            ValueKind::Finite(magnitude) => Self::of(spec, negative, &magnitude),
            ValueKind::Infinite => Self::fixed(encode::infinity(keys, negative)),
            ValueKind::Nan { payload, raises_invalid } => {
                Self::fixed(encode::nan(keys, negative, payload, raises_invalid))
            }
        }
    }

    /// With `flags` raised whatever the word is.
    #[inline(always)]
    pub fn raising(mut self, flags: Flags) -> Self {
        self.outcomes.as_flattened_mut().iter_mut().for_each(|outcome| outcome.flags |= flags);
        self
    }

    pub fn of(spec: &Spec, negative: bool, magnitude: &N) -> Self {
        let keys = &Keys::from(spec);
        if encode::is_flushed_early(keys, magnitude) {
            return Self::fixed(encode::flushed(keys, negative));
        }
        let gap = Neighbours::around(magnitude, keys.target);
        let ([tiny, still_tiny], tininess) = tininess(keys, negative, magnitude);
        let inexact = !gap.is_exact();
        let outcomes_at = |rank| {
            let finite = |tiny| encode::finite(keys, Rounded { negative, rank, inexact, tiny });
            let first = finite(tiny);
            [first, if still_tiny == tiny { first } else { finite(still_tiny) }]
        };
        let outcomes = [outcomes_at(gap.rank), outcomes_at(gap.rank + i64::from(inexact))];
        Self { value: Decision::of_value(keys, negative, magnitude, gap), tininess, outcomes }
    }

    pub fn at(&self, word: Word) -> Outcome {
        let away = |decision: &Option<Decision<N>>| match decision {
            Some(Decision { gap, choice }) => {
                usize::from(choice.away_words(&gap.place).contains(word))
            }
            None => 0,
        };
        self.outcomes[away(&self.value)][away(&self.tininess)].into()
    }
}

/// Under `align: source` the word acts on the gap that x would have if the target stayed normal as
/// far down as the source does; an exact sum or product has no such end. The result is then cut to
/// the target's grid, so it reaches hi only if that narrow gap ends there.
fn at_source_alignment<N: Exact>(
    keys: &Keys,
    min_exponent: i32,
    negative: bool,
    magnitude: &N,
    gap: &Neighbours<N>,
) -> Option<Decision<N>> {
    let narrow = Neighbours::with_min_exponent(magnitude, keys.target, min_exponent);
    (narrow.neighbour(true) == gap.neighbour(true)).then(|| Decision::new(keys, negative, narrow))
}

/// Whether the result is tiny (IEEE 754-2019, 7.5), for either way that the decision goes. A
/// fixed-point result never is.
#[inline(always)]
pub(crate) fn tininess<N: Exact>(
    keys: &Keys,
    negative: bool,
    magnitude: &N,
) -> ([bool; 2], Option<Decision<N>>) {
    let is_tiny =
        |value: &N| *value > N::integer(0) && value.exponent() < keys.target.min_exponent();
    let tiny = is_tiny(magnitude) && !keys.target.is_fixed();
    if tiny && keys.tininess == Tininess::After {
        let unbounded = Neighbours::with_min_exponent(magnitude, keys.target, i32::MIN);
        if !is_tiny(&unbounded.neighbour(true)) {
            return ([true, false], Some(Decision::new(keys, negative, unbounded)));
        }
    }
    ([tiny; 2], None)
}
