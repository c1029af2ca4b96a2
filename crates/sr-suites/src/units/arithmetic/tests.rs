//! The model's claims: that a bin is hit only where a fault would show, and that the solver misses
//! few of the bins that can be hit.

use sr_spec::{Operator, Spec, UnitKind, Word};

use super::{
    Arithmetic,
    bins::{Evaluated, Group},
    model::Model,
    unit::Unit,
};
use crate::plan::{Grader, Grading, Hits, Plan};

/// The bins that the exhaustive suite hits that are called unreachable, and how many are called reachable.
fn unforeseen(yaml: &str) -> (Vec<String>, u64) {
    let spec: Spec = yaml.parse().unwrap();
    let UnitKind::Operation(op) = spec.kind() else { panic!("{yaml} is no operation") };
    let mut grading = Grading::new(Model { unit: Unit::new(&spec, op), has_flags: true });
    let exhaustive = Arithmetic(&spec, op).exhaustive().unwrap();
    grading.record(&exhaustive.first_inputs(&spec.signature(), u64::MAX));
    (grading.unforeseen(), grading.grade().families.iter().map(|(_, counts)| counts[1]).sum())
}

#[test]
fn long_run_with_few_operands_no_reachable_bin_is_missed() {
    for yaml in [
        "{op: fma, to: e2m1, bits: 2}",
        "{op: sub, to: e2m3, rule: rne, window: 5}",
        // No gap is near.
        "{op: add, a: {exponent-bits: 3, fraction-bits: 2, bias: 90}, to: e3m2, bits: 3}",
    ] {
        let (missed, _) = unforeseen(yaml);
        assert_eq!(missed, [""; 0], "{yaml}");
    }
}

/// Nine bits an operand is too many for the survey to try them all.
#[test]
fn long_run_the_solver_finds_nearly_every_bin_that_brute_force_does() {
    let format = "{exponent-bits: 4, fraction-bits: 4}";
    for op in ["add", "mul"] {
        let yaml = format!("{{op: {op}, to: {format}, bits: 4}}");
        let (missed, reachable) = unforeseen(&yaml);
        println!("{op}: {} bins are missed, beside {reachable}", missed.len());
        assert!(missed.len() as u64 * 50 < reachable, "{yaml}: {missed:#?} beside {reachable}");
    }
}

/// The observer finds these bits by moving the exact result; here each operand bit is really flipped.
#[test]
fn an_aligned_bit_has_its_bin_just_when_flipping_it_shows() {
    for keys in ["bits: 5", "rule: rne, via: tf32", "rule: sr-compare, bits: 3, flush: outputs"] {
        let spec: Spec =
            format!("{{op: add, a: fp16, b: bf16, to: e3m4, {keys}}}").parse().unwrap();
        let (unit, mut compared) = (Unit::new(&spec, Operator::Add), 0);
        let random =
            Arithmetic(&spec, Operator::Add).random(0).first_inputs(&spec.signature(), 4000);
        for stimulus in random.rows().map(|row| unit.stimulus(&row)) {
            let mut hits = Hits::default();
            Evaluated::new(&unit, stimulus.x).observe(stimulus.word, true, &mut hits);
            let is_aligned = |group: &Group| matches!(group, Group::AlignBit { .. });
            let code = |operands| unit.response(operands).at(unit.words.raw(stimulus.word)).y;
            for operand in (0..2).filter(|_| hits.0.iter().any(|(group, _)| is_aligned(group))) {
                let of_term = |group: &Group| matches!(*group, Group::AlignBit { term, .. } if term == operand);
                let sets = hits.0.iter().filter(|(group, _)| of_term(group));
                let binned = sets.fold(Word::ZERO, |all, &(_, members)| all | members);
                for bit in 0..spec.operands()[operand].fraction_bits() {
                    let mut flipped = stimulus.x;
                    flipped[operand] ^= 1 << bit;
                    let shows = code(flipped) != code(stimulus.x);
                    assert_eq!(
                        binned.bit(bit),
                        shows,
                        "{spec}: bit {bit} of {operand} in {stimulus:x?}"
                    );
                    compared += u32::from(shows);
                }
            }
        }
        assert!(compared > 10_000, "only {compared} bits showed for {spec}");
    }
}
