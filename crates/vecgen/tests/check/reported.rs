//! Converters with faults of the kinds in public bug reports, written as their authors might have.
//! They share nothing with the models of the diagnosis.

/// The fields of a target, and what a converter gives beyond its range and for a NaN.
#[derive(Clone, Copy)]
pub struct Target {
    exponent_bits: u32,
    fraction_bits: u32,
    max: u32,
    beyond: u32,
    nan: u32,
}

const fn target(exponent_bits: u32, fraction_bits: u32, [max, beyond, nan]: [u32; 3]) -> Target {
    Target { exponent_bits, fraction_bits, max, beyond, nan }
}

const FP16: Target = target(5, 10, [0x7bff, 0x7c00, 0x7e00]);
const BF16: Target = target(8, 7, [0x7f7f, 0x7f80, 0x7fc0]);
const E5M2: Target = target(5, 2, [0x7b, 0x7c, 0x7e]);
const E4M3: Target = target(4, 3, [0x7e, 0x7f, 0x7f]);
const E2M1: Target = target(2, 1, [7, 7, 7]);

impl Target {
    fn min_exponent(self) -> i32 {
        2 - (1 << (self.exponent_bits - 1))
    }

    fn sign(self, x: u32) -> u32 {
        x >> 31 << (self.exponent_bits + self.fraction_bits)
    }

    /// Converts with `round`, which takes the magnitude in steps of the target's gap.
    fn by(self, x: u32, round: impl Fn(f64) -> f64) -> u32 {
        let exponent = (field(x) - 127).max(self.min_exponent());
        let steps = round(abs(x) / 2f64.powi(exponent - self.fraction_bits as i32));
        let binades = ((exponent - self.min_exponent()) as u32) << self.fraction_bits;
        let code = binades.saturating_add(steps as u32);
        match abs(x) {
            value if value.is_nan() => self.nan,
            value if value.is_infinite() || code > self.max => self.sign(x) | self.beyond,
            _ => self.sign(x) | code,
        }
    }

    fn rne(self, x: u32) -> u32 {
        self.by(x, f64::round_ties_even)
    }

    fn sr(self, x: u32, r: u32, bits: i32) -> u32 {
        let scale = 2f64.powi(bits);
        self.by(x, |steps| (((steps * scale).floor() + f64::from(r)) / scale).floor())
    }

    fn saturating(self) -> Self {
        Self { beyond: self.max, ..self }
    }

    fn is_tiny(self, x: u32) -> bool {
        field(x) - 127 < self.min_exponent()
    }
}

fn abs(x: u32) -> f64 {
    f32::from_bits(x).abs().into()
}

fn field(x: u32) -> i32 {
    (x >> 23 & 0xff) as i32
}

/// To nearest even at bit `dropped`, on the bits alone.
fn rounded(x: u32, dropped: u32) -> u32 {
    x.wrapping_add((1 << (dropped - 1)) - 1 + (x >> dropped & 1)) >> dropped
}

