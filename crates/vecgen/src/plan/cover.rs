//! Chooses and orders the vectors of a directed suite, as a weighted greedy set cover.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, HashMap},
    hash::Hash,
    ops::Range,
};

use sr_spec::Word;

use super::bins::{Hits, members};

/// How much each bin is worth. This sets only the order: every bin is closed in the end.
pub(crate) trait Weights<G> {
    /// The worth of each member of `group`; at least 1.
    fn of(&self, group: G) -> u32;

    fn outline(&self, _group: G) -> Option<Outline<G>> {
        None
    }
}

/// A group with its sign, or some other detail, left out. Most faults do not care about that
/// detail, so the first vector to hit an outline earns a bonus.
pub(crate) struct Outline<G> {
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

/// Candidates, by index, that together hit every bin that any of them hits. Each adds more weight
/// than any that follows it.
pub(crate) fn greedy_cover<G: Copy + Eq + Hash>(
    candidates: impl IntoIterator<Item = Hits<G>>,
    weights: &impl Weights<G>,
) -> Vec<(usize, Vec<Closed<G>>)> {
    let mut cover = Cover { goals: Vec::new(), indices: HashMap::new(), claims: Vec::new() };
    let claims: Vec<_> = candidates.into_iter().map(|hits| cover.add(weights, hits)).collect();

    // A candidate's gain only falls, so one that is still the best when looked at again is the best.
    let entry = |cover: &Cover<G>, index: usize| (cover.gain(&claims[index]), Reverse(index));
    let mut heap: BinaryHeap<_> = (0..claims.len()).map(|index| entry(&cover, index)).collect();
    let mut chosen = Vec::new();
    while let Some((_, Reverse(index))) = heap.pop() {
        let fresh = entry(&cover, index);
        if fresh.0 == 0 {
            continue;
        } else if heap.peek().is_some_and(|next| *next > fresh) {
            heap.push(fresh);
        } else {
            chosen.push((index, cover.take(&claims[index])));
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
    outline: Option<(usize, bool)>,
}

struct Cover<G> {
    goals: Vec<Goal<G>>,
    /// By group, and whether the goal is an outline.
    indices: HashMap<(G, bool), usize>,
    /// The goals and members that the candidates hit, end to end.
    claims: Vec<(usize, Word)>,
}

impl<G: Copy + Eq + Hash> Cover<G> {
    /// Takes in one candidate's hits, and says where its claims are.
    fn add(&mut self, weights: &impl Weights<G>, hits: Hits<G>) -> Range<usize> {
        let first = self.claims.len();
        for (group, members) in hits.0 {
            let index = self.goal(weights, group);
            self.goals[index].open = self.goals[index].open | members;
            self.claims.push((index, members));
        }
        first..self.claims.len()
    }

    fn goal(&mut self, weights: &impl Weights<G>, group: G) -> usize {
        if let Some(&index) = self.indices.get(&(group, false)) {
            return index;
        }
        let outline = weights.outline(group).map(|outline| {
            let known = self.indices.get(&(outline.group, true)).copied();
            let goal = Goal { group, open: !Word::ZERO, weight: outline.weight, outline: None };
            (known.unwrap_or_else(|| self.insert((outline.group, true), goal)), outline.by_member)
        });
        let goal = Goal { group, open: Word::ZERO, weight: weights.of(group), outline };
        self.insert((group, false), goal)
    }

    fn insert(&mut self, key: (G, bool), goal: Goal<G>) -> usize {
        self.indices.insert(key, self.goals.len());
        self.goals.push(goal);
        self.goals.len() - 1
    }

    fn gain(&self, claims: &Range<usize>) -> u32 {
        self.claims[claims.clone()].iter().map(|&claim| self.worth(claim)).sum()
    }

    fn worth(&self, (index, members): (usize, Word)) -> u32 {
        let goal = &self.goals[index];
        let new = members & goal.open;
        if new == Word::ZERO {
            return 0;
        }
        let in_outline = goal.outline.map_or(0, |(outline, by_member)| {
            self.worth((outline, if by_member { new } else { Word::ONE }))
        });
        goal.weight * new.count_ones() + in_outline
    }

    fn take(&mut self, claims: &Range<usize>) -> Vec<Closed<G>> {
        let mut closed = Vec::new();
        for &(index, claimed) in &self.claims[claims.clone()] {
            let (worth, goal) = (self.worth((index, claimed)), &mut self.goals[index]);
            let new = claimed & goal.open;
            let Some(member) = members(new).last() else { continue };
            goal.open = goal.open & !new;
            closed.push(Closed { group: goal.group, member, worth: worth / new.count_ones() });
            if let Some((outline, by_member)) = goal.outline {
                let open = &mut self.goals[outline].open;
                *open = *open & !if by_member { new } else { Word::ONE };
            }
        }
        closed
    }
}
