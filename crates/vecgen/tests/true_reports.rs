//! Faults from public bug reports get a true cause or a whole summary. Each design is written as
//! its authors might have, and shares nothing with the models of the diagnosis.

use sr_check::{
    compare::{Comparer, Options, Verdict},
    diagnose::Diagnosis,
};
use sr_hw::Datapath;
use sr_spec::{Batch, Format, Row, Spec, Unit};
use sr_vectors::Logged;
use vecgen::suite::{Generator, Request, Suite};

fn spec(keys: &str) -> Spec {
    format!("{{{keys}}}").parse().unwrap()
}

/// A suite without flags, where `design` has changed the right outputs.
fn run(spec: &Spec, request: Request, design: &impl Fn(&mut Row)) -> Logged {
    let mut batch = Batch::new(&spec.signature(), 0);
    for row in Generator::new(spec, request).unwrap().rows() {
        let mut row = row.unwrap();
        design(&mut row);
        batch.push(&row);
    }
    Logged::new(batch, 1).without(&[spec.signature().fields().len() - 1])
}

fn judge(spec: &Spec, design: &impl Fn(&mut Row)) -> Verdict {
    let mut comparer = Comparer::new(spec, Options::default());
    comparer.take(&run(spec, Request::new(Suite::Directed), design)).unwrap();
    comparer.finish().unwrap()
}

/// The report on the directed suite has each of `phrases`, is whole, and holds on fresh vectors.
#[track_caller]
fn assert_told(keys: &str, design: impl Fn(&mut Row), phrases: &[&str]) -> Diagnosis {
    let spec = spec(keys);
    let diagnosis = judge(&spec, &design).diagnosis.expect("the suite exposes the fault");
    let (text, summary) = (diagnosis.to_string(), diagnosis.account.as_ref().unwrap());
    println!("{text}");
    assert!(!summary.partial && phrases.iter().all(|phrase| text.contains(phrase)));
    assert!(summary.exceptions.iter().all(|deviation| deviation.count > 0));
    let fresh = run(&spec, Request::new(Suite::Random).count(5000), &design);
    assert_eq!(diagnosis.recount(&fresh).unwrap().unexplained, 0);
    diagnosis
}

/// A right unit for other keys, on the same ports.
fn following(keys: &str) -> impl Fn(&mut Row) + use<> {
    let unit = Datapath::new(&spec(keys));
    move |row| {
        let (mut own, fields) = (Row::new(unit.signature()), 0..row.signature().fields().len());
        fields.clone().for_each(|field| own.set_parts(field, &row.parts(field)));
        let own = unit.complete(&own);
        fields.for_each(|field| row.set_parts(field, &own.parts(field)));
    }
}

fn exponent(format: Format, value: f64) -> i32 {
    ((value.abs().to_bits() >> 52) as i32 - 1023).max(format.min_exponent())
}

/// The code of `value`, with no bound on its exponent. `round` takes the magnitude in ulps.
fn unbounded(format: Format, value: f64, round: impl Fn(f64) -> f64) -> u32 {
    let exponent = exponent(format, value);
    let steps = round(value.abs() / 2f64.powi(exponent - format.fraction_bits() as i32));
    (((exponent - format.min_exponent()) as u32) << format.fraction_bits()) + steps as u32
}

fn signed(format: Format, value: f64, magnitude: u32) -> u32 {
    magnitude | if value.is_sign_negative() { format.sign_mask() } else { 0 }
}

/// For an IEEE format.
fn pack(format: Format, value: f64, round: impl Fn(f64) -> f64) -> u32 {
    signed(format, value, unbounded(format, value, round).min(format.max_code() + 1))
}

fn saturated(format: Format, value: f64, round: impl Fn(f64) -> f64) -> u32 {
    signed(format, value, unbounded(format, value, round).min(format.max_code()))
}

const NEAREST: fn(f64) -> f64 = f64::round_ties_even;
const FP16: Format = Format::FP16;
const FP16_ADD: &str = "op: add, to: fp16, rule: rne";
const FP16_MUL: &str = "op: mul, to: fp16, rule: rne";

/// An fp16 unit that gives `result` where the `exact` one is finite and not zero.
fn fp16_unit(exact: fn(f64, f64) -> f64, result: impl Fn(f64) -> u32) -> impl Fn(&mut Row) {
    move |row| {
        let value = exact(FP16.decode(row.cells()[0]), FP16.decode(row.cells()[1]));
        if value.is_normal() {
            row.set_word(2, result(value).into());
        }
    }
}

