//! Seeded property tests of the log reader. `common::read` also holds its two paths to each other.

use proptest::{collection::vec, prelude::*, sample::select, test_runner::RngSeed};
use sr_spec::{Flags, Profile, Spec, Word};
use sr_vectors::{Columns, Encoder, FileFormat, Layout, Vector};

use crate::common::{e4m3, read, read_e4m3, vector, written};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn specs() -> impl Strategy<Value = Spec> {
    let bits = prop_oneof![Just(0_u32), 1..=32_u32, 1..=256_u32];
    let plain = (select(&["binary32", "fp16"][..]), select(&["e5m2", "e3m2", "e2m1"][..]), bits);
    let plain = plain.prop_map(|(from, to, bits)| {
        let rule = if bits == 0 { "rule: rne".to_owned() } else { format!("bits: {bits}") };
        format!("{{from: {from}, to: {to}, {rule}}}").parse().unwrap()
    });
    prop_oneof![3 => plain, 1 => select(Profile::all()).prop_map(|profile| profile.spec().clone())]
}

fn runs() -> impl Strategy<Value = (Spec, Vec<Vector>)> {
    let word = || (any::<[u64; 4]>(), 0..8_u32);
    (specs(), vec((word(), word(), word(), 0..32_u8), 1..40)).prop_map(|(spec, draws)| {
        let fit = |(limbs, shift), bits| Word::from_limbs(limbs).field(0, bits) >> shift;
        let vectors = draws.into_iter().map(|(x, r, y, flags)| Vector {
            x: fit(x, spec.x_bits()),
            r: fit(r, spec.r_bits()),
            y: fit(y, spec.y_bits()),
            flags: Flags::from_bits_retain(flags),
        });
        let vectors = vectors.collect();
        (spec, vectors)
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn what_is_written_is_read((spec, vectors) in runs(), format in select(FileFormat::ALL)) {
        let reading = read(written(&spec, format, &vectors), Layout::results(&spec));
        prop_assert_eq!((reading.vectors(), reading.skipped, reading.error), (vectors, 0, None));
    }

    #[test]
    fn columns_are_written_as_single_vectors_are((spec, vectors) in runs(), format in select(FileFormat::ALL)) {
        prop_assume!(spec.x_bits() <= 32 && spec.r_bits() <= 32);
        let vectors = vectors.repeat(20);
        let column = |field: fn(&Vector) -> Word| vectors.iter().map(|it| field(it).low_u32()).collect();
        let [x, r, y]: [Vec<u32>; 3] = [column(|it| it.x), column(|it| it.r), column(|it| it.y)];
        let flags: Vec<_> = vectors.iter().map(|it| it.flags.bits()).collect();
        let (encoder, mut together, mut singly) = (Encoder::new(&spec, format), vec![], vec![]);
        encoder.columns(Columns { x: &x, r: &r, y: &y, flags: &flags }, &mut together);
        vectors.iter().for_each(|vector| encoder.vector(vector, "", &mut singly));
        prop_assert_eq!(together, singly);
    }

    #[test]
    fn any_mix_of_spellings_is_read(
        (spec, vectors) in runs(),
        styles in vec((0..4_usize, select(&[" ", "\t", ",", "; "][..]), select(&["", "# ", "  "][..])), 40),
    ) {
        let line = |(vector, &(style, separator, prefix)): (&Vector, &(usize, &str, &str))| {
            let r = (spec.r_bits() > 0).then_some(vector.r);
            let fields = [Some(vector.x), r, Some(vector.y), Some(vector.flags.bits().into())];
            let spell = |it: Word| [format!("{it:x}"), format!("0x{it:X}"), format!("256'b{it:b}"), format!("'d{it}")][style].clone();
            format!("{prefix}{}\r\n", fields.into_iter().flatten().map(spell).collect::<Vec<_>>().join(separator))
        };
        let reading = read(vectors.iter().zip(&styles).map(line).collect::<String>(), Layout::results(&spec));
        prop_assert_eq!((reading.vectors(), reading.error), (vectors, None));
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn one_wrong_byte_never_loses_a_vector_in_silence(
        (spec, vectors) in runs(),
        format in select(FileFormat::ALL),
        place in any::<prop::sample::Index>(),
        byte in prop_oneof![any::<u8>(), select(&b" \n\r_,#x\"0/'{:"[..])],
    ) {
        let mut file = written(&spec, format, &vectors);
        *place.get_mut(&mut file) = byte;
        let reading = read(&file, Layout::results(&spec));
        let accounted = reading.records.len() + reading.skipped as usize;
        prop_assert!(reading.error.is_some() || accounted >= vectors.len(), "{}", String::from_utf8_lossy(&file));
    }
}

#[test]
fn a_block_ends_at_an_odd_line_on_whichever_thread_meets_it() {
    let vectors: Vec<_> = (0..120_000_u32)
        .map(|i| vector(i.wrapping_mul(0x9e37_79b9), i & 0xffff, i & 0xff, 1))
        .collect();
    let mut file = written(&e4m3(), FileFormat::Testfloat, &vectors);
    let odd = [40_000, 52_001, 119_999];
    odd.iter().for_each(|line| file[20 * line + 14] = b'x');
    let reading = read_e4m3(file);
    let marked = reading.records.iter().filter(|record| record.y_unknown);
    assert_eq!(marked.map(|record| record.line as usize - 1).collect::<Vec<_>>(), odd);
    assert!(reading.records.iter().map(|it| it.x).eq(vectors.iter().map(|it| it.x)));
}
