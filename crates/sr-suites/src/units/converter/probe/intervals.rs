//! The intervals between neighbouring values of the target in which probes are placed, and the
//! source's codes for places in them.

use sr_spec::{Class, Format, Spec, Word};

/// An input, an operand, and what the pair is for.
pub(crate) type Probe = (Word, Word, String);

/// The interval from `lo`·2^`ulp` to (`lo` + 1)·2^`ulp`.
#[derive(Clone, Copy)]
pub(super) struct Interval {
    source: Format,
    lo: u32,
    ulp: i32,
}

impl Interval {
    /// The source's code at the place ν, if it has one.
    pub fn at(self, place: f64) -> Option<u64> {
        let ulps = f64::from(self.lo) + place;
        let is_exact = ulps - f64::from(self.lo) == place;
        is_exact.then(|| encode(self.source, ulps * half_to(-self.ulp)))?
    }

    /// The next interval up, taken to be as wide.
    pub fn next(self) -> Self {
        Self { lo: self.lo + 1, ..self }
    }
}

/// The intervals at which converters differ.
pub(super) struct Intervals {
    /// Between two normal values, as near 1 as the formats allow.
    pub normal: Interval,
    /// Just below the least normal.
    pub below_normal: Interval,
    /// Around the source's least normal, if that is no normal of the target.
    pub at_source_normal: Option<Interval>,
    /// Just above zero.
    pub above_zero: Interval,
    /// Just above the largest finite value.
    pub above_max: Interval,
}

impl Intervals {
    pub fn new(spec: &Spec) -> Self {
        let (source, target) = (spec.source(), spec.target());
        let subnormal = |lo| Interval { source, lo, ulp: target.least_exponent() };
        let lowest = source.min_exponent().max(target.min_exponent());
        let highest = source.max_exponent().min(target.max_exponent() - 1);
        let ulp = highest.min(0).max(lowest) - target.fraction_bits() as i32;
        let (max, max_ulp) = target.magnitude(target.max_code());
        let source_normal = half_to(target.least_exponent() - source.min_exponent());
        Self {
            normal: Interval { source, lo: target.min_normal_code(), ulp },
            below_normal: subnormal(target.min_normal_code() - 1),
            at_source_normal: (source.min_exponent() < target.min_exponent())
                .then(|| subnormal(source_normal as u32)),
            above_zero: subnormal(0),
            above_max: Interval { source, lo: max, ulp: max_ulp },
        }
    }

    /// An input at the place ν, in the interval where flushing and alignment are least likely to hide
    /// it. The lower the interval, the finer the places that the source can reach in it.
    pub fn at(&self, place: f64) -> Option<u64> {
        let intervals = [self.normal, self.below_normal].into_iter().chain(self.at_source_normal);
        let codes = intervals.chain([self.above_zero]).filter_map(|interval| interval.at(place));
        codes.min_by_key(|&code| self.normal.source.split(code).class != Class::Normal)
    }
}

/// 2^−`power`.
pub(super) fn half_to(power: i32) -> f64 {
    0.5f64.powi(power)
}

/// The code of a positive value, if the format holds it exactly.
fn encode(format: Format, value: f64) -> Option<u64> {
    if !(format.split(1).value()..=format.split(format.max_magnitude()).value()).contains(&value) {
        return None;
    }
    let exponent = ((value.to_bits() >> 52) as i32 - 1023).max(format.min_exponent());
    let significand = value * half_to(exponent - format.fraction_bits() as i32);
    let binades = (exponent - format.min_exponent()) as u64;
    (significand.fract() == 0.0).then(|| (binades << format.fraction_bits()) + significand as u64)
}
