//! The entry point: a spec, read as mathematics.

use num_rational::BigRational;
use num_traits::Signed;
use sr_spec::{
    Batch, Flags, Format, Outcome, Overflow, Role, Signature, Spec, Unit, UnitKind, WidthError,
    Word,
};

use crate::{
    Distribution, Response,
    dot::{DotProduct, InnerRounding},
    dyadic::{BigDyadic, Dyadic},
    exact::Exact,
    operation::{self, Value, ValueKind},
    rounding::Rounding,
};

/// The definition of one spec's unit.
///
/// A method that takes `operands` wants a code for each of [`Spec::operand_lanes`], and speaks of
/// one lane. In a dot product it speaks of the last rounding, where any before it have the word 0;
/// [`respond_after`](Self::respond_after) takes their words.
///
/// Bits above an operand's width are ignored. For a block, such a method speaks of an element
/// under the scale 1; [`respond_in_block`](Self::respond_in_block) takes any scale.
#[derive(Debug, Clone)]
pub struct Reference {
    pub(crate) spec: Spec,
    pub(crate) signature: Signature,
    steps: Option<Box<[Spec; 2]>>,
    dot: Option<Box<DotProduct>>,
    pub(crate) is_plain: bool,
    /// Whether binary64 can stand for every exact result.
    pub(crate) fits_binary64: bool,
}

impl Reference {
    /// The definition of `spec`.
    pub fn new(spec: &Spec) -> Self {
        Self {
            spec: spec.clone(),
            signature: spec.signature(),
            steps: spec.steps().map(Box::new),
            dot: (spec.kind() == UnitKind::Dot).then(|| Box::new(DotProduct::new(spec))),
            is_plain: spec.is_plain(),
            fits_binary64: fits_binary64(spec),
        }
    }

    /// The spec.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// What `operands` give, at every random word.
    pub fn respond(&self, operands: &[u64]) -> Response {
        match self.fits_binary64 {
            true => Response::of(&self.rounding::<f64>(operands)),
            false => self.respond_after(operands, &[]),
        }
    }

    /// What `operands` give at every random word of the last rounding, where the roundings before
    /// it have the words `earlier`. Only a dot product has such [words](Spec::word_count).
    pub fn respond_after(&self, operands: &[u64], earlier: &[Word]) -> Response {
        Response::of(&self.big_rounding(operands, earlier))
    }

    /// Each rounding of a dot product before its last step's, in order; that step's sum, if it is
    /// finite; and the response to it. `words` are as for [`respond_after`](Self::respond_after).
    #[doc(hidden)]
    pub fn evaluate(
        &self,
        operands: &[u64],
        words: &[Word],
    ) -> (Vec<InnerRounding>, Option<BigDyadic>, Response) {
        let mut roundings = Vec::new();
        let (result, flags) = self.result_after(operands, words, Some(&mut roundings));
        let value = result.signed();
        (roundings, value, Response::of(&self.rounding_of(result).raising(flags)))
    }

    /// What an exact result of ±`significand`·2^`exponent` gives, at every random word.
    pub fn respond_to_result(&self, negative: bool, significand: Word, exponent: i32) -> Response {
        let is_short = significand.bit_len() <= f64::MANTISSA_DIGITS && exponent.abs() <= 400;
        if self.fits_binary64 && is_short {
            let magnitude = f64::integer(significand.low_u64()).scaled(exponent);
            Response::of(&self.rounding_of(Value::finite(negative, magnitude)))
        } else {
            let magnitude = BigDyadic::of_word(significand, exponent);
            Response::of(&self.rounding_of(Value::finite(negative, magnitude)))
        }
    }

    /// What an exact result of `value` gives, at every random word. A zero is +0.
    #[doc(hidden)]
    pub fn respond_to_value(&self, value: Dyadic) -> Response {
        self.respond_to_result(value.is_negative(), value.units.unsigned_abs().into(), value.last)
    }

    /// What an exact result of `value` gives, at every random word. A NaN has its sign and payload.
    #[doc(hidden)]
    pub fn respond_to_f64(&self, value: f64) -> Response {
        let (format, code) = (Format::BINARY64, value.to_bits());
        let is_moderate = !value.is_finite() || value == 0.0 || value.abs().exponent().abs() <= 400;
        match self.fits_binary64 && is_moderate {
            true => Response::of(&self.rounding_of::<f64>(Value::of_code(format, code, false))),
            false => {
                Response::of(&self.rounding_of::<BigDyadic>(Value::of_code(format, code, false)))
            }
        }
    }

    /// What [`exact`](Self::exact) gives, as a binary64 at most one place off. That also holds an
    /// infinity, a NaN and the sign of a zero.
    #[doc(hidden)]
    pub fn exact_value(&self, operands: &[u64]) -> f64 {
        match self.fits_binary64 {
            true => operation::result::<f64>(&self.spec, operands).into_f64(),
            false => self.big_result(operands).into_f64(),
        }
    }

    /// The exact result of the operation, unless it is an infinity or a NaN. Flushed inputs,
    /// `window`, `keep` and all roundings before the last step's are part of the operation. That
    /// step's rounding to `via` is not.
    pub fn exact(&self, operands: &[u64]) -> Option<BigRational> {
        self.big_result(operands).rational()
    }

    /// What one lane gives if its exact result is `x`. In a conversion, `flush: inputs` takes all
    /// below the source's least normal to zero.
    pub fn round(&self, x: &BigRational, word: impl Into<Word>) -> Result<Outcome, WidthError> {
        let word = word.into();
        WidthError::check("r", word, self.spec.bits())?;
        Ok(self.rounding_of(self.flushed(x)).at(word))
    }

