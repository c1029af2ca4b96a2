//! Faults of adders, multipliers and FMAs are named. Each is planted in an fp16 unit on fixed-point
//! integers, which shares nothing with the models of those faults.

mod support;

use std::sync::LazyLock;

use sr_check::{
    compare::{Comparer, Options, Verdict},
    diagnose::{Class, Fault},
};
use sr_spec::{Batch, Op, Rule, Spec};
use sr_vectors::Logged;
use support::{Folder, in_crate};
use vecgen::suite::{Generator, Request, Suite};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Flaw {
    None,
    Known(Fault),
    CancellationGivesA,
    ShortAdder,
    /// A short adder whose comparison is inverted, and that gives noise for huge sums.
    Several,
    /// Of no known kind: an effective subtraction at this exponent gap gives +0.
    DeadGap(u32),
}

/// In units of 2^−24.
fn fixed(code: u32) -> u128 {
    let (field, fraction) = (code >> 10 & 31, u128::from(code & 0x3ff));
    if field == 0 { fraction } else { (fraction | 0x400) << (field - 1) }
}

/// The result and flags for finite operands.
fn design(spec: &Spec, flaw: Flaw, codes: [u32; 3], word: u32) -> (u32, u32) {
    let has = |fault| {
        flaw == Flaw::Known(fault) || (flaw, fault) == (Flaw::Several, Fault::ComparisonInverted)
    };
    let flushed = |code| spec.flush().inputs() && code & 0x7c00 == 0;
    let [a, b, c] = codes.map(|it| (it >> 15 == 1, if flushed(it) { 0 } else { fixed(it) }));
    // Terms are in units of 2^−48.
    let (product, is_down) = ((a.0 != b.0, a.1 * b.1), spec.rule() == Rule::Rdn);
    let mut terms = match spec.op() {
        Op::Add => [(a.0, a.1 << 24), (b.0, b.1 << 24)],
        Op::Fma => [product, (c.0, c.1 << 24)],
        _ if has(Fault::ZeroProductSign) => [product, (true, 0)],
        _ if has(Fault::ProductLosesMinusZero) => [product, (false, 0)],
        _ => [product, (product.0, 0)],
    };
    terms.sort_by_key(|term| std::cmp::Reverse(term.1));
    let ([(sign, larger), (other_sign, smaller)], mut lost) = (terms, false);
    let length = |value: u128| (u128::BITS - value.leading_zeros()).max(35);
    let is_short = has(Fault::BorrowLost) || matches!(flaw, Flaw::ShortAdder | Flaw::Several);
    let cut = if is_short { length(larger) - 11 - spec.bits() } else { 0 };
    lost |= has(Fault::BorrowLost) && smaller % (1 << cut) != 0;
    let term = smaller >> cut << cut;
    let total = if sign == other_sign { larger + term } else { larger - term };
    let cancels = sign != other_sign && total == 0;
    match flaw {
        Flaw::CancellationGivesA if cancels && larger > 0 => return (codes[0], 0),
        Flaw::Several if sign == other_sign && total >> 48 >= 70_000 => {
            return (codes[0] * 7 % 0x7c00, 1);
        }
        Flaw::DeadGap(gap)
            if sign != other_sign && smaller > 0 && length(larger) - length(smaller) == gap =>
        {
            return (0, 0);
        }
        _ => {}
    }
    let negative = if cancels { is_down != has(Fault::WrongCancellation) } else { sign };

    let shift = length(total) - 11;
    let (kept, mut rest, half) = ((total >> shift) as u32, total % (1 << shift), 1 << (shift - 1));
    if has(Fault::StickyBeforeWord) {
        rest = (rest >> (shift - 3) | u128::from(rest % (1 << (shift - 3)) != 0)) << (shift - 3);
    }
    let trailing = (rest >> (shift - spec.bits())) as u32;
    let away = match spec.rule() {
        Rule::Rne => rest > half || (rest == half && kept % 2 == 1),
        Rule::Rdn => rest > 0 && negative,
        _ if has(Fault::ComparisonInverted) => word > trailing,
        _ => (trailing + word) >> spec.bits() == 1,
    };
    let magnitude = ((shift - 24) << 10) + kept + u32::from(away);
    // The flags see 26 places of a product that lies below c.
    let is_c_larger = has(Fault::InexactMissed) && larger > product.1;
    let unseen = if is_c_larger { smaller % (1 << (length(larger) - 26)) } else { 0 };
    let seen = if sign == other_sign { total - unseen } else { total + unseen };
    let is_inexact = seen % (1 << (length(seen) - 11)) > 0 || lost;
    let is_tiny = if has(Fault::TininessFromResult) { magnitude < 0x400 } else { kept < 0x400 };
    let is_upset =
        has(Fault::FlushedSignCounts) && codes.iter().any(|it| (0x8001..0x8400).contains(it));
    let sign = u32::from(negative && !is_upset) << 15;
    match magnitude >= 0x7c00 {
        true => (sign | (0x7c00 - u32::from(is_down && !negative)), 5),
        false => (sign | magnitude, u32::from(is_inexact) * if is_tiny { 3 } else { 1 }),
    }
}

