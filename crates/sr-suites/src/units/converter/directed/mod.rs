//! The directed suite: few vectors, each there for a reason.
//!
//! 1. `order` picks, from the coverage model's candidates, vectors that close every reachable bin
//!    of one lane, those that find most faults first.
//! 2. `pack` deals them to the lanes of the instruction, and the wiring between lanes is closed.
//! 3. Each chosen boundary gets the word on its other side.
//! 4. What only one lane has run so far is run in the others.
//! 5. `filler` spends what is left of the budget on boundaries with noise in every free bit.

mod filler;
mod item;
mod order;
mod pack;

use std::collections::HashSet;

use sr_lists::distinct;
use sr_spec::Spec;

use super::{
    bins::{instruction::Instruction, lane::Stimulus},
    fields,
};
use crate::plan::{BinSet, Directed, members};
use item::{Item, Vector, other_sides};
use pack::Packer;

/// The suite stops growing here, unless closing the bins takes more.
const BUDGET: usize = 10_000;
/// The exponents of binary64 alone take most of that.
const BINARY64_BUDGET: usize = 50_000;

/// The wiring is closed after this many vectors, which by then have closed most of it in passing.
const BEFORE_WIRING: usize = 128;

pub(super) fn directed(spec: &Spec) -> Directed {
    let instruction = Instruction::new(spec, true);
    let (lane, lanes) = (&instruction.lane, spec.lane_count());
    let closure = order::closure(lane);
    let mut packer = Packer::new(&instruction);

    let round_robin = |_: &Item, index: usize, lane: usize| index % lanes == lane;
    let is_needed = |item: &Item, index, lane| item.is_per_lane || round_robin(item, index, lane);
    let is_remaining = |item: &Item, index, lane| !is_needed(item, index, lane);

    let mut suite = packer.pack(&closure, is_needed, usize::MAX);
    let cut = BEFORE_WIRING.min(suite.len());
    let (wiring, wiring_items) = close_wiring(&instruction, &suite[..cut]);
    suite.splice(cut..cut, wiring);

    let required = suite.len();
    let budget = match (spec.source().width(), spec.bits()) {
        (33.., _) => (2 * suite.len()).clamp(BUDGET, BINARY64_BUDGET),
        (_, 25..) => BUDGET.max(2 * suite.len()),
        _ => BUDGET,
    };
    let room = |suite: &[Vector]| budget.saturating_sub(suite.len());
    let chosen = || closure.iter().chain(&wiring_items);
    let mut seen: HashSet<Stimulus> = chosen().map(|item| item.stimulus).collect();
    let partners: Vec<_> = chosen()
        .flat_map(|item| other_sides(lane, item.stimulus, &item.purpose, &mut seen))
        .collect();
    suite.extend(packer.pack(&partners, round_robin, room(&suite)));
    suite.extend(packer.pack(&closure, is_remaining, room(&suite)));
    let filler = filler::filler(lane, room(&suite) * lanes, &mut seen);
    suite.extend(packer.pack(&filler, round_robin, room(&suite)));

    let suite = distinct(suite, |&(x, r, _)| (x, r)).collect();
    Directed { list: fields::list(spec, suite), required, limit: budget }
}

/// Vectors for the wiring's bins that `earlier` leaves open, and the lane of each that matters.
fn close_wiring(instruction: &Instruction, earlier: &[Vector]) -> (Vec<Vector>, Vec<Item>) {
    let mut covered = BinSet::default();
    let mut first_new_bin = |x, r| {
        let mut first = None;
        for (group, hit) in instruction.observe_wiring(&instruction.decide(x, r), r).0 {
            let new = covered.insert(group, hit);
            first = first.or_else(|| Some((group, members(new).next()?)));
        }
        first
    };
    for &(x, r, _) in earlier {
        first_new_bin(x, r);
    }
    let useful = instruction.wiring_candidates().into_iter().filter_map(|(x, r)| {
        let (group, member) = first_new_bin(x, r)?;
        let purpose = group.describe(&instruction.lane, member);
        let lane = group.lane.map_or(0, usize::from);
        let item = Item::new(&instruction.lane, instruction.stimulus(x, r, lane), purpose.clone());
        Some(((x, r, instruction.label(Some(lane), purpose)), item))
    });
    useful.collect()
}
