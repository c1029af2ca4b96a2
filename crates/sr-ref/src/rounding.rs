//! Rounding one finite magnitude under a spec: the choices that the word makes, and where each leads.

use sr_spec::{Align, Flags, Op, Outcome, Spec, Tininess, Word};

use crate::{
    deliver::{self, Delivery, Rounded},
    exact::Exact,
    gap::Gap,
    operation::{Kind, Value},
    rule::Choice,
};

/// A gap, with the rule that chooses between its ends.
#[derive(Debug, Clone)]
pub(crate) struct Decision<N> {
    pub gap: Gap<N>,
    pub choice: Choice,
}

impl<N: Exact> Decision<N> {
    fn new(spec: &Spec, negative: bool, gap: Gap<N>) -> Self {
        let choice = Choice::new(spec.rule(), spec.bits(), negative, gap.rank % 2 != 0);
        Self { gap, choice }
    }

    /// Between the target's two neighbours, the ends of `gap`. `None` if no word could reach hi.
    #[inline]
    pub fn of_value(spec: &Spec, negative: bool, magnitude: &N, gap: Gap<N>) -> Option<Self> {
        match spec.align() {
            _ if gap.is_exact() || deliver::is_flushed_early(spec, magnitude.exponent()) => None,
            Align::Source => at_source_alignment(spec, negative, magnitude, &gap),
            _ => Some(Self::new(spec, negative, gap)),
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
    pub outcomes: [[Delivery; 2]; 2],
}

impl<N: Exact> Rounding<N> {
    /// For an input that is not rounded at all.
    fn fixed(outcome: Delivery) -> Self {
        Self { value: None, tininess: None, outcomes: [[outcome; 2]; 2] }
    }

    #[inline(always)]
    pub fn of_value(spec: &Spec, Value { negative, kind }: Value<N>) -> Self {
        match kind {
            Kind::Finite(magnitude) => Self::of(spec, negative, &magnitude),
            Kind::Infinite => Self::fixed(deliver::infinity(spec, negative)),
            Kind::Nan { payload, raises_invalid } => {
                Self::fixed(deliver::nan(spec, negative, payload, raises_invalid))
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
        if *magnitude > N::integer(0) && deliver::is_flushed_early(spec, magnitude.exponent()) {
            return Self::fixed(deliver::flushed(spec, negative));
        }
        let gap = Gap::around(magnitude, spec.target());
        let stops_at_max = Choice::new(spec.rule(), 0, negative, false).stops_at_max();
        let ([tiny, still_tiny], tininess) = tininess(spec, negative, magnitude);
        let inexact = !gap.is_exact();
        let outcomes_at = |rank| {
            let finite = |tiny| {
                deliver::finite(spec, Rounded { negative, rank, inexact, tiny, stops_at_max })
            };
            let first = finite(tiny);
            [first, if still_tiny == tiny { first } else { finite(still_tiny) }]
        };
        let outcomes = [outcomes_at(gap.rank), outcomes_at(gap.rank + i64::from(inexact))];
        Self { value: Decision::of_value(spec, negative, magnitude, gap), tininess, outcomes }
    }

    pub fn at(&self, word: Word) -> Outcome {
        let away = |decision: &Option<Decision<N>>| {
            usize::from(
                decision
                    .as_ref()
                    .is_some_and(|it| it.choice.away_words(&it.gap.place).contains(word)),
            )
        };
        self.outcomes[away(&self.value)][away(&self.tininess)].into()
    }
}

/// Under `align: source` the word acts on the gap that x would have if the target stayed normal as
/// far down as the source does; an exact sum or product has no such end. The result is then cut to
/// the target's grid, so it reaches hi only if that narrow gap ends there.
fn at_source_alignment<N: Exact>(
    spec: &Spec,
    negative: bool,
    magnitude: &N,
    gap: &Gap<N>,
) -> Option<Decision<N>> {
    let min_exponent = match spec.op() {
        Op::Convert => spec.source().min_exponent().min(spec.target().min_exponent()),
        _ => i32::MIN,
    };
    let narrow = Gap::with_min_exponent(magnitude, spec.target(), min_exponent);
    (narrow.neighbour(true) == gap.neighbour(true)).then(|| Decision::new(spec, negative, narrow))
}

/// Whether the result is tiny (IEEE 754-2019, 7.5), for either way that the decision goes.
fn tininess<N: Exact>(
    spec: &Spec,
    negative: bool,
    magnitude: &N,
) -> ([bool; 2], Option<Decision<N>>) {
    let is_tiny =
        |value: &N| *value > N::integer(0) && value.exponent() < spec.target().min_exponent();
    let tiny = is_tiny(magnitude);
    if tiny && spec.tininess() == Tininess::After {
        let unbounded = Gap::with_min_exponent(magnitude, spec.target(), i32::MIN);
        if !is_tiny(&unbounded.neighbour(true)) {
            return ([true, false], Some(Decision::new(spec, negative, unbounded)));
        }
    }
    ([tiny; 2], None)
}
