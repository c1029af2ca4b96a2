//! Chooses and orders one lane's vectors.

use super::item::Item;
use crate::{
    plan::{Closed, Hits, greedy_cover},
    units::converter::bins::{
        candidates::candidates,
        describe::describe,
        group::{Family, Group},
        lane::{Lane, Stimulus},
        observe::observe,
        observer::Sight,
    },
};

/// Candidates that close every reachable bin, the most telling first.
pub(super) fn closure(lane: &Lane) -> Vec<Item> {
    let stimuli = candidates(lane);
    let hits = stimuli.iter().map(|&stimulus| {
        let mut hits = Hits::default();
        observe(lane, &lane.decide(stimulus), Sight::CLEAR, &mut hits);
        hits
    });
    let chosen = greedy_cover(hits, lane).into_iter();
    chosen.map(|(index, closed)| item(lane, stimuli[index], &closed)).collect()
}

fn item(lane: &Lane, stimulus: Stimulus, closed: &[Closed<Group>]) -> Item {
    let is_landmark = |group: Group| matches!(group.family, Family::Edge | Family::NearEdge);
    let purpose = (closed.iter().max_by_key(|bin| (is_landmark(bin.group), bin.worth)))
        .map(|bin| describe(lane, bin.group, bin.member));
    let mut item = Item::new(lane, stimulus, purpose.unwrap_or_default());
    item.is_per_lane = closed.iter().any(|bin| bin.group.is_per_lane());
    item.needs_quiet |= closed.iter().any(|bin| bin.group.family.needs_flags());
    item
}
