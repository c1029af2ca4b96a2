//! Which code runs. Every path gives the same bits, so results cannot show that; and were the
//! scalar path to stand in for another, the tests of that one would check nothing.

use super::{Codes, InstructionSet, Job};
use crate::Converter;

fn converter(keys: &str) -> Converter {
    Converter::new(&format!("{{{keys}}}").parse().unwrap())
}

#[test]
fn each_instruction_set_converts_its_whole_vectors_itself() {
    for (set, whole) in InstructionSet::available().zip([45, 40, 32]) {
        let converter = converter("to: e4m3, bits: 16").with_instruction_set(set);
        assert_eq!(converter.instruction_set.name(), set.name());
        let (x, r, mut y) = ([0x3f88_0000; 45], [0x8000; 45], [0; 45]);
        let (plan, codes) = (&converter.plan, Codes::U8(&mut y));
        let mut job = Job { plan, word_low: 0, x: &x, r: &r, y: codes, flags: None, seen: [0; 2] };
        assert_eq!((set.run(&mut job), job.seen), (whole, [x[0], r[0]]), "{set}");
        assert_eq!(y[..whole], [0x39; 45][..whole], "{set}");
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
    ] {
        assert_eq!(converter(keys).widest, widest, "{keys}");
    }
}
