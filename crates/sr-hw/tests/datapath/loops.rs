//! Which code runs. Every path gives the same bits, so results cannot show that; and were the
//! scalar path to stand in for another, the tests of that one would check nothing.

use sr_hw::{Datapath, InstructionSet};
use sr_spec::{Batch, Unit};

fn datapath(keys: &str) -> Datapath {
    Datapath::new(&format!("{{{keys}}}").parse().unwrap())
}

/// How many of 45 vectors a compiled loop does, on each instruction set.
fn compiled(keys: &str, with_flags: bool) -> Vec<usize> {
    let run = |on| {
        let unit = datapath(keys).with_instruction_set(on);
        unit.fill_and_count_compiled(&mut Batch::new(unit.signature(), 45), with_flags)
    };
    InstructionSet::available().map(run).collect()
}

#[test]
fn each_instruction_set_runs_its_whole_vectors_itself() {
    let (every, simd, none) = ([45, 40, 32], [0, 40, 32], [0; 3]);
    for (keys, with_flags, whole) in [
        ("to: e4m3, bits: 16", false, every),
        ("to: e4m3, bits: 16", true, every),
        ("to: e4m3, from: fp16, rule: rtz", true, every),
        ("op: add, to: fp16, bits: 13", true, simd),
        ("op: mul, to: fp16, bits: 13", true, simd),
        ("op: fma, to: fp16, bits: 13", true, simd),
        ("op: sub, to: bf16, rule: rne", true, simd),
        ("to: e2m1, block: 32, scaling: floor, bits: 8", false, simd),
        ("to: e2m1, block: 32, scaling: floor, rule: rne", false, simd),
        ("to: e2m1, block: 16, scaling: te, bits: 8", false, simd),
        ("to: e2m1, block: 16, scaling: torchao, rule: rne", false, simd),
        ("to: int8, bits: 16", true, every),
        ("to: int4, bits: 16", true, every),
        ("op: mul, to: sfix16_En15", true, simd),
        ("op: add, to: fp16, rule: rtz, nan: payload", true, simd),
        ("op: add, to: fp16, bits: 13, tininess: after", true, simd),
        ("to: sfix16_En7, from: sfix32_En15", true, simd),
        ("to: int16, from: sfix32_En16", true, simd),
        ("to: e4m3, bits: 32", true, [45; 3]),
        ("to: fp16, from: binary64, rule: rne", true, [45; 3]),
        ("to: e4m3, bits: 64", true, none),
    ] {
        let done = compiled(keys, with_flags);
        assert_eq!(done, whole[..done.len()], "{keys}");
    }
}

#[test]
fn a_compiled_loop_writes_its_results() {
    for (keys, operand, word, code) in [
        ("to: e4m3, bits: 16", 0x3f88_0000, 0x8000, 0x39),
        ("op: add, to: fp16, bits: 13", 0x3c00, 0x1fff, 0x4000),
    ] {
        // Portable code has no compiled adder.
        for on in InstructionSet::available().skip(usize::from(keys.starts_with("op"))) {
            let unit = datapath(keys).with_instruction_set(on);
            let mut batch = Batch::new(unit.signature(), 48);
            let (r, operands) = unit.signature().inputs().split_last().unwrap();
            for field in operands {
                batch.columns_mut()[field.columns().start].fill(operand);
            }
            batch.columns_mut()[r.columns().start].fill(word);
            assert_eq!(unit.fill_and_count_compiled(&mut batch, false), 48, "{keys}");
            assert_eq!(batch.split().1[0][..], [code; 48], "{keys} on {on}");
        }
    }
}

/// A host's program may have set these, and then the host's binary32 is not the recipe's.
#[test]
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "the SIMD control register")]
fn no_mode_of_the_processor_changes_a_result() {
    fn set_mode(control: u32) {
        // SAFETY: the register is this thread's. Until it is restored, the thread runs only the
        // datapath, which reads it before it does any floating-point arithmetic.
        unsafe { std::arch::asm!("ldmxcsr [{0}]", in(reg) &raw const control, options(nostack)) };
    }

    for scaling in ["te", "torchao", "modelopt"] {
        let keys = format!("to: e2m1, block: 16, scaling: {scaling}, bits: 24");
        let unit = datapath(&keys);
        let (mut usual, mut state) = (Batch::new(unit.signature(), 512), 1_u32);
        for cell in usual.field_mut(0).iter_mut().flat_map(|column| column.iter_mut()) {
            state = state.wrapping_mul(0x9e37_79b9).wrapping_add(1);
            *cell = state >> 7;
        }
        usual.field_mut(1)[0].fill(0x0600_0000);
        let inputs = usual.clone();
        unit.fill_without_flags(&mut usual);
        // Subnormals as zero, in and out; and rounding toward zero.
        for control in [0x9fc0, 0x7f80] {
            let mut batch = inputs.clone();
            set_mode(control);
            unit.fill_without_flags(&mut batch);
            let done = compiled(&keys, false);
            set_mode(0x1f80);
            assert!(
                batch == usual && done.iter().all(|&count| count == 0),
                "{keys} under {control:#x}"
            );
        }
    }
}

#[test]
fn the_widest_bus_is_as_documented() {
    for (keys, widest) in [
        ("to: fp16, bits: 20", 32),
        ("to: fp16, bits: 21", 33),
        ("to: e4m3, bits: 27", 32),
        ("to: e4m3, bits: 28", 33),
        // The input itself; the significand with its guard bit; and a magnitude with a zero on top.
        ("to: e4m3, from: fp16, rule: rne", 16),
        ("to: e4m3, from: fp16, rule: sr-b, bits: 12", 17),
        ("to: {exponent-bits: 10, fraction-bits: 9}, from: fp16, rule: rne", 21),
        // p + r + 3, whatever the range of the exponents.
        ("op: add, to: fp16, bits: 18", 32),
        ("op: add, to: bf16, bits: 21", 32),
    ] {
        assert_eq!(datapath(keys).widest_bus(), Some(widest), "{keys}");
    }
}
