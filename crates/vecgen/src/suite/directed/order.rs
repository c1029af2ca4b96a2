//! Chooses and orders one lane's vectors, as a weighted greedy set cover.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, HashMap},
    ops::Range,
};

use sr_spec::Word;

use super::{pack::Item, weight};
use crate::coverage::{
    bins::{self, Family, Group, Hits},
    candidates::candidates,
    describe::describe,
    lane::{Lane, Stimulus},
    observe::{Sight, observe},
};

/// Candidates that close every reachable bin. Each adds more weight than any that follows it.
pub(super) fn closure(lane: &Lane) -> Vec<Item> {
    let stimuli = candidates(lane);
    let mut cover = Cover::default();
    let mut hits = Hits::default();
    let mut claims = Vec::with_capacity(stimuli.len());
    for &stimulus in &stimuli {
        observe(lane, &lane.decide(stimulus), Sight::CLEAR, &mut hits);
        claims.push(cover.add(lane, &mut hits));
    }

    // A candidate's gain only falls, so one that is still the best when looked at again is the best.
    let entry = |cover: &Cover, index: usize| (cover.gain(&claims[index]), Reverse(index));
    let mut heap: BinaryHeap<_> = (0..stimuli.len()).map(|index| entry(&cover, index)).collect();
    let mut items = Vec::new();
    while let Some((_, Reverse(index))) = heap.pop() {
        let fresh = entry(&cover, index);
        if fresh.0 == 0 {
            continue;
        } else if heap.peek().is_some_and(|next| *next > fresh) {
            heap.push(fresh);
        } else {
            items.push(cover.take(lane, stimuli[index], &claims[index]));
        }
    }
    items
}

/// A group of bins, and which of them are still open.
struct Goal {
    group: Group,
    open: Word,
    weight: u32,
    /// The goal that stands for this one with less detail, and whether it keeps the members apart.
    outline: Option<(usize, bool)>,
}

#[derive(Default)]
struct Cover {
    goals: Vec<Goal>,
    /// By group, and whether the goal is an outline.
    indices: HashMap<(Group, bool), usize>,
    /// The goals and members that the candidates hit, end to end.
    claims: Vec<(usize, Word)>,
}

impl Cover {
    /// Takes in one candidate's hits, and says where its claims are.
    fn add(&mut self, lane: &Lane, hits: &mut Hits) -> Range<usize> {
        let first = self.claims.len();
        for (group, members) in hits.0.drain(..) {
            let index = self.goal(lane, group);
            self.claims.push((index, members));
        }
        let range = first..self.claims.len();
        for &(index, members) in &self.claims[range.clone()] {
            self.goals[index].open = self.goals[index].open | members;
        }
        range
    }

    fn goal(&mut self, lane: &Lane, group: Group) -> usize {
        if let Some(&index) = self.indices.get(&(group, false)) {
            return index;
        }
        let outline = weight::outline(lane, group).map(|outline| {
            let known = self.indices.get(&(outline.group, true)).copied();
            let goal = Goal { group, open: !Word::ZERO, weight: outline.weight, outline: None };
            (known.unwrap_or_else(|| self.insert((outline.group, true), goal)), outline.by_member)
        });
        let goal = Goal { group, open: Word::ZERO, weight: weight::of(group), outline };
        self.insert((group, false), goal)
    }

    fn insert(&mut self, key: (Group, bool), goal: Goal) -> usize {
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

    /// Closes a candidate's bins. Its purpose is the rarest of them, as that is why it was chosen.
    fn take(&mut self, lane: &Lane, stimulus: Stimulus, claims: &Range<usize>) -> Item {
        let mut closed = Vec::new();
        for &(index, members) in &self.claims[claims.clone()] {
            let (worth, goal) = (self.worth((index, members)), &mut self.goals[index]);
            let new = members & goal.open;
            let Some(member) = bins::members(new).last() else { continue };
            goal.open = goal.open & !new;
            closed.push((worth / new.count_ones(), goal.group, member));
            if let Some((outline, by_member)) = goal.outline {
                let open = &mut self.goals[outline].open;
                *open = *open & !if by_member { new } else { Word::ONE };
            }
        }
        let is_landmark = |group: Group| matches!(group.family, Family::Edge | Family::NearEdge);
        let purpose = (closed.iter().max_by_key(|&&(worth, group, _)| (is_landmark(group), worth)))
            .map(|&(_, group, member)| describe(lane, group, member));
        let mut item = Item::new(lane, stimulus, purpose.unwrap_or_default());
        item.is_per_lane = closed.iter().any(|(_, group, _)| group.is_per_lane());
        item.needs_quiet |= closed.iter().any(|(_, group, _)| group.family.needs_flags());
        item
    }
}
