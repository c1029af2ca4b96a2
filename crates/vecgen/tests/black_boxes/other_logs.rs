//! `identify` on logs that were not made for it, and on logs that nothing fits.

use sr_check::identify::{Answer, Fit, Misfit, identify};
use sr_ref::Reference;
use sr_spec::{Flags, Profile, Spec, Word};
use sr_vectors::Vector;
use vecgen::suite::{Request, Suite};

use crate::{ALL, Dice, Shows, hidden_specs::random_spec, log, spec, vectors};

fn answer(hidden: &Spec, lines: Vec<Vector>) -> Answer<Fit> {
    identify(&log(lines, ALL), hidden.target(), None).unwrap()
}

fn misfit(hidden: &Spec, lines: Vec<Vector>) -> Misfit {
    match answer(hidden, lines) {
        Answer::Misfit(misfit) => misfit,
        Answer::Fit(fit) => panic!("{fit}"),
    }
}

fn random(spec: &Spec, count: u64) -> Vec<Vector> {
    vectors(spec, Request::new(Suite::Random).count(count).seed(3))
}

#[test]
#[ignore = "needs a few seconds"]
fn the_directed_suite_gives_the_spec() {
    for hidden in [
        spec("{to: e4m3, bits: 7, rule: sr-b, overflow: saturate, flush: both, nan: signed}"),
        spec("{to: fp16, operand-bits: 32, lanes: ['r[3:9] r[31:28]'], tininess: after}"),
        Profile::named("blackwell-e2m1x4").unwrap().spec().clone(),
    ] {
        let lines = vectors(&hidden, Request::new(Suite::Directed));
        assert_eq!(answer(&hidden, lines).fit().unwrap().spec, hidden);
    }
}

/// Whatever a log leaves open, the truth is among what is reported.
#[test]
fn a_random_log_gives_a_spec_that_fits_and_hides_no_rival() {
    let keys = "rule: sr-compare, overflow: propagate, flush: outputs, align: source";
    let hidden =
        spec(&format!("{{to: e5m2, operand-bits: 24, lanes: ['r[4:11] r[20:15]'], {keys}}}"));
    for count in [1, 10, 100, 3000] {
        let lines = random(&hidden, count);
        let fit = answer(&hidden, lines.clone()).fit().unwrap();
        let reference = Reference::new(&fit.spec);
        for line in &lines {
            let r = if fit.spec.rule().is_stochastic() { line.r } else { Word::ZERO };
            assert_eq!(reference.convert(line.x, r).unwrap(), line.outcome());
        }
        for (key, value) in hidden.entries().into_iter().filter(|it| keys.contains(it.0)) {
            let is_listed =
                fit.undecided.iter().any(|it| it.key == key && it.also_fits.contains(&value));
            assert!(is_listed || fit.spec.entries().contains(&(key, value)), "{key}\n{fit}");
        }
        if fit.spec.rule() == hidden.rule() {
            let top = |spec: &Spec| {
                spec.wiring(0)
                    .iter()
                    .rev()
                    .take(fit.pinned_bits as usize)
                    .copied()
                    .collect::<Vec<_>>()
            };
            assert_eq!(top(&fit.spec), top(&hidden), "{fit}");
            assert!(fit.bits.contains(&hidden.bits()), "{fit}");
        }
        assert!(count < 3000 || fit.pinned_bits >= 5, "{fit}");
    }
}

#[test]
fn a_line_outside_the_sample_still_counts() {
    let hidden = spec("{to: bf16, nan: 0x1234}");
    let mut lines = random(&hidden, 22_000);
    lines.retain(|line| !f32::from_bits(line.x.low_u32()).is_nan());
    lines.insert(
        1,
        Vector::new(0x7fc0_0000u32, 0u32, Reference::new(&hidden).response(0x7fc0_0000).toward()),
    );
    assert_eq!(answer(&hidden, lines.clone()).fit().unwrap().spec, hidden);

    lines[7].y = lines[7].y ^ Word::from(0x100u32);
    let closest = misfit(&hidden, lines).closest.unwrap();
    assert_eq!((closest.mismatches, closest.first_line), (1, 8));
}

#[test]
fn a_fault_in_one_kind_of_input_leaves_the_rest_identified() {
    let hidden = spec("{to: e4m3, operand-bits: 16, lanes: ['r[2:11]'], overflow: saturate}");
    let probes = vectors(&hidden, Request::new(Suite::Probe));

    let mut lines = probes.clone();
    let overflows = lines.iter_mut().filter(|line| line.flags.contains(Flags::OVERFLOW));
    let wrong = overflows.map(|line| line.y = line.y - Word::ONE).count();
    let closest = misfit(&hidden, lines).closest.unwrap();
    assert_eq!(closest.spec.wiring(0), hidden.wiring(0));
    assert!(closest.mismatches >= wrong as u64);

    let mut lines = probes;
    lines.iter_mut().for_each(|line| line.flags = Flags::empty());
    assert_eq!(misfit(&hidden, lines).closest.unwrap().spec, hidden);
}

#[test]
fn a_word_that_is_no_wiring_fits_nothing() {
    let hidden = spec("{to: e4m3, bits: 8}");
    let reference = Reference::new(&hidden);
    let mixed = |line: Vector| {
        Vector::new(line.x, line.r, reference.convert(line.x, line.r ^ (line.r >> 3)).unwrap())
    };
    let lines = vectors(&hidden, Request::new(Suite::Probe)).into_iter().map(mixed);
    assert!(answer(&hidden, lines.collect()).fit().is_none());
}

#[test]
#[ignore = "needs ten seconds"]
fn long_run_no_log_of_a_right_converter_is_refused() {
    let refused = (0..400).filter_map(|seed| {
        let mut dice = Dice::new(seed);
        let hidden = random_spec(&mut dice);
        let shows = Shows { r: hidden.rule().is_stochastic(), flags: seed % 2 == 0 };
        let log = log(random(&hidden, dice.pick(&[5, 30, 100, 300, 1000])), shows);
        let answer = identify(&log, hidden.target(), Some(hidden.source())).unwrap();
        matches!(answer, Answer::Misfit(_)).then(|| format!("{seed}: {hidden}\n{answer}"))
    });
    assert_eq!(refused.collect::<String>(), "");
}
