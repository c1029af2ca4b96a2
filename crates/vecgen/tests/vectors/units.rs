//! The random and exhaustive suites and tensors, for arithmetic and for wide and narrow sources.

use sha2::{Digest, Sha256};
use sr_ref::Reference;
use sr_spec::{Class, Flags, Row, Spec, Unit};
use sr_vectors::Shard;
use vecgen::suite::{Error, Generator, Request, Suite};

use crate::support::Folder;

const SPECS: [&str; 8] = [
    "{op: add, to: fp16, bits: 13}",
    "{op: sub, to: binary32, bits: 70, window: 30}",
    "{op: mul, to: bf16, rule: rto}",
    "{op: fma, a: e4m3, b: e4m3, to: fp16, lanes: ['r[3:15]']}",
    "{op: fma, a: e2m1, b: binary8p1uf, c: e5m2fnuz, to: e3m4, bits: 2}",
    "{from: binary64, to: binary32}",
    "{from: binary64, to: fp16, lanes: ['r[7:0]', 'r[8:15]']}",
    "{from: e4m3, to: e2m1}",
];

fn rows(spec: &Spec, request: Request) -> Vec<Row> {
    Generator::new(spec, request).unwrap().rows().map(Result::unwrap).collect()
}

#[test]
fn random_vectors_follow_the_definition_and_depend_on_their_index_alone() {
    for spec in SPECS.map(|yaml| yaml.parse::<Spec>().unwrap()) {
        let reference = Reference::new(&spec);
        for request in [|| Request::new(Suite::Random), || Request::new(Suite::Random).repeat(3)] {
            let whole = rows(&spec, request().count(1001).seed(9));
            let shard =
                |it| rows(&spec, request().count(1001).seed(9).shard(Shard::new(it, 7).unwrap()));
            assert!((1..=7).flat_map(shard).eq(whole.clone()), "{spec}");
            whole.iter().for_each(|row| assert_eq!(&reference.complete(row), row, "{spec}"));
        }
    }
}

/// A seed must give the same vectors in every later release.
#[test]
fn the_random_suites_keep_their_bytes() {
    let mut digest = Sha256::new();
    for spec in SPECS.map(|yaml| yaml.parse::<Spec>().unwrap()) {
        let rows = rows(&spec, Request::new(Suite::Random).count(3000).seed(1));
        rows.iter().for_each(|row| digest.update(row.to_string()));
    }
    assert_eq!(format!("{:.16x}", digest.finalize()), "01a3db20bc1369c9");
}

#[test]
fn the_random_suite_of_a_sum_is_weighted_toward_terms_that_meet() {
    for yaml in ["{op: add, to: binary32, bits: 8}", "{op: fma, to: bf16, bits: 8}"] {
        let spec: Spec = yaml.parse().unwrap();
        let (all, y) =
            (rows(&spec, Request::new(Suite::Random).count(10_000)), spec.operands().len() + 1);
        let percent =
            |test: &dyn Fn(&[u32]) -> bool| all.iter().filter(|it| test(it.cells())).count() / 100;
        let exponent = |code: u32| spec.target().magnitude(code).1;
        let is_rounded = |cells: &[u32]| cells[y + 1] == u32::from(Flags::INEXACT.bits());
        assert!(percent(&|it| is_rounded(it) && !it[..y - 1].contains(&it[y])) > 40, "{yaml}");
        assert!(
            percent(&|it| exponent(it[y]) + 2 < exponent(it[y - 2]) && it[y + 1] < 2) >= 1,
            "{yaml}"
        );
        for class in [Class::Subnormal, Class::Infinite, Class::Nan] {
            assert!(
                (1..15).contains(&percent(&|it| spec.target().classify(it[y]) == class)),
                "{yaml}: {class:?}"
            );
        }
    }
}

#[test]
fn the_exhaustive_suite_has_all_operands_on_both_sides_of_their_threshold() {
    let spec: Spec = "{op: fma, a: e2m1, b: e2m1, to: e3m2, bits: 4}".parse().unwrap();
    let (all, reference) = (rows(&spec, Request::new(Suite::Exhaustive)), Reference::new(&spec));
    assert_eq!(all.len(), 2 << 14);
    for (number, pair) in (0_u32..).zip(all.as_chunks::<2>().0) {
        let operands = [number >> 10, number >> 6 & 15, number & 63];
        let threshold = reference.respond(&operands.map(u64::from)).threshold();
        let words = threshold.map_or([0, 15], |word| [word.low_u32() - 1, word.low_u32()]);
        for (row, word) in pair.iter().zip(words) {
            assert_eq!((&row.cells()[..3], row.cells()[3]), (&operands[..], word));
        }
    }
}

#[test]
fn what_cannot_be_exhausted_or_has_other_fields_is_refused() {
    let folder = Folder::new();
    folder.refuses("gen --op fma --to fp16 --bits 4 --suite exhaustive", &["2^48 inputs"]);
    folder.refuses("gen --from binary64 --to fp16 --suite exhaustive", &["2^64 inputs"]);
    let adder = Generator::new(&SPECS[0].parse().unwrap(), Request::new(Suite::Random)).unwrap();
    assert!(matches!(adder.vectors().collect::<Vec<_>>()[..], [Err(Error::Unsuited(_))]));
}

#[test]
fn a_tensor_fills_the_operands_in_turn_and_each_must_hold_its_value() {
    let folder = Folder::new();
    let first_fields = |spec: &str, values: &[f64], count: usize| {
        folder.write("raw", values.iter().flat_map(|it| it.to_le_bytes()).collect::<Vec<_>>());
        let file =
            folder.run(&format!("gen {spec} --inputs raw --raw-type binary64 --format testfloat"));
        let fields = |line: &str| line.split(' ').take(count).collect::<Vec<_>>().join(" ");
        String::from_utf8(file).unwrap().lines().map(fields).collect::<Vec<_>>()
    };
    let fma = "--op fma --a e4m3 --b e4m3fnuz --to fp16 --rule rne";
    let values = [1.5, -2.0, 0.25, f64::NAN, -0.0, f64::INFINITY, 448.0];
    assert_eq!(first_fields(fma, &values, 3), ["3C C8 3400", "7F 00 7C00", "7E 00 0000"]);
    assert_eq!(first_fields("--from binary64 --to fp16", &[0.1], 1), ["3FB999999999999A"]);

    for (from, value) in
        [("e4m3", 480.0), ("e4m3", f64::INFINITY), ("e2m3", f64::NAN), ("binary8p5uf", -1.0)]
    {
        folder.write("raw", f64::to_le_bytes(value));
        let command =
            format!("gen --from {from} --to e2m1 --inputs raw --raw-type binary64 -o out.csv");
        folder.refuses(&command, &["value 0", "cannot hold"]);
    }
}
