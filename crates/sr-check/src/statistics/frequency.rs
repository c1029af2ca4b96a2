//! Results that no word gives, and exact binomial tests of how often each lane rounds away: for
//! each input, and for pools of them.
//!
//! A pool shows a bias too small to see in any one input. Its count is a sum of draws with unequal
//! probabilities, whose tails are no heavier than the binomial's with the same mean, from one count
//! beyond that mean (Hoeffding, 1956). So the same test holds its level. That needs independent
//! draws, so lanes that share random bits are never in one pool.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use sr_lists::Order;
use sr_spec::{Spec, UnitKind};

use super::{
    binomial::ln_p_value,
    joint::groups,
    odds::{Input, Model, Place},
    tally::{Count, Tally, total},
};
use crate::{capture::Capture, diagnose::Class};

/// The ranges of q that are pooled. Nearest rounding errs one way below ½ and the other way above.
const RANGES: [(f64, f64); 7] = [
    (0.0, 0.0625),
    (0.0625, 0.5),
    (0.5, 0.9375),
    (0.9375, 1.0),
    (0.0625, 0.9375),
    (0.0, 0.0078125),
    (0.9921875, 1.0),
];
/// The index of the range that is the two in the middle together.
const MIDDLE: usize = 4;
/// The indices of the two tails. Their draws vary so little that a lost last bit of the word, or a
/// lost borrow, stands out.
const TAILS: [usize; 2] = [5, 6];

/// What a log must be able to expose before it can pass, as the q that each gives for the right q:
/// nearest rounding, and the mean bias of three random bits.
const GROSS_FAULTS: [fn(f64) -> f64; 2] = [f64::round, |q| (q - 0.0625).max(0.0)];

/// Standard deviations by which a fault's count may fall short, so that it shows 99 times in 100.
const LUCK: f64 = 2.33;

/// Of the inputs that fail, only so many of each kind are kept.
const MAX_KEPT: usize = 1 << 12;

/// The draws of one or more random inputs.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Draws {
    inputs: usize,
    pub count: u64,
    pub away: u64,
    /// The mean of `away` under the spec.
    pub expected: f64,
    /// Its mean and variance under each of the gross faults.
    if_faulty: [(f64, f64); 2],
}

impl Draws {
    fn of_input(count: u64, away: u64, q: f64) -> Self {
        let moments = |q: f64| (count as f64 * q, count as f64 * q * (1.0 - q));
        let if_faulty = GROSS_FAULTS.map(|fault| moments(fault(q)));
        Self { inputs: 1, count, away, expected: count as f64 * q, if_faulty }
    }

    fn add(&mut self, other: &Self) {
        self.inputs += other.inputs;
        self.count += other.count;
        self.away += other.away;
        self.expected += other.expected;
        for (own, other) in self.if_faulty.iter_mut().zip(other.if_faulty) {
            *own = (own.0 + other.0, own.1 + other.1);
        }
    }

    /// By how many ulps the mean result lies further from zero than the spec's.
    pub fn bias(&self) -> f64 {
        (self.away as f64 - self.expected) / self.count.max(1) as f64
    }

    /// ln p if there were `growth` times as many draws, of which `away` rounded away.
    fn ln_p(&self, away: f64, growth: f64) -> f64 {
        if self.inputs > 1 && (away - growth * self.expected).abs() < 1.0 {
            return 0.0;
        }
        let (count, q) = (growth * self.count as f64, self.expected / self.count as f64);
        ln_p_value(away.round() as u64, count.round() as u64, q)
    }
}

/// Some of the draws of a group of lanes. What is `None` may be anything.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Region {
    group: u16,
    pub lane: Option<u16>,
    pub class: Option<Class>,
    pub negative: Option<bool>,
    pub binade: Option<i32>,
}

impl Region {
    fn of(lane: Option<u16>, Place { class, negative, binade }: Place) -> Self {
        Self { group: 0, lane, class: Some(class), negative: Some(negative), binade: Some(binade) }
    }
}

/// What a test is of.
#[derive(Debug, Clone)]
pub(super) enum Subject {
    Input(Input),
    /// The inputs of a region whose q lies in this range.
    Pool((f64, f64)),
}

/// A test that fails.
#[derive(Debug, Clone)]
pub(super) struct Failure {
    pub ln_p: f64,
    pub region: Region,
    pub subject: Subject,
    pub draws: Draws,
}

/// How a result that no word gives is wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Wrong {
    Value(Class),
    SignOfZero,
    CodeOfNan,
    /// It has X or Z digits.
    Unknown,
}

/// The results that are wrong in one way.
#[derive(Debug)]
pub(super) struct WrongResults {
    pub draws: u64,
    /// The one that came most often, and of those the first.
    pub example: Count,
    pub regions: Vec<Region>,
}

