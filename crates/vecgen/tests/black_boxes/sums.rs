//! Reports, `identify` and hidden words, for fixed point and for dot products.

use std::io::Cursor;

use sr_check::{
    capture::Capture,
    compare::{Comparer, Options},
    identify::{Answer, estimate_unit, identify_unit},
    statistics::{self, FALSE_ALARM},
};
use sr_hw::Datapath;
use sr_spec::{Batch, Profile, Spec, Unit};
use sr_vectors::{Logged, Reader};
use vecgen::suite::{Generator, Request, Suite};

use crate::{
    hidden_faults::{results_of, run_of, verdict},
    spec,
};

fn suite(spec: &Spec, request: Request) -> Batch {
    let mut all = Batch::new(&spec.signature(), 0);
    for batch in Generator::new(spec, request).unwrap().batches().map(Result::unwrap) {
        all.extend_from(&batch, 0..batch.len());
    }
    all
}

/// The inputs of `run`, with the outputs of a `unit` that has the same ports.
fn through(unit: &Spec, run: &Batch) -> Batch {
    let (mut own, mut run) = (Batch::new(&unit.signature(), run.len()), run.clone());
    own.columns_mut().clone_from_slice(run.columns());
    Datapath::new(unit).fill(&mut own);
    run.columns_mut().clone_from_slice(own.columns());
    run
}

/// What `check` says of `run` without its flags. A cause must hold on fresh vectors too.
fn report(spec: &Spec, directed: &Batch, design: impl Fn(&Batch) -> Batch) -> String {
    let logged =
        |run: &Batch| Logged::new(design(run), 1).without(&[spec.signature().fields().len() - 1]);
    let mut comparer = Comparer::new(spec, Options::default());
    comparer.take(&logged(directed)).unwrap();
    let verdict = comparer.finish().unwrap();
    let diagnosis = verdict.diagnosis.as_ref().expect("the suite exposes the fault");
    let fresh = logged(&suite(spec, Request::new(Suite::Random).count(2000)));
    assert_eq!(diagnosis.recount(&fresh).unwrap().unexplained, 0, "{verdict}");
    verdict.to_string()
}

const ROUNDER: &str = "{from: sfix16_En6, to: int8}";

/// A rounder from 16 bits, written on integers: it takes x and the word, and gives y.
fn rounder(design: fn(i32, i32) -> i32) -> impl Fn(&Batch) -> Batch {
    move |run| {
        let mut run = run.clone();
        let (inputs, outputs) = run.split();
        for (row, y) in outputs[0].iter_mut().enumerate() {
            *y = design((inputs[0][row] as i16).into(), inputs[1][row] as i32) as u32 & 0xff;
        }
        run
    }
}

fn clamp(integer: i32) -> i32 {
    integer.clamp(-128, 127)
}

#[test]
fn the_usual_faults_of_a_fixed_point_rounder_are_named_in_its_own_words() {
    type Design = fn(i32, i32) -> i32;
    let faults: [(Design, &str); 12] = [
        (|x, r| clamp(((x & 0xffff) + r) >> 6), "a sign extension is lost"),
        (|x, r| clamp(x.signum() * ((x.abs() + r) >> 6)), "it rounds the magnitude"),
        (
            |x, r| if x >> 6 == clamp(x >> 6) { (x + r) >> 6 } else { clamp(x >> 6) },
            "the rounding itself causes",
        ),
        (|x, r| clamp(x >> 6) + (((x & 63) + r) >> 6), "the rounding itself causes"),
        (|x, r| clamp(i32::from((x + r) as i16) >> 6), "the sum has no spare bit"),
        (|x, r| ((x + r) >> 6).clamp(-128, 126), "off by one: it gives the integer 126 for 127"),
        (|x, r| ((x + r) >> 6).clamp(-128, 128), "off by one: it gives the integer 128 for 127"),
        (|x, r| ((x + r) >> 6).clamp(-127, 127), "`narrow-range: true`"),
        (|x, r| (x + r) >> 6, "`overflow: wrap`"),
        (|x, r| clamp((x + r - 2 * (r & 32)) >> 6), "the random word is sign-extended"),
        (|x, r| clamp((x + r + 1) >> 6), "exact values move"),
        (|x, r| if x < -8192 { 0 } else { clamp((x + r) >> 6) }, "input above 128"),
    ];
    let spec = spec(ROUNDER);
    let directed = suite(&spec, Request::new(Suite::Directed));
    for (design, words) in faults {
        let text = report(&spec, &directed, rounder(design));
        assert!(text.contains(words) && text.contains("the whole log"), "{words}: {text}");
        assert!(!text.contains("normal") && !text.contains("binade"), "{text}");
    }
}

