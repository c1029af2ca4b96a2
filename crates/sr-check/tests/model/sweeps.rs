//! Whole sweeps: every input, at the words that pin its outcome.

use sr_check::sweep::Sweep;
use sr_hw::InstructionSet;
use sr_spec::Spec;
use sr_vectors::Shard;

use crate::specs::{TARGETS, spec, under_every_option};

fn assert_agrees(spec: &Spec, sweep: Sweep, inputs: u64) {
    let report = sweep.run(|_| ());
    assert_eq!(report.difference, None, "{spec}");
    assert_eq!(report.inputs, inputs, "{spec}");
}

fn assert_whole_sweep_agrees(keys: &str) {
    let spec = spec(keys);
    assert_agrees(&spec, Sweep::new(&spec), 1 << spec.source().width());
}

#[test]
fn all_of_binary32_to_e4m3_at_16_bits() {
    assert_whole_sweep_agrees("to: e4m3, bits: 16, overflow: saturate");
}

#[test]
#[ignore = "slow: a sweep of 2^30 inputs for each instruction set but the best, which the others use"]
fn long_sweep_of_binary32_on_every_other_instruction_set() {
    let spec = spec("to: e4m3, bits: 16, overflow: saturate");
    for set in InstructionSet::available() {
        if set.name() != InstructionSet::best().name() || set.name() == "portable" {
            let quarter = Sweep::new(&spec).shard(Shard::new(1, 4).unwrap());
            assert_agrees(&spec, quarter.instruction_set(set), 1 << 30);
        }
    }
}

#[test]
#[ignore = "slow: six sweeps of 2^28 inputs"]
fn long_sweep_of_binary32_to_the_fnuz_and_p3109_formats() {
    for target in
        ["e4m3fnuz", "e5m2fnuz", "binary8p4se", "binary8p3sf", "binary8p1ue", "binary6p3uf"]
    {
        let spec = spec(&format!("to: {target}, bits: 16"));
        assert_agrees(&spec, Sweep::new(&spec).shard(Shard::new(1, 16).unwrap()), 1 << 28);
    }
}

#[test]
fn all_of_fp16_and_bf16_to_every_p3109_format_up_to_8_bits() {
    for width in 3..=8 {
        for kind in ["se", "sf", "ue", "uf"] {
            for precision in 1..=width - u32::from(kind.starts_with('s')) {
                assert_whole_sweep_agrees(&format!(
                    "from: fp16, to: binary{width}p{precision}{kind}, bits: 16"
                ));
                if precision < 8 {
                    assert_whole_sweep_agrees(&format!(
                        "from: bf16, to: binary{width}p{precision}{kind}"
                    ));
                }
            }
        }
    }
}

#[test]
fn a_shard_of_binary32_to_each_target_at_full_bits() {
    for (target, index) in TARGETS.iter().zip(1..) {
        let spec = spec(&format!("to: {target}, bits: full"));
        assert_agrees(&spec, Sweep::new(&spec).shard(Shard::new(index, 1 << 14).unwrap()), 1 << 18);
    }
}

#[test]
fn all_of_each_operation_on_narrow_formats_under_each_option() {
    let bases = [
        "op: add, to: e3m2",
        "op: sub, to: e2m1, a: binary5p3se, b: e2m3, window: 3",
        "op: mul, to: binary5p2uf, a: e2m3, b: binary5p2sf",
        "op: fma, to: e2m1, via: e3m2",
    ];
    let specs = bases.iter().flat_map(|base| under_every_option(&format!("{base}, bits: 3")));
    for (index, spec) in specs.step_by(7).enumerate() {
        let spec = spec.with("flush-at", ["after", "before"][index % 2]).unwrap();
        let bits: u32 = spec.operands().iter().map(|format| format.width()).sum();
        assert_agrees(&spec, Sweep::new(&spec), 1 << bits);
    }
}

#[test]
fn long_run_all_of_each_narrow_source_and_of_the_later_keys() {
    for keys in [
        "from: e4m3, to: e2m1",
        "from: e4m3fnuz, to: e5m2, nan: signed",
        "from: binary8p4se, to: e3m2, overflow: propagate",
        "from: binary8p5ue, to: e4m3, rule: rto",
        "from: tf32, to: e3m4, overflow: nan, nan: payload",
        "from: fp16, to: binary8p4sf, overflow: nan, rule: rup",
        "from: fp16, to: e4m3, flush: both, flush-at: before, tininess: after",
        "from: fp16, to: e2m1, via: e4m3, bits: 5",
    ] {
        assert_whole_sweep_agrees(keys);
    }
    assert!(Sweep::try_new(&spec("from: binary64, to: fp16")).is_err());
    assert!(Sweep::try_new(&spec("op: fma, to: fp16, rule: rne")).is_err());
}

#[test]
#[ignore = "slow: a sweep of 2^32 inputs"]
fn long_sweep_of_binary32_flushed_before_rounding_with_nan_for_overflow() {
    assert_whole_sweep_agrees(
        "to: e5m2, bits: 16, flush: outputs, flush-at: before, overflow: nan",
    );
}
