//! The coverage model of a sum of terms, and the directed suite that closes it.
//!
//! A bin counts as reachable if one of the candidates hits it.

use rustc_hash::FxHashSet;
use sr_lists::parallel;
use sr_spec::{Row, Spec, UnitKind};

use super::{
    bins::{Group, Observer},
    candidates::{candidates, filler},
    dot_bins::DotBin,
    pool::Candidate,
    unit::{Unit, Words},
};
use crate::plan::{
    Bins, CoarseGroup, Directed, Hits, List, Map, MapColumn, Noise, Visit, Weights,
    closing_vectors,
    rounding::{Case, RoundingBin, Zone, sign_name},
};

/// Candidates that one thread takes at a time.
const CHUNK: usize = 512;

pub(super) struct Model(Observer);

/// The vectors of `candidates`, each at the words that bracket it. The lanes take turns.
pub(super) fn rows(unit: &Unit, candidates: &[Candidate]) -> Vec<(Row, &'static str)> {
    let lanes = unit.spec.lane_count();
    let chunks: Vec<_> = candidates.chunks(CHUNK).collect();
    let of_chunk = |seed: usize| {
        let (chunk, mut noise, mut rows) = (chunks[seed], Noise::new(seed as u64), Vec::new());
        for (number, candidate) in chunk.iter().enumerate() {
            // Beside zeros, a lane's flags show. Beside other values, a lane that is mixed up does.
            let count = if noise.one_in(2) { lanes - usize::from(lanes == 1) } else { 0 };
            let others: Vec<_> =
                (0..count).filter_map(|_| Some(&noise.pick(chunk)?.codes)).collect();
            let codes = candidate.codes.clone();
            let stimuli = match candidate.words {
                Words::Bracket => unit.bracket(codes, candidate.focus, &mut noise),
                Words::BrokenChain => unit.broken_chain(codes, &mut noise),
            };
            for stimulus in stimuli {
                rows.push((
                    unit.row(&stimulus, number % lanes, &others, &mut noise),
                    candidate.purpose,
                ));
            }
        }
        rows
    };
    parallel::times(chunks.len(), of_chunk).into_iter().flatten().collect()
}

impl Model {
    pub fn new(spec: &Spec, has_flags: bool) -> Self {
        Self(Observer::new(Unit::new(spec), has_flags))
    }

    /// The suite stops growing here, unless closing the bins takes more.
    fn budget(&self) -> usize {
        let spec = &self.0.unit.spec;
        match spec.kind() {
            UnitKind::Converter | UnitKind::Block(_) => 10_000,
            // A long dot product's vectors are long too.
            UnitKind::Operation(_) | UnitKind::Dot => {
                (400_000 / spec.terms()).clamp(20_000, 50_000)
            }
        }
    }

    /// The candidates that close every reachable bin, the most informative first. Then the others
    /// and noise, in turn: they find faults that no bin foresaw.
    pub fn directed(&self) -> Directed {
        let (unit, limit) = (&self.0.unit, self.budget());
        let mut spare = rows(unit, &candidates(unit));
        let mut suite = self.closure(&spare);
        let required = suite.len();

        let room = limit.saturating_sub(required);
        Noise::new(0).shuffle(&mut spare);
        spare.truncate(room / 3);
        let count = CHUNK / (1 + usize::from(unit.spec.bits() > 0));
        let fillers =
            parallel::times(room.div_ceil(CHUNK), |seed| filler(unit, seed as u64, count));
        spare.extend(rows(unit, &fillers.into_iter().flatten().collect::<Vec<_>>()));
        let mut seen: FxHashSet<Row> = suite.iter().map(|(row, _)| row.clone()).collect();
        spare.retain(|(row, _)| seen.insert(row.clone()));
        spare.truncate(room);
        Noise::new(1).shuffle(&mut spare);
        suite.extend(spare.into_iter().map(|(row, purpose)| (row, format!("noise: {purpose}"))));
        Directed { list: List::new(&unit.spec.signature(), suite), required, limit }
    }

    /// Those of `rows` that close every bin that any of them hits, each with its new purpose.
    fn closure(&self, rows: &[(Row, &str)]) -> Vec<(Row, String)> {
        let observed = parallel::map(rows, |(row, _)| (row, self.hits_of(row)));
        let chosen = closing_vectors(self, observed).into_iter();
        chosen.map(|(row, purpose)| (row.clone(), purpose)).collect()
    }
}

impl Bins for Model {
    type Group = Group;

    fn observe(&self, row: &Row, hits: &mut Hits<Group>) {
        self.0.observe(row, hits);
    }

    fn survey(&self, visit: &mut Visit<'_, Group>) {
        // Those that the suite is chosen from, so that it closes the bins without flags too.
        let unit = &self.0.unit;
        for (row, _) in Self::new(&unit.spec, true).closure(&rows(unit, &candidates(unit))) {
            visit(&self.hits_of(&row).0, &|| row.clone());
        }
    }

    fn family(&self, group: Group) -> &'static str {
        group.family()
    }

    fn describe(&self, group: Group, member: u32) -> String {
        self.0.describe(group, member)
    }

    fn map(&self) -> Map {
        let unit = &self.0.unit;
        let ([top, least], is_fixed) = (unit.spec.exact_range(), unit.spec.target().is_fixed());
        let column = |key| {
            let zone = unit.rounder(false).zone(key);
            let name = match zone {
                Zone::Tiny if is_fixed => "below one ulp",
                Zone::Normal if is_fixed => "in range",
                _ => zone.name(),
            };
            MapColumn { key, zone: name, is_wide: zone.is_rounded() }
        };
        let rows = |negative| Case::NAMES.map(|case| format!("{}: {case}", sign_name(negative)));
        Map {
            axis: "exponent",
            caption: "Each column is the place of the exact result's leading one.",
            columns: (least..=top).map(column).collect(),
            rows: [false, true].map(rows).concat(),
            cells: Default::default(),
        }
    }

    fn cell(&self, group: Group, member: u32) -> Option<(usize, i32)> {
        let Group::Rounding { bin: RoundingBin::Exponent, lead, negative, .. } = group else {
            return None;
        };
        Some((usize::from(negative?) * Case::NAMES.len() + member as usize, lead?))
    }
}

/// A bin's weight stands for the share of faults that need it.
impl Weights<Group> for Model {
    fn of(&self, group: Group) -> u32 {
        match group {
            Group::Dot(DotBin::Depth { .. }) => 4,
            Group::Dot(_) | Group::Landmark { .. } | Group::HighBit { .. } => 30,
            Group::Rounding {
                bin: RoundingBin::Edge { .. } | RoundingBin::Flag { .. }, ..
            } => 20,
            Group::Rounding { bin: RoundingBin::ValueBit { .. }, .. } => 2,
            Group::Rounding { .. } | Group::NegativeIncrement => 10,
        }
    }

    /// The first hit of a bin counts for more than the same at another exponent or sign.
    fn coarse(&self, group: Group) -> Option<CoarseGroup<Group>> {
        Some(match group {
            Group::Rounding { bin, .. } => {
                let group = Group::Rounding { bin, lane: 0, lead: None, negative: None };
                CoarseGroup { group, by_member: true, weight: 40 }
            }
            _ => CoarseGroup { group, by_member: false, weight: 200 },
        })
    }
}
