//! An instruction's bins, as the grader and the report take them.

use sr_spec::Row;

use super::{
    binade::Zone,
    candidates::candidates,
    describe::describe,
    group::{Case, Family, Group, Place},
    instruction::Instruction,
    observe::observe,
};
use crate::{
    plan::{Bins, Hits, Map, MapColumn, Visit},
    units::converter::fields,
};

/// The families that have bins for each shift, and so a row on the map.
const BY_SHIFT: [Family; 5] = [
    Family::SignificandBit,
    Family::RandomBit,
    Family::Sticky,
    Family::Remainder,
    Family::Increment,
];

impl Bins for Instruction {
    type Group = Group;

    fn observe(&self, row: &Row, hits: &mut Hits<Group>) {
        let (x, r) = fields::inputs(row);
        hits.0.extend(self.hits(x, r).0);
    }

    fn survey(&self, visit: &mut Visit<'_, Group>) {
        let (lane, sight) = (&self.lane, self.sight(Default::default()));
        let (signature, mut hits) = (self.spec.signature(), Hits::default());
        for stimulus in candidates(lane) {
            observe(lane, &lane.decide(stimulus), sight, &mut hits);
            for (group, members) in hits.0.drain(..) {
                let is_per_lane = group.is_per_lane();
                for index in self.lanes().take(if is_per_lane { usize::MAX } else { 1 }) {
                    // A zero in each other lane raises no flag, so it hides nothing.
                    let inputs = || self.with_lane(Default::default(), index, stimulus);
                    let group = if is_per_lane { group.in_lane(index) } else { group };
                    visit(group, members, &|| fields::row(&signature, inputs()));
                }
            }
        }
        for (x, r) in self.wiring_candidates() {
            for (group, members) in self.observe_wiring(&self.decide(x, r), r).0 {
                visit(group, members, &|| fields::row(&signature, (x, r)));
            }
        }
    }

    fn family(&self, group: Group) -> &'static str {
        group.family.name()
    }

    fn describe(&self, group: Group, member: u32) -> String {
        self.label(group.lane.map(usize::from), describe(&self.lane, group, member))
    }

    fn map(&self) -> Map {
        let columns = self.lane.binades.iter().map(|binade| MapColumn {
            key: binade.exponent,
            zone: zone_name(binade.zone),
            is_wide: binade.is_rounded(),
        });
        let cases = ['+', '−'].map(|sign| Case::ALL.map(|case| format!("{} {sign}", case.name())));
        let families = BY_SHIFT.map(|family| format!("{} at this shift", family.name()));
        Map {
            axis: "exponent",
            caption: "Each column is an exponent of the input.",
            columns: columns.collect(),
            rows: cases.into_iter().flatten().chain(families).collect(),
            cells: Default::default(),
        }
    }

    fn cell(&self, group: Group, member: u32) -> Option<(usize, i32)> {
        let Place::Binade(exponent) = group.place else { return None };
        let row = match group.family {
            Family::Exponent => usize::from(group.negative?) * Case::ALL.len() + member as usize,
            family => 2 * Case::ALL.len() + BY_SHIFT.iter().position(|&it| it == family)?,
        };
        Some((row, exponent))
    }
}

fn zone_name(zone: Zone) -> &'static str {
    match zone {
        Zone::Vanishing => "vanishing",
        Zone::Tiny => "tiny",
        Zone::Subnormal => "subnormal",
        Zone::Normal => "normal",
        Zone::Overflow => "overflow",
    }
}
