//! A conversion, by whole words and 32-bit codes. [`Reference::respond`] serves any unit.

use sr_spec::{Outcome, WidthError, Word};

use crate::{Reference, Response};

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
        self.threshold_of(x.into())
    }
}
