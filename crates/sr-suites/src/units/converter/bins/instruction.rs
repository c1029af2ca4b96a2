//! The bins of a whole instruction: each lane's own, and those of the wiring between the lanes.

use sr_spec::{Flags, Row, Spec, Word};

use super::{
    candidates::{candidates, lone_window_bits},
    group::{Event, Group, Place},
    lane::{Decision, Lane, Stimulus},
    observe::observe,
};
use crate::{
    plan::{
        Bins, Hits, Map, MapColumn, Visit, members,
        rounding::{Case, RoundingBin, VisibleFlags},
    },
    units::converter::fields::{self, lane_input, packed},
};

pub(crate) struct Instruction {
    pub spec: Spec,
    pub lane: Lane,
    /// For each lane, the operand bits that it uses.
    pub used: Vec<Word>,
    pub has_flags: bool,
}

impl Instruction {
    pub fn new(spec: &Spec, has_flags: bool) -> Self {
        let lane = Lane::new(spec);
        let used =
            (0..spec.lane_count()).map(|i| spec.with_lane_word(Word::ZERO, i, lane.words.max));
        Self { spec: spec.clone(), used: used.collect(), lane, has_flags }
    }

    pub fn lanes(&self) -> std::ops::Range<usize> {
        0..self.spec.lane_count()
    }

    /// `text`, headed by its lane if there is more than one.
    pub fn label(&self, lane: Option<usize>, text: String) -> String {
        match lane.filter(|_| self.spec.lane_count() > 1) {
            Some(lane) => format!("lane {lane}: {text}"),
            None => text,
        }
    }

    /// `(x, r)` with `stimulus` in one lane.
    pub fn with_lane(&self, (x, r): (Word, Word), lane: usize, stimulus: Stimulus) -> (Word, Word) {
        let raw = self.lane.words.raw(stimulus.word);
        let input =
            |index| if index == lane { stimulus.x } else { lane_input(&self.spec, x, index) };
        (packed(&self.spec, input), self.spec.with_lane_word(r, lane, raw))
    }

    pub fn stimulus(&self, x: Word, r: Word, lane: usize) -> Stimulus {
        let word = self.lane.words.effective(self.spec.lane_word(r, lane));
        Stimulus { x: lane_input(&self.spec, x, lane), word }
    }

    pub fn decide(&self, x: Word, r: Word) -> Vec<Decision> {
        self.lanes().map(|lane| self.lane.decide(self.stimulus(x, r, lane))).collect()
    }

    /// Every bin that a vector hits.
    pub fn hits(&self, x: Word, r: Word) -> Hits<Group> {
        let decisions = self.decide(x, r);
        let mut hits = self.observe_wiring(&decisions, r);
        for (lane, decision) in decisions.iter().enumerate() {
            let first = hits.0.len();
            let visible = VisibleFlags::new(self.has_flags, raised(&decisions, &[lane]));
            observe(&self.lane, decision, visible, &mut hits);
            for (group, _) in hits.0[first..].iter_mut().filter(|(group, _)| group.is_per_lane()) {
                *group = group.in_lane(lane);
            }
        }
        hits
    }

    /// The bins that no lane has by itself.
    pub fn observe_wiring(&self, decisions: &[Decision], r: Word) -> Hits<Group> {
        let mut hits = Hits::default();
        for lane in self.lanes() {
            self.observe_operand(lane, &decisions[lane], r, &mut hits);
            for other in lane + 1..decisions.len() {
                self.observe_pair([lane, other], decisions, &mut hits);
            }
        }
        hits
    }

    fn observe_operand(&self, lane: usize, decision: &Decision, r: Word, hits: &mut Hits<Group>) {
        let zeros = r ^ Word::ones(self.spec.r_bits());
        let deciding = self.lane.words.deciding_bits(decision);
        for bit in members(deciding) {
            let differing = if r.bit(self.spec.wiring(lane)[bit as usize]) { zeros } else { r };
            hits.all(of_lane(Event::Wiring { bit: bit as u8 }, lane), differing);
        }
        if decision.is_marginal && deciding != Word::ZERO {
            for (is_one, bits) in [(false, zeros), (true, r)] {
                let event = Event::UnusedBit { is_one, away: decision.away };
                hits.all(of_lane(event, lane), bits & !self.used[lane]);
            }
        }
    }

    fn observe_pair(&self, pair: [usize; 2], decisions: &[Decision], hits: &mut Hits<Group>) {
        let other = pair[1] as u8;
        let [a, b] = pair.map(|lane| &decisions[lane]);
        let with_swapped_input = self.lane.outcome(Stimulus { x: b.stimulus.x, ..a.stimulus });
        if a.outcome.y != b.outcome.y && a.outcome.y != with_swapped_input.y {
            hits.one(of_lane(Event::LaneOrder { other }, pair[0]), 0);
        }
        if self.has_flags {
            let shared = a.outcome.flags & b.outcome.flags & !raised(decisions, &pair);
            hits.all(of_lane(Event::FlagOr { other }, pair[0]), shared.bits());
        }
    }

