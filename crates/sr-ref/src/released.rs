//! A conversion, by whole words and 32-bit codes. [`Reference::respond`] serves any unit.

use multiversion::multiversion;
use sr_spec::{Outcome, WidthError, Word};

use crate::{
    Reference, Response,
    neighbours::Neighbours,
    operation::{self, ValueKind},
    rounding::Decision,
};

impl Reference {
    /// The result and flags of a whole conversion. Under a deterministic rule, `r` is 0.
    pub fn convert(&self, x: impl Into<Word>, r: impl Into<Word>) -> Result<Outcome, WidthError> {
        let (spec, x, r) = (&self.spec, x.into(), r.into());
        spec.check_inputs(x, r)?;
        if self.is_plain {
            return Ok(self.outcome(&[x.low_u64()], &[], r));
        }
        let input = |lane: usize| (x >> (lane as u32 * spec.source().width())).low_u64();
        let lane = |lane| self.outcome(&[input(lane)], &[], spec.lane_word(r, lane));
        Ok(spec.pack((0..spec.lane_count()).map(lane)))
    }

    /// What one lane of a conversion gives for the source's code `x`, at every random word.
    ///
    /// Bits of `x` above the source's width are ignored.
    pub fn response(&self, x: u32) -> Response {
        self.respond(&[x.into()])
    }

    /// The [`threshold`](Response::threshold) of `x`'s response, without the work of its outcomes.
    pub fn threshold(&self, x: u32) -> Option<Word> {
        match self.fits_binary64 {
            true => threshold(self, x),
            false => self.response(x).threshold(),
        }
    }
}

/// In binary64. The baseline's `floor` is a call, which is why this has versions.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn threshold(reference: &Reference, x: u32) -> Option<Word> {
    let result = operation::result(&reference.spec, &[x.into()]);
    let (spec, value, _) = reference.last_step(result);
    let ValueKind::<f64>::Finite(magnitude) = value.kind else { return None };
    let gap = Neighbours::around(&magnitude, spec.target());
    let decision = Decision::of_value(&spec.into(), value.negative, &magnitude, gap)?;
    decision.choice.away_words(&decision.gap.place).threshold
}