#[test]
fn a_lost_sticky_bit_is_named_in_an_adder_and_in_a_multiplier() {
    let two_guard_bits = |value| pack(FP16, value, |steps| NEAREST((steps * 4.0).floor() / 4.0));
    let told = "sticky bits are lost: only the first 2 bits below the last place are seen";
    assert_told(
        FP16_MUL,
        fp16_unit(|a, b| a * b, two_guard_bits),
        &["Cause: sticky bits are lost"],
    );
    // This adder also loses the sign of an infinite operand.
    let adder = |row: &mut Row| {
        fp16_unit(|a, b| a + b, two_guard_bits)(row);
        if row.cells()[2] == 0xfc00 && row.cells()[..2].contains(&0xfc00) {
            row.set_word(2, 0x7c00u32.into());
        }
    };
    let diagnosis = assert_told(FP16_ADD, adder, &[told, "infinite sum"]);
    assert!(!diagnosis.to_string().contains("borrow"));
}

#[test]
fn infinity_and_nan_as_numbers_are_named() {
    let bf16 = Format::BF16;
    let product = move |a: u32, b: u32| {
        let number = |code: u32| match code >> 7 & 0xff {
            0 => 0.0,
            field => f64::from(code & 0x7f | 0x80) * 2f64.powi(field as i32 - 134),
        };
        (a ^ b) & 0x8000 | pack(bf16, number(a) * number(b), NEAREST)
    };
    assert_eq!(product(0x0001, 0x7f81), 0);
    let design = |row: &mut Row| row.set_word(2, product(row.cells()[0], row.cells()[1]).into());
    let phrases = ["`flush: inputs`", "infinity and NaN are treated as numbers"];
    assert_told("op: mul, to: bf16, rule: rne", design, &phrases);
}

#[test]
fn a_subnormal_operand_that_is_not_normalised_is_named() {
    let design = |row: &mut Row| {
        let (a, b) = (row.cells()[0], row.cells()[1]);
        let [(field_a, sig_a), (field_b, sig_b)] = [a, b].map(|code| {
            let field = code >> 10 & 31;
            (field.max(1), code & 0x3ff | u32::from(field > 0) << 10)
        });
        let is_short = (1..1 << 20).contains(&(sig_a * sig_b));
        if is_short && field_a.max(field_b) < 31 && field_a + field_b > 15 {
            let fraction = NEAREST(f64::from(sig_a * sig_b) / 1024.0) as u32;
            row.set_word(
                2,
                ((a ^ b) & 0x8000 | (((field_a + field_b - 15) << 10) + fraction)).into(),
            );
        }
    };
    assert_told(FP16_MUL, design, &["Cause: a subnormal operand is not normalised"]);
}

#[test]
fn an_operation_s_exponent_may_wrap_or_halve_the_top_binade() {
    let wraps = |value| signed(FP16, value, unbounded(FP16, value, NEAREST) & 0x7fff);
    assert_told(FP16_MUL, fp16_unit(|a, b| a * b, wraps), &["Cause: the exponent wraps"]);
    let halved = |value| match pack(FP16, value, NEAREST) {
        code if code >> 10 & 31 == 30 => code - 0x400,
        code => code,
    };
    assert_told(FP16_ADD, fp16_unit(|a, b| a + b, halved), &["the top binade comes out halved"]);
}

#[test]
fn a_range_check_or_a_rounding_before_normalising_is_named() {
    let product = |change: fn(f64, i32) -> Option<u32>| {
        move |row: &mut Row| {
            let [a, b] = [0, 1].map(|field| FP16.decode(row.cells()[field]));
            if (a * b).is_normal()
                && let Some(code) = change(a * b, exponent(FP16, a) + exponent(FP16, b))
            {
                row.set_word(2, code.into());
            }
        }
    };
    let rounds_first = product(|value, sum| {
        let carries = value.abs() >= 2f64.powi((sum + 1).max(-14));
        carries.then(|| pack(FP16, value, |steps| (NEAREST(2.0 * steps) / 2.0).floor()))
    });
    assert_told(FP16_MUL, rounds_first, &["Cause: a result that carries is rounded before"]);
    let checks_first = product(|value, sum| (sum < -14).then(|| signed(FP16, value, 0)));
    assert_told(FP16_MUL, checks_first, &["exponents sum to less than -14", "gives 0000"]);
}