#[test]
fn a_fixed_point_multiplier_that_loses_a_sign_or_its_sticky_bit_is_told_so() {
    let spec = spec("{op: mul, to: sfix8_En5, rule: rne}");
    let directed = suite(&spec, Request::new(Suite::Directed).count(8000));
    let multiplier = |change: fn(i32) -> i32| {
        move |run: &Batch| {
            let mut run = run.clone();
            let (inputs, outputs) = run.split();
            for (row, y) in outputs[0].iter_mut().enumerate() {
                let product = i32::from(inputs[0][row] as i8) * i32::from(inputs[1][row] as i8);
                *y = clamp((f64::from(change(product)) / 32.0).round_ties_even() as i32) as u32
                    & 0xff;
            }
            run
        }
    };
    let text = report(&spec, &directed, multiplier(|product| product & 0xffff));
    assert!(text.contains("a sign extension is lost"), "{text}");
    let text = report(&spec, &directed, multiplier(|product| product & !7));
    assert!(text.contains("sticky bits are lost: only the first 2 bits"), "{text}");
}

const TENSOR_CORE: &str = "{op: dot, a: fp16, to: binary32, terms: 4, window: 24, zero-exponent: -131, \
                           zeros: positive, rule: rtz, overflow: infinity}";

#[test]
fn the_one_key_in_which_a_dot_product_differs_is_named() {
    let spec = spec(TENSOR_CORE);
    let directed = suite(&spec, Request::new(Suite::Directed).count(6000));
    let changes = [
        ("window", "25"),
        ("window", "none"),
        ("keep", "14"),
        ("group", "2"),
        ("product", "fp16"),
        ("zeros", "ieee"),
        ("rule", "rne"),
        ("flush", "inputs"),
    ];
    for (key, value) in changes {
        let other = spec.with(key, value).unwrap();
        let text = report(&spec, &directed, |run| through(&other, run));
        assert!(text.contains(&format!("the design matches `{key}: {value}`")), "{key}: {text}");
    }
}

#[test]
fn a_dot_product_may_lack_a_term_or_have_a_fault_of_the_rounder() {
    let spec = spec("{op: dot, a: e4m3, to: fp16, terms: 4, bits: 8}");
    let vectors = suite(&spec, Request::new(Suite::Random).count(4000).seed(1));
    let with_input = |field: usize, lane: usize, change: fn(u32) -> u32| {
        report(&spec, &vectors, |run| {
            let mut seen = run.clone();
            seen.field_mut(field)[lane].iter_mut().for_each(|cell| *cell = change(*cell));
            let mut run_out = through(&spec, &seen);
            run_out.field_mut(field)[lane].clone_from(&run.field(field)[lane]);
            run_out
        })
    };
    let text = with_input(2, 0, |_| 0);
    assert!(text.contains("a term is left out: c"), "{text}");
    let text = with_input(3, 0, |r| r >> 2);
    assert!(text.contains("the random word sits too low"), "{text}");
}

/// The probe suite of `unit`, read back as a black box's log.
fn probed(unit: &Spec) -> Capture {
    let (mut text, fields) = (String::new(), 0..unit.signature().fields().len());
    for row in suite(unit, Request::new(Suite::Probe)).rows() {
        text += &(Vec::from_iter(fields.clone().map(|field| row.hex(field))).join(" ") + "\n");
    }
    let mut batches = Capture::batches(Reader::new(Cursor::new(text), "log").unwrap(), Some(unit));
    Capture::read_batches(&mut batches, unit.target(), Options::default(), true).unwrap()
}