    /// Vectors built to hit every bin of [`observe_wiring`](Self::observe_wiring) that can be hit.
    pub fn wiring_candidates(&self) -> Vec<(Word, Word)> {
        let operands = [Word::ones(self.spec.r_bits()), Word::ZERO];
        let mut vectors = Vec::new();
        for lane in self.lanes() {
            vectors.push((self.inputs(&[lane], self.spec.source().max_magnitude()), Word::ZERO));
            for other in lane + 1..self.spec.lane_count() {
                for mark in self.lane.landmarks.iter().filter(|landmark| landmark.is_edge) {
                    let inputs =
                        self.lane.signs().map(|s| self.inputs(&[lane, other], s | mark.magnitude));
                    vectors.extend(inputs.into_iter().flat_map(|x| operands.map(|r| (x, r))));
                }
            }
        }
        for bit in (0..self.spec.bits()).rev() {
            for x in lone_window_bits(&self.lane, bit) {
                let mut stimuli =
                    vec![Stimulus { x, word: self.lane.words.max.with_bit(bit, false) }];
                stimuli.extend(self.lane.boundary(x));
                let x = packed(&self.spec, |_| x);
                for (stimulus, r) in stimuli.into_iter().flat_map(|s| operands.map(|r| (s, r))) {
                    vectors.extend(self.lanes().map(|lane| self.with_lane((x, r), lane, stimulus)));
                }
            }
        }
        vectors
    }

    /// `input` in some lanes, and zero in the others.
    fn inputs(&self, lanes: &[usize], input: u64) -> Word {
        packed(&self.spec, |lane| if lanes.contains(&lane) { input } else { 0 })
    }
}

fn of_lane(event: Event, lane: usize) -> Group {
    Group::new(event, Place::Anywhere).in_lane(lane)
}

/// The OR of the flags of all lanes but some.
fn raised(decisions: &[Decision], except: &[usize]) -> Flags {
    let others = decisions.iter().enumerate().filter(|(lane, _)| !except.contains(lane));
    others.map(|(_, decision)| decision.outcome.flags).collect()
}

/// The families that have bins for each shift, and so a row on the map.
const BY_SHIFT: [&str; 5] = ["significand-bit", "random-bit", "sticky", "remainder", "increment"];

impl Bins for Instruction {
    type Group = Group;

    fn observe(&self, row: &Row, hits: &mut Hits<Group>) {
        let (x, r) = fields::inputs(row);
        hits.0.extend(self.hits(x, r).0);
    }

    fn survey(&self, visit: &mut Visit<'_, Group>) {
        let (lane, visible) = (&self.lane, VisibleFlags::new(self.has_flags, Flags::empty()));
        let (signature, mut hits) = (self.spec.signature(), Hits::default());
        for stimulus in candidates(lane) {
            observe(lane, &lane.decide(stimulus), visible, &mut hits);
            for (group, members) in hits.0.drain(..) {
                let is_per_lane = group.is_per_lane();
                for index in self.lanes().take(if is_per_lane { usize::MAX } else { 1 }) {
                    // A zero in each other lane raises no flag, so it hides nothing.
                    let inputs = || self.with_lane(Default::default(), index, stimulus);
                    let group = if is_per_lane { group.in_lane(index) } else { group };
                    visit(&[(group, members)], &|| fields::row(&signature, inputs()));
                }
            }
        }
        for (x, r) in self.wiring_candidates() {
            let hits = self.observe_wiring(&self.decide(x, r), r);
            visit(&hits.0, &|| fields::row(&signature, (x, r)));
        }
    }

    fn family(&self, group: Group) -> &'static str {
        group.family()
    }

    fn describe(&self, group: Group, member: u32) -> String {
        self.label(group.lane.map(usize::from), group.describe(&self.lane, member))
    }

    fn map(&self) -> Map {
        let columns = self.lane.binades.iter().map(|binade| MapColumn {
            key: binade.exponent,
            zone: binade.zone.name(),
            is_wide: binade.is_rounded(),
        });
        let cases = ['+', '−'].map(|sign| Case::NAMES.map(|case| format!("{case} {sign}")));
        let families = BY_SHIFT.map(|family| format!("{family} at this shift"));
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
        let row = match group.event {
            Event::Rounding(RoundingBin::Exponent) => {
                usize::from(group.negative?) * Case::NAMES.len() + member as usize
            }
            _ => 2 * Case::NAMES.len() + BY_SHIFT.iter().position(|&row| row == group.family())?,
        };
        Some((row, exponent))
    }
}
