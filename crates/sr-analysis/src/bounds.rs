//! The paper's four bounds on the relative error of a sum or an inner product.
//!
//! γ_m(u) = (1 + u)^m − 1 loses every digit if u is tiny and overflows if m is huge, so each bound
//! is computed and kept as its logarithm.

use std::{f64::consts::LN_10, fmt};

use serde::Serialize;
use sr_spec::Format;

use crate::{Error, Rounding, error::require};

/// A computation that accumulates n terms from left to right.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Reduction {
    /// A recursive sum
    #[default]
    Sum,
    /// An inner product; each product is rounded, then each sum
    Dot,
}

impl Reduction {
    /// m: the most roundings that one of `n` terms goes through.
    fn depth(self, n: u64) -> u64 {
        n - u64::from(self == Self::Sum)
    }
}

/// As `sum` or `inner product`.
impl fmt::Display for Reduction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Sum { "sum" } else { "inner product" })
    }
}

/// ⌈log₂(n)/2⌉, and at least 1: the r at which the bias n·u_{p+r} meets the noise √n·u_p.
pub fn rule_of_thumb(n: u64) -> u32 {
    (u64::BITS - n.saturating_sub(1).leading_zeros()).div_ceil(2).max(1)
}

/// A bound on a relative error, of any size. It serializes as its [`value`](Self::value).
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Bound {
    ln: f64,
}

impl Bound {
    /// The bound, or infinity if binary64 cannot hold it.
    pub fn value(self) -> f64 {
        self.ln.exp()
    }

    /// Its logarithm, which is finite unless the bound is zero.
    pub fn log10(self) -> f64 {
        self.ln / LN_10
    }

    /// Whether it exceeds 1, and so does not promise even the sign of the result.
    pub fn is_vacuous(self) -> bool {
        self.ln > 0.0
    }

    /// γ_m(u) = e^y − 1 = e^y·(1 − e^−y), where y = m·ln(1 + u).
    fn gamma(m: f64, u: f64) -> Self {
        let y = m * u.ln_1p();
        Self { ln: y + (-(-y).exp_m1()).ln() }
    }

    fn times(self, factor: f64) -> Self {
        Self { ln: self.ln + factor.ln() }
    }

    fn sqrt(self) -> Self {
        Self { ln: self.ln / 2.0 }
    }

    fn plus(self, other: Self) -> Self {
        let (large, small) = (self.ln.max(other.ln), self.ln.min(other.ln));
        Self { ln: if small.is_finite() { large + (small - large).exp().ln_1p() } else { large } }
    }
}

impl Serialize for Bound {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(self.value())
    }
}

/// Bounds on |computed − exact| / |exact|. They assume that nothing overflows or underflows.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bounds {
    /// Always holds: κ·γ_m(u_p).
    pub deterministic: Bound,
    /// Holds for the mean of the result: κ·γ_m(u_{p+r}).
    pub bias: Bound,
    /// Holds with probability 1 − λ: κ·(√(u_p·γ_2m(u_p)·ln(2/λ)) + t), where
    /// t = γ_m(u_p + u_{p+r}) − γ_m(u_p).
    pub azuma_hoeffding: Bound,
    /// Holds with probability 1 − λ: κ·(√(γ_m(u_p²)/λ) + t).
    pub chebyshev: Bound,
}

impl Bounds {
    /// The bounds for `n` terms whose condition number Σ|term| / |Σterm| is `kappa`.
    ///
    /// They cover ideal SR and the rules `sr`, `sr-b`, `sr-c` and `sr-compare`.
    pub fn new(
        reduction: Reduction,
        n: u64,
        format: Format,
        rounding: Rounding,
        lambda: f64,
        kappa: f64,
    ) -> Result<Self, Error> {
        require_terms(n)?;
        require_floating(format)?;
        require_probability(lambda)?;
        require!(kappa != f64::INFINITY, "kappa is infinite: a sum of zero has no relative error");
        require!(
            kappa >= 1.0,
            "kappa is {kappa}, but Σ|term| / |Σterm| is at least 1; choose 1 or more"
        );
        require_proportional(rounding)?;

        let m = reduction.depth(n) as f64;
        let u = 2f64.powi(1 - format.precision() as i32);
        let u_r = rounding.bits().map_or(0.0, |bits| u * 2f64.powi(-(bits as i32)));
        // t = (1 + u)^m·γ_m(u_r/(1 + u)), which subtracts nothing.
        let t = Bound { ln: m * u.ln_1p() + Bound::gamma(m, u_r / (1.0 + u)).ln };
        let martingale = Bound::gamma(2.0 * m, u).times(u * (2f64.ln() - lambda.ln()));
        let variance = Bound { ln: Bound::gamma(m, u * u).ln - lambda.ln() };
        Ok(Self {
            deterministic: Bound::gamma(m, u).times(kappa),
            bias: Bound::gamma(m, u_r).times(kappa),
            azuma_hoeffding: martingale.sqrt().plus(t).times(kappa),
            chebyshev: variance.sqrt().plus(t).times(kappa),
        })
    }

    /// Each bound under its JSON key.
    pub fn named(&self) -> [(&'static str, Bound); 4] {
        [
            ("deterministic", self.deterministic),
            ("bias", self.bias),
            ("azuma_hoeffding", self.azuma_hoeffding),
            ("chebyshev", self.chebyshev),
        ]
    }
}

pub(crate) fn require_terms(n: u64) -> Result<(), Error> {
    require!(n > 0, "n is 0, so there is nothing to add; choose 1 or more terms");
    Ok(())
}

pub(crate) fn require_floating(format: Format) -> Result<(), Error> {
    require!(
        !format.is_fixed(),
        "{format} is fixed-point: its sums are exact, and its products have an absolute error, which \
         the paper's theory does not cover; `sr-analysis advise --op dot` measures that, and \
         `sr-analysis bias` a conversion"
    );
    Ok(())
}

pub(crate) fn require_probability(lambda: f64) -> Result<(), Error> {
    require!(
        lambda > 0.0 && lambda < 1.0,
        "lambda is {lambda}, but it is the probability that a bound fails; choose it strictly \
         between 0 and 1, such as 0.1"
    );
    Ok(())
}

pub(crate) fn require_proportional(rounding: Rounding) -> Result<(), Error> {
    require!(
        rounding.is_proportional(),
        "the error of the rule {} does not depend on r; choose sr, sr-b, sr-c or sr-compare",
        rounding.rule()
    );
    Ok(())
}