/// The tests of one spec, on the tallies so far.
pub(crate) struct Frequencies {
    pub(super) model: Model,
    groups: Vec<u16>,
    /// Whether a result that is no code is a function's value, and not X or Z.
    is_function: bool,
    /// The false-alarm rate of all tests together.
    rate: f64,
    /// The first of the results that no word gives, and how many there are.
    pub impossible: Vec<Count>,
    pub(super) impossible_count: usize,
    pub(super) wrong: BTreeMap<Wrong, WrongResults>,
    /// All random draws, and the inputs that fail if there are few enough others.
    pub(super) all: Draws,
    suspects: Vec<Failure>,
    /// The draws by lane, place and range of q. The pools are sums of these.
    cells: FxHashMap<(u16, Place, usize), Draws>,
    pools: BTreeMap<(Region, usize), Draws>,
}

impl Frequencies {
    pub fn new(log: &Capture, spec: &Spec, rate: f64) -> Self {
        let (model, is_function) = (Model::new(spec, log.options), !log.calls.all.is_empty());
        let (impossible, wrong, all, suspects, cells, pools) = Default::default();
        let groups = groups(model.spec());
        Self {
            model,
            groups,
            is_function,
            rate,
            impossible,
            impossible_count: 0,
            wrong,
            all,
            suspects,
            cells,
            pools,
        }
    }

    pub fn add(&mut self, tally: &Tally) {
        for counts in tally.inputs() {
            let input = &counts[0].draw.input;
            let odds = self.model.odds(input);
            let (away, count) = self.model.away_of(&odds, counts);
            if odds.q > 0.0 && count > 0 {
                self.add_random(input, Draws::of_input(count, away, odds.q), odds.q);
            }
            for same in counts.chunk_by(|a, b| a.draw.result == b.draw.result) {
                let result = same[0].draw.result;
                if result.and_then(|code| self.model.admits(input, &odds, code, None)).is_none() {
                    let first =
                        same.iter().min_by_key(|count| count.first_line).unwrap_or(&same[0]);
                    self.add_impossible(
                        Count { times: total(same), ..first.clone() },
                        &odds.results(),
                    );
                }
            }
        }
        self.impossible.order_by_key(|count| count.first_line);
        self.impossible.truncate(MAX_KEPT);
        self.suspects.order_by(|a, b| a.ln_p.total_cmp(&b.ln_p));
        self.suspects.truncate(MAX_KEPT);
    }

    fn add_random(&mut self, input: &Input, draws: Draws, q: f64) {
        let (ln_p, place) = (draws.ln_p(draws.away as f64, 1.0), self.model.place(input));
        if ln_p < self.rate.ln() {
            self.suspects.push(Failure {
                ln_p,
                region: Region::of(input.lane, place),
                subject: Subject::Input(input.clone()),
                draws,
            });
        }
        self.all.add(&draws);
        let range = RANGES.iter().position(|&(_, high)| q < high).unwrap_or_default();
        let tail = TAILS.into_iter().find(|&tail| (RANGES[tail].0..RANGES[tail].1).contains(&q));
        for range in [range].into_iter().chain(tail) {
            self.cells.entry((input.lane.unwrap_or(0), place, range)).or_default().add(&draws);
        }
    }

    fn add_impossible(&mut self, count: Count, allowed: &[u32]) {
        let (input, target) = (&count.draw.input, self.model.spec().target());
        let place = self.model.place(input);
        let is_like_allowed = |class| {
            let is_of_class = |code: u32| {
                u64::from(code) >> target.width() == 0 && target.classify(code) == class
            };
            input.lane.is_some()
                && count.draw.result.is_some_and(is_of_class)
                && allowed.iter().copied().any(is_of_class)
        };
        let way = if is_like_allowed(sr_spec::Class::Zero) {
            Wrong::SignOfZero
        } else if is_like_allowed(sr_spec::Class::Nan) {
            Wrong::CodeOfNan
        } else if count.draw.result.is_none() && !self.is_function {
            Wrong::Unknown
        } else {
            Wrong::Value(place.class)
        };
        let results = self.wrong.entry(way).or_insert_with(|| WrongResults {
            draws: 0,
            example: count.clone(),
            regions: Vec::new(),
        });
        results.draws += count.times;
        if (count.times, results.example.first_line) > (results.example.times, count.first_line) {
            results.example = count.clone();
        }
        let region = Region::of(input.lane, place);
        if let Err(index) = results.regions.binary_search(&region) {
            results.regions.insert(index, region);
        }
        self.impossible.push(count);
        self.impossible_count += 1;
    }