/// A spec, and its directed suite.
fn suite(keys: &str) -> (Spec, Vec<Batch>) {
    let spec: Spec = format!("{{to: fp16, {keys}}}").parse().unwrap();
    let generator = Generator::new(&spec, Request::new(Suite::Directed)).unwrap();
    let batches = generator.batches().map(Result::unwrap).collect();
    (spec, batches)
}

static SHORT_WORD: LazyLock<(Spec, Vec<Batch>)> = LazyLock::new(|| suite("op: add, bits: 4"));

fn verdict((spec, batches): &(Spec, Vec<Batch>), flaw: Flaw) -> Verdict {
    let (count, mut comparer) = (spec.operands().len(), Comparer::new(spec, Options::default()));
    for mut batch in batches.iter().cloned() {
        let (inputs, outputs) = batch.split();
        for index in 0..inputs[0].len() {
            let codes = [0, 1, 2].map(|field| if field < count { inputs[field][index] } else { 0 });
            if codes.iter().all(|code| code & 0x7c00 != 0x7c00) {
                let word = inputs.get(count).map_or(0, |words| words[index]);
                (outputs[0][index], outputs[1][index]) = design(spec, flaw, codes, word);
            }
        }
        comparer.take(&Logged::new(batch, 1)).unwrap();
    }
    comparer.finish().unwrap()
}

#[test]
fn long_run_each_known_fault_is_named_and_the_sound_design_passes() {
    let cases: [(_, &[_]); 7] = [
        ("op: mul, rule: rne", &[Fault::TininessFromResult, Fault::ProductLosesMinusZero]),
        ("op: mul, rule: rdn", &[Fault::ZeroProductSign]),
        ("op: fma, rule: rne", &[Fault::TininessFromResult, Fault::InexactMissed]),
        ("op: add, rule: rne", &[Fault::WrongCancellation]),
        ("op: add, rule: rne, flush: inputs", &[Fault::FlushedSignCounts]),
        ("op: add, bits: 8", &[Fault::StickyBeforeWord]),
        ("op: add, bits: 4", &[Fault::BorrowLost, Fault::ComparisonInverted]),
    ];
    let mut wrong = Vec::new();
    for (keys, faults) in cases {
        let suite = suite(keys);
        let sound = verdict(&suite, Flaw::None);
        assert!(sound.passed(), "{sound}");
        for &fault in faults {
            let verdict = verdict(&suite, Flaw::Known(fault));
            let causes = verdict.diagnosis.iter().flat_map(|it| &it.causes);
            if !causes.flat_map(|cause| &cause.faults).eq([&fault]) {
                wrong.push(format!("{fault}:\n{verdict}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_short_adder_is_told_its_window() {
    let verdict = verdict(&SHORT_WORD, Flaw::ShortAdder);
    assert!(verdict.to_string().contains("`window: 15`, so bits below"), "{verdict}");
    assert!(verdict.classes.iter().any(|group| group.class == Class::Borrow), "{verdict}");
}

#[test]
fn long_run_a_fault_that_upsets_most_results_does_not_hide_the_window() {
    let verdict = verdict(&SHORT_WORD, Flaw::Several);
    let text = verdict.to_string();
    let account = verdict.diagnosis.unwrap().account.unwrap();
    assert_eq!((account.spec.rule(), account.spec.window()), (Rule::Sr, Some(15)), "{text}");
    assert!(text.contains("the comparison is inverted") && account.unexplained > 0, "{text}");
}

#[test]
fn cancellation_to_an_operand_is_named() {
    let verdict = verdict(&SHORT_WORD, Flaw::CancellationGivesA);
    assert_eq!(
        verdict.classes.iter().map(|it| it.class).collect::<Vec<_>>(),
        [Class::Cancellation]
    );
    assert_eq!(verdict.diagnosis.unwrap().causes[0].faults, [Fault::WrongCancellation]);
}

#[test]
fn an_unknown_fault_gets_a_region_by_gap_and_effective_operation() {
    let verdict = verdict(&SHORT_WORD, Flaw::DeadGap(7));
    let (text, diagnosis) = (verdict.to_string(), verdict.diagnosis.unwrap());
    assert!(diagnosis.causes.is_empty() && diagnosis.account.unwrap().unexplained == 0, "{text}");
    assert!(text.contains("exponent gap of 7") && text.contains("effective subtraction"), "{text}");
}

#[test]
#[ignore = "needs iverilog"]
fn long_run_the_example_adder_passes_and_its_faulty_twin_is_told_why() {
    let design = in_crate("../sr-eda/examples/fp16_add_sr.sv");
    let sim = format!("sim --op add --to fp16 --bits 13 {} --top fp16_add_sr", design.display());
    Folder::new().vecgen(&sim, "").gives(0, "PASS");
    Folder::new().vecgen(&format!("{sim} -P BORROWS=0"), "").gives(1, "lend no borrow");
}
