//! What the directed suite promises for the published specs.

use std::collections::HashSet;

use sr_hw::Converter;
use sr_ref::Reference;
use sr_spec::{Align, Flush, Overflow, Profile, Rule, Spec, Tininess, Word};
use vecgen::{
    coverage::Coverage,
    suite::{Generator, Request, Suite},
};

use crate::{TARGETS, directed, exposes, spec};

fn assert_closes(spec: &Spec) {
    let inputs: Vec<_> = directed(spec).iter().map(|vector| (vector.x, vector.r)).collect();
    assert!(spec.bits() > 24 || inputs.len() <= 10_000, "{} vectors for {spec}", inputs.len());
    assert_eq!(inputs.iter().collect::<HashSet<_>>().len(), inputs.len(), "a vector repeats");
    let mut coverage = Coverage::new(spec);
    coverage.record_all(&inputs).unwrap();
    let report = coverage.report();
    assert!(report.is_closed() && report.reachable > 3000, "{report}");
}

#[test]
fn long_run_it_closes_every_bin_of_each_target_within_its_budget() {
    for target in TARGETS {
        assert_closes(&spec(format!("to: {target}, bits: 16")));
        assert_closes(&spec(format!("to: {target}, bits: exact")));
    }
    assert_closes(&spec("to: e2m1, bits: 256"));
}

#[test]
fn it_closes_every_bin_of_each_packed_profile_within_its_budget() {
    let packed = Profile::all().iter().filter(|profile| profile.spec().lane_count() > 1);
    assert!(packed.map(|profile| assert_closes(profile.spec())).count() >= 7);
}

#[test]
fn each_boundary_is_tried_from_both_sides() {
    let spec = spec("to: e4m3, bits: 16");
    let (suite, reference) = (directed(&spec), Reference::new(&spec));
    let present: HashSet<_> = suite.iter().map(|vector| (vector.x, vector.r)).collect();
    let mut boundaries = 0;
    // The budget may run out between the two vectors of the last pair.
    for vector in &suite[..suite.len() - 1] {
        let Some(at) = reference.response(vector.x.low_u32()).threshold() else { continue };
        let pair = [at - Word::ONE, at];
        if pair.contains(&vector.r) {
            assert!(pair.iter().all(|&r| present.contains(&(vector.x, r))), "{vector:?}");
            boundaries += 1;
        }
    }
    assert!(boundaries > 5000);
}

#[test]
fn every_vector_has_a_purpose_that_needs_no_quoting() {
    let spec = Profile::named("blackwell-e2m1x4").unwrap().spec().clone();
    let generator = Generator::new(&spec, Request::new(Suite::Directed)).unwrap();
    for index in 0..generator.len() {
        let purpose = generator.purpose(index).unwrap();
        assert!(purpose.starts_with("lane ") && !purpose.contains([',', '"']), "{purpose}");
    }
}

#[test]
fn a_smoke_test_exposes_a_converter_built_to_another_spec() {
    fn values<T: ToString>(key: &'static str, all: &[T]) -> Vec<(&'static str, String)> {
        all.iter().map(|value| (key, value.to_string())).collect()
    }
    let changes = [
        values("rule", Rule::ALL),
        values("overflow", Overflow::ALL),
        values("flush", Flush::ALL),
        values("align", Align::ALL),
        values("tininess", Tininess::ALL),
        values("nan", &["signed", "payload", "0x7fff"]),
        values("relu", &[true]),
    ];
    let changes = changes.concat();
    for rule in Rule::ALL {
        let right = spec(format!("to: fp16, bits: 8, rule: {rule}"));
        let suite = directed(&right);
        for other in changes.iter().map(|(key, value)| right.with(key, value).unwrap()) {
            let converter = Converter::new(&other);
            let shows = |count: usize| {
                let word = |r: Word| r.field(0, other.r_bits());
                exposes(&suite[..count], |vector| {
                    converter.convert(vector.x, word(vector.r)).unwrap()
                })
            };
            // Two rules stop at max and never leave the tiny range, so two keys do less for them.
            let is_moot =
                other.overflow() == Overflow::Propagate || other.tininess() == Tininess::After;
            let is_same = other == right || (matches!(rule, Rule::Rtz | Rule::Rto) && is_moot);
            assert_eq!(shows(500), !is_same, "{right} against {other}");
        }
    }
}
