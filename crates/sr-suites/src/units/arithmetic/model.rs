//! The bins, as the grader and the report take them.

use sr_spec::Row;

use super::{
    bins::{Cross, Evaluated, Group, Shift, describe, effective},
    survey::survey,
    unit::Unit,
};
use crate::plan::{Bins, Hits, Map, MapColumn, Visit, rounding::Side};

/// The rows of a sum's map, for each effective operation, after those of the sides.
const BY_GAP: [&str; 4] = ["align-bit", "sticky", "window", "remainder"];
/// The rows of a product's map.
const BY_EXPONENT: [&str; 6] =
    ["positive", "negative", "with and without a carry", "normalise-bit", "sticky", "remainder"];

pub(super) struct Model {
    pub unit: Unit,
    pub has_flags: bool,
}

impl Bins for Model {
    type Group = Group;

    fn observe(&self, row: &Row, hits: &mut Hits<Group>) {
        let stimulus = self.unit.stimulus(row);
        Evaluated::new(&self.unit, stimulus.x).observe(stimulus.word, self.has_flags, hits);
    }

    fn survey(&self, visit: &mut Visit<'_, Group>) {
        // Those that the directed suite is chosen from, so that it closes the bins without flags too.
        for (stimulus, mut hits) in survey(&self.unit) {
            if !self.has_flags {
                hits.0.clear();
                Evaluated::new(&self.unit, stimulus.x).observe(stimulus.word, false, &mut hits);
            }
            visit(&hits.0, &|| self.unit.row(stimulus));
        }
    }

    fn family(&self, group: Group) -> &'static str {
        group.family()
    }

    fn describe(&self, group: Group, member: u32) -> String {
        describe(&self.unit, group, member)
    }

    fn map(&self) -> Map {
        if self.unit.operation.op.is_sum() { self.map_of_gaps() } else { self.map_of_exponents() }
    }

    fn cell(&self, group: Group, member: u32) -> Option<(usize, i32)> {
        let of_family = |rows: &[&str]| rows.iter().position(|&row| row == group.family());
        if !self.unit.operation.op.is_sum() {
            return match group {
                Group::ResultExponent { exponent } => {
                    Some((member.checked_sub(8).unwrap_or(2) as usize, exponent))
                }
                Group::Rounding { cross: Cross::Shift(Shift::Right(places)), .. } => Some((
                    of_family(&BY_EXPONENT)?,
                    self.unit.spec.target().min_exponent() - places,
                )),
                _ => None,
            };
        }
        let (row, gap, subtracts) = match group {
            Group::Gap(at) => (member as usize % 3, at.gap, at.subtracts),
            Group::TermSticky { gap, subtracts, .. } => (3 + of_family(&BY_GAP)?, gap?, subtracts),
            Group::AlignBit { at, .. } | Group::Window(at) | Group::GapRemainder { at, .. } => {
                (3 + of_family(&BY_GAP)?, at.gap, at.subtracts)
            }
            _ => return None,
        };
        Some((usize::from(subtracts) * (3 + BY_GAP.len()) + row, gap))
    }
}

impl Model {
    fn map_of_gaps(&self) -> Map {
        let [least, greatest] = self.unit.operation.gaps();
        let column = |key| {
            let is_wide = self.unit.is_near(key);
            MapColumn { key, zone: if is_wide { "near" } else { "far" }, is_wide }
        };
        let rows = |subtracts| {
            let names = Side::NAMES[..3].iter().chain(&BY_GAP);
            names.map(move |name| format!("{}: {name}", effective(subtracts)))
        };
        Map {
            axis: "gap",
            caption: "Each column is a gap: the first term's exponent less the second's.",
            columns: (least..=greatest).map(column).collect(),
            rows: rows(false).chain(rows(true)).collect(),
            cells: Default::default(),
        }
    }

    fn map_of_exponents(&self) -> Map {
        let (operation, [least, greatest]) =
            (&self.unit.operation, self.unit.operation.exponents(0));
        let column = |key| {
            let zone = self.unit.rounder.zone(key);
            MapColumn { key, zone: zone.name(), is_wide: zone.is_rounded() }
        };
        Map {
            axis: "exponent",
            caption: "Each column is an exponent of the exact product.",
            columns: (least - operation.fraction_bits(0)..=greatest + 1).map(column).collect(),
            rows: BY_EXPONENT.map(str::to_owned).into(),
            cells: Default::default(),
        }
    }
}
