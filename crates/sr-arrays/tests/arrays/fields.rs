//! Any signature: its lanes reach the unit in order, and what does not fit is refused.

use sr_arrays::{Input, Output, Seed, evaluate};
use sr_hw::{Converter, Datapath};
use sr_spec::{Batch, Field, Role, Signature, Unit, Word};

/// Copies its inputs to its outputs.
struct Echo(Signature);

impl Echo {
    fn new(lanes: usize, lane_bits: u32, r_lanes: usize, r_bits: u32) -> Self {
        let fields = [
            Field::new("a", Role::Operand, lane_bits).with_lanes(lanes),
            Field::new("r", Role::Random, r_bits).with_lanes(r_lanes),
            Field::new("y", Role::Result, lane_bits).with_lanes(lanes),
            Field::new("word", Role::Result, r_bits).with_lanes(r_lanes),
        ];
        Self(Signature::new(fields).unwrap())
    }
}

impl Unit for Echo {
    fn signature(&self) -> &Signature {
        &self.0
    }

    fn fill(&self, batch: &mut Batch) {
        let (inputs, outputs) = batch.split();
        outputs.clone_from_slice(inputs);
    }
}

fn elements(values: impl IntoIterator<Item = u128>, size: usize) -> Vec<u8> {
    values.into_iter().flat_map(|value| value.to_le_bytes().into_iter().take(size)).collect()
}

/// The random operands of `count` vectors, a lane in each 32 bytes.
fn seeded(unit: &Echo, seed: Seed, count: usize) -> Vec<Word> {
    let mut words = vec![0xff; 32 * count * unit.0[1].lanes()];
    let a = vec![0; count];
    let outputs = &mut [Output::new("word", &mut words[..], 32)];
    evaluate(unit, count, &[Input::new("a", &a, 1)], Some(seed), outputs).unwrap();
    let parts = |bytes: &[u8]| -> Vec<u32> {
        bytes.as_chunks().0.iter().map(|&it| u32::from_le_bytes(it)).collect()
    };
    words.chunks(32).map(|bytes| Word::from_parts(parts(bytes))).collect()
}

#[test]
fn lanes_of_any_width_pass_between_elements_of_any_size() {
    for (lanes, bits, from, to) in [(1, 7, 1, 8), (3, 16, 4, 2), (32, 64, 8, 12), (2, 70, 16, 12)] {
        let count = 9000 / lanes;
        let values =
            (0..(count * lanes) as u128).map(|i| i * 0x9e37_79b9_7f4a_7c15_f39c % (1 << bits));
        let (a, mut y) = (elements(values.clone(), from), vec![0xff; count * lanes * to]);
        let (unit, seed) = (Echo::new(lanes, bits, 1, 1), Some(Seed::new(0, 0)));
        let outputs = &mut [Output::new("y", &mut y[..], to)];
        evaluate(&unit, count, &[Input::new("a", &a, from)], seed, outputs).unwrap();
        assert!(y == elements(values, to), "{lanes} lanes of {bits} bits");
    }
}

#[test]
fn a_seed_gives_the_converters_words_at_every_width() {
    for bits in [1, 16, 17, 32, 33, 148, 256] {
        let converter = Converter::new(&format!("{{to: e4m3, bits: {bits}}}").parse().unwrap());
        let words = seeded(&Echo::new(1, 1, 1, bits), Seed::new(5, 3), 9000);
        for index in [0, 1, 2, 8191, 8192, 8999] {
            assert_eq!(words[index], converter.seeded_word(5, 3 + index as u64), "{bits}");
        }
    }
}

#[test]
fn a_seed_deals_one_operand_over_its_lanes() {
    let whole = seeded(&Echo::new(1, 1, 1, 7 * 35), Seed::new(1, 9), 3);
    let lanes = whole.iter().flat_map(|word| (0..7).map(|lane| word.field(35 * lane, 35)));
    assert_eq!(seeded(&Echo::new(1, 1, 7, 35), Seed::new(1, 9), 3), lanes.collect::<Vec<_>>());
}

#[test]
fn what_does_not_suit_the_unit_is_refused() {
    let unit = Datapath::new(&"{from: fp16, to: binary10p4se, bits: 9}".parse().unwrap());
    let (zeros, wide) = ([0; 16], elements([0, 1 << 40], 8));
    let input = |name, size: usize| Input::new(name, &zeros[..2 * size], size);
    let (x, r, seed) = (|| input("x", 2), || input("r", 2), Some(Seed::new(0, 0)));
    for (inputs, seed, y_size, cause) in [
        (vec![x()], None, 2, "the input r is missing"),
        (vec![x(), r()], seed, 2, "the seed replaces r"),
        (vec![x(), r(), x()], None, 2, "x is given twice"),
        (vec![x(), r(), input("flags", 1)], None, 2, "flags is an output"),
        (vec![input("a", 2)], seed, 2, "no field `a`; it has x, r, y, flags"),
        (vec![x(), input("r", 1)], None, 2, "r has 9 bits, more than an element"),
        (vec![x(), r()], None, 1, "y has 10 bits, more than an element"),
        (vec![input("x", 3)], seed, 2, "elements of 3 bytes"),
        (vec![input("x", 0)], seed, 2, "elements of 0 bytes"),
        (vec![Input::new("x", &zeros, 2)], seed, 2, "x has 8 elements and needs 2"),
        (vec![x(), Input::new("r", &[0, 0, 0, 2], 2)], None, 2, "element 1 of r is wider"),
        (vec![Input::new("x", &wide, 8)], seed, 2, "element 1 of x is wider than its 16 bits"),
    ] {
        let mut y = vec![0; 2 * y_size];
        let outputs = &mut [Output::new("y", &mut y[..], y_size)];
        let message = evaluate(&unit, 2, &inputs, seed, outputs).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
