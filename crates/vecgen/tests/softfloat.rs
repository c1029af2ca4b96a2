//! The deterministic rules against Berkeley SoftFloat, results and flags.
#![allow(unsafe_code, reason = "SoftFloat is a C library")]

use softfloat_sys::*;
use sr_hw::Converter;

/// Every sign, exponent and top 12 fraction bits, which reach the bit after fp16's guard, with the
/// rest all zeros, all ones, or a lone 1.
fn inputs() -> Vec<u32> {
    (0..1 << 21)
        .flat_map(|top: u32| [0, 0x7ff, 1 << (top % 11)].map(|rest| (top << 11) | rest))
        .collect()
}

#[test]
fn fp16_results_and_flags_are_softfloats() {
    let rules = [
        ("rne", softfloat_round_near_even),
        ("rna", softfloat_round_near_maxMag),
        ("rtz", softfloat_round_minMag),
        ("rup", softfloat_round_max),
        ("rdn", softfloat_round_min),
    ];
    let tininess = [
        ("before", softfloat_tininess_beforeRounding),
        ("after", softfloat_tininess_afterRounding),
    ];
    let x = inputs();
    let (mut y, mut flags) = (vec![0u16; x.len()], vec![0; x.len()]);
    for ((rule, mode), (tininess, detect)) in
        rules.into_iter().flat_map(|rule| tininess.map(|it| (rule, it)))
    {
        let spec = format!("{{to: fp16, nan: payload, rule: {rule}, tininess: {tininess}}}");
        Converter::new(&spec.parse().unwrap())
            .convert_slice(&x, &[], &mut y, Some(&mut flags))
            .unwrap();
        for (index, &v) in x.iter().enumerate() {
            // SAFETY: these take and give plain integers, and touch only thread-local state.
            let theirs = unsafe {
                softfloat_roundingMode_write_helper(mode);
                softfloat_detectTininess_write_helper(detect);
                softfloat_exceptionFlags_write_helper(0);
                (f32_to_f16(float32_t { v }).v, softfloat_exceptionFlags_read_helper())
            };
            assert_eq!((y[index], flags[index]), theirs, "{spec}: {v:#x}");
        }
    }
}
