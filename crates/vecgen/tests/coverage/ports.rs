//! The bins that every unit gets from its signature and spec, and the shipped faults that need them.
//!
//! The faults are worked out here from `sr-ref`, one by one, and share no code with the bins.

use sr_hw::Datapath;
use sr_ref::{Dyadic, Reference};
use sr_spec::{Batch, Draft, Format, Row, Spec, Unit, Word};
use vecgen::{
    coverage::Coverage,
    suite::{Request, Suite},
};

use crate::{batch, spec};

const MXFP4: &str = "to: e2m1, block: 32, scaling: floor, overflow: saturate";
const NVFP4: &str = "to: e2m1, block: 16, scaling: te, bits: 8, overflow: saturate";

fn directed(spec: &Spec) -> Batch {
    batch(spec, Request::new(Suite::Directed))
}

/// Whether `unit` gives another result, and whether other flags, once `fault` has changed its inputs.
fn shows(vectors: &Batch, unit: &Datapath, fault: impl FnOnce(&mut Batch)) -> [bool; 2] {
    let mut given = Batch::new(unit.signature(), vectors.len());
    let inputs = unit.signature().input_column_count();
    given.columns_mut()[..inputs].clone_from_slice(&vectors.columns()[..inputs]);
    fault(&mut given);
    unit.fill(&mut given);
    let (flags, results) = given.columns()[inputs..].split_last().unwrap();
    let right = &vectors.columns()[vectors.signature().input_column_count()..];
    let (right_flags, right_results) = right.split_last().unwrap();
    [results != right_results, flags != right_flags]
}

/// Every kind of unit, at its narrowest too. A slower suite to compare with comes with each: the
/// exhaustive one where that is short.
fn units() -> impl Iterator<Item = (Spec, Batch, Batch)> {
    let specs = [
        "from: e4m3, to: e2m1, bits: 2",
        "from: bf16, to: e4m3, rule: rne, flush: outputs",
        "to: e2m1, bits: 6, lanes: ['r[5:0]', 'r[4:9]']",
        "op: add, to: e2m1, rule: rne",
        "op: sub, to: e3m2, bits: 3",
        "op: add, to: bf16, rule: rtz",
        "op: mul, to: bf16, bits: 8",
        "op: fma, a: e2m1, b: e3m2, to: e4m3, rule: sr-c, bits: 2",
        "to: e2m1, from: e4m3, block: 2, bits: 2",
        "to: e4m3, block: 4, scaling: rceil, rule: rup",
        "to: e2m1, from: bf16, block: 4, scaling: te, rule: rne",
        "to: e2m3, from: fp16, scaling: given, rule: sr-compare, bits: 5",
    ];
    specs.into_iter().map(spec).map(|spec| {
        let bits: u32 = spec.operands().iter().map(|format| format.width()).sum();
        let longer = match spec.scaling().is_none() && bits <= 16 && spec.lane_count() == 1 {
            true => Request::new(Suite::Exhaustive),
            false => Request::new(Suite::Random).count(15_000),
        };
        let (directed, longer) = (directed(&spec), batch(&spec, longer));
        (spec, directed, longer)
    })
}

/// Each input bit that is stuck at a value, and that `vectors` do not show.
fn stuck_bits_missed(spec: &Spec, vectors: &Batch) -> Vec<(usize, usize, bool)> {
    let (unit, mut missed) = (Datapath::new(spec), Vec::new());
    for (column, bits) in spec.signature().inputs().iter().flat_map(|field| field.column_bits()) {
        for (bit, value) in (0..bits.len()).flat_map(|bit| [(bit, false), (bit, true)]) {
            let stick = |cell: &mut u32| *cell = *cell & !(1 << bit) | u32::from(value) << bit;
            if !shows(vectors, &unit, |batch| {
                batch.columns_mut()[column].iter_mut().for_each(stick)
            })[0]
            {
                missed.push((column, bit, value));
            }
        }
    }
    missed
}

/// Whether `vectors` show a register for `field` that loads only when another input changes.
fn shows_stale_register(spec: &Spec, vectors: &Batch, field: usize) -> bool {
    let others = |row: &Row| {
        let fields = (0..row.signature().inputs().len()).filter(|&other| other != field);
        fields.map(|other| row.parts(other)).collect::<Vec<_>>()
    };
    let hold = |batch: &mut Batch| {
        for index in 1..batch.len() {
            if others(&vectors.row(index)) == others(&vectors.row(index - 1)) {
                batch.field_mut(field).iter_mut().for_each(|cells| cells[index] = cells[index - 1]);
            }
        }
    };
    shows(vectors, &Datapath::new(spec), hold)[0]
}

