//! What one lane is given, and the odds that a spec gives each of its results.
//!
//! This is all that the statistics know of the kinds of unit. An element of a block is judged under
//! the scale in the log, and that scale is judged as one more lane, whose result is never random.
//! So a wrong scale rule and a wrong rounder are told apart.
//!
//! The tests count one event for each input: that it rounds away from zero. A unit with several
//! words has more than two results. They are split as evenly as can be, and those further from zero
//! count as "away".

use std::{
    ops::Range,
    sync::{Arc, OnceLock},
};

use rustc_hash::FxHashMap;
use sr_ref::{Reference, Response, Scale};
use sr_spec::{Flags, Format, Role, Rule, Spec, UnitKind, Word};

use super::{
    chain::{Chain, Chance},
    list::List,
};
use crate::{
    capture::{Capture, Replayed},
    diagnose::{Class, FaultyRounder, magnitude},
    scope::Options,
};

/// So many distributions of a chain of roundings are remembered.
const MAX_REMEMBERED: usize = 1 << 16;

/// What one lane is given. Inputs sort by scale first, so that each scale is worked out once.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Input {
    /// In a block: `amax` or the given scale, if there is one, and the scale's code.
    scale: (u32, u32),
    /// The codes of [`Spec::operand_lanes`], and perhaps zeros.
    pub operands: List<u64>,
    /// `None` for a block's scale, whose operand is the element of greatest magnitude.
    pub lane: Option<u16>,
}

/// One result of one input.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Draw {
    pub input: Input,
    /// `None` if the line has X or Z digits, or a function gave something that is no code.
    pub result: Option<u32>,
    /// Those of the whole line, if they are compared.
    pub flags: Option<Flags>,
}

/// Where the number that is rounded lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Place {
    pub class: Class,
    pub negative: bool,
    /// Its exponent. All below the target's range count as one binade, and so do all above it.
    pub binade: i32,
}

/// What can come of one input.
#[derive(Debug, Clone)]
pub(crate) struct Odds {
    /// The result of rounding away from zero.
    pub away: u32,
    /// The probability of `away`; 0 if the result is not random.
    pub q: f64,
    /// Each result that some word gives, with its flags. Some stand more than once.
    pub outcomes: List<(u32, Flags)>,
    /// The probability of each outcome, if there may be more results than two neighbours. Those
    /// beyond `away` then count as `away` too.
    pub spread: Option<Arc<[f64]>>,
    /// Whether the words that take a positive value away from zero take this one toward it.
    pub is_mirrored: bool,
}

impl Odds {
    /// The results that can come, in order of their codes.
    pub fn results(&self) -> Vec<u32> {
        let mut codes: Vec<_> = self.outcomes.iter().map(|&(code, _)| code).collect();
        codes.sort_unstable();
        codes.dedup();
        codes
    }
}

/// The definition of a spec, lane by lane.
pub(crate) struct Model {
    reference: Reference,
    options: Options,
    operand_columns: OnceLock<Vec<Vec<Range<usize>>>>,
    last_scale: Option<((u32, u32), Scale)>,
    /// For a unit with several words, its steps and the odds that have been worked out.
    chain: Option<Chain>,
    remembered: FxHashMap<List<u64>, Odds>,
    /// What rounds in place of the definition, if a known fault is on trial. It raises no flag.
    pub(super) faulty: Option<Arc<FaultyRounder>>,
}

impl Model {
    pub fn new(spec: &Spec, options: Options) -> Self {
        let (operand_columns, last_scale, remembered, faulty) = Default::default();
        let (reference, chain) = (Reference::new(spec), Chain::new(spec));
        Self { reference, options, operand_columns, last_scale, chain, remembered, faulty }
    }

    pub fn spec(&self) -> &Spec {
        self.reference.spec()
    }

    /// For each lane, the columns of each of its operands in a batch of this spec.
    fn operand_columns(&self) -> &[Vec<Range<usize>>] {
        self.operand_columns.get_or_init(|| {
            let (spec, signature) = (self.spec(), self.spec().signature());
            let columns = |(field, at): (usize, usize)| signature[field].lane_columns(at);
            let of_lane = |lane| spec.operand_lanes(lane).map(columns).collect();
            (0..spec.lane_count()).map(of_lane).collect()
        })
    }

