//! One block spec, with the questions that bins and candidates ask of its definition.

use sr_ref::{Dyadic, Response, Scale};
use sr_spec::{Format, Role, Row, Scaling, Spec, Unit, Word};

use crate::plan::rounding::{EffectiveWords, Rounder};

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
    pub rounder: Rounder,
    /// The same for a negative element, whose words may run the other way.
    pub negative_rounder: Rounder,
    /// How many bits a scaled element has under its leading one.
    pub fraction_bits: i32,
    /// Whether a lane's word is anything but a whole lane of `r`, which is far quicker to set.
    is_wired: bool,
    pub words: EffectiveWords,
}

impl Quantiser {
    pub fn new(spec: &Spec, scaling: Scaling) -> Self {
        let signature = spec.signature();
        let operand_bits =
            signature.with_role(Role::Random).map_or(0, |r| signature[r].lane_bits());
        Self {
            spec: spec.clone(),
            scaling,
            source: spec.source(),
            rounder: Rounder::new(spec),
            negative_rounder: Rounder::of_sign(spec, true),
            is_wired: spec.operand_of(1) == 0
                || !spec.wiring(0).iter().copied().eq(0..operand_bits),
            fraction_bits: spec.lane().source().fraction_bits() as i32,
            words: EffectiveWords::new(spec),
        }
    }

    pub fn size(&self) -> usize {
        self.spec.lane_count()
    }

    /// The scale of a block whose greatest magnitude is `b`.
    pub fn scale(&self, b: u64, operand: u32) -> Scale {
        self.rounder.reference.scale(&[b], operand)
    }

    pub fn response(&self, x: u64, scale: &Scale) -> Response {
        self.rounder.reference.respond_in_block(x, scale)
    }

    /// What the rounder is given for `x`. `None` for a zero, an infinity or a NaN.
    pub fn scaled(&self, x: u64, scale: &Scale) -> Option<Dyadic> {
        let bits = self
            .rounder
            .reference
            .scaled_value(x, scale)
            .filter(|value| value.is_normal())?
            .to_bits();
        let value = Dyadic::of_code(Format::BINARY64, bits)?;
        Some(value.cut(value.lead() - self.fraction_bits))
    }

    /// The magnitude of the code that `x` gives at the word 0.
    pub fn rank(&self, x: u64, scale: &Scale) -> u32 {
        self.spec.target().rank_of(self.response(x, scale).at(Word::ZERO).y.low_u64()) as u32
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
        let tie = |kept: u32| whole - whole.unbounded_shr(kept + 1).max(1);
        let kept = target.precision() - 1;
        let of_max = ((u128::from(target.max_code() % (1 << kept)) << places) >> kept) as u64;
        let (own, bf16) = (tie(kept), tie(Format::BF16.fraction_bits()));
        [0, 1, of_max, of_max + 1, own - 1, own, bf16 - 1, bf16, whole - 1]
    }

    pub fn elements(&self, row: &Row) -> Vec<u64> {
        (0..self.size()).map(|lane| row.lane(0, lane).low_u64()).collect()
    }

    /// `amax` or the given scale; 0 under MX.
    pub fn operand(&self, row: &Row) -> u32 {
        self.scaling.operand().map_or(0, |_| row.lane(1, 0).low_u32())
    }

    /// The effective random word of one lane.
    pub fn word(&self, row: &Row, lane: usize) -> Word {
        let Some(r) = self.random_field() else { return Word::ZERO };
        let bits = row.lane(r, self.spec.operand_of(lane));
        self.words.effective(if self.is_wired { self.spec.lane_word(bits, lane) } else { bits })
    }

    /// Lanes that share bits with this one change too.
    pub fn set_word(&self, row: &mut Row, lane: usize, word: Word) {
        let (Some(r), operand) = (self.random_field(), self.spec.operand_of(lane)) else { return };
        let bits = match self.is_wired {
            true => self.spec.with_lane_word(row.lane(r, operand), lane, self.words.raw(word)),
            false => self.words.raw(word),
        };
        row.set_lane(r, operand, bits);
    }

    pub fn random_field(&self) -> Option<usize> {
        self.rounder.reference.signature().with_role(Role::Random)
    }
}

/// ⌊log₂ |value|⌋; −1023 for a zero.
pub(super) fn exponent(value: f64) -> i32 {
    (value.abs().to_bits() >> 52) as i32 - 1023
}