#[test]
fn an_fma_that_is_not_fused_is_named() {
    let design = |row: &mut Row| {
        let [a, b, c] = [0, 1, 2].map(|field| FP16.decode(row.cells()[field]));
        if (a * b + c).is_finite() {
            let sum = FP16.decode(pack(FP16, a * b, NEAREST)) + c;
            row.set_word(3, pack(FP16, sum.clamp(-1e6, 1e6), NEAREST).into());
        }
    };
    assert_told("op: fma, to: fp16, rule: rne", design, &["the product is rounded before"]);
}

#[test]
fn every_named_format_is_tried_as_the_target_and_for_via() {
    let block = "block: 4, rule: rne, from: bf16";
    let with_infinities = following(&format!("to: e4m3-ieee, {block}"));
    assert_told(&format!("to: e4m3, {block}"), with_infinities, &["matches `to: e4m3-ieee`"]);

    let through_11_bits = following("op: add, to: bf16, rule: rna, via: tf32");
    let mut row = Row::new(&spec("op: add, to: bf16, rule: rna").signature());
    row.set_word(0, 0x3b60u32.into());
    row.set_word(1, 0x3f80u32.into());
    through_11_bits(&mut row);
    assert_eq!(row.hex(2), "3f81");
    assert_told("op: add, to: bf16, rule: rne", through_11_bits, &["`via: tf32`", "`rule: rna`"]);
}

#[test]
fn a_cast_through_fp16_before_the_noise_is_named() {
    let (keys, e4m3) = ("to: e4m3, bits: 8, overflow: saturate", Format::E4M3);
    let half = |value: f64| FP16.decode(pack(FP16, value, NEAREST));
    // The sum is in binary32, or in fp16. Either way the sign is multiplied in, so zero has none.
    for sum in [|sum| sum, half as fn(f64) -> f64] {
        let design = |row: &mut Row| {
            let (x, noise) = (f32::from_bits(row.cells()[0]), f64::from(row.cells()[1]) / 256.0);
            if x.is_finite() {
                let value = half(x.into()).clamp(-1e5, 1e5) + 0.0;
                let hidden_bit = if value.abs() < 1.0 / 64.0 { 0.0 } else { 8.0 };
                let round = |steps: f64| sum(steps - hidden_bit + noise).floor() + hidden_bit;
                row.set_word(2, saturated(e4m3, value, round).into());
            }
        };
        assert_told(keys, design, &["double rounding"]);
    }
}

fn elements(row: &Row) -> [f32; 4] {
    [0, 1, 2, 3].map(|lane| f32::from_bits(row.cells()[lane]))
}

/// An MX quantiser for blocks of four finite binary32. `scale` gives the code for a maximum above
/// zero, and `element` the code for a scaled element and its random word.
fn quantiser(scale: impl Fn(f32) -> i32, element: impl Fn(f64, u32) -> u32) -> impl Fn(&mut Row) {
    move |row| {
        let (x, y) = (elements(row), row.signature().inputs().len());
        if x.iter().all(|x| x.is_finite()) {
            let b = x.iter().fold(0.0, |b, x| x.abs().max(b));
            let code = if b == 0.0 { 0 } else { scale(b).clamp(0, 254) };
            row.set_word(y + 1, (code as u32).into());
            for (lane, x) in x.into_iter().enumerate() {
                let word = if y > 1 { row.lane(1, lane).low_u32() } else { 0 };
                row.set_lane(y, lane, element(f64::from(x) * 2f64.powi(127 - code), word).into());
            }
        }
    }
}

const MXFP4: &str = "to: e2m1, block: 4, rule: rne";
const MXFP8: &str = "to: e4m3, block: 4, rule: rne, scaling: rceil";

fn nearest(format: Format) -> impl Fn(f64, u32) -> u32 {
    move |value, _| saturated(format, value, NEAREST)
}

fn floor_scale(b: f32) -> i32 {
    (b.to_bits() >> 23) as i32 - 2
}

#[test]
fn a_scale_is_explained_as_a_rounding() {
    let rounded_log = |b: f32| (f64::from(b).log2() as f32).floor() as i32 + 125;
    assert_eq!(rounded_log(f32::from_bits(0x40ff_ffff)), 128);
    assert_told(
        MXFP4,
        quantiser(rounded_log, nearest(Format::E2M1)),
        &["floor(log2 b), computed in binary32"],
    );

    let to_nearest = |b: f32| (f64::from(b) / 448.0).log2().round() as i32 + 127;
    assert_eq!(to_nearest(512.0), 0x7f);
    assert_told(MXFP8, quantiser(to_nearest, nearest(Format::E4M3)), &["b/max rounded to nearest"]);

    let other_max = |b: f32| (f64::from(b) / 3.0).log2().ceil() as i32 + 127;
    assert_told(MXFP4, quantiser(other_max, nearest(Format::E2M1)), &["log2(b/3) rounded up"]);

    let clamped = |b: f32| floor_scale(b).max(0x71);
    assert_told(MXFP4, quantiser(clamped, nearest(Format::E2M1)), &["a scale of at least 71"]);
}

