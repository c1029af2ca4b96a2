//! The bins of a whole instruction: each lane's own, and those of the wiring between the lanes.

use sr_spec::{Flags, Spec, Word};

use super::{
    group::{Family, Group, Place},
    lane::{Decision, Lane, Stimulus},
    observe::observe,
    observer::Sight,
    pool::lone_window_bits,
};
use crate::plan::{Hits, members};
use crate::units::converter::fields::{lane_input, packed};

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
            (0..spec.lane_count()).map(|i| spec.with_lane_word(Word::ZERO, i, lane.pushes.most));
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
        let word = self.lane.pushes.turned(stimulus.push);
        let input = |it| if it == lane { stimulus.x } else { lane_input(&self.spec, x, it) };
        (packed(&self.spec, input), self.spec.with_lane_word(r, lane, word))
    }

    pub fn stimulus(&self, x: Word, r: Word, lane: usize) -> Stimulus {
        let push = self.lane.pushes.turned(self.spec.lane_word(r, lane));
        Stimulus { x: lane_input(&self.spec, x, lane), push }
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
            observe(&self.lane, decision, self.sight(raised(&decisions, &[lane])), &mut hits);
            for (group, _) in hits.0[first..].iter_mut().filter(|(group, _)| group.is_per_lane()) {
                *group = group.in_lane(lane);
            }
        }
        hits
    }

    pub fn sight(&self, masked: Flags) -> Sight {
        if self.has_flags { Sight::Masked(masked) } else { Sight::NoFlags }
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
        let deciding = self.lane.pushes.deciding_bits(decision);
        for bit in members(deciding) {
            let differing = if r.bit(self.spec.wiring(lane)[bit as usize]) { zeros } else { r };
            hits.all(Group::new(Family::Wiring, Place::Anywhere, bit).in_lane(lane), differing);
        }
        if decision.is_marginal && deciding != Word::ZERO {
            for (value, bits) in [(0, zeros), (1, r)] {
                let detail = 2 * value + u8::from(decision.away);
                let group = Group::new(Family::UnusedBit, Place::Anywhere, detail);
                hits.all(group.in_lane(lane), bits & !self.used[lane]);
            }
        }
    }

    fn observe_pair(&self, pair: [usize; 2], decisions: &[Decision], hits: &mut Hits<Group>) {
        let group = |family| Group::new(family, Place::Anywhere, pair[1]).in_lane(pair[0]);
        let [a, b] = pair.map(|lane| &decisions[lane]);
        let with_swapped_input = self.lane.outcome(Stimulus { x: b.stimulus.x, ..a.stimulus });
        if a.outcome.y != b.outcome.y && a.outcome.y != with_swapped_input.y {
            hits.one(group(Family::LaneOrder), 0);
        }
        if self.has_flags {
            let shared = a.outcome.flags & b.outcome.flags & !raised(decisions, &pair);
            hits.all(group(Family::FlagOr), shared.bits().into());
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
            for (x, _) in lone_window_bits(&self.lane, bit) {
                let mut stimuli =
                    vec![Stimulus { x, push: self.lane.pushes.most.with_bit(bit, false) }];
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

/// The OR of the flags of all lanes but some.
fn raised(decisions: &[Decision], except: &[usize]) -> Flags {
    let others = decisions.iter().enumerate().filter(|(lane, _)| !except.contains(lane));
    others.map(|(_, decision)| decision.outcome.flags).collect()
}
