//! A block's coverage model, and the directed suite that closes it.

use std::collections::BTreeMap;

use sr_lists::parallel;
use sr_spec::{Row, Scaling, Spec};

use super::{
    bins::{self, Cross, Group},
    candidates::{candidates, filler},
    quantiser::Quantiser,
};
use crate::plan::{
    Bins, CoarseGroup, Directed, Hits, List, Map, MapColumn, Visit, Weights, closing_vectors,
    rounding::RoundingBin,
};

/// The suite stops growing here, unless closing the bins takes more.
const BUDGET: usize = 1990;

const MAP_ROWS: [&str; 3] = ["any maximum", "the least maximum", "the greatest maximum"];

pub(super) struct Model {
    unit: Quantiser,
    has_flags: bool,
}

impl Model {
    pub fn new(spec: &Spec, scaling: Scaling, has_flags: bool) -> Self {
        Self { unit: Quantiser::new(spec, scaling), has_flags }
    }

    /// The candidates that close every reachable bin, the most informative first, and then noise.
    pub fn directed(&self) -> Directed {
        let mut suite = closing_vectors(self, self.observed());
        let required = suite.len();
        let noise = filler(&self.unit, BUDGET.saturating_sub(required));
        suite.extend(
            noise
                .into_iter()
                .map(|row| (row, "noise: any scale; each element beside a threshold".to_owned())),
        );
        Directed { list: List::new(&self.unit.spec.signature(), suite), required, limit: BUDGET }
    }

    fn observed(&self) -> Vec<(Row, Hits<Group>)> {
        let rows = candidates(&self.unit);
        let hits = parallel::map(&rows, |row| self.hits_of(row));
        rows.into_iter().zip(hits).collect()
    }
}

impl Bins for Model {
    type Group = Group;

    fn observe(&self, row: &Row, hits: &mut Hits<Group>) {
        bins::observe(&self.unit, self.has_flags, row, hits);
    }

    fn survey(&self, visit: &mut Visit<'_, Group>) {
        for (row, hits) in self.observed() {
            visit(&hits.0, &|| row.clone());
        }
    }

    fn family(&self, group: Group) -> &'static str {
        group.family()
    }

    fn describe(&self, group: Group, member: u32) -> String {
        group.describe(&self.unit, member)
    }

    fn map(&self) -> Map {
        let nan = self.unit.scaling.nan_code() as i32;
        let column = |key| {
            let zone = match key {
                ..8 => "least",
                _ if key > nan - 8 => "greatest",
                _ => "between",
            };
            MapColumn { key, zone, is_wide: zone != "between" }
        };
        Map {
            axis: "scale",
            caption: "Each column is one code of the scale, in decimal. The last is its NaN.",
            columns: (0..=nan).map(column).collect(),
            rows: MAP_ROWS.map(String::from).into(),
            cells: BTreeMap::new(),
        }
    }

    fn cell(&self, group: Group, member: u32) -> Option<(usize, i32)> {
        match group {
            Group::Scale => Some((0, member as i32)),
            Group::Edge { is_least } => Some((2 - usize::from(is_least), member as i32)),
            _ => None,
        }
    }
}

/// A bin's weight stands for the share of faults that need it.
impl Weights<Group> for Model {
    fn of(&self, group: Group) -> u32 {
        match group {
            Group::Block | Group::Operand => 300,
            Group::Landmark { .. } => 200,
            Group::Position { .. } | Group::Compared { .. } => 30,
            Group::Edge { .. } | Group::Special { .. } => 20,
            Group::Rounding {
                bin: RoundingBin::Edge { .. }, cross: Cross::OnlyInexact, ..
            } => 30,
            Group::Rounding {
                bin: RoundingBin::Sticky | RoundingBin::Flag { is_raised: true },
                ..
            } => 20,
            Group::Rounding { .. } => 1,
            _ => 4,
        }
    }

    /// The first hit of a group counts for more than its other members.
    fn coarse(&self, group: Group) -> Option<CoarseGroup<Group>> {
        let weight = match group {
            Group::Rounding { cross: Cross::Lane(_) | Cross::Exponent(_), .. } => 1,
            Group::Rounding { .. } => 30,
            _ => 300,
        };
        Some(CoarseGroup { group, by_member: false, weight })
    }
}