    /// The neighbours of any rational, and the exact statistics of rounding it. Under `via`, they
    /// are the neighbours of what the first rounding gives, where that is finite.
    pub fn distribution(&self, x: &BigRational) -> Distribution {
        let (spec, value, _) = self.last_step(self.flushed(x));
        match value.kind {
            ValueKind::Finite(magnitude) => Distribution::new(spec, x, &magnitude),
            _ => Distribution::new(spec, x, &x.abs()),
        }
    }

    #[inline(always)]
    pub(crate) fn rounding<N: Exact>(&self, codes: &[u64]) -> Rounding<N> {
        self.rounding_of(operation::result(&self.spec, codes))
    }

    fn result_after(
        &self,
        codes: &[u64],
        words: &[Word],
        roundings: Option<&mut Vec<InnerRounding>>,
    ) -> (Value<BigDyadic>, Flags) {
        match &self.dot {
            Some(dot) => dot.last_sum(&self.spec, codes, words, roundings),
            None => (operation::result(&self.spec, codes), Flags::empty()),
        }
    }

    pub(crate) fn big_result(&self, codes: &[u64]) -> Value<BigDyadic> {
        self.result_after(codes, &[], None).0
    }

    fn big_rounding(&self, codes: &[u64], earlier: &[Word]) -> Rounding<BigDyadic> {
        let (result, flags) = self.result_after(codes, earlier, None);
        self.rounding_of(result).raising(flags)
    }

    #[inline(always)]
    fn rounding_of<N: Exact>(&self, result: Value<N>) -> Rounding<N> {
        let (spec, value, flags) = self.last_step(result);
        Rounding::of_value(spec, value).raising(flags)
    }

    /// The spec of the last rounding, what it is given, and the flags raised before it.
    #[inline(always)]
    pub(crate) fn last_step<N: Exact>(&self, result: Value<N>) -> (&Spec, Value<N>, Flags) {
        let Some([first, second]) = self.steps.as_deref() else {
            return (&self.spec, result, Flags::empty());
        };
        let Outcome { y, flags } = Rounding::of_value(first, result).at(Word::ZERO);
        (second, Value::of_code(first.target(), y.low_u64(), false), flags)
    }

    fn flushed(&self, x: &BigRational) -> Value<BigRational> {
        let spec = &self.spec;
        let is_flushed = spec.is_conversion()
            && spec.flush().inputs()
            && !spec.source().is_fixed()
            && x.abs() < BigRational::integer(1).scaled(spec.source().min_exponent());
        let magnitude = if is_flushed { BigRational::integer(0) } else { x.abs() };
        Value::finite(x.is_negative(), magnitude)
    }

    /// One lane's outcome, where its last rounding has `word`.
    pub(crate) fn outcome(&self, codes: &[u64], earlier: &[Word], word: Word) -> Outcome {
        match self.fits_binary64 {
            true => self.rounding::<f64>(codes).at(word),
            false => self.big_rounding(codes, earlier).at(word),
        }
    }
}

/// A vector at a time, and in it a lane at a time.
impl Unit for Reference {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn fill(&self, batch: &mut Batch) {
        let (spec, signature) = (&self.spec, &self.signature);
        let (r, y) = (signature.with_role(Role::Random), signature.inputs().len());
        let (mut codes, mut earlier) = (Vec::new(), Vec::new());
        let last_word = spec.word_count().saturating_sub(1);
        for index in 0..batch.len() {
            let scale = spec.scaling().map(|scaling| {
                let code = |lane| batch.lane(index, 0, lane).low_u64();
                let x: Vec<_> = (0..spec.lane_count()).map(code).collect();
                self.scale(&x, scaling.operand().map_or(0, |_| batch.field(1)[0][index]))
            });
            let mut flags = Flags::empty();
            for lane in 0..spec.lane_count() {
                codes.clear();
                for (field, lane) in spec.operand_lanes(lane) {
                    codes.push(batch.lane(index, field, lane).low_u64());
                }
                let operand = |number| r.map_or(Word::ZERO, |r| batch.lane(index, r, number));
                earlier.clear();
                earlier.extend((0..last_word).map(operand));
                let random = operand(spec.operand_of(lane) + last_word);
                let word = if self.is_plain { random } else { spec.lane_word(random, lane) };
                let outcome = match &scale {
                    Some(scale) => self.respond_in_block(codes[0], scale).at(word),
                    None => self.outcome(&codes, &earlier, word),
                };
                batch.field_mut(y)[lane][index] = outcome.y.low_u32();
                flags |= outcome.flags;
            }
            if let Some((field, scale)) = signature.with_role(Role::Scale).zip(scale) {
                batch.field_mut(field)[0][index] = scale.code();
            }
            batch.field_mut(signature.fields().len() - 1)[0][index] = flags.bits().into();
        }
    }
}

/// The conditions under which `exact.rs` argues that binary64 loses nothing.
fn fits_binary64(spec: &Spec) -> bool {
    // A conversion multiplies nothing, so its source may have more bits, as int32 has.
    let max_precision = if spec.is_conversion() { 48 } else { 24 };
    let is_moderate = |format: &Format| {
        let is_in_range = format.least_exponent() >= -160 && format.max_exponent() <= 160;
        format.precision() <= max_precision && is_in_range
    };
    // The first rounding of a sum must look at few of its bits. One that wraps looks at them all.
    let first_rounding_sees = match spec.via() {
        Some(via) => via.precision(),
        None if spec.overflow() == Overflow::Wrap => u32::MAX,
        None => spec.target().precision() + spec.bits(),
    };
    spec.operands().iter().chain(&spec.via()).all(is_moderate)
        && spec.target().min_exponent() <= 160
        && (first_rounding_sees <= 51 || !spec.op().is_sum())
        && spec.kind() != UnitKind::Dot
}