#[test]
fn long_run_identify_finds_a_unit_that_gives_fresh_vectors_too() {
    let chip = Profile::named("ada-dot-e4m3-binary32").unwrap().spec().with("terms", "16").unwrap();
    let units = [
        spec("{from: sfix16_En6, to: int8, rule: sr-compare, round-on: magnitude, overflow: wrap}"),
        spec("{from: binary32, to: int8, rule: rnu}"),
        spec("{op: mul, to: sfix8_En5, bits: 3, narrow-range: true}"),
        spec("{op: dot, a: int8, c: none, to: int16, terms: 4, rule: rne, overflow: wrap}"),
        spec("{op: dot, a: bf16, to: binary32, terms: 4, group: 2, window: 28, rule: rdn}"),
        chip,
        spec(
            "{op: dot, a: fp16, to: binary32, terms: 6, group: 3, window: 20, keep: 17, rule: rne}",
        ),
        spec("{op: dot, a: e5m2, to: fp16, terms: 3, group: 1, product: fp16, bits: 5}"),
    ];
    for hidden in units {
        let log = probed(&hidden);
        let answer = identify_unit(&log, &hidden).unwrap();
        let Answer::Fit(fit) = &answer else { panic!("{hidden}: {answer}") };
        let fresh = suite(&hidden, Request::new(Suite::Random).count(2000));
        let y = hidden.signature().inputs().len();
        assert!(through(&fit.spec, &fresh).field(y) == fresh.field(y), "{hidden}: {answer}");
    }
}

#[test]
fn a_fixed_point_rounder_with_a_hidden_word_is_judged_and_estimated() {
    let spec = spec(ROUNDER);
    let run = run_of(&spec, 1000, 1);
    assert!(verdict(&spec, &run).passed);
    let text =
        verdict(&spec, &rounder(|x, r| clamp(x >> 6) + (((x & 63) + r) >> 6))(&run)).to_string();
    assert!(text.contains("right, except for inputs beyond the range"), "{text}");
    assert!(text.contains("Cause: an overflow that the rounding itself causes wraps"), "{text}");
    let text = verdict(&spec, &rounder(|x, _| clamp((x + 20) >> 6))(&run)).to_string();
    assert!(text.contains("a constant word"), "{text}");

    let narrow = spec.with("bits", "3").unwrap();
    let found = estimate_unit(&results_of(&run_of(&narrow, 1000, 2)), &spec, FALSE_ALARM).unwrap();
    assert_eq!(found.fit().unwrap().spec, narrow);
}

#[test]
fn long_run_a_dot_product_with_one_hidden_word_or_several_is_judged() {
    for keys in ["terms: 4", "terms: 2, group: 1, product: fp16"] {
        let with = |bits| spec(&format!("{{op: dot, a: fp16, to: fp16, {keys}, bits: {bits}}}"));
        let right = verdict(&with(12), &run_of(&with(12), 300, 3));
        assert!(right.passed, "{right}");
        let text = verdict(&with(12), &run_of(&with(2), 300, 4)).to_string();
        assert!(text.contains("Cause: the unit matches `bits: 2`"), "{text}");
    }
    let wide = spec("{op: dot, a: fp16, to: fp16, terms: 8, product: fp16, bits: 8}");
    let log = results_of(&suite(&wide, Request::new(Suite::Random).count(10)));
    let error = statistics::check(&log, &wide, FALSE_ALARM).unwrap_err().to_string();
    assert!(error.contains("each step rounds 8 products"), "{error}");
}

#[test]
fn an_empty_log_identifies_no_kind_of_unit() {
    for keys in [
        "to: e4m3",
        "op: add, to: fp16, bits: 4",
        "op: dot, terms: 2, a: e4m3, to: fp16, bits: 4",
        "to: e2m1, block: 4, bits: 4",
    ] {
        let known: Spec = format!("{{{keys}}}").parse().unwrap();
        let answer = identify_unit(&Capture::new(Options::default()), &known);
        assert!(matches!(answer, Err(sr_check::capture::Error::Empty)), "{keys}");
    }
}
