//! The faults that real converters have shipped.

use sr_check::diagnose::{Fault, FaultyConverter};
use sr_hw::Converter;
use sr_ref::Reference;
use sr_spec::{Flags, Outcome};
use vecgen::suite::{Request, Suite};

use crate::{TARGETS, directed, exposes, spec, vectors};

/// The inputs of the bug reports: the spec, x, the word, and the right result and flags.
const REPORTED: [(&str, u32, u32, u32, u8); 18] = [
    ("to: bf16", 0x7fff_8c22, 0xffff, 0x7fc0, 0x00),
    ("to: bf16", 0x7f80_0001, 0, 0x7fc0, 0x10),
    ("to: fp16, rule: rtz", 0x7f80_0000, 0, 0x7c00, 0x00),
    ("to: bf16, rule: sr-compare", 0x3f80_0000, 0, 0x3f80, 0x00),
    ("to: bf16", 0x3f80_0000, 1, 0x3f80, 0x00),
    // These two round up for just the upper half of the words.
    ("to: e5m2", 0x3890_0000, 0xf_ffff, 0x04, 0x01),
    ("to: e5m2", 0x3890_0000, 0x10_0000, 0x05, 0x01),
    ("to: fp16", 0x3300_0000, 0x0fff, 0x0000, 0x03),
    ("to: fp16", 0x3300_0000, 0x1000, 0x0001, 0x03),
    ("to: e4m3, rule: rne", 0x42fc_7a2a, 0, 0x70, 0x01),
    ("to: e2m1, rule: rne", 0x3e80_0002, 0, 0x1, 0x03),
    ("to: e4m3", 0x1b80_0000, 0, 0x00, 0x03),
    ("to: e4m3", 0x1b80_0000, 0xf_ffff, 0x00, 0x03),
    ("to: e4m3, overflow: saturate", 0x4428_0000, 0, 0x7e, 0x05),
    ("to: e4m3", 0x43e0_0000, 0xf_ffff, 0x7e, 0x00),
    ("to: e4m3fnuz, rule: rne", 0xb3d6_bf95, 0, 0x00, 0x03),
    ("to: e4m3, rule: rne", 0x3f88_0001, 0, 0x39, 0x01),
    ("to: fp16, rule: rne", 0xb87f_e000, 0, 0x8400, 0x03),
];

#[test]
fn the_reported_inputs_give_the_right_values() {
    for (yaml, x, r, y, flags) in REPORTED {
        let right = Ok(Outcome { y: y.into(), flags: Flags::from_bits_retain(flags) });
        assert_eq!(Converter::new(&spec(yaml)).convert(x, r), right, "{yaml}: {x:#x}");
        assert_eq!(Reference::new(&spec(yaml)).convert(x, r), right, "{yaml}: {x:#x}");
    }
}

/// A variant that the suite misses must be harmless. From a 16-bit source the exhaustive suite
/// settles that; from binary32 a long random one stands in for it.
#[test]
#[ignore = "slow: every variant of every fault, under 45 specs"]
fn long_run_the_directed_suite_exposes_every_variant_in_every_target() {
    let options = [
        "bits: exact",
        "bits: 16, overflow: saturate",
        "rule: rne, tininess: after",
        "rule: rtz, from: bf16",
        "rule: sr-compare, bits: 5, from: bf16",
    ];
    let mut exposed = Vec::new();
    for target in TARGETS.into_iter().chain(["e4m3fnuz", "e5m2fnuz"]) {
        let specs = options.map(|options| format!("{{to: {target}, {options}}}").parse());
        for spec in specs.into_iter().flatten() {
            let (suite, mut judge) = (directed(&spec), None);
            let longer = match spec.x_bits() {
                16 => || Request::new(Suite::Exhaustive),
                _ => || Request::new(Suite::Random).count(20_000),
            };
            for faulty in
                Fault::ALL.iter().flat_map(|&fault| FaultyConverter::variants(&spec, fault))
            {
                let shows_in =
                    |vectors: &[_]| exposes(vectors, |vector| faulty.convert(vector.x, vector.r));
                if shows_in(&suite[..500]) {
                    exposed.push(faulty.fault());
                } else {
                    let judge = judge.get_or_insert_with(|| vectors(&spec, longer()));
                    assert!(shows_in(&suite) || !shows_in(judge), "{spec}: {}", faulty.fault());
                }
            }
        }
    }
    for fault in Fault::ALL {
        assert!(exposed.contains(fault), "no smoke test exposes that {fault}");
    }
}
