//! A queue of expected results whose length may depend on the inputs.

use super::models::Expected;
use crate::proof::logic::{Bit, Graph, Lit};

/// Each slot has a literal that says whether it is filled. The filled ones come first.
#[derive(Clone, Default)]
pub(super) struct Queue(Vec<(Lit, Expected)>);

impl Queue {
    /// Whether there is a first result, and what it is.
    pub(super) fn head(&self) -> Option<(Lit, Expected)> {
        self.0.first().cloned()
    }

    pub(super) fn has_more_than(&self, count: usize) -> Lit {
        self.0.get(count).map_or(Lit::FALSE, |slot| slot.0)
    }

    pub(super) fn has_any(&self) -> Lit {
        self.has_more_than(0)
    }

    pub(super) fn push_if(&mut self, graph: &mut Graph, condition: Lit, new: Expected) {
        self.0.push((Lit::FALSE, new.clone()));
        let mut is_reached = condition;
        for (is_filled, held) in &mut self.0 {
            *held = choose(graph, *is_filled, held, &new);
            (*is_filled, is_reached) =
                (graph.or(*is_filled, is_reached), graph.and(*is_filled, condition));
        }
        self.0.retain(|slot| slot.0 != Lit::FALSE);
    }

    pub(super) fn pop_if(&mut self, graph: &mut Graph, condition: Lit) {
        for at in 0..self.0.len() {
            let (is_filled, held) = self.0[at].clone();
            let (has_next, next) =
                self.0.get(at + 1).cloned().unwrap_or((Lit::FALSE, held.clone()));
            self.0[at] = (
                graph.choose(condition, has_next, is_filled),
                choose(graph, condition, &next, &held),
            );
        }
        self.0.retain(|slot| slot.0 != Lit::FALSE);
    }

    /// Notes that, if `condition` holds, all that is in flight has now seen this queue's word.
    pub(super) fn see_word_if(&mut self, graph: &mut Graph, condition: Lit) {
        for (_, held) in &mut self.0 {
            held.is_word_seen = graph.or(held.is_word_seen, condition);
        }
    }
}

/// `select ? then : otherwise`.
pub(super) fn choose(
    graph: &mut Graph,
    select: Lit,
    then: &Expected,
    otherwise: &Expected,
) -> Expected {
    if let Some(is_then) = select.constant() {
        return if is_then { then } else { otherwise }.clone();
    }
    let mut modes = Vec::new();
    for ((is_then, then), (is_otherwise, otherwise)) in then.modes.iter().zip(&otherwise.modes) {
        let is_chosen = graph.choose(select, *is_then, *is_otherwise);
        let pairs = then.iter().zip(otherwise.iter());
        modes.push((
            is_chosen,
            pairs.map(|(&a, &b)| Bit::known(select).choose(a, b, graph)).collect(),
        ));
    }
    Expected {
        modes,
        is_word_seen: graph.choose(select, then.is_word_seen, otherwise.is_word_seen),
    }
}

#[cfg(test)]
mod tests {
    use std::{collections::VecDeque, rc::Rc};

    use super::*;
    use crate::proof::logic::{Solver, words};

    #[test]
    fn any_pushes_and_pops_leave_what_a_plain_queue_holds() {
        let mut graph = Graph::default();
        let conditions = [(); 8].map(|()| graph.input());
        let mut queue = Queue::default();
        let item = |step: usize| -> Rc<[Bit]> {
            (0..2).map(|bit| Bit::of(step >> bit & 1 == 1)).collect()
        };
        for step in 0..4 {
            queue.push_if(
                &mut graph,
                conditions[2 * step],
                Expected { modes: vec![(Lit::TRUE, item(step))], is_word_seen: Lit::TRUE },
            );
            queue.pop_if(&mut graph, conditions[2 * step + 1]);
        }
        for script in 0..256 {
            let mut plain = VecDeque::new();
            for step in 0..4 {
                plain.extend((script >> (2 * step) & 1 == 1).then(|| item(step).to_vec()));
                plain.drain(..plain.len().min(script as usize >> (2 * step + 1) & 1));
            }
            let goal = words::is_equal(&mut graph, &conditions, &words::constant(script, 8));
            let values =
                Solver::new(&crate::Options::default()).find(&graph, [goal]).unwrap().unwrap();
            let filled = queue.0.iter().filter(|slot| values.of(slot.0));
            let held = filled.map(|slot| {
                slot.1.modes[0].1.iter().map(|bit| bit.under(&values)).collect::<Vec<_>>()
            });
            assert_eq!(held.collect::<VecDeque<_>>(), plain, "{script:08b}");
        }
    }
}