    /// Call this after the last tally.
    pub fn make_pools(&mut self) {
        let mut pools = FxHashMap::<_, Draws>::default();
        for (&(lane, Place { class, negative, binade }, range), draws) in &self.cells {
            let all = Region { group: self.groups[usize::from(lane)], ..Region::default() };
            let (class, negative, binade) = (Some(class), Some(negative), Some(binade));
            let mut regions = vec![
                all,
                Region { negative, ..all },
                Region { class, ..all },
                Region { class, negative, ..all },
                Region { binade, ..all },
                Region { binade, negative, ..all },
            ];
            if self.groups.len() > 1 {
                regions.extend([
                    Region { lane: Some(lane), ..all },
                    Region { lane: Some(lane), class, ..all },
                ]);
            }
            for region in regions {
                for range in [range].into_iter().chain(matches!(range, 1 | 2).then_some(MIDDLE)) {
                    pools.entry((region, range)).or_default().add(draws);
                }
            }
        }
        self.pools = pools.into_iter().collect();
    }

    /// The regions that must each have draws enough to expose a gross fault: the lanes of an
    /// instruction, but the elements of a block together.
    fn main_regions(&self) -> Vec<Region> {
        let is_by_lane = match self.model.spec().kind() {
            UnitKind::Converter | UnitKind::Operation(_) | UnitKind::Dot => self.groups.len() > 1,
            UnitKind::Block(_) => false,
        };
        let region = |(&group, lane)| Region {
            group,
            lane: is_by_lane.then_some(lane),
            ..Region::default()
        };
        let mut regions: Vec<_> = self.groups.iter().zip(0..).map(region).collect();
        regions.order_by(Ord::cmp);
        regions.dedup();
        regions
    }

    /// The levels of the tests of the main regions, and of the others.
    fn ln_levels(&self) -> [f64; 2] {
        let main = (MIDDLE + 1) * self.main_regions().len();
        [(self.rate / 3.0 / main as f64).ln(), (self.rate / 6.0 / self.pools.len() as f64).ln()]
    }

    pub(super) fn tests(&self) -> usize {
        self.all.inputs + self.pools.len()
    }

    /// The tests that fail, the most surely first.
    pub(super) fn failures(&self) -> Vec<Failure> {
        let ln_level = (self.rate / 6.0 / self.all.inputs as f64).ln();
        let mut failures: Vec<_> =
            self.suspects.iter().filter(|input| input.ln_p < ln_level).cloned().collect();
        let (main, [ln_main, ln_other]) = (self.main_regions(), self.ln_levels());
        for (&(region, range), &draws) in &self.pools {
            let ln_p = draws.ln_p(draws.away as f64, 1.0);
            if ln_p < if main.contains(&region) && range <= MIDDLE { ln_main } else { ln_other } {
                failures.push(Failure {
                    ln_p,
                    region,
                    subject: Subject::Pool(RANGES[range]),
                    draws,
                });
            }
        }
        failures.order_by(|a, b| a.ln_p.total_cmp(&b.ln_p));
        failures
    }

    /// Whether some test fails.
    pub fn is_biased(&self) -> bool {
        !self.failures().is_empty()
    }

    /// Whether every result is possible, and every test passes.
    pub fn pass(&self) -> bool {
        self.impossible.is_empty() && !self.is_biased()
    }

    /// How many times as long the log must be for each main region to expose each gross fault: 1 if
    /// it does already, and `None` if no length that can be had would do.
    pub(super) fn growth_needed(&self) -> Option<f64> {
        let (regions, [ln_level, _]) = (self.main_regions(), self.ln_levels());
        let exposes = |draws: &Draws, fault: usize, growth: f64| {
            let (mean, variance) = draws.if_faulty[fault];
            let error = growth * (mean - draws.expected);
            let sure_error = (error.abs() - LUCK * (growth * variance).sqrt()).max(0.0);
            draws.ln_p(growth * draws.expected + sure_error.copysign(error), growth) < ln_level
        };
        let is_enough = |&growth: &f64| {
            regions.iter().all(|&region| {
                let pools = || self.pools.range((region, 0)..=(region, MIDDLE));
                (0..GROSS_FAULTS.len())
                    .all(|fault| pools().any(|(_, draws)| exposes(draws, fault, growth)))
            })
        };
        (0..200).map(|step| 1.1f64.powi(step)).find(is_enough)
    }

    /// The bias that would show 99 times in 100, if all inputs in the middle range of q had it: in
    /// all lanes, and in only the lane that has fewest such draws.
    pub(super) fn detectable_bias(&self) -> [Option<f64>; 2] {
        // Hoeffding's inequality bounds the tail of the test, and the luck is that of q = ½.
        let deviations =
            (2.0 * (2f64.ln() - self.ln_levels()[1].min(self.ln_levels()[0]))).sqrt() + LUCK;
        let bias = |lane: Option<u16>| {
            let region = Region {
                group: self.groups[usize::from(lane.unwrap_or(0))],
                lane,
                ..Region::default()
            };
            let count = self.pools.get(&(region, MIDDLE)).map_or(0, |draws| draws.count);
            (deviations / 2.0 / (count as f64).sqrt()).min(1.0)
        };
        let lanes = (0..self.groups.len() as u16).filter(|_| self.groups.len() > 1);
        [Some(bias(None)), lanes.map(|lane| bias(Some(lane))).reduce(f64::max)]
    }
}
