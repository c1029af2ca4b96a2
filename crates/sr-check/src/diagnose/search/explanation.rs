//! A spec with deviations, as a model that predicts vectors.

use std::sync::Arc;

use sr_spec::Batch;

use super::{base::Base, region::Region};
use crate::diagnose::types::{
    behaviour::{Behaviour, cost},
    cases::Cases,
    vectors::{FLAGS, Outputs, RESULT, flags, flags_mut},
};

pub(crate) const MAX_DEVIATIONS: usize = 5;
/// Beside unexplained vectors, a deviation with fewer cases is often a chance part of what is not
/// understood.
const MIN_ALONE: usize = 24;

/// A region, and what the design does there.
#[derive(Clone)]
pub(crate) struct Deviation {
    pub(super) region: Region,
    pub behaviour: Behaviour,
    /// The outputs that it predicts. The others are the spec's, or another deviation's.
    pub(super) claims: Outputs,
    /// Whether the log holds enough of it to rule out chance.
    pub(super) is_firm: bool,
    /// How many wrong cases of the sample it gives.
    pub(super) count: usize,
    /// A wrong case that it gives.
    pub example: String,
}

impl Deviation {
    pub fn region_text(&self, base: &Base) -> String {
        self.region.text(base)
    }

    /// Whether its region may just have been cut to fit. Some region suits any behaviour that is
    /// often right, so the more a behaviour claims, the plainer its region must be.
    pub(super) fn is_contrived(&self) -> bool {
        let Behaviour { fault, cost, .. } = self.behaviour;
        let is_bold = fault.is_some() || cost >= cost::MECHANISM;
        self.region.cost > if is_bold { cost::UNUSUAL } else { 2 * cost::UNUSUAL + cost::PLAIN }
    }

    /// Whether it may fit the log by chance, or be false between the log's cases.
    pub fn is_tentative(&self, base: &Base) -> bool {
        let ends = [self.region.range.start, self.region.range.end];
        !self.is_firm
            || self.is_contrived()
            || ends.into_iter().any(|at| base.landmarks.is_odd_end(at))
    }

    /// Whether it may be stated beside vectors whose `outputs` nothing explains.
    pub(super) fn stands_alone(&self, base: &Base, outputs: Outputs) -> bool {
        // A range that ends at no landmark most likely ends where the unexplained vectors begin.
        let is_among_them = outputs == RESULT || self.claims & RESULT == 0;
        let ends = [self.region.range.start, self.region.range.end];
        if is_among_them && !ends.into_iter().all(|at| base.landmarks.is_landmark(at)) {
            return false;
        }
        let is_bold = self.behaviour.fault.is_some() || self.behaviour.cost > cost::UNUSUAL;
        // A flag is right by chance half of the time, and a block's is that of all its elements.
        let is_block = base.model.lane.spec().lane_count() > 1;
        let max_cost = if is_block { cost::PLAIN } else { cost::UNUSUAL };
        let is_plain_enough = self.claims & RESULT != 0 || self.region.cost < max_cost;
        !self.is_tentative(base)
            && is_plain_enough
            && (self.count >= MIN_ALONE || (self.region.is_one_value() && !is_bold))
    }

    pub(super) fn cost(&self) -> u32 {
        cost::DEVIATION + self.region.cost + self.behaviour.cost
    }
}

#[derive(Clone)]
pub(crate) struct Explanation {
    pub base: Arc<Base>,
    pub deviations: Vec<Deviation>,
}

/// What an explanation makes of some cases. A set of deviations has a bit for each.
pub(crate) struct Evaluation {
    pub(super) predicted: Batch,
    /// For each case, the outputs that are still wrong.
    pub blame: Vec<Outputs>,
    /// For each case, the deviations that changed its prediction.
    pub used: Vec<u8>,
    /// For each case, the deviations that it contradicts.
    pub refuted: Vec<u8>,
}

impl Explanation {
    /// The spec with no deviation.
    pub fn bare(base: Arc<Base>) -> Self {
        Self { base, deviations: Vec::new() }
    }

    pub(super) fn cost(&self) -> u32 {
        self.base.cost() + self.deviations.iter().map(Deviation::cost).sum::<u32>()
    }

    /// What the design gives `cases`, if it has just these deviations.
    pub(super) fn predict(&self, cases: &Cases) -> Batch {
        let mut predicted = cases.right.clone();
        for deviation in &self.deviations {
            let members = deviation.region.members(cases);
            let prediction = deviation.behaviour.predict(&cases.select(&members));
            for (at, index) in members.into_iter().enumerate() {
                copy(&mut predicted, index, &prediction.batch, at, deviation.claims);
            }
        }
        predicted
    }

    /// `cases` are whole vectors, under this explanation's spec.
    pub fn evaluate(&self, cases: &Cases) -> Evaluation {
        let mut predicted = cases.right.clone();
        let (mut used, mut refuted) = (vec![0; cases.len()], vec![0; cases.len()]);
        let mut unknowns = Vec::new();
        for (deviation, bit) in self.deviations.iter().zip((0..).map(|place| 1u8 << place)) {
            let members = deviation.region.members(cases);
            let within = cases.select(&members);
            let prediction = deviation.behaviour.predict(&within);
            // Where a wrong code lies says nothing of the flags.
            let stated = if deviation.behaviour.only_locates { RESULT } else { deviation.claims };
            for (at, (&index, miss)) in members.iter().zip(within.misses(&prediction)).enumerate() {
                if miss & stated != 0 {
                    refuted[index] |= bit;
                } else if prediction.is_unknown {
                    unknowns.push(index);
                    used[index] |= bit;
                } else if copy(&mut predicted, index, &prediction.batch, at, deviation.claims) {
                    used[index] |= bit;
                }
            }
        }
        let mut blame = cases.blame(&predicted);
        unknowns.into_iter().for_each(|index| blame[index] = 0);
        Evaluation { predicted, blame, used, refuted }
    }
}

/// Copies some `outputs` of one case, and says whether that changed any.
fn copy(to: &mut Batch, index: usize, from: &Batch, at: usize, outputs: Outputs) -> bool {
    let (before, mask) = (flags(to)[index], u32::from(outputs & FLAGS));
    flags_mut(to)[index] = before & !mask | flags(from)[at] & mask;
    let mut has_changed = flags(to)[index] != before;
    let results = from.signature().input_column_count()..from.columns().len() - 1;
    for column in results.filter(|_| outputs & RESULT != 0) {
        let cell = from.columns()[column][at];
        has_changed |= std::mem::replace(&mut to.columns_mut()[column][index], cell) != cell;
    }
    has_changed
}
