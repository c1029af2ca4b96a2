//! What one lane is given, and the odds that a spec gives each of its results.
//!
//! This is all that the statistics know of the kinds of unit. An element of a block is judged under
//! the scale in the log, and that scale is judged as one more lane, whose result is never random.
//! So a wrong scale rule and a wrong rounder are told apart.

use std::sync::Arc;

use sr_ref::{Reference, Response, Scale};
use sr_spec::{Flags, Format, Role, Rule, Spec, UnitKind, Word};

use crate::{
    capture::{Capture, Replayed},
    diagnose::{Class, FaultyRounder, magnitude},
    scope::Options,
};

/// What one lane is given. Inputs sort by scale first, so that each scale is worked out once.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Input {
    /// In a block: `amax` or the given scale, if there is one, and the scale's code.
    scale: (u32, u32),
    /// The codes in the order of the spec's operands, and then zeros.
    pub operands: [u64; 3],
    /// `None` for a block's scale, whose operand is the element of greatest magnitude.
    pub lane: Option<u16>,
}

/// One result of one input.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Odds {
    /// The result of rounding away from zero.
    pub away: u32,
    /// The probability of `away`; 0 if the result is not random.
    pub q: f64,
    /// Each result that some word gives, with its flags. Some stand more than once.
    pub outcomes: [(u32, Flags); 3],
}

/// The definition of a spec, lane by lane.
pub(crate) struct Model {
    reference: Reference,
    options: Options,
    last_scale: Option<((u32, u32), Scale)>,
    /// What rounds in place of the definition, if a known fault is on trial. It raises no flag.
    pub(super) faulty: Option<Arc<FaultyRounder>>,
}

impl Model {
    pub fn new(spec: &Spec, options: Options) -> Self {
        Self { reference: Reference::new(spec), options, last_scale: None, faulty: None }
    }

    pub fn spec(&self) -> &Spec {
        self.reference.spec()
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
        for (lane, column) in batch.field(signature.inputs().len()).iter().enumerate() {
            let mut input = Input { lane: Some(lane as u16), ..Input::default() };
            for field in 0..spec.operands().len() {
                input.operands[field] = batch.lane(row, field, lane).low_u64();
            }
            draws.push(Draw { input, result: is_known(input.lane).then(|| column[row]), flags });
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
            let operands = [elements[self.reference.maximum(&elements)], 0, 0];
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
            return Odds { away: code, q: 0.0, outcomes: [(code, Flags::empty()); 3] };
        }
        let response = self.respond(input);
        let mut outcomes = [response.at(Word::ZERO); 3];
        for (outcome, word) in outcomes[1..].iter_mut().zip(response.thresholds()) {
            *outcome = response.at(word);
        }
        let [toward, away] = [response.toward(), response.away()].map(|end| end.y.low_u32());
        let is_random = response.probability() < 1.0 && !self.is_same(input, toward, away);
        let q = if is_random { response.probability() } else { 0.0 };
        let right = Odds { away, q, outcomes: outcomes.map(|end| (end.y.low_u32(), end.flags)) };
        self.faulty_odds(input, away).unwrap_or(right)
    }

    /// The odds under the fault on trial, if it acts on `input`. The result that is counted is the
    /// spec's `away` if that can come at all.
    fn faulty_odds(&mut self, input: &Input, away: u32) -> Option<Odds> {
        let faulty = self.faulty.clone()?;
        let value = match self.spec().kind() {
            // This keeps the payload of a NaN.
            UnitKind::Converter => magnitude::value(self.spec().source(), input.operands[0]),
            UnitKind::Operation(_) | UnitKind::Block(_) => self.value(input)?,
        };
        let distribution = faulty.distribution(value)?;
        let (first, _) = distribution[0];
        let away = if distribution.iter().any(|&(code, _)| code == away) { away } else { first };
        let (mut outcomes, mut q) = ([(away, Flags::empty()); 3], 0.0);
        // A fourth result is left out. If the log has it, the fault is not named.
        for (outcome, &(code, probability)) in outcomes.iter_mut().zip(&distribution) {
            outcome.0 = code;
            if self.options.any_zero(true).same_code(self.spec().target(), away, code) {
                q += probability;
            }
        }
        Some(Odds { away, q: if q < 1.0 { q } else { 0.0 }, outcomes })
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
        let matches =
            |want| self.options.any_zero(true).same_code(self.spec().target(), want, code);
        odds.outcomes.iter().any(|&(result, _)| matches(result)).then(|| matches(odds.away))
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
        for (result, raised) in odds.outcomes {
            let raised = raised & self.options.compared_flags();
            let fits =
                |flags: Flags| if is_alone { flags == raised } else { flags.contains(raised) };
            if self.is_same(input, result, code) && flags.is_none_or(fits) {
                *may_raise.get_or_insert(raised) |= raised;
            }
        }
        may_raise
    }

    /// The operands as `0x…` text, with commas between.
    pub fn hex(&self, input: &Input) -> String {
        let codes = self.spec().operands().iter().zip(input.operands);
        let hex = |(format, code): (&Format, u64)| hex(code, format.width());
        codes.map(hex).collect::<Vec<_>>().join(", ")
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
    let mut draft = spec.draft();
    let keys = [
        ("rule", rule.to_string()),
        ("bits", bits.to_string()),
        ("operand-bits", (count * bits).to_string()),
        ("lanes", lanes.collect::<Vec<_>>().join(";")),
    ];
    let set = keys.iter().try_for_each(|(key, value)| draft.set(key, value));
    set.and_then(|()| draft.finish()).expect("eight lanes of 32 bits fit an operand")
}
