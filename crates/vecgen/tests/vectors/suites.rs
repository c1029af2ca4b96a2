//! What each suite holds, judged by the definition.

use std::{collections::HashSet, io::Cursor};

use sr_ref::Reference;
use sr_spec::{Class, Flags, Profile, Spec, Word};
use sr_vectors::{Dtype, FileFormat, Layout, Reader, Shard, Tensor, Vector};
use vecgen::suite::{Error, Generator, Request, Suite};

use crate::support::Folder;

fn specs() -> Vec<Spec> {
    let plain = [
        "{to: e4m3, bits: 16}",
        "{to: bf16, rule: rne}",
        "{to: e2m1, bits: full, rule: sr-compare}",
        "{to: fp16, bits: 32, tininess: after}",
        "{to: binary8p1uf, from: bf16, bits: 1}",
        "{to: e3m2, from: fp16, bits: 256}",
    ];
    let packed = ["blackwell-e4m3x4", "blackwell-bf16x2"]
        .map(|name| Profile::named(name).unwrap().spec().clone());
    plain.iter().map(|spec| spec.parse().unwrap()).chain(packed).collect()
}

fn vectors(spec: &Spec, request: Request) -> Vec<Vector> {
    Generator::new(spec, request).unwrap().vectors().map(Result::unwrap).collect()
}

#[test]
fn files_hold_the_iterators_vectors_and_those_follow_the_definition() {
    for spec in specs() {
        for suite in [Suite::Directed, Suite::Random, Suite::Exhaustive, Suite::Probe] {
            let generator = Generator::new(&spec, Request::new(suite).count(2500)).unwrap();
            let mut file = Vec::new();
            generator.write(&mut file, FileFormat::Csv, |_| ()).unwrap();
            let records =
                Reader::new(Cursor::new(file), "file").unwrap().records(Layout::results(&spec));
            let written: Vec<_> = records.map(|record| record.unwrap().vector()).collect();
            assert_eq!(written.len() as u64, generator.len());
            let reference = Reference::new(&spec);
            for (vector, made) in written.into_iter().zip(generator.vectors()) {
                assert_eq!(vector, made.unwrap(), "{suite} of {spec}");
                assert_eq!(Ok(vector.outcome()), reference.convert(vector.x, vector.r), "{spec}");
            }
        }
    }
}

#[test]
fn a_vector_depends_on_its_index_and_not_on_the_count_or_the_shard() {
    for spec in specs() {
        for request in [
            || Request::new(Suite::Random).seed(9),
            || Request::new(Suite::Random).repeat(3),
            || Request::new(Suite::Exhaustive),
        ] {
            let whole = vectors(&spec, request().count(1001));
            let shard =
                |index| vectors(&spec, request().count(1001).shard(Shard::new(index, 7).unwrap()));
            assert_eq!((1..=7).flat_map(shard).collect::<Vec<_>>(), whole);
            assert!(whole.starts_with(&vectors(&spec, request().count(33))));
        }
    }
}

#[test]
fn the_last_shard_of_a_vast_run_needs_none_of_the_others() {
    let last = Shard::new(u32::MAX, u32::MAX).unwrap();
    let request = Request::new(Suite::Random).count(u64::MAX).shard(last);
    let generator = Generator::new(&specs()[0], request).unwrap();
    assert_eq!(generator.vectors_in(generator.len() - 5..u64::MAX).flatten().count(), 5);
}