    /// Sets `draws` to that of each lane of one vector, and then that of its scale.
    pub fn split(&self, log: &Capture, vectors: &Replayed, row: usize, draws: &mut Vec<Draw>) {
        let (spec, batch, flags) = (self.spec(), &vectors.batch, vectors.flags(row));
        let signature = batch.signature();
        // A log marks a whole line as unknown, and a function only some of its lanes.
        let is_known = |lane| {
            let strays = &log.calls.strays;
            !vectors.is_unknown(row)
                || !(strays.is_empty() || strays.contains_key(&(vectors.line(row), lane)))
        };
        draws.clear();
        let code = |columns: &Range<usize>| {
            let parts = batch.columns()[columns.clone()].iter().rev();
            parts.fold(0, |high, column| high << u32::BITS | u64::from(column[row]))
        };
        let results = &batch.columns()[signature.input_column_count()..];
        for (lane, (operands, column)) in self.operand_columns().iter().zip(results).enumerate() {
            let operands = List::new(operands.len(), operands.iter().map(code), 0);
            let input = Input { scale: (0, 0), operands, lane: Some(lane as u16) };
            draws.push(Draw { result: is_known(input.lane).then(|| column[row]), input, flags });
        }
        let scaling = match spec.kind() {
            UnitKind::Converter | UnitKind::Operation(_) | UnitKind::Dot => return,
            UnitKind::Block(scaling) => scaling,
        };

        let operand = scaling.operand().map_or(0, |_| batch.field(1)[0][row]);
        let logged = signature.with_role(Role::Scale).map(|field| batch.field(field)[0][row]);
        let mut code = logged.unwrap_or_else(|| self.reference.scale(&[], operand).code());
        let elements: Vec<u64> = draws.iter().map(|draw| draw.input.operands[0]).collect();
        if logged.is_some() && !is_known(None) {
            draws.clear();
        } else if logged.is_some() && self.options.any_nan && scaling.scale_value(code).is_nan() {
            // Any NaN will do for the scale, and then it stands for all the elements.
            code = scaling.nan_code();
            draws.iter_mut().for_each(|draw| draw.result = Some(0));
        }
        draws.iter_mut().for_each(|draw| draw.input.scale = (operand, code));
        if logged.is_some() {
            let operands = List::Few([elements[self.reference.maximum(&elements)], 0, 0]);
            let input = Input { scale: (operand, 0), operands, lane: None };
            draws.push(Draw { input, result: is_known(None).then_some(code), flags });
        }
    }

    /// The number that is rounded, as near as binary64 holds it. Beside a NaN scale there is none.
    pub(super) fn value(&mut self, input: &Input) -> Option<f64> {
        match self.scale(input) {
            Some(scale) => self.reference.scaled_value(input.operands[0], &scale),
            None => Some(self.reference.exact_value(&input.operands)),
        }
    }

    pub(super) fn place(&mut self, input: &Input) -> Place {
        let target = self.spec().target();
        let Some(value) = input.lane.and_then(|_| self.value(input)) else {
            let class = if input.lane.is_none() { Class::Scale } else { Class::NanScale };
            return Place { class, negative: false, binade: 0 };
        };
        let exponent =
            (value.abs().to_bits() >> (f64::MANTISSA_DIGITS - 1)) as i32 - (f64::MAX_EXP - 1);
        let binade = exponent.clamp(target.least_exponent() - 1, target.max_exponent() + 1);
        Place { class: Class::of_value(target, value), negative: value.is_sign_negative(), binade }
    }

    pub fn odds(&mut self, input: &Input) -> Odds {
        if input.lane.is_none() {
            let code = self.reference.scale(&input.operands[..1], input.scale.0).code();
            let outcomes = List::Few([(code, Flags::empty()); 3]);
            return Odds { away: code, q: 0.0, outcomes, spread: None, is_mirrored: false };
        }
        if let Some(odds) = self.faulty_odds(input).or_else(|| self.chained_odds(input)) {
            return odds;
        }
        let response = self.respond(input);
        let mut outcomes = [response.at(Word::ZERO); 3];
        for (outcome, word) in outcomes[1..].iter_mut().zip(response.thresholds()) {
            *outcome = response.at(word);
        }
        let [toward, away] = [response.toward(), response.away()].map(|end| end.y.low_u32());
        let is_random = response.probability() < 1.0 && !self.is_same(input, toward, away);
        let is_mirrored = self.spec().is_mirrored(true) && self.value(input) < Some(0.0);
        Odds {
            away,
            q: if is_random { response.probability() } else { 0.0 },
            outcomes: List::Few(outcomes.map(|end| (end.y.low_u32(), end.flags))),
            spread: None,
            is_mirrored,
        }
    }

    /// The odds under the fault on trial, if it acts on `input`.
    fn faulty_odds(&mut self, input: &Input) -> Option<Odds> {
        let faulty = self.faulty.clone()?;
        let value = match self.spec().kind() {
            // This keeps the payload of a NaN.
            UnitKind::Converter => magnitude::value(self.spec().source(), input.operands[0]),
            UnitKind::Operation(_) | UnitKind::Dot | UnitKind::Block(_) => self.value(input)?,
        };
        let chances = faulty.distribution(value)?.into_iter();
        Some(
            self.spread(&Vec::from_iter(
                chances.map(|(code, share)| (code, Flags::empty(), share)),
            )),
        )
    }

    /// The odds of a unit that takes several words.
    fn chained_odds(&mut self, input: &Input) -> Option<Odds> {
        let chain = self.chain.as_ref()?;
        if let Some(odds) = self.remembered.get(&input.operands) {
            return Some(odds.clone());
        }
        let odds = self.spread(&chain.distribution(&input.operands));
        if self.remembered.len() < MAX_REMEMBERED {
            self.remembered.insert(input.operands.clone(), odds.clone());
        }
        Some(odds)
    }

