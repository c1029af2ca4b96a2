//! Where a range of magnitudes may end, and what each end costs to believe.
//!
//! A log only shows that a range ends somewhere between two cases. The simplest magnitude between
//! them is taken: an edge of a format, or else the number with the fewest bits.

use std::ops::{Range, RangeInclusive};

use rustc_hash::FxHashMap;
use sr_lists::Order;

use crate::diagnose::{
    rounder::targets::target_model,
    types::{
        behaviour::cost::{PLAIN, UNUSUAL},
        cases::Cases,
        magnitude::{self, END, FRACTION_BITS, INFINITY, Magnitude, NAN},
    },
    units::model::Model,
};

/// One end of a range: the least magnitude within it, or the least beyond it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Bound {
    at: Magnitude,
    cost: u32,
}

type Span = RangeInclusive<Magnitude>;

const LONGEST_ROUND_FRACTION: u32 = 5;

pub(super) struct Landmarks {
    /// In rising order: at each landmark, and just above it.
    bounds: Vec<Bound>,
    names: Vec<(Magnitude, &'static str)>,
    /// The target's normal range.
    normal: Span,
}

impl Landmarks {
    pub fn new(model: &Model) -> Self {
        let named = target_model(model.spec().target())
            .landmarks()
            .into_iter()
            .chain(model.unit.landmarks());
        let named = named.map(|(value, name)| (magnitude::of(value), name));
        let names: Vec<_> = named.filter(|(at, _)| (1..INFINITY).contains(at)).collect();
        let mut bounds = vec![Bound { at: 0, cost: 0 }, Bound { at: END, cost: 0 }];
        bounds.extend([1, INFINITY, NAN].map(|at| Bound { at, cost: PLAIN - 1 }));
        for &(at, name) in &names {
            let cost = PLAIN + u32::from(name.is_empty());
            bounds.extend([Bound { at, cost }, Bound { at: at + 1, cost }]);
        }
        bounds.order_by_key(|bound| (bound.at, bound.cost));
        bounds.dedup_by_key(|bound| bound.at);
        let target = model.spec().target();
        let edge = |code| magnitude::of(target.decode(code));
        Self { bounds, names, normal: edge(target.min_normal_code())..=edge(target.max_code()) }
    }

    /// The simplest range that holds the `wrong` magnitudes, and lies within those that are `open`
    /// to it, with its cost. It reaches no further beyond the cases that bear it out, those `seen`,
    /// than to the next landmark. Nor does it take in the normal range for a fault outside it.
    pub fn range(
        &self,
        wrong: Span,
        seen: Span,
        open: Range<Magnitude>,
    ) -> (Range<Magnitude>, u32) {
        let (first, last) = (*wrong.start(), *wrong.end());
        let least = if first >= *self.normal.end() { first } else { *seen.start() };
        let greatest = match last {
            _ if last < *self.normal.start() => last.max(*self.normal.start() - 1).min(*seen.end()),
            ..INFINITY if first >= *self.normal.start() => (INFINITY - 1).min(*seen.end()),
            _ => *seen.end(),
        };
        let (floor, ceiling) =
            (self.bounds[self.zone(least) - 1].at, self.bounds[self.zone(greatest)].at);
        let lower = self.simplest(floor.max(open.start)..=first, |bound| END - bound.at);
        let upper = self.simplest(last + 1..=ceiling.min(open.end), |bound| bound.at);
        // Within one binade, the second end has its exponent and first bits from the other.
        let shared =
            (lower.at ^ upper.at).leading_zeros().saturating_sub(u64::BITS - FRACTION_BITS);
        let is_near = lower.at >> FRACTION_BITS == upper.at >> FRACTION_BITS;
        let saved = if is_near { PLAIN + shared } else { 0 };
        let (cheaper, dearer) = (lower.cost.min(upper.cost), lower.cost.max(upper.cost));
        (lower.at..upper.at, cheaper + dearer.saturating_sub(saved).max(dearer.min(PLAIN - 1)))
    }

    /// Of several that are as simple, the one with the least `slack`.
    fn simplest(&self, window: Span, slack: impl Fn(&Bound) -> u64) -> Bound {
        let (low, high) = (*window.start(), *window.end());
        let number = |at, above: bool| Bound {
            at: at + u64::from(above),
            cost: UNUSUAL + magnitude::fraction_length(at) + u32::from(above),
        };
        let numbers = (low > 0).then(|| {
            [number(roundest(low, high), false), number(roundest(low - 1, high - 1), true)]
        });
        let landmarks = self.bounds.iter().copied().filter(|bound| window.contains(&bound.at));
        let all = landmarks.chain(numbers.into_iter().flatten());
        all.min_by_key(|bound| (bound.cost, slack(bound))).expect("0 is a landmark")
    }

    /// Whether a range that ends at `at` has an odd number there. Such an end is seldom the
    /// design's own, and more often just where the log's cases thin out.
    pub fn is_odd_end(&self, at: Magnitude) -> bool {
        !self.is_landmark(at) && magnitude::fraction_length(at & !1) > LONGEST_ROUND_FRACTION
    }

    pub fn is_landmark(&self, at: Magnitude) -> bool {
        self.bounds.iter().any(|bound| bound.at == at)
    }

    /// How many bounds lie at or below `magnitude`.
    fn zone(&self, magnitude: Magnitude) -> usize {
        self.bounds.partition_point(|bound| bound.at <= magnitude)
    }

    /// A finite magnitude, with its name if it has one.
    pub fn text(&self, at: Magnitude) -> String {
        match self.names.iter().find(|(own, name)| *own == at && !name.is_empty()) {
            Some((_, name)) => format!("{} ({name})", magnitude::text(at)),
            None => magnitude::text(at),
        }
    }

    /// At most `count` of the cases at `indices`: one of each sign between each two landmarks, then
    /// a second of each, and so on. A rare kind of case is so among the first.
    pub fn varied(
        &self,
        cases: &Cases,
        indices: impl Iterator<Item = usize>,
        count: usize,
    ) -> Vec<usize> {
        let mut seen = FxHashMap::default();
        let mut ranked = Vec::new();
        for index in indices {
            let value = cases.values[index];
            let rank = seen.entry((self.zone(magnitude::of(value)), value.is_sign_negative()));
            ranked.push((*rank.and_modify(|rank| *rank += 1).or_insert(0), index));
        }
        ranked.order_by(Ord::cmp);
        ranked.into_iter().take(count).map(|(_, index)| index).collect()
    }
}

/// The number from `low` to `high` that ends in the most zeros.
fn roundest(low: u64, high: u64) -> u64 {
    match low.checked_sub(1) {
        Some(below) => high & (u64::MAX << (below ^ high).ilog2()),
        None => 0,
    }
}
