//! The batch API: lengths, element types, bad input and seeds.

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_hw::{BatchError, Converter, InstructionSet};
use sr_spec::{Profile, Word};

use crate::converter;

/// Inputs from 2^-12 to 2^12.
fn inputs(count: usize) -> Vec<u32> {
    let mut generator = ChaCha8Rng::seed_from_u64(0);
    (0..count).map(|_| 0x3980_0000 + generator.next_u32() % 0x0c00_0000).collect()
}

#[test]
fn every_length_and_element_type_gives_what_one_conversion_does() {
    for set in InstructionSet::available() {
        let converter = converter("to: e4m3, bits: 16").with_instruction_set(set);
        for count in 0..50 {
            let x = inputs(count);
            let r: Vec<u32> = x.iter().map(|x| x.reverse_bits() >> 16).collect();
            let (mut bytes, mut halves, mut flags) =
                (vec![0u8; count], vec![0u16; count], vec![0; count]);
            converter.convert_slice(&x, &r, &mut bytes, None).unwrap();
            converter.convert_slice(&x, &r, &mut halves, Some(&mut flags)).unwrap();
            for index in 0..count {
                let one = converter.convert(x[index], r[index]).unwrap();
                assert_eq!(
                    (bytes[index].into(), halves[index].into(), flags[index]),
                    (one.y, one.y, one.flags.bits())
                );
            }
        }
    }
}

#[test]
fn the_word_may_lie_anywhere_in_the_operand() {
    let x = inputs(32);
    let r: Vec<u32> = x.iter().map(|x| x.wrapping_mul(0x9e37_79b9)).collect();
    for (low, high) in (0..32).flat_map(|low| (low..32).map(move |high| (low, high))) {
        // The comparator inverts the word, so no stray bit above it is cut off later.
        let wiring = format!("operand-bits: 32, lanes: ['r[{high}:{low}]']");
        let converter = converter(&format!("to: e4m3, rule: sr-compare, {wiring}"));
        let each = x.iter().zip(&r).map(|(&x, &r)| converter.convert(x, r).unwrap().y.low_u32());
        let expected: Vec<_> = each.collect();
        for set in InstructionSet::available() {
            let mut y = [0u32; 32];
            converter
                .clone()
                .with_instruction_set(set)
                .convert_slice(&x, &r, &mut y, None)
                .unwrap();
            assert_eq!(y[..], expected, "r[{high}:{low}] on {set}");
        }
    }
}

#[test]
fn an_element_that_is_too_wide_is_named_wherever_it_lies() {
    for set in InstructionSet::available() {
        let converter = converter("from: fp16, to: e4m3, bits: 4").with_instruction_set(set);
        for (at, field) in (0..37).flat_map(|at| [(at, 0), (at, 1)]) {
            let mut fields = [[0u32; 37]; 2];
            fields[field][at] = [1 << 16, 1 << 4][field];
            let error =
                converter.convert_slice(&fields[0], &fields[1], &mut [0u8; 37], None).unwrap_err();
            assert!(
                error.to_string().starts_with(&format!("element {at}: {} = ", ["x", "r"][field])),
                "{set}: {error}"
            );
        }
        let mut x = vec![0; 5000];
        x[4321] = 1 << 16;
        let error = converter.convert_seeded(&x, 0, 1, &mut [0u8; 5000], None).unwrap_err();
        assert!(matches!(error, BatchError::Element { index: 4321, .. }), "{error}");
    }
}

#[test]
fn slices_that_do_not_fit_are_refused() {
    let refusal = |keys, r: &[u32], y: &mut [u8], flags| {
        converter(keys).convert_slice(&[0, 0], r, y, flags).unwrap_err().to_string()
    };
    assert_eq!(refusal("to: e4m3", &[0], &mut [0; 2], None), "r has 1 elements and needs 2");
    assert_eq!(
        refusal("to: e4m3, rule: rne", &[0, 0], &mut [0; 2], None),
        "r has 2 elements and needs 0"
    );
    assert_eq!(refusal("to: e4m3", &[0, 0], &mut [0; 3], None), "y has 3 elements and needs 2");
    assert_eq!(
        refusal("to: e4m3", &[0, 0], &mut [0; 2], Some(&mut [])),
        "flags has 0 elements and needs 2"
    );
    assert_eq!(
        refusal("to: fp16", &[0, 0], &mut [0; 2], None),
        "y has 16 bits, more than an element of its slice"
    );
    assert_eq!(
        refusal("to: e4m3, bits: 33", &[0, 0], &mut [0; 2], None),
        "r has 33 bits, more than an element of its slice"
    );
    assert_eq!(converter("to: fp16").convert_slice(&[0], &[0], &mut [0u16], None), Ok(()));
    let packed = Converter::new(Profile::named("blackwell-e2m1x4").unwrap().spec());
    assert!(!packed.takes_slices());
    assert_eq!(packed.convert_slice(&[0], &[0], &mut [0u32], None), Err(BatchError::Packed));
}

#[test]
fn seeded_words_are_the_documented_bytes_of_chacha8() {
    let mut bytes = [0; 256];
    ChaCha8Rng::seed_from_u64(7).fill_bytes(&mut bytes);
    for (bits, size) in [(1, 2), (16, 2), (17, 4), (32, 4), (33, 8), (140, 20), (256, 32)] {
        let converter = converter(&format!("to: e4m3, bits: {bits}"));
        for (index, bytes) in (0..8).zip(bytes.chunks(size)) {
            let word = bytes.iter().rev().fold(Word::ZERO, |word, &byte| (word << 8) | byte.into());
            assert_eq!(
                converter.seeded_word(7, index),
                word & Word::ones(bits),
                "r = {bits}, element {index}"
            );
        }
    }
}

#[test]
fn a_seeded_slice_depends_only_on_each_elements_number() {
    let x = inputs(4200);
    for keys in [
        "bits: 9",
        "bits: 16",
        "bits: 20",
        "bits: 32",
        "bits: 70",
        "rule: rne",
        "lanes: ['r[0:15]']",
    ] {
        let converter = converter(&format!("to: e4m3, {keys}"));
        for first in [0, 1, 6, 1 << 40] {
            let (mut y, mut flags) = (vec![0u8; x.len()], vec![0; x.len()]);
            converter.convert_seeded(&x, 3, first, &mut y, Some(&mut flags)).unwrap();
            for (index, &x) in x.iter().enumerate() {
                let one =
                    converter.convert(x, converter.seeded_word(3, first + index as u64)).unwrap();
                assert_eq!(
                    (y[index].into(), flags[index]),
                    (one.y, one.flags.bits()),
                    "{keys}: {first} + {index}"
                );
            }
        }
    }
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_processors_instruction_sets_are_all_offered() {
    let present = [true, is_x86_feature_detected!("avx2"), is_x86_feature_detected!("avx512bw")];
    let expected: Vec<_> = ["portable", "avx2", "avx512"]
        .into_iter()
        .zip(present)
        .filter(|it| it.1)
        .map(|it| it.0)
        .collect();
    assert_eq!(
        InstructionSet::available().map(|set| set.to_string()).collect::<Vec<_>>(),
        expected
    );
    assert_eq!(Some(&InstructionSet::best().name()), expected.last());
}