    /// The odds of any distribution. Its `away` splits the results as evenly as can be.
    fn spread(&self, chances: &[Chance]) -> Odds {
        let split_at = |&(away, ..): &Chance| {
            let beyond = chances.iter().filter(|(code, ..)| self.reaches(*code, away));
            let q: f64 = beyond.clone().map(|(.., probability)| probability).sum();
            (away, if q < 1.0 && beyond.count() < chances.len() { q } else { 0.0 })
        };
        let evenest = chances
            .iter()
            .map(split_at)
            .min_by(|a, b| (a.1 - 0.5).abs().total_cmp(&(b.1 - 0.5).abs()));
        let (away, q) = evenest.expect("some result comes");
        Odds {
            away,
            q,
            outcomes: List::Many(chances.iter().map(|&(code, flags, _)| (code, flags)).collect()),
            spread: Some(chances.iter().map(|&(.., probability)| probability).collect()),
            is_mirrored: false,
        }
    }

    /// Whether `code` is `away`, or lies beyond it on its side of zero.
    fn reaches(&self, code: u32, away: u32) -> bool {
        let target = self.spec().target();
        let [value, end] = [code, away].map(|code| target.decode(code));
        self.is_same_but_for_sign_of_zero(away, code)
            || if end < 0.0 { value < end } else { value > end }
    }

    fn is_same_but_for_sign_of_zero(&self, want: u32, got: u32) -> bool {
        self.options.any_zero(true).same_code(self.spec().target(), want, got)
    }

    fn respond(&mut self, input: &Input) -> Response {
        match self.scale(input) {
            Some(scale) => self.reference.respond_in_block(input.operands[0], &scale),
            None => self.reference.respond(&input.operands),
        }
    }

    fn scale(&mut self, input: &Input) -> Option<Scale> {
        self.spec().scaling()?;
        if self.last_scale.is_none_or(|(known, _)| known != input.scale) {
            let (operand, code) = input.scale;
            self.last_scale = Some((input.scale, self.reference.scale_of(code, operand)));
        }
        self.last_scale.map(|(_, scale)| scale)
    }

    /// Whether two results of the input's lane count as the same.
    pub fn is_same(&self, input: &Input, want: u32, got: u32) -> bool {
        let target = self.spec().target();
        want == got || (input.lane.is_some() && self.options.same_code(target, want, got))
    }

    /// Whether `code` is the result of rounding away; `None` if it is neither neighbour. A zero of
    /// the wrong sign still tells the way, and to drop it would bias the draws that are left.
    pub fn is_away(&self, odds: &Odds, code: u32) -> Option<bool> {
        let matches = |want| self.is_same_but_for_sign_of_zero(want, code);
        odds.outcomes.iter().any(|&(result, _)| matches(result)).then(|| match odds.spread {
            Some(_) => self.reaches(code, odds.away),
            None => matches(odds.away),
        })
    }

    /// The flags that the lane may have raised, if it can give `code` in a line with `flags`.
    /// A line's flags are the OR of its lanes'.
    pub fn admits(
        &self,
        input: &Input,
        odds: &Odds,
        code: u32,
        flags: Option<Flags>,
    ) -> Option<Flags> {
        let is_alone = self.spec().lane_count() == 1;
        let mut may_raise = None;
        for &(result, raised) in odds.outcomes.iter() {
            let raised = raised & self.options.compared_flags();
            let fits =
                |flags: Flags| if is_alone { flags == raised } else { flags.contains(raised) };
            if self.is_same(input, result, code) && flags.is_none_or(fits) {
                *may_raise.get_or_insert(raised) |= raised;
            }
        }
        may_raise
    }

    /// Each code of `input`, with its operand's number, its term and its format.
    pub fn codes(&self, input: &Input) -> Vec<(usize, usize, Format, u64)> {
        let lanes = self.spec().operand_lanes(0).zip(input.operands.iter());
        lanes
            .map(|((field, term), &code)| (field, term, self.spec().operands()[field], code))
            .collect()
    }

    /// The operands as `0x…` text, with commas between.
    pub fn hex(&self, input: &Input) -> String {
        let codes = self.codes(input).into_iter();
        codes.map(|(.., format, code)| hex(code, format.width())).collect::<Vec<_>>().join(", ")
    }
}

pub(super) fn hex(code: u64, bits: u32) -> String {
    format!("0x{code:0digits$x}", digits = bits.div_ceil(4) as usize)
}

/// `spec` under a stochastic `rule`, with a word of `bits` for each lane that no other shares.
pub(crate) fn with_own_words(spec: &Spec, rule: Rule, bits: u32) -> Spec {
    // A block's wiring repeats over its elements.
    let count = if spec.block().is_some() { 1 } else { spec.lane_count() as u32 };
    let lanes = (0..count).map(|lane| format!("r[{}:{}]", (lane + 1) * bits - 1, lane * bits));
    let keys = [
        ("rule", rule.to_string()),
        ("bits", bits.to_string()),
        ("operand-bits", (count * bits).to_string()),
        ("lanes", lanes.collect::<Vec<_>>().join(";")),
    ];
    spec.draft().finish_with(&keys).expect("eight lanes of 32 bits fit an operand")
}
