//! Chooses and orders the vectors of a directed suite, as a weighted greedy set cover.

use std::{cmp::Reverse, collections::BinaryHeap, hash::Hash, ops::Range};

use rustc_hash::FxHashMap;
use sr_spec::Word;

use super::bins::{Bins, Hits, members};

/// How much each bin is worth. This sets only the order: every bin is closed in the end.
pub(crate) trait Weights<G> {
    /// The worth of each member of `group`. It may be 0 only if other bins imply these.
    fn of(&self, group: G) -> u32;

    fn coarse(&self, group: G) -> Option<CoarseGroup<G>>;
}

/// A group with its sign, or some other detail, left out. Most faults do not care about that
/// detail, so the first vector to hit a coarse group earns a bonus.
pub(crate) struct CoarseGroup<G> {
    pub group: G,
    /// Whether each member earns the weight, or only the first to be hit.
    pub by_member: bool,
    pub weight: u32,
}

/// One of the bins of a group that a chosen vector closes.
pub(crate) struct Closed<G> {
    pub group: G,
    pub member: u32,
    /// The rarest bin is worth most, and is why the vector was chosen.
    pub worth: u32,
}

/// The candidates that [`greedy_cover`] chooses, each with the rarest bin that it closes, in words.
pub(crate) fn closing_vectors<V: Clone, B: Bins + Weights<B::Group>>(
    bins: &B,
    observed: Vec<(V, Hits<B::Group>)>,
) -> Vec<(V, String)> {
    let (candidates, hits): (Vec<_>, Vec<_>) = observed.into_iter().unzip();
    let chosen = greedy_cover(hits, bins).into_iter().map(|(index, closed)| {
        let rarest = closed.iter().max_by_key(|bin| bin.worth);
        let purpose = rarest.map(|bin| bins.describe(bin.group, bin.member));
        (candidates[index].clone(), purpose.unwrap_or_default())
    });
    chosen.collect()
}

/// Candidates, by index, that together hit every bin that any of them hits. Each adds more weight
/// than any that follows it.
pub(crate) fn greedy_cover<G: Copy + Eq + Hash>(
    candidates: impl IntoIterator<Item = Hits<G>>,
    weights: &impl Weights<G>,
) -> Vec<(usize, Vec<Closed<G>>)> {
    let mut cover = Cover { goals: Vec::new(), indices: FxHashMap::default(), hits: Vec::new() };
    let mut ranges: Vec<_> = candidates.into_iter().map(|hits| cover.add(weights, hits)).collect();

    // A candidate's gain only falls, so one that is still the best when looked at again is the best.
    let entries =
        ranges.iter_mut().enumerate().map(|(index, range)| (cover.gain(range), Reverse(index)));
    let mut heap: BinaryHeap<_> = entries.collect();
    let mut chosen = Vec::new();
    while let Some((_, Reverse(index))) = heap.pop() {
        let fresh = (cover.gain(&mut ranges[index]), Reverse(index));
        if fresh.0 == 0 {
            continue;
        } else if heap.peek().is_some_and(|next| *next > fresh) {
            heap.push(fresh);
        } else {
            chosen.push((index, cover.take(&ranges[index])));
        }
    }
    chosen
}

/// A group of bins, and which of them are still open.
struct Goal<G> {
    group: G,
    open: Word,
    weight: u32,
    /// The goal that stands for this one with less detail, and whether it keeps the members apart.
    coarse: Option<(usize, bool)>,
}

struct Cover<G> {
    goals: Vec<Goal<G>>,
    /// By group, and whether the goal is a coarse group.
    indices: FxHashMap<(G, bool), usize>,
    /// The goals and members that the candidates hit, end to end.
    hits: Vec<(usize, Word)>,
}

impl<G: Copy + Eq + Hash> Cover<G> {
    /// Takes in one candidate's hits, and says where they are kept.
    fn add(&mut self, weights: &impl Weights<G>, hits: Hits<G>) -> Range<usize> {
        let first = self.hits.len();
        for (group, members) in hits.0 {
            let index = self.goal(weights, group);
            self.goals[index].open = self.goals[index].open | members;
            self.hits.push((index, members));
        }
        first..self.hits.len()
    }

    fn goal(&mut self, weights: &impl Weights<G>, group: G) -> usize {
        if let Some(&index) = self.indices.get(&(group, false)) {
            return index;
        }
        let coarse = weights.coarse(group).map(|coarse| {
            let known = self.indices.get(&(coarse.group, true)).copied();
            let goal = Goal { group, open: !Word::ZERO, weight: coarse.weight, coarse: None };
            (known.unwrap_or_else(|| self.insert((coarse.group, true), goal)), coarse.by_member)
        });
        let goal = Goal { group, open: Word::ZERO, weight: weights.of(group), coarse };
        self.insert((group, false), goal)
    }

    fn insert(&mut self, key: (G, bool), goal: Goal<G>) -> usize {
        self.indices.insert(key, self.goals.len());
        self.goals.push(goal);
        self.goals.len() - 1
    }

    /// What a candidate would add. Its hits that add nothing never will again, so they are dropped.
    fn gain(&mut self, range: &mut Range<usize>) -> u32 {
        let (mut gain, mut kept) = (0, range.start);
        for index in range.clone() {
            let worth = self.worth(self.hits[index]);
            if worth > 0 {
                self.hits[kept] = self.hits[index];
                (gain, kept) = (gain + worth, kept + 1);
            }
        }
        range.end = kept;
        gain
    }

    fn worth(&self, (index, members): (usize, Word)) -> u32 {
        let goal = &self.goals[index];
        let new = members & goal.open;
        if new == Word::ZERO {
            return 0;
        }
        let bonus = goal.coarse.map_or(0, |(coarse, by_member)| {
            self.worth((coarse, if by_member { new } else { Word::ONE }))
        });
        goal.weight * new.count_ones() + bonus
    }

    fn take(&mut self, range: &Range<usize>) -> Vec<Closed<G>> {
        let mut closed = Vec::new();
        for &(index, hit) in &self.hits[range.clone()] {
            let (worth, goal) = (self.worth((index, hit)), &mut self.goals[index]);
            let new = hit & goal.open;
            let Some(member) = members(new).last() else { continue };
            goal.open = goal.open & !new;
            closed.push(Closed { group: goal.group, member, worth: worth / new.count_ones() });
            if let Some((coarse, by_member)) = goal.coarse {
                let open = &mut self.goals[coarse].open;
                *open = *open & !if by_member { new } else { Word::ONE };
            }
        }
        closed
    }
}
