//! The codes of a format at which a unit is most often wrong.

use sr_lists::Order;
use sr_ref::Dyadic;
use sr_spec::Format;

use crate::plan::low_bits;

/// The special values of a format, and those at the ends of its ranges, with either sign.
pub(super) fn landmarks(format: Format) -> Vec<u64> {
    let one = Dyadic::power(0).to_code(format).unwrap_or(1);
    let normal = u64::from(format.min_normal_code());
    let mut codes = Vec::new();
    for negative in [false, true].into_iter().filter(|&negative| !negative || format.is_signed()) {
        let max = format.max_rank(negative);
        let mut ranks = vec![0, 1, normal.max(1) - 1, normal, one, max - 1, max];
        if format == Format::BINARY64 {
            ranks.extend([(1 << 52) - 1, 1 << 52]);
        }
        // An infinity, or a NaN in its place; then a signalling NaN, a quiet one and the last.
        let top = format.code_of(false, low_bits(format.magnitude_bits() as i32) as u64);
        let quiet = max.saturating_add(1) | top >> format.exponent_bits().min(62) >> 1;
        let specials = [max.saturating_add(1), max.saturating_add(2), quiet.saturating_add(1), top];
        ranks.extend(specials.into_iter().filter(|&rank| rank > max && rank <= top));
        codes.extend(ranks.into_iter().map(|rank| format.code_of(negative, rank)));
    }
    codes.extend(format.has_nan_for_negative_zero().then(|| format.sign_bit()));
    codes.order_by(Ord::cmp);
    codes.dedup();
    codes
}

/// The fixed-point codes from which a step up or down ripples into the top bit, or out of it.
pub(super) fn wrap_points(format: Format) -> [u64; 4] {
    let ones = low_bits(format.width() as i32) as u64;
    [0, ones >> 1, (ones >> 1) + 1, ones]
}

/// Those, and the codes in which one zero alone stops a carry from leaving the top.
pub(super) fn ripple_points(format: Format) -> Vec<u64> {
    let points @ [.., ones] = wrap_points(format);
    points.into_iter().chain((0..format.width() - 1).map(|bit| ones ^ 1 << bit)).collect()
}
