//! One block spec, with the questions that bins and candidates ask of its definition.

use sr_ref::{Reference, Response, Scale};
use sr_spec::{Format, Role, Row, Scaling, Spec, Unit, Word};

use crate::plan::Pushes;

/// The fractions at which some MX rule takes the next scale, each after the one before it.
pub(super) const LANDMARKS: [&str; 9] = [
    "a power of two",
    "just above a power of two",
    "the fraction of max",
    "just above the fraction of max",
    "just below the tie into the next binade",
    "the tie into the next binade",
    "just below bf16's tie into the next binade",
    "bf16's tie into the next binade",
    "just below a power of two",
];

pub(crate) struct Quantiser {
    pub spec: Spec,
    pub scaling: Scaling,
    pub source: Format,
    pub reference: Reference,
    pub pushes: Pushes,
}

impl Quantiser {
    pub fn new(spec: &Spec) -> Self {
        Self {
            spec: spec.clone(),
            scaling: spec.scaling().expect("only a spec with a scale has this plan"),
            source: spec.source(),
            reference: Reference::new(spec),
            pushes: Pushes::new(spec),
        }
    }

    pub fn size(&self) -> usize {
        self.spec.lane_count()
    }

    /// The scale of a block whose greatest magnitude is `b`.
    pub fn scale(&self, b: u64, operand: u32) -> Scale {
        self.reference.scale(&[b], operand)
    }

    pub fn response(&self, x: u64, scale: &Scale) -> Response {
        self.reference.respond_in_block(x, scale)
    }

    /// The magnitude of the code that `x` gives at the word 0.
    pub fn rank(&self, x: u64, scale: &Scale) -> u32 {
        self.response(x, scale).at(Word::ZERO).y.low_u32() & self.spec.target().magnitude_mask()
    }

    /// How many low bits of a rank are dropped to make it a member of a group.
    pub fn rank_shift(&self) -> u32 {
        self.spec.target().magnitude_bits().saturating_sub(Word::BITS.ilog2())
    }

    /// The greatest finite code of the source whose value is at most `magnitude`.
    pub fn code_below(&self, magnitude: f64) -> u64 {
        let (source, places) = (self.source, self.source.fraction_bits() as i32);
        let exponent = exponent(magnitude).clamp(source.min_exponent(), source.max_exponent());
        let half = (places - exponent) / 2;
        let steps = magnitude * 2f64.powi(half) * 2f64.powi(places - exponent - half);
        let binades = (exponent - source.min_exponent()) as u64;
        (binades << places).saturating_add(steps as u64).min(source.max_magnitude())
    }

    /// The fraction field of each of the [`LANDMARKS`].
    pub fn landmarks(&self) -> [u64; LANDMARKS.len()] {
        let (target, places) = (self.spec.target(), self.source.fraction_bits());
        let whole = 1u64 << places;
        let tie = |kept: u32| whole - (whole >> (kept + 1)).max(1);
        let of_max = u64::from(target.max_code() % target.min_normal_code());
        let of_max = of_max << (places - target.fraction_bits());
        let (own, bf16) = (tie(target.fraction_bits()), tie(Format::BF16.fraction_bits()));
        [0, 1, of_max, of_max + 1, own - 1, own, bf16 - 1, bf16, whole - 1]
    }

    pub fn elements(&self, row: &Row) -> Vec<u64> {
        (0..self.size()).map(|lane| row.lane(0, lane).low_u64()).collect()
    }

    /// `amax` or the given scale; 0 under MX.
    pub fn operand(&self, row: &Row) -> u32 {
        self.scaling.operand().map_or(0, |_| row.lane(1, 0).low_u32())
    }

    pub fn push(&self, row: &Row, lane: usize) -> Word {
        let word = |r| self.spec.lane_word(row.lane(r, self.spec.operand_of(lane)), lane);
        self.pushes.turned(self.random_field().map_or(Word::ZERO, word))
    }

    /// Lanes that share bits with this one change too.
    pub fn set_push(&self, row: &mut Row, lane: usize, push: Word) {
        let (Some(r), operand) = (self.random_field(), self.spec.operand_of(lane)) else { return };
        let bits = self.spec.with_lane_word(row.lane(r, operand), lane, self.pushes.turned(push));
        row.set_lane(r, operand, bits);
    }

    pub fn random_field(&self) -> Option<usize> {
        self.reference.signature().with_role(Role::Random)
    }
}

/// ⌊log₂ |value|⌋; −1023 for a zero.
pub(super) fn exponent(value: f64) -> i32 {
    (value.abs().to_bits() >> 52) as i32 - 1023
}

/// The least number from `low` to `high` that passes `test`, as all above it do; or else `high`.
pub(super) fn least(mut low: u64, mut high: u64, test: impl Fn(u64) -> bool) -> u64 {
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if test(middle) { (low, middle) } else { (middle + 1, high) };
    }
    high
}
