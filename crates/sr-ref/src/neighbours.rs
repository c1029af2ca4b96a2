//! The two neighbours of a magnitude.
//!
//! ```text
//!      lo          |x|              hi = lo + ulp
//!   ---+------------+----------------+---
//!      |<- ν·ulp -->|
//! ```

use sr_spec::Format;

use crate::exact::Exact;

/// Two neighbouring values, and a magnitude's place between them.
#[derive(Debug, Clone)]
pub(crate) struct Neighbours<N> {
    /// lo/ulp, an integer.
    steps: N,
    /// log₂ ulp.
    pub ulp_exponent: i32,
    /// ν = (|x| − lo)/ulp, from 0 up to but not including 1.
    pub place: N,
    /// How many of the target's values lie in (0, lo]. Far beyond a fixed-point range, only its
    /// low 32 bits are right.
    pub rank: i64,
}

impl<N: Exact> Neighbours<N> {
    /// Among the target's values, with the exponent unbounded above.
    #[inline(always)]
    pub fn around(magnitude: &N, target: Format) -> Self {
        Self::with_last_place(magnitude, target, |lead| target.last_place(lead))
    }

    /// Among values of the target's precision that become subnormal only below 2^`min_exponent`.
    #[inline(always)]
    pub fn with_min_exponent(magnitude: &N, target: Format, min_exponent: i32) -> Self {
        let last_place = |lead: i32| lead.max(min_exponent) - target.fraction_bits() as i32;
        Self::with_last_place(magnitude, target, last_place)
    }

    /// `last_place` gives log₂ ulp from the position of the magnitude's leading 1.
    #[inline(always)]
    fn with_last_place(magnitude: &N, target: Format, last_place: impl Fn(i32) -> i32) -> Self {
        if *magnitude == N::integer(0) {
            let (steps, place) = (N::integer(0), N::integer(0));
            return Self { steps, ulp_exponent: target.least_exponent(), place, rank: 0 };
        }
        let ulp_exponent = last_place(magnitude.exponent());
        let in_ulps = magnitude.scaled(-ulp_exponent);
        let steps = in_ulps.whole();
        let count = if target.is_fixed() { capped(&steps) } else { steps.to_u32().into() };
        let rank = target.rank(count, ulp_exponent);
        Self { place: in_ulps - steps.clone(), steps, ulp_exponent, rank }
    }

    /// hi if `away`, else lo.
    pub fn neighbour(&self, away: bool) -> N {
        (self.steps.clone() + N::integer(away.into())).scaled(self.ulp_exponent)
    }

    pub fn is_exact(&self) -> bool {
        self.place == N::integer(0)
    }
}

/// `steps` if a code could hold it. Otherwise a small number with the same low 32 bits, which no
/// code holds either. That is all that an overflow needs, even one that wraps.
#[inline(always)]
fn capped<N: Exact>(steps: &N) -> u64 {
    let high = steps.scaled(-32).whole();
    let low = steps.clone() - high.scaled(32);
    u64::from(high > N::integer(0)) << 32 | u64::from(low.to_u32())
}
