//! `--suite probe --repeat N`: the inputs for a unit that draws its own random word.
//!
//! ```text
//!   probe 0, N times | probe 1, N times | … | each directed input once | the same, in any order
//! ```
//!
//! The probes measure r, which takes many draws of a few inputs. They say little of the rest of the
//! number line, and nothing of a unit that mixes up its lanes or successive inputs. So the directed
//! suite's inputs follow, shuffled, for a time in proportion to N. Those that often round either way
//! come more often, since one draw settles the others.

use sr_hw::Datapath;
use sr_lists::{Order, distinct};
use sr_spec::{Batch, Role, Spec, Unit, UnitKind};

use crate::plan::{Error, Source, draw_random_field};

/// The shuffled part has as many draws as so many probes of one lane.
const SHUFFLED_PROBES: u64 = 80;
/// And at least as many vectors as so many probes, however many lanes there are.
const MIN_SHUFFLED_PROBES: u64 = 4;
/// More repeats than this only sharpen the estimate of r, so the shuffled part grows no further.
const USUAL_TIMES: u64 = 2000;
/// So many inputs of the random suite join the directed ones, which are seldom ordinary.
const RANDOM_INPUTS: usize = 1024;
/// An input is tried with so many words, to see whether its result varies.
const TRIALS: u64 = 12;
/// How many times as often an input comes if the result of every lane varies.
const MAX_WEIGHT: usize = 4;
/// Lane i gives the probe that comes so many times i later in the list.
const LANE_STEP: usize = 3;

/// The vectors of the whole run, repeats included.
pub(super) struct RepeatedProbes {
    /// The probes, and then the other inputs in a shuffled order.
    inputs: Batch,
    purposes: Vec<String>,
    times: u64,
    /// The index of each of the other inputs, as often as its weight.
    weighted: Vec<usize>,
    count: u64,
}

/// `probes` with different inputs in the lanes of each vector. A block's are made so.
fn across_lanes(spec: &Spec, probes: &dyn Source) -> Batch {
    let mut batch = probes.first_inputs(&spec.signature(), u64::MAX);
    let lanes = match spec.kind() {
        UnitKind::Converter => spec.lane_count(),
        UnitKind::Operation(_) | UnitKind::Dot | UnitKind::Block(_) => 1,
    };
    for lane in 1..lanes {
        for column in batch.signature()[0].lane_columns(lane) {
            let step = LANE_STEP * lane % batch.len();
            batch.columns_mut()[column].rotate_left(step);
        }
    }
    batch
}

impl RepeatedProbes {
    pub fn new(
        spec: &Spec,
        [probes, directed, random]: [&dyn Source; 3],
        times: u64,
    ) -> Result<Self, Error> {
        let mut inputs = across_lanes(spec, probes);
        let purposes = (0..inputs.len() as u64)
            .map(|number| probes.purpose(number).unwrap_or_default().to_owned());
        let purposes: Vec<_> = purposes.collect();

        let mut others = directed.first_inputs(inputs.signature(), u64::MAX);
        others.extend_from(
            &random.first_inputs(inputs.signature(), RANDOM_INPUTS as u64),
            0..RANDOM_INPUTS,
        );
        let operands =
            others.signature().inputs().iter().filter(|field| field.role() == Role::Operand);
        let columns = &others.columns()[..operands.map(|field| field.columns().len()).sum()];
        let codes = |&row: &usize| Vec::from_iter(columns.iter().map(|column| column[row]));
        let mut rows: Vec<_> = distinct(0..others.len(), codes).collect();
        rows.order_by_key(|&row| scrambled(row as u64));
        rows.into_iter().for_each(|row| inputs.extend_from(&others, row..row + 1));

        let weights = weights(spec, &inputs).into_iter().enumerate().skip(purposes.len());
        let weighted = weights.flat_map(|(row, weight)| std::iter::repeat_n(row, weight)).collect();
        let shuffled = (SHUFFLED_PROBES / spec.lane_count() as u64).max(MIN_SHUFFLED_PROBES);
        let shuffled = shuffled.min((shuffled * USUAL_TIMES).div_ceil(times.max(1)));
        let count = (purposes.len() as u64 + shuffled).checked_mul(times).ok_or(Error::TooMany)?;
        Ok(Self { inputs, purposes, times, weighted, count })
    }

    /// The index among the inputs of the vector with this number.
    fn row(&self, number: u64) -> usize {
        let probes = self.purposes.len() as u64;
        match number.checked_sub(probes * self.times) {
            None => (number / self.times) as usize,
            Some(after) if after + probes < self.inputs.len() as u64 => (after + probes) as usize,
            // No cycle through the list, which could hide a generator's period or pass for one.
            Some(after) => self.weighted[(scrambled(after) % self.weighted.len() as u64) as usize],
        }
    }
}

impl Source for RepeatedProbes {
    fn count(&self) -> Option<u64> {
        Some(self.count)
    }

    fn fill(&self, first: u64, batch: &mut Batch) -> Result<(), Error> {
        let rows: Vec<usize> =
            (first..first + batch.len() as u64).map(|number| self.row(number)).collect();
        for (column, from) in batch.columns_mut().iter_mut().zip(self.inputs.columns()) {
            column.iter_mut().zip(&rows).for_each(|(cell, &row)| *cell = from[row]);
        }
        Ok(())
    }

    fn purpose(&self, number: u64) -> Option<&str> {
        Some(
            self.purposes
                .get(self.row(number))
                .map_or("the rest of the number line", String::as_str),
        )
    }
}

/// For each input, by the share of its lanes whose result varies among a few random words.
fn weights(spec: &Spec, inputs: &Batch) -> Vec<usize> {
    let (unit, y) = (Datapath::new(spec), inputs.signature().inputs().len());
    let trials = (0..TRIALS).map(|seed| {
        let mut batch = inputs.clone();
        draw_random_field(seed, 0, &mut batch);
        unit.fill(&mut batch);
        batch.field(y).to_vec()
    });
    let trials: Vec<_> = trials.collect();
    let weight = |row: usize| {
        let varies =
            |&lane: &usize| trials.iter().any(|results| results[lane][row] != trials[0][lane][row]);
        1 + (MAX_WEIGHT - 1) * (0..spec.lane_count()).filter(varies).count() / spec.lane_count()
    };
    (0..inputs.len()).map(weight).collect()
}

/// SplitMix64's output function: any vector can be made without those before it.
fn scrambled(number: u64) -> u64 {
    let mut bits = number.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}