/// The spec that it is held to, the design, and what the report must say.
pub type Reported = (&'static str, fn(u32, u32) -> u32, &'static [&'static str]);

const FP16_RNE: &str = "{to: fp16, rule: rne}";
const BF16_RNE: &str = "{to: bf16, rule: rne}";
const E5M2_RNE: &str = "{to: e5m2, rule: rne}";
const E4M3_RNE: &str = "{to: e4m3, rule: rne}";
const E4M3_SR: &str = "{to: e4m3, bits: 16}";

#[rustfmt::skip]
pub const REPORTED: &[Reported] = &[
    // Subnormal results are flushed before rounding.
    ("{to: e5m2, rule: rne, flush: outputs}", |x, _| if E5M2.is_tiny(x) { E5M2.sign(x) } else { E5M2.rne(x) },
        &["Cause: the design matches `flush-at: before`."]),
    // No check of the exponent's range.
    (FP16_RNE, |x, _| FP16.sign(x) | rounded(x & !(1 << 31), 13).wrapping_sub(112 << 10) & 0x7fff,
        &["Cause: the exponent wraps"]),
    // Overflow ignores the direction.
    ("{from: bf16, to: e4m3, rule: rtz}", |x, _| E4M3.by(x << 16, f64::floor),
        &["Cause: overflow ignores the rounding direction."]),
    // It saturates, and keeps a NaN's low bits.
    (FP16_RNE, |x, _| if abs(x).is_nan() { FP16.sign(x) | 0x7c00 | x & 0x3ff } else { FP16.saturating().rne(x) },
        &["follows `overflow: saturate`, except:", "a NaN input   keeps its low payload bits"]),
    // One stretch beyond max gives max.
    (E4M3_RNE, |x, _| if (480.0..496.0).contains(&abs(x)) { E4M3.sign(x) | 0x7e } else { E4M3.rne(x) },
        &["of at least 480 and below 496"]),
    // The word is added, and the sum is then cast.
    ("{to: fp16}", |x, r| FP16.rne(if field(x) == 255 { x } else { x + r }),
        &["Cause: the random word is added, and the sum is then rounded to nearest."]),
    // floor(x + u) on the signed value.
    (E4M3_SR, |x, r| if x >> 31 == 0 { E4M3.sr(x, r, 16) } else { E4M3.by(x, |it| it.floor() + f64::from(f64::from(r) / 65536.0 < it.fract())) },
        &["Cause: the result is floor(x + u) of the signed value"]),
    // A comparison with the word, and then a cast.
    ("{to: bf16}", |x, r| BF16.rne(if x & 0xffff > r { x | 0xffff } else { x & !0xffff }),
        &["Cause: a comparison with the random word sets or clears the trailing bits"]),
    // The same on numbers only is just the comparator's rule.
    ("{to: bf16}", |x, r| BF16.rne(if field(x) == 255 { x } else if x & 0xffff > r { x | 0xffff } else { x & !0xffff }),
        &["the design matches `rule: sr-compare`"]),
    // FF for every NaN and infinity, which a stuck input bit would give too.
    ("{to: e5m2, bits: 8}", |x, r| if field(x) == 255 { 0xff } else { E5M2.sr(x, r, 8) },
        &["an infinite or NaN input   gives ff (NaN)"]),
    // Flushed before rounding, and with its own NaN.
    ("{to: e5m2, rule: rne, flush: outputs}", |x, _| if E5M2.is_tiny(x) { E5M2.sign(x) } else if abs(x).is_nan() { E5M2.sign(x) | 0x7d } else { E5M2.rne(x) },
        &["follows `flush-at: before`, except:", "a NaN input   gives 7d (NaN) with its own sign"]),
    // Subnormals a binade too small.
    (E4M3_RNE, |x, _| E4M3.by(x, |it| (if E4M3.is_tiny(x) { it / 2.0 } else { it }).round_ties_even()),
        &["below 2^-6 (the least normal)", "is first scaled by 2^-1"]),
    // Subnormals are truncated.
    (FP16_RNE, |x, _| FP16.by(x, if FP16.is_tiny(x) { f64::floor } else { f64::round_ties_even }),
        &["below 2^-14 (the least normal)", "rounds toward zero"]),
    // Subnormals lack the hidden bit.
    (FP16_RNE, |x, _| if FP16.is_tiny(x) { FP16.sign(x) | (x & 0x7f_ffff).checked_shr((126 - field(x)) as u32).unwrap_or(0) } else { FP16.rne(x) },
        &["loses its hidden bit, under `rule: rtz`"]),
    // An exponent field of 0 is taken for a normal one.
    (E5M2_RNE, |x, _| match field(x) { ..112 => E5M2.sign(x), 112 => E5M2.sign(x) | (rounded(x & !(1 << 31), 21) - (112 << 2)), _ => E5M2.rne(x) },
        &["below 2^-14 (the least normal)", "has an exponent with no bound"]),
    // The top exponent holds numbers, and all beyond them gives the last code.
    (FP16_RNE, |x, _| if field(x) > 141 { FP16.sign(x) | (rounded(x & !(1 << 31), 13) - (112 << 10)).min(0x7fff) } else { FP16.rne(x) },
        &["has an exponent with no bound, up to the last code"]),
    // An overflow keeps its fraction, and so comes out as NaN.
    (FP16_RNE, |x, _| if field(x) > 142 { FP16.sign(x) | 0x7c00 | x >> 13 & 0x3ff } else { FP16.rne(x) },
        &["keeps its fraction under an exponent field of 31"]),
    // Zero loses its sign.
    (E4M3_RNE, |x, _| Some(E4M3.rne(x)).filter(|&y| y != 0x80).unwrap_or(0),
        &["gives 00 (0)"]),
    // Saturation loses the sign.
    ("{to: e4m3, rule: rne, overflow: saturate}", |x, _| if abs(x) > 448.0 { 0x7e } else { E4M3.rne(x) },
        &["above 448 (max)", "gives 7e (max)"]),
    // Ties go toward zero, and toward +∞.
    ("{to: e2m1, rule: rne}", |x, _| E2M1.by(x, |it| (it - 0.5).ceil()),
        &["`rule: rnz`"]),
    (BF16_RNE, |x, _| BF16.by(x, |it| if x >> 31 == 0 { it.round() } else { (it - 0.5).ceil() }),
        &["`rule: rnu`"]),
    // All beyond max overflows, even what should round back to it.
    (FP16_RNE, |x, _| if abs(x) > 65504.0 { FP16.sign(x) | 0x7c00 } else { FP16.rne(x) },
        &["above 65504 (max)"]),
    // The sticky bit sees only the upper half of the input.
    (E5M2_RNE, |x, _| E5M2.rne(if field(x) == 255 { x } else { x & !0xffff }),
        &["double rounding through fp16 or bf16"]),
    // Subnormals are rounded twice, the first time with ties away.
    (E4M3_RNE, |x, _| E4M3.rne(if E4M3.is_tiny(x) { (x + (1 << 19)) & !0xf_ffff } else { x }),
        &["is first rounded to 4 significant bits, ties away"]),
    // All below the least subnormal is taken up to it.
    (E4M3_RNE, |x, _| E4M3.by(x, |it| if it > 0.0 { it.round_ties_even().max(1.0) } else { it }),
        &["(half the least subnormal)   rounds away from zero"]),
    // The bias is one off.
    (E4M3_RNE, |x, _| E4M3.rne((f32::from_bits(x) * 2.0).to_bits()),
        &["is first scaled by 2^1"]),
    // Subnormals are rounded to nearest, and not stochastically.
    ("{to: fp16}", |x, r| if FP16.is_tiny(x) { FP16.rne(x) } else { FP16.sr(x, r, 13) },
        &["below 2^-14 (the least normal)   follows `rule: rne`"]),
    // Noise about zero, and then truncation.
    (E4M3_SR, |x, r| E4M3.by(x, |it| (it + f64::from(r) / 65536.0 - 0.5).floor()),
        &["u - 1/2"]),
    // The noise of bf16 is too wide for fp16.
    ("{to: fp16, bits: 16}", |x, r| if (113..142).contains(&field(x)) { FP16.by(x + r, f64::floor) } else { FP16.sr(x, r, 16) },
        &["has R added to its code, and then follows `rule: rtz`"]),
    // The greatest fraction of the top binade bounds that of every binade.
    (E4M3_RNE, |x, _| match E4M3.rne(x) { y if y & 7 == 7 && y & 0x7f != 0x7f => y - 1, y => y },
        &["whose right result has a fraction of all ones", "one code too low"]),
    // Negative inputs are truncated.
    (E4M3_SR, |x, r| E4M3.sr(x, if x >> 31 == 1 { 0 } else { r }, 16),
        &["a negative input   rounds toward zero"]),
    // It clamps at 240, and NaN comes out as zero.
    (E4M3_SR, |x, r| if abs(x).is_nan() { 0 } else if abs(x) > 240.0 { E4M3.sign(x) | 0x77 } else { E4M3.sr(x, r, 16) },
        &["`nan: 0x00`, and the top binade is lost"]),
];
