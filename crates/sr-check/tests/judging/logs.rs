//! Seeded logs of designs that are given as functions.

use std::io::Cursor;

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_check::compare::{Comparer, Error, Options, Verdict};
use sr_hw::Converter;
use sr_ref::Reference;
use sr_spec::{Outcome, Spec, Word};
use sr_vectors::{Layout, Reader, Vector};

pub fn spec(yaml: &str) -> Spec {
    yaml.parse().unwrap()
}

/// The right design for `spec`. It ignores `r` under a deterministic rule.
pub fn design(spec: &Spec) -> impl Fn(Word, Word) -> Outcome + use<> {
    let converter = Converter::new(spec);
    move |x, r| converter.convert(x, r.field(0, converter.spec().r_bits())).unwrap()
}

/// A lane's input: mostly near the target's range, often with a sparse or a dense fraction.
fn input(spec: &Spec, rng: &mut ChaCha8Rng) -> u32 {
    let (source, target) = (spec.source(), spec.target());
    let mut below = |bound: u32| rng.next_u32() % bound;
    let top = (1 << source.exponent_bits()) - 1;
    let span = (target.max_exponent() - target.least_exponent() + 8) as u32;
    let near = source.bias() + target.least_exponent() - 5 + below(span) as i32;
    let edge = [target.min_exponent() - 1, target.max_exponent()][below(2) as usize];
    let exponent = match below(10) {
        0 => 0,
        1 => top,
        2 => below(top),
        3 => (source.bias() + edge).clamp(0, top as i32) as u32,
        _ => near.clamp(0, top as i32) as u32,
    };
    let mask = source.min_normal_code() - 1;
    let cut = below(source.precision());
    let fraction = match below(7) {
        0 => 0,
        1 => below(mask) >> cut << cut,
        2 => mask - (below(mask) >> cut),
        3 => (below(mask) >> cut << cut) | 1 << below(source.fraction_bits()),
        4 => 1 << below(source.fraction_bits()),
        _ => below(mask),
    };
    (below(2) * source.sign_mask()) | exponent << source.fraction_bits() | fraction
}

/// `count` vectors of `design`. Each has one lane's word at or near its threshold.
pub fn run(spec: &Spec, count: usize, design: impl Fn(Word, Word) -> Outcome) -> Vec<Vector> {
    let (mut rng, reference) = (ChaCha8Rng::seed_from_u64(1), Reference::new(spec));
    let vector = |index: usize| {
        let x = (0..spec.lane_count())
            .fold(Word::ZERO, |x, lane| spec.with_lane_input(x, lane, input(spec, &mut rng)));
        let mut r = Word::from_limbs([(); 4].map(|()| rng.next_u64())).field(0, spec.r_bits());
        let lane = index / 4 % spec.lane_count();
        let threshold =
            reference.response(spec.lane_input(x, lane)).threshold().unwrap_or_default();
        let noise = spec.lane_word(r, lane) >> (rng.next_u32() % 16);
        let words = [threshold, threshold - Word::ONE, threshold + noise, threshold - noise];
        r = spec.with_lane_word(r, lane, words[index % 4]);
        Vector::new(x, r, design(x, r))
    };
    (0..count).map(vector).collect()
}

/// Lines of `x r y flags`, padded, so that the reader gives them in blocks.
pub fn text(spec: &Spec, vectors: &[Vector]) -> String {
    let line = |vector: &Vector| {
        let fields =
            [(vector.x, spec.x_bits()), (vector.r, spec.r_bits()), (vector.y, spec.y_bits())];
        let fields = fields.into_iter().filter(|&(_, bits)| bits > 0);
        let hex = |(word, bits): (Word, u32)| format!("{word:00$x} ", bits.div_ceil(4) as usize);
        format!("{}{:02x}\n", fields.map(hex).collect::<String>(), vector.flags.bits())
    };
    vectors.iter().map(line).collect()
}

pub fn judge_text(spec: &Spec, options: Options, log: &str) -> Result<Verdict, Error> {
    let reader = Reader::new(Cursor::new(log.to_owned()), "log")?;
    let mut comparer = Comparer::new(spec, options);
    comparer.read(&mut reader.records(Layout::results(spec)))?;
    comparer.finish()
}

pub fn judge(spec: &Spec, vectors: &[Vector]) -> Verdict {
    judge_text(spec, Options::default(), &text(spec, vectors)).unwrap()
}
