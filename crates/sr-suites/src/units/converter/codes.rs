//! The codes of a source, which may have 64 bits and may lack any special value.

use sr_spec::{Format, Specials};

use crate::plan::Noise;

/// What [`Format`] says of codes of up to 32 bits, for any source.
pub(super) trait Codes: Copy {
    fn least_normal(self) -> u64;
    /// The exponent and fraction fields as a mask.
    fn magnitudes(self) -> u64;
    fn infinity(self) -> Option<u64>;
    /// The canonical NaN.
    fn nan(self) -> Option<u64>;
    /// The NaN that has `payload` as its fraction, where NaNs have one.
    fn nan_with(self, payload: u64) -> Option<u64>;
    /// Noise enough for a code.
    fn noise(self, noise: &mut Noise) -> u64;
}

impl Codes for Format {
    fn least_normal(self) -> u64 {
        1 << self.fraction_bits()
    }

    fn magnitudes(self) -> u64 {
        (1 << self.magnitude_bits()) - 1
    }

    fn infinity(self) -> Option<u64> {
        self.has_infinity().then(|| self.max_magnitude() + 1)
    }

    fn nan(self) -> Option<u64> {
        self.nan_with(self.least_normal() >> 1).or_else(|| self.nan_code().map(u64::from))
    }

    fn nan_with(self, payload: u64) -> Option<u64> {
        self.infinity()
            .filter(|_| self.specials() == Specials::Ieee)
            .map(|infinity| infinity | payload)
    }

    fn noise(self, noise: &mut Noise) -> u64 {
        noise.code(self.width() > u32::BITS)
    }
}