#[test]
fn the_random_suite_is_weighted_toward_the_targets_range() {
    for to in ["fp16", "bf16", "e5m2", "e4m3", "e3m2", "e2m3", "e2m1"] {
        let spec: Spec = format!("{{to: {to}, bits: 16}}").parse().unwrap();
        let (all, reference) =
            (vectors(&spec, Request::new(Suite::Random).count(20_000)), Reference::new(&spec));
        let percent = |test: &dyn Fn(&Vector) -> bool| {
            all.iter().filter(|it| test(it)).count() as f64 / 200.0
        };
        let result = |it: &Vector| spec.target().classify(it.y.low_u32());
        assert!(
            percent(&|it| result(it) == Class::Normal && it.flags == Flags::INEXACT) > 45.0,
            "{to}"
        );
        assert!(percent(&|it| result(it) == Class::Subnormal) > 5.0, "{to}");
        assert!((1.0..15.0).contains(&percent(&|it| it.flags.contains(Flags::OVERFLOW))), "{to}");
        assert!((48.0..52.0).contains(&percent(&|it| it.x.bit(31))), "{to}");
        for class in [Class::Zero, Class::Subnormal, Class::Infinite, Class::Nan] {
            assert!(
                percent(&|it| spec.source().classify(it.x.low_u32()) == class) > 1.0,
                "{to} {class:?}"
            );
        }
        for above in [Word::ZERO, Word::ONE] {
            let is_near =
                |it: &Vector| reference.response(it.x.low_u32()).threshold() == Some(it.r + above);
            assert!(percent(&is_near) > 0.15, "{to}");
        }
    }
}

#[test]
fn the_exhaustive_suite_has_every_input_on_both_sides_of_its_threshold() {
    let spec: Spec = "{from: fp16, to: e4m3, bits: 5}".parse().unwrap();
    let all = vectors(&spec, Request::new(Suite::Exhaustive));
    assert_eq!(all.len(), 2 << 16);
    let reference = Reference::new(&spec);
    for (x, [below, at]) in (0_u32..).zip(all.as_chunks().0) {
        assert_eq!([below.x, at.x], [x.into(); 2]);
        let words = reference
            .response(x)
            .threshold()
            .map_or([0, 31], |word| [word.low_u32() - 1, word.low_u32()]);
        assert_eq!([below.r, at.r].map(Word::low_u32), words);
    }
    let length = |spec: &Spec| Generator::new(spec, Request::new(Suite::Exhaustive)).unwrap().len();
    assert_eq!([0, 1, 6].map(|index| length(&specs()[index])), [2 << 32, 1 << 32, 8 << 32]);
}

#[test]
fn repeats_stand_in_a_row_with_fresh_words() {
    let spec = "{to: e4m3, bits: 70}".parse().unwrap();
    let repeated = vectors(&spec, Request::new(Suite::Directed).count(3).repeat(1500));
    let inputs = vectors(&spec, Request::new(Suite::Directed).count(3)).into_iter().map(|it| it.x);
    assert!(repeated.iter().map(|it| it.x).eq(inputs.flat_map(|x| [x; 1500])));
    assert_eq!(repeated.iter().map(|it| it.r).collect::<HashSet<_>>().len(), 4500);
    for bit in 0..70 {
        assert!(
            (2100..2400).contains(&repeated.iter().filter(|it| it.r.bit(bit)).count()),
            "bit {bit}"
        );
    }
}

#[test]
fn a_tensor_fills_the_lanes_in_order() {
    let folder = Folder::new();
    folder.write("raw", [1_u32, 2, 3, 4, 5].map(u32::to_le_bytes).as_flattened());
    let request = Request::inputs(Tensor::open(folder.path("raw"), Dtype::F32).unwrap());
    let inputs: Vec<_> =
        vectors(&specs()[6], request).iter().map(|it| format!("{:x}", it.x)).collect();
    assert_eq!(inputs, ["4000000030000000200000001", "5"]);
}

#[test]
fn an_empty_or_endless_suite_is_refused() {
    let error = |request| Generator::new(&specs()[0], request).unwrap_err();
    assert!(matches!(error(Request::new(Suite::Random).count(0)), Error::Empty));
    assert!(matches!(error(Request::new(Suite::Random).repeat(0)), Error::Empty));
    assert!(matches!(error(Request::new(Suite::Random).repeat(u64::MAX)), Error::TooMany));
}
