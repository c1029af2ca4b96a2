//! Which code runs. Every path gives the same bits, so results cannot show that; and were the
//! scalar path to stand in for another, the tests of that one would check nothing.

use super::{Codes, InstructionSet, Lane, kernel::Job};

fn lane(keys: &str) -> Lane {
    Lane::new(&format!("{{{keys}}}").parse().unwrap())
}

#[test]
fn each_instruction_set_runs_its_whole_vectors_itself() {
    for (keys, a, word, code) in [
        ("to: e4m3, bits: 16", 0x3f88_0000, 0x8000, 0x39),
        ("op: add, to: fp16, bits: 13", 0x3c00, 0, 0x4000),
    ] {
        for (instruction_set, whole) in InstructionSet::available().zip([45, 40, 32]) {
            let lane = Lane { instruction_set, ..lane(keys) };
            let (x, r, mut y) = ([a; 45], [word; 45], [0; 45]);
            let (plan, operands, codes) = (&lane.plan, [&x[..]; 3], Codes::U16(&mut y));
            let mut job =
                Job { plan, operands, r: &r, word_low: 0, y: codes, flags: None, seen: [0; 2] };
            assert_eq!((lane.vectorised(&mut job), job.seen), (whole, [a, word]), "{keys}");
            assert_eq!(y[..whole], [code; 45][..whole], "{keys} on {instruction_set}");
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
        assert_eq!(lane(keys).widest, widest, "{keys}");
    }
}
