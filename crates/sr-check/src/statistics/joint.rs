//! The chance that two lanes both round away. It is not the product of their chances if they share
//! operand bits, as Blackwell's do by design.

use sr_ref::Response;
use sr_spec::{Spec, Word};

/// The operands that have the bits of `value` wherever `mask` is set.
#[derive(Clone, Copy, Default)]
struct Cube {
    mask: Word,
    value: Word,
}

impl Cube {
    fn with(self, bit: u32, value: bool) -> Self {
        Self { mask: self.mask.with_bit(bit, true), value: self.value.with_bit(bit, value) }
    }

    /// The share of all operands that lie in both cubes.
    fn overlap(self, other: Self) -> f64 {
        let agree = (self.value ^ other.value) & self.mask & other.mask == Word::ZERO;
        if agree { 0.5f64.powi((self.mask | other.mask).count_ones() as i32) } else { 0.0 }
    }
}

/// For two lanes, each with the response of its input, which must be random.
pub(super) fn both_away(spec: &Spec, lanes: [(usize, &Response); 2]) -> f64 {
    let [(a, first), (b, second)] = lanes;
    if spec.wiring(a).iter().all(|bit| !spec.wiring(b).contains(bit)) {
        return first.probability() * second.probability();
    }
    let (first, second) = (away_cubes(spec.wiring(a), first), away_cubes(spec.wiring(b), second));
    first.iter().flat_map(|one| second.iter().map(|&other| one.overlap(other))).sum()
}

/// The operands that round away, as disjoint cubes: a word is above or below the threshold by the
/// first bit, from the top, in which they differ.
fn away_cubes(wiring: &[u32], response: &Response) -> Vec<Cube> {
    let threshold = response.threshold().unwrap_or_default();
    let is_above = !response.rounds_away(Word::ZERO);
    let mut cubes = Vec::new();
    let mut tied = Cube::default();
    for (place, &bit) in wiring.iter().enumerate().rev() {
        let own = threshold.bit(place as u32);
        if own != is_above {
            cubes.push(tied.with(bit, is_above));
        }
        tied = tied.with(bit, own);
    }
    cubes.extend(is_above.then_some(tied));
    cubes
}

#[cfg(test)]
mod tests {
    use sr_ref::Reference;

    use super::*;

    #[test]
    fn it_is_the_share_found_by_trying_every_operand() {
        for rule in ["sr", "sr-b", "sr-compare", "sr-equal"] {
            let lanes = r#"["r[4:0]", "r[0:4]", "r[4:0]", "r[7:3]", "r[9:5]"]"#;
            let spec: Spec = format!("{{to: e4m3, rule: {rule}, lanes: {lanes}}}").parse().unwrap();
            let reference = Reference::new(&spec);
            let [first, second] = [0x3f85_8000, 0x3f8b_4000].map(|x| reference.response(x));
            for other in 1..spec.lane_count() {
                let count = (0..1024u32).map(Word::from).filter(|&r| {
                    first.rounds_away(spec.lane_word(r, 0))
                        && second.rounds_away(spec.lane_word(r, other))
                });
                let share = count.count() as f64 / 1024.0;
                assert_eq!(both_away(&spec, [(0, &first), (other, &second)]), share, "{rule}");
            }
        }
    }
}
