//! Significands whose product has chosen bits.
//!
//! With one factor fixed, the other follows: from the product's high bits by division, and from its
//! low bits by the inverse modulo a power of two. That settles about half of the product. Trying
//! many fixed factors settles a few bits more.

use super::draw::Solver;

const TRIES: u32 = 48;

impl Solver<'_> {
    /// Factors with the leading ones of `factors`, whose product is `wanted` in the bits of `care`.
    /// Failing that, those found whose highest wrong bit is lowest.
    pub(super) fn factor(&mut self, factors: [u64; 2], wanted: u64, care: u64) -> [u64; 2] {
        let wrong = |[a, b]: [u64; 2]| ((a * b) ^ wanted) & care;
        let (mut best, leads) = (factors, factors.map(u64::ilog2));
        let (reach, product) = (u64::BITS - care.leading_zeros(), factors[0] * factors[1]);
        for attempt in 0..TRIES {
            if wrong(best) == 0 {
                break;
            }
            let (fixed, free) = if self.noise.one_in(2) { (0, 1) } else { (1, 0) };
            // Trailing zeros in the fixed factor carry the inverse's reach higher.
            let most_zeros = (wanted & care).trailing_zeros().min(leads[fixed]);
            let zeros = match attempt % 4 {
                0 | 1 => reach.saturating_sub(leads[free]).min(most_zeros),
                2 => self.noise.below(most_zeros + 1),
                _ => 0,
            };
            let mut pair = factors;
            let fraction = self.texture(leads[fixed] as i32) as u64;
            pair[fixed] = (1 << leads[fixed] | fraction) >> zeros << zeros;
            let goal = wanted & care | (product ^ self.bits() as u64 >> (63 - leads[free])) & !care;

            let by_division = (goal + pair[fixed] / 2) / pair[fixed];
            let odd = pair[fixed] >> zeros | 1;
            let settled = (1 << leads[free].min(reach.saturating_sub(zeros))) - 1;
            let by_inverse =
                factors[free] & !settled | (goal >> zeros).wrapping_mul(inverse(odd)) & settled;
            for (one, other) in [(odd << zeros, by_inverse), (pair[fixed], by_division)] {
                (pair[fixed], pair[free]) = (one, other);
                if other >> leads[free] == 1 && wrong(pair) < wrong(best) {
                    best = pair;
                }
            }
        }
        best
    }
}

/// The inverse of an odd number modulo 2^48. Each of Newton's steps doubles the right bits.
fn inverse(odd: u64) -> u64 {
    (0..4)
        .fold(odd, |inverse, _| inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse))))
}
