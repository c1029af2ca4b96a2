//! "Unreachable" is checked by brute force: no vector at all hits a bin that the candidates miss.

use sr_spec::{Spec, Word};

use super::{Coverage, bins, describe::describe};

/// The bins that some of `vectors` hit although the report calls them unreachable.
fn unforeseen(mut coverage: Coverage, vectors: &[(Word, Word)]) -> Vec<String> {
    coverage.record_all(vectors).unwrap();
    let report = coverage.report();
    let mut unforeseen = Vec::new();
    for (&group, &hit) in &coverage.tally.0 {
        let reachable = report.groups.get(&group).map_or(Word::ZERO, |[_, members]| *members);
        let names = bins::members(hit & !reachable)
            .map(|member| describe(&coverage.instruction.lane, group, member));
        unforeseen.extend(names);
    }
    unforeseen.sort();
    unforeseen
}

/// Every input with every word.
fn every_vector(spec: &Spec) -> Vec<(Word, Word)> {
    let words = || (0..1u32 << spec.r_bits()).map(Word::from);
    (0..1u32 << spec.x_bits()).flat_map(|x| words().map(move |r| (x.into(), r))).collect()
}

#[test]
fn no_vector_hits_an_unreachable_bin() {
    for yaml in [
        "{from: bf16, to: e2m1, bits: 2}",
        "{from: fp16, to: e4m3, rule: rne, overflow: saturate, tininess: after}",
    ] {
        let spec: Spec = yaml.parse().unwrap();
        assert_eq!(unforeseen(Coverage::new(&spec), &every_vector(&spec)), [""; 0], "{spec}");
    }
}
