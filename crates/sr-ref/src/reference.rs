//! The entry point: a spec, read as mathematics.

use num_rational::BigRational;
use num_traits::Signed;
use sr_spec::{Batch, Class, Flags, Outcome, Role, Signature, Spec, Unit, WidthError, Word};

use crate::{
    Distribution, Response, Run, deliver,
    exact::{self, Exact},
    gap::Gap,
    rounding::{Decision, Rounding},
};

/// The definition of one spec's conversion.
#[derive(Debug, Clone)]
pub struct Reference {
    spec: Spec,
    signature: Signature,
    is_plain: bool,
}

impl Reference {
    /// The definition of `spec`.
    pub fn new(spec: &Spec) -> Self {
        Self { spec: spec.clone(), signature: spec.signature(), is_plain: spec.is_plain() }
    }

    /// The spec.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// The result and flags of the whole instruction. Under a deterministic rule, `r` is 0.
    pub fn convert(&self, x: impl Into<Word>, r: impl Into<Word>) -> Result<Outcome, WidthError> {
        let (spec, x, r) = (&self.spec, x.into(), r.into());
        spec.check_inputs(x, r)?;
        if self.is_plain {
            return Ok(self.rounding::<f64>(x.low_u32()).at(r));
        }
        let lane =
            |lane| self.rounding::<f64>(spec.lane_input(x, lane)).at(spec.lane_word(r, lane));
        Ok(spec.pack((0..spec.lane_count()).map(lane)))
    }

    /// What one lane gives for the source's code `x`, at every random word.
    ///
    /// Bits of `x` above the source's width are ignored.
    pub fn response(&self, x: u32) -> Response {
        Response::new(&self.rounding(x), |gap| gap.place)
    }

    /// The [`threshold`](Response::threshold) of `x`'s response, without the work of its outcomes.
    pub fn threshold(&self, x: u32) -> Option<Word> {
        let (spec, source) = (&self.spec, self.spec.source());
        if matches!(source.classify(x), Class::Nan | Class::Infinite) {
            return None;
        }
        let magnitude: f64 = self.flushed(exact::magnitude(source, x));
        let gap = Gap::around(&magnitude, spec.target());
        let decision = Decision::of_value(spec, source.is_negative(x), &magnitude, gap)?;
        decision.choice.away_words(&decision.gap.place).threshold
    }

    /// The inputs from the code `x` on that differ only in their place within one gap.
    pub fn run(&self, x: u32) -> Run {
        Run::new(&self.spec, x, self.rounding(x))
    }

    /// What one lane gives for any rational. `flush: inputs` takes all below the source's least
    /// normal to zero.
    pub fn round(&self, x: &BigRational, word: impl Into<Word>) -> Result<Outcome, WidthError> {
        let word = word.into();
        WidthError::check("r", word, self.spec.bits())?;
        Ok(Rounding::of(&self.spec, x.is_negative(), &self.flushed(x.abs())).at(word))
    }

    /// The neighbours of any rational, and the exact statistics of rounding it.
    pub fn distribution(&self, x: &BigRational) -> Distribution {
        Distribution::new(&self.spec, x, &self.flushed(x.abs()))
    }

    fn rounding<N: Exact>(&self, x: u32) -> Rounding<N> {
        let source = self.spec.source();
        match source.classify(x) {
            Class::Nan => Rounding::fixed(deliver::nan(&self.spec, x)),
            Class::Infinite => {
                Rounding::fixed(deliver::infinity(&self.spec, source.is_negative(x)))
            }
            _ => Rounding::of(
                &self.spec,
                source.is_negative(x),
                &self.flushed(exact::magnitude(source, x)),
            ),
        }
    }

    fn flushed<N: Exact>(&self, magnitude: N) -> N {
        let is_flushed = self.spec.flush().inputs()
            && magnitude < N::integer(1).scaled(self.spec.source().min_exponent());
        if is_flushed { N::integer(0) } else { magnitude }
    }
}

impl Unit for Reference {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn fill(&self, batch: &mut Batch) {
        let (r, y) = (self.signature.with_role(Role::Random), self.signature.inputs().len());
        for index in 0..batch.len() {
            let operand = r.map_or(Word::ZERO, |r| batch.lane(index, r, 0));
            let mut flags = Flags::empty();
            for lane in 0..self.spec.lane_count() {
                let word = if self.is_plain { operand } else { self.spec.lane_word(operand, lane) };
                let outcome = self.rounding::<f64>(batch.field(0)[lane][index]).at(word);
                batch.field_mut(y)[lane][index] = outcome.y.low_u32();
                flags |= outcome.flags;
            }
            batch.field_mut(y + 1)[0][index] = flags.bits().into();
        }
    }
}
