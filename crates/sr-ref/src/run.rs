//! Consecutive inputs within one gap. They share their neighbours, so a sweep finds those once.

use multiversion::multiversion;
use sr_spec::{Class, Format, Rule, Spec, Specials};

use crate::{
    Reference, Response,
    exact::Exact,
    neighbours::Neighbours,
    rounding::{Decision, Rounding},
    rule::Choice,
};

/// Consecutive codes of the source with the same possible outcomes, numbered from 0.
#[derive(Debug, Clone)]
pub struct Run {
    first: First,
    /// log₂ of the distance from one input to the next.
    step_exponent: i32,
    count: u32,
}

#[derive(Debug, Clone)]
enum First {
    Shared(Rounding<f64>),
    /// Of an input that is not known to share anything with the next.
    Alone(Response),
}

impl Reference {
    /// The inputs from the code `x` on that differ only in their place within one gap.
    pub fn run(&self, x: u32) -> Run {
        let spec = &self.spec;
        if self.fits_binary64
            && spec.is_conversion()
            && spec.narrows_a_float()
            && spec.via().is_none()
        {
            return Run::new(&self.spec, x, self.rounding(&[x.into()]));
        }
        Run { first: First::Alone(self.respond(&[x.into()])), step_exponent: 0, count: 1 }
    }
}

impl Run {
    fn new(spec: &Spec, x: u32, first: Rounding<f64>) -> Self {
        let source = spec.source();
        // No gap is narrower than the one that the target's precision leaves with no lower exponent
        // bound, and all gaps end on its grid. For a NaN, the same bits hold the payload.
        let (significand, step_exponent) = source.magnitude(x);
        let significant_bits = match source.classify(x) {
            Class::Nan => source.precision() - u32::from(spec.target().precision() == 1),
            _ => u32::BITS - significand.leading_zeros(),
        };
        let inputs_per_gap = 1 << significant_bits.saturating_sub(spec.target().precision());
        // An input on that grid may be exact, and so stands alone.
        let count = match x % inputs_per_gap {
            0 => 1,
            // The top codes of a binade may be an infinity or a NaN.
            done => (inputs_per_gap - done).min(finite_from(source, x)),
        };
        Self { first: First::Shared(first), step_exponent, count }
    }

    /// How many inputs there are: at least one.
    pub fn count(&self) -> u32 {
        self.count
    }

    /// The response of input number `index`, which is below [`count`](Self::count).
    #[inline]
    pub fn response(&self, index: u32) -> Response {
        match &self.first {
            First::Shared(first) => {
                Response::new(first, |gap| gap.place + self.distance(gap, index))
            }
            First::Alone(response) => *response,
        }
    }

    /// Whether each input's outcome is [`toward`](Response::toward) on one side of a single word
    /// and [`away`](Response::away) on the other, and r is below 32.
    pub fn is_simple(&self) -> bool {
        self.has_one_threshold()
            && self.decision().is_none_or(|decision| decision.choice.bits < u32::BITS)
    }

    /// As [`is_simple`](Self::is_simple), at any r.
    #[doc(hidden)]
    pub fn has_one_threshold(&self) -> bool {
        matches!(&self.first, First::Shared(first) if first.tininess.is_none())
    }

    /// Whether the words that round away are the lowest ones; otherwise they are the highest.
    pub fn low_words_round_away(&self) -> bool {
        self.decision().is_some_and(|decision| decision.choice.low_words_round_away())
    }

    /// How many words round away, for each input of a [simple](Self::is_simple) run from number
    /// `first` on.
    pub fn away_counts(&self, first: u32, counts: &mut [u32]) {
        self.away_count_limbs(first, 0, counts);
    }

    /// The same for any run that [has one threshold](Self::has_one_threshold): the 32 bits of each count from bit
    /// 32·`limb` up.
    #[doc(hidden)]
    pub fn away_count_limbs(&self, first: u32, limb: u32, counts: &mut [u32]) {
        match self.decision() {
            Some(Decision { gap, choice }) => {
                let step = self.distance(gap, u32::from(self.count > 1));
                away_counts(*choice, [gap.place + self.distance(gap, first), step], limb, counts);
            }
            None => counts.fill(0),
        }
    }

    fn decision(&self) -> Option<&Decision<f64>> {
        match &self.first {
            First::Shared(first) => first.value.as_ref(),
            First::Alone(_) => None,
        }
    }

    /// The length of `steps` steps, in ulps of `gap`.
    #[inline]
    fn distance(&self, gap: &Neighbours<f64>, steps: u32) -> f64 {
        // The gap above zero can be too narrow for binary64, but zero's run has no steps.
        if steps == 0 {
            0.0
        } else {
            f64::from(steps).scaled(self.step_exponent - gap.ulp_exponent)
        }
    }
}

/// How many codes from `x` on are finite, if `x` is.
fn finite_from(source: Format, x: u32) -> u32 {
    match source.max_code().checked_sub(x & source.magnitude_mask()) {
        Some(above) => above + 1,
        None if source.specials() == Specials::Ieee => u32::MAX,
        None => 1,
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn away_counts(choice: Choice, places: [f64; 2], limb: u32, counts: &mut [u32]) {
    #[inline(always)]
    fn fill(choice: Choice, [first, step]: [f64; 2], cut: impl Fn(f64) -> f64, counts: &mut [u32]) {
        for (index, count) in counts.iter_mut().enumerate() {
            let place = first + f64::from(index as i32) * step;
            // Adding 2^52 leaves an integer in the low bits. Unlike `as`, it vectorises.
            *count = (cut(choice.away_count(&place)) + 1.0.scaled(52)).to_bits() as u32;
        }
    }
    let cut = |count: f64| {
        let from_limb = count.scaled(-32 * limb as i32).whole();
        from_limb - from_limb.scaled(-32).whole().scaled(32)
    };
    // Loops of their own for the usual rule, with the choice of rule folded away.
    let usual = Choice { rule: Rule::Sr, is_mirrored: false, ..choice };
    match choice.rule {
        Rule::Sr if limb == 0 && choice.bits < 52 => fill(usual, places, |count| count, counts),
        Rule::Sr => fill(usual, places, cut, counts),
        _ => fill(choice, places, cut, counts),
    }
}