#[test]
fn elements_that_are_divided_by_the_scale_before_its_cast_are_named() {
    let design = |row: &mut Row| {
        let (x, amax) = (elements(row), f32::from_bits(row.cells()[4]).abs());
        if row.word(3).low_u32() != 0x7f {
            let tensor_scale = Some(amax / 2688.0).filter(|&scale| scale > 0.0).unwrap_or(1.0);
            let b = x.iter().fold(0.0, |b, x| x.abs().max(b));
            let scale = (b / (6.0 * tensor_scale)).clamp(1.0 / 512.0, 448.0) * tensor_scale;
            for (lane, x) in x.into_iter().enumerate().filter(|&(_, x)| x != 0.0 && scale > 0.0) {
                let scaled = f64::from(x / scale).clamp(-8.0, 8.0) + 0.0;
                row.set_lane(2, lane, saturated(Format::E2M1, scaled, NEAREST).into());
            }
        }
    };
    let keys = "to: e2m1, block: 4, rule: rne, scaling: modelopt";
    let mut row = Row::new(&spec(keys).signature());
    for (field, lane, value) in [(0, 0, 6.375f32), (0, 1, 5.125), (1, 0, 2688.0)] {
        row.set_lane(field, lane, value.to_bits().into());
    }
    design(&mut row);
    assert_eq!(row.hex(2), "0067");
    assert_told(keys, design, &["divided by the scale before its cast"]);
}

#[test]
fn a_rounder_s_faults_and_behaviours_are_named_under_a_scale() {
    let too_low = |value, word| {
        saturated(Format::E2M1, value, |steps| (steps + f64::from(word) / 512.0).floor())
    };
    assert_told(
        "to: e2m1, block: 4, bits: 8",
        quantiser(floor_scale, too_low),
        &["the random word sits too low"],
    );

    let ties_down = |value, _| saturated(Format::E2M1, value, |steps| (steps - 0.5).ceil());
    assert_told(MXFP4, quantiser(floor_scale, ties_down), &["`rule: rnz`"]);
}

#[test]
fn one_wrong_input_gets_plain_facts_and_no_cause() {
    for (x, y, facts) in [(0x7f80_0001, 0x7cu32, "no error in ulps"), (0x3f80_0000, 0x3f, "3 ulps")]
    {
        let design = |row: &mut Row| {
            if row.cells()[0] == x {
                row.set_word(2, y.into());
            }
        };
        let diagnosis = judge(&spec("to: e5m2, bits: 8"), &design).diagnosis.unwrap();
        let text = diagnosis.to_string();
        assert!(
            diagnosis.causes.is_empty() && !text.contains("stuck") && !text.contains("x["),
            "{text}"
        );
        assert!(text.contains(facts) && text.contains(&format!("{x:08x}")), "{text}");
    }
}

#[test]
fn many_causes_that_tie_are_not_named() {
    let spec = spec("to: e5m2, bits: 8");
    let mut batch = Batch::new(&spec.signature(), 3);
    batch.columns_mut()[0].copy_from_slice(&[0x3f9f_ffff, 0x409f_fffe, 0x419f_fffd]);
    batch.columns_mut()[2].copy_from_slice(&[0x3d, 0x45, 0x4d]);
    let mut comparer = Comparer::new(&spec, Options::default());
    comparer.take(&Logged::new(batch, 1).without(&[3])).unwrap();
    let text = comparer.finish().unwrap().diagnosis.unwrap().to_string();
    assert!(!text.contains("stuck") && !text.contains("directed suite"), "{text}");
}

#[test]
fn a_summary_that_only_says_which_element_is_wrong_is_partial() {
    let spec = spec("from: bf16, to: e2m1, block: 4, bits: 8");
    let y = spec.signature().named("y").unwrap();
    let scrambled = |row: &mut Row| {
        let noise = row.lane(0, 2).low_u32().wrapping_mul(0x9e37_79b9) >> 28;
        row.set_lane(y, 2, (row.lane(y, 2).low_u32() ^ noise).into());
    };
    let diagnosis = judge(&spec, &scrambled).diagnosis.unwrap();
    let text = diagnosis.to_string();
    assert!(text.contains("element 2 alone") && text.contains("does not predict"), "{text}");
    assert!(diagnosis.account.unwrap().partial);
}