#[test]
fn long_run_the_directed_suite_of_every_unit_shows_what_a_far_longer_one_does() {
    for (spec, directed, longer) in units() {
        let (ours, theirs) =
            (stuck_bits_missed(&spec, &directed), stuck_bits_missed(&spec, &longer));
        assert!(ours.iter().all(|bit| theirs.contains(bit)), "{spec}: {ours:?}, not {theirs:?}");
        for field in 0..spec.signature().inputs().len() {
            assert!(shows_stale_register(&spec, &directed, field), "field {field} of {spec}");
        }
        let mut told_apart = 0;
        for (key, value) in Draft::KEYS
            .iter()
            .flat_map(|key| spec.values_of(key).into_iter().map(move |value| (key, value)))
        {
            let Ok(other) = spec.with(key, &value) else { continue };
            let unit = Datapath::new(&other);
            let ours = shows(&directed, &unit, |_| ());
            told_apart += u32::from(ours[0]);
            if ours != [true; 2] {
                let theirs = shows(&longer, &unit, |_| ());
                assert!(ours[0] >= theirs[0] && ours[1] >= theirs[1], "{key}: {value} for {spec}");
            }
        }
        assert!(told_apart >= 8, "only {told_apart} other specs for {spec}");

        let mut coverage = Coverage::new(&spec);
        coverage.record_batch(&directed);
        let report = coverage.report();
        assert!(report.is_closed(), "{report}");
        for family in ["input-bit", "field-change", "other-spec"] {
            assert!(report.families.iter().any(|counted| counted.name == family), "{report}");
        }
    }
}

#[test]
fn a_change_of_one_field_counts_only_between_successive_vectors_and_if_it_shows() {
    let spec = spec("to: e4m3, bits: 4");
    let covered = |vectors: &[(u32, u32)]| {
        let mut coverage = Coverage::new(&spec);
        for &(x, r) in vectors {
            let mut row = Row::new(coverage.signature());
            row.set_word(0, x.into());
            row.set_word(1, r.into());
            coverage.record_row(&row);
        }
        coverage
            .report()
            .families
            .iter()
            .find(|family| family.name == "field-change")
            .unwrap()
            .covered
    };
    // The threshold of 1.0625 is 8.
    assert_eq!(covered(&[(0x3f88_0000, 7), (0x3f88_0000, 8)]), 2);
    assert_eq!(covered(&[(0x3f88_0000, 6), (0x3f88_0000, 7)]), 0);
    assert_eq!(covered(&[(0x3f88_0000, 7), (0, 0), (0x3f88_0000, 8)]), 0);
}

/// Z3 issue 10608 left out the bit 15 places under the leading one.
#[test]
fn each_sticky_bit_of_an_fma_whose_sum_carries_two_places_is_needed() {
    let spec = spec("op: fma, to: fp16, rule: rne");
    let reference = Reference::new(&spec);
    assert_eq!(reference.respond(&[0x83c7, 0x3dc0, 0x83c7]).at(Word::ZERO).y, 0x889bu32.into());

    let mut needed = [false; 64];
    for row in directed(&spec).rows() {
        let operand = |field| Dyadic::of_code(Format::FP16, row.word(field).low_u64());
        let (Some(a), Some(b), Some(c)) = (operand(0), operand(1), operand(2)) else { continue };
        let sum = a * b + c;
        if sum.is_zero() || sum.lead() != (a.lead() + b.lead()).max(c.lead()) + 2 {
            continue;
        }
        for depth in (12..=22).filter(|depth| sum.bits_from(sum.lead() - depth) & 1 == 1) {
            let lost = Dyadic::power(sum.lead() - depth).negated_if(sum.is_negative());
            let wrong = reference.respond_to_value(sum - lost).at(Word::ZERO).y;
            needed[depth as usize] |= wrong != row.word(3);
        }
    }
    // A product of 2 or more has 22 bits, and the sum one more.
    assert_eq!(needed[12..=22], [true; 11]);
}

#[test]
fn no_input_bit_of_mxfp4_can_be_stuck() {
    for source in ["bf16", "binary32"] {
        let spec = spec(format!("{MXFP4}, rule: rne, from: {source}"));
        let vectors = directed(&spec);
        assert!(vectors.len() < 2000);
        assert_eq!(stuck_bits_missed(&spec, &vectors), [], "from {source}");
    }
}

#[test]
fn tininess_after_rounding_is_told_from_tininess_before() {
    for keys in [
        "op: mul, to: bf16, bits: 8",
        "op: mul, to: bf16, bits: 16",
        MXFP4,
        "to: e4m3, from: bf16, block: 8, bits: 8",
        NVFP4,
        "to: e2m1, scaling: given, bits: 8",
    ] {
        let before = spec(keys);
        let after = before.with("tininess", "after").unwrap();
        assert_eq!(
            shows(&directed(&before), &Datapath::new(&after), |_| ()),
            [false, true],
            "{keys}"
        );
    }
}

#[test]
fn a_register_of_a_block_that_only_x_enables_is_found() {
    for keys in [MXFP4, NVFP4, "to: e4m3, block: 4, scaling: given, rule: rne"] {
        let spec = spec(keys);
        let smoke_test = batch(&spec, Request::new(Suite::Directed).count(500));
        for field in 1..spec.signature().inputs().len() {
            assert!(shows_stale_register(&spec, &smoke_test, field), "field {field} of {keys}");
        }
    }
}
