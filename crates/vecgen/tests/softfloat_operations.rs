//! Arithmetic and binary64 sources against Berkeley SoftFloat, results and flags.
#![allow(unsafe_code, reason = "SoftFloat is a C library")]

use softfloat_sys::*;
use sr_hw::Datapath;
use sr_spec::{Batch, Class, Spec, Unit};
use vecgen::suite::{Generator, Request, Suite};

const RULES: [(&str, u8); 6] = [
    ("rne", softfloat_round_near_even),
    ("rna", softfloat_round_near_maxMag),
    ("rtz", softfloat_round_minMag),
    ("rup", softfloat_round_max),
    ("rdn", softfloat_round_min),
    ("rto", softfloat_round_odd),
];
const TININESS: [(&str, u8); 2] =
    [("before", softfloat_tininess_beforeRounding), ("after", softfloat_tininess_afterRounding)];
const UNITS: [&str; 10] = [
    "op: add, to: fp16",
    "op: sub, to: fp16",
    "op: mul, to: fp16",
    "op: fma, to: fp16",
    "op: add, to: binary32",
    "op: sub, to: binary32",
    "op: mul, to: binary32",
    "op: fma, to: binary32",
    "from: binary64, to: fp16",
    "from: binary64, to: binary32",
];

/// SoftFloat's result and flags for unit number `unit`.
fn softfloat(unit: usize, mode: u8, detect: u8, codes: [u64; 3]) -> (u32, u32) {
    let [a, b, c] = codes.map(|v| float16_t { v: v as u16 });
    let [d, e, f] = codes.map(|v| float32_t { v: v as u32 });
    let x = float64_t { v: codes[0] };
    // SAFETY: these take and give plain integers, and touch only thread-local state.
    unsafe {
        softfloat_roundingMode_write_helper(mode);
        softfloat_detectTininess_write_helper(detect);
        softfloat_exceptionFlags_write_helper(0);
        let y = match unit {
            0 => f16_add(a, b).v.into(),
            1 => f16_sub(a, b).v.into(),
            2 => f16_mul(a, b).v.into(),
            3 => f16_mulAdd(a, b, c).v.into(),
            4 => f32_add(d, e).v,
            5 => f32_sub(d, e).v,
            6 => f32_mul(d, e).v,
            7 => f32_mulAdd(d, e, f).v,
            8 => f64_to_f16(x).v.into(),
            _ => f64_to_f32(x).v,
        };
        (y, softfloat_exceptionFlags_read_helper().into())
    }
}

/// The directed suite's inputs under one rule, and random ones.
fn inputs(keys: &str) -> Batch {
    let spec: Spec = format!("{{{keys}, rule: rne, tininess: after}}").parse().unwrap();
    let mut all = Batch::new(&spec.signature(), 0);
    for request in [Request::new(Suite::Directed), Request::new(Suite::Random).count(50_000)] {
        for batch in Generator::new(&spec, request).unwrap().batches().map(Result::unwrap) {
            all.extend_from(&batch, 0..batch.len());
        }
    }
    all
}

#[test]
fn results_and_flags_are_softfloats_but_for_the_bits_of_a_nan() {
    for (unit, keys) in UNITS.into_iter().enumerate() {
        let mut batch = inputs(keys);
        let y = batch.signature().inputs().len();
        let settings = RULES.into_iter().flat_map(|rule| TININESS.map(|it| (rule, it)));
        for ((rule, mode), (tininess, detect)) in settings {
            let spec: Spec =
                format!("{{{keys}, rule: {rule}, tininess: {tininess}}}").parse().unwrap();
            Datapath::new(&spec).fill(&mut batch);
            let number = |code| (spec.target().classify(code) != Class::Nan).then_some(code);
            for index in 0..batch.len() {
                let codes = [0, 1, 2].map(|field| batch.lane(index, field.min(y - 1), 0).low_u64());
                let (theirs, flags) = softfloat(unit, mode, detect, codes);
                let ours = (number(batch.field(y)[0][index]), batch.field(y + 1)[0][index]);
                assert_eq!(ours, (number(theirs), flags), "{spec}: {}", batch.row(index));
            }
        }
    }
}
