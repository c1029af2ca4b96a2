//! The candidates must foresee what other vectors hit, or a report would leave bins out.

use sr_spec::Spec;

use super::{model::Model, random::Random};
use crate::plan::{Grader, Grading, Source};

#[test]
fn random_blocks_hit_no_bin_that_the_survey_lacks() {
    let mut unforeseen = Vec::new();
    for keys in [
        "to: e2m1, block: 8, bits: 6",
        "to: e4m3, from: bf16, block: 4, scaling: rceil, rule: rne",
        "to: e2m1, block: 4, scaling: torchao, rule: rne",
        "to: e2m1, block: 2, scaling: given, bits: 8",
    ] {
        let spec: Spec = format!("{{{keys}}}").parse().unwrap();

        let batch =
            Random::new(&spec, spec.scaling().unwrap(), 1).first_inputs(&spec.signature(), 20_000);
        let mut grading = Grading::new(Model::new(&spec, spec.scaling().unwrap(), true));
        grading.record(&batch);
        unforeseen.extend(grading.unforeseen().iter().map(|bin| format!("{keys}: {bin}")));
    }
    assert_eq!(unforeseen, [""; 0]);
}
