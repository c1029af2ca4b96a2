//! Each known fault, behind an ideal hidden generator, against the default run.

use std::collections::{BTreeSet, HashMap};

use sr_check::{
    capture::{Call, Capture},
    diagnose::{Fault, FaultyConverter},
    scope::Options,
    statistics::{self, FALSE_ALARM, Verdict},
};
use sr_hw::Datapath;
use sr_ref::Reference;
use sr_spec::{Batch, Row, Spec, Unit, Word};
use vecgen::suite::{Generator, Request, Suite};

use crate::{spec, support::in_crate};

/// The vectors of `--statistical`, with ideal words and right results.
pub fn default_run(spec: &Spec, seed: u64) -> Batch {
    run_of(spec, 2000, seed)
}

pub fn run_of(spec: &Spec, repeats: u64, seed: u64) -> Batch {
    let generator =
        Generator::new(spec, Request::new(Suite::Probe).repeat(repeats).seed(seed)).unwrap();
    let mut run = Batch::new(&spec.signature(), 0);
    generator
        .batches()
        .map(Result::unwrap)
        .for_each(|batch| run.extend_from(&batch, 0..batch.len()));
    run
}

pub fn verdict(spec: &Spec, run: &Batch) -> Verdict {
    statistics::check(&results_of(run), spec, FALSE_ALARM).unwrap()
}

/// A log of `run` without its words and flags.
pub fn results_of(run: &Batch) -> Capture {
    let mut log = Capture::new(Options::default());
    let call =
        Call { argument: String::new(), is_strided: false, row_length: None, strays: Vec::new() };
    log.add_call(run, false, call).unwrap();
    log
}

/// `run` with each vector as `design` leaves it.
fn through(run: &Batch, design: impl Fn(&mut Row)) -> Batch {
    let mut results = Batch::new(run.signature(), 0);
    for mut row in run.rows() {
        design(&mut row);
        results.push(&row);
    }
    results
}

/// Whether `faulty` moves a quarter of the results of one of `inputs`.
fn is_measurable(spec: &Spec, inputs: &[Word], faulty: &FaultyConverter) -> bool {
    const WORDS: u32 = 8;
    let reference = Reference::new(spec);
    let change = |&x: &Word| {
        let mut surplus = HashMap::<Word, i32>::new();
        for word in (0..WORDS).map(|step| ((2 * step + 1) << spec.bits()) / (2 * WORDS)) {
            *surplus.entry(faulty.convert(x, word).y).or_default() += 1;
            *surplus.entry(reference.convert(x, word).unwrap().y).or_default() -= 1;
        }
        f64::from(surplus.values().filter(|&&count| count > 0).sum::<i32>()) / f64::from(WORDS)
    };
    inputs.iter().map(change).any(|share| share >= 0.25)
}

#[test]
fn long_run_each_fault_of_a_converter_fails_if_it_moves_a_quarter_of_some_inputs_results() {
    let specs = [
        "{to: e4m3, bits: 16, overflow: saturate}",
        "{to: bf16, bits: 16}",
        "{to: e4m3fnuz, bits: 3, rule: sr-compare}",
        "{to: fp16, bits: 13}",
        "{to: e5m2, bits: 8, overflow: propagate}",
    ];
    let units = specs.map(spec).map(|spec| {
        let directed = crate::vectors(&spec, Request::new(Suite::Directed));
        let inputs: BTreeSet<_> = directed.iter().map(|vector| vector.x).collect();
        (default_run(&spec, 1), Vec::from_iter(inputs), spec)
    });
    let (mut left_out, mut named) = (Vec::new(), 0);
    for &fault in Fault::ALL {
        let variants = units.iter().flat_map(|unit| {
            FaultyConverter::variants(&unit.2, fault).into_iter().map(move |faulty| (unit, faulty))
        });
        let mut variants = variants.peekable();
        let is_of_converter = variants.peek().is_some();
        let measurable =
            variants.find(|((_, inputs, spec), faulty)| is_measurable(spec, inputs, faulty));
        let Some(((run, _, spec), faulty)) = measurable else {
            left_out.extend(is_of_converter.then(|| fault.name()));
            continue;
        };
        let mut run = run.clone();
        let (inputs, outputs) = run.split();
        for (row, y) in outputs[0].iter_mut().enumerate() {
            *y = faulty.convert(inputs[0][row], inputs[1][row]).y.low_u32();
        }
        let verdict = verdict(spec, &run);
        assert!(!verdict.passed, "{fault} passes as {spec}");
        // Another spec may have the same frequencies. No other fault may be named in its place.
        let is_named = verdict.causes.iter().any(|cause| cause.contains(&fault.to_string()));
        let is_a_spec = verdict.causes.iter().all(|cause| cause.starts_with("the unit matches"));
        assert!(is_named || is_a_spec, "{fault} as {spec}: {verdict}");
        named += usize::from(is_named);
    }
    assert!(named >= 12, "only {named} faults are named");
    // Those that it leaves out are the ones that the manual says can pass.
    let manual = std::fs::read_to_string(in_crate("../../docs/black-boxes.md")).unwrap();
    left_out.retain(|name| !manual.contains(&format!("`{name}`")));
    assert_eq!(left_out, [""; 0]);
}

/// `spec`'s default run through a cast of finite inputs, from the value and a word from 0 to 1.
fn report_on_cast(keys: &str, cast: impl Fn(f64, f64) -> u32) -> String {
    let spec = spec(keys);
    let mut run = default_run(&spec, 5);
    let (inputs, outputs) = run.split();
    for (row, y) in outputs[0].iter_mut().enumerate() {
        let x = f32::from_bits(inputs[0][row]);
        if x.is_finite() {
            *y = cast(x.into(), f64::from(inputs[1][row]) / f64::from(1 << spec.bits()));
        }
    }
    verdict(&spec, &run).to_string()
}

#[test]
fn noise_of_the_wrong_width_is_named_and_so_is_what_that_leaves_unexplained() {
    let nearest = Reference::new(&spec("{to: e2m1, rule: rne}"));
    let too_wide = |x: f64, u: f64| {
        let ulp = x.abs().log2().floor().max(0.0).exp2() / 2.0;
        let sum = (x + (u - 0.5) * 1.25 * ulp).copysign(x);
        nearest.respond_to_f64(sum).at(Word::ZERO).y.low_u32()
    };
    let cause = "Cause: the noise before a cast to nearest does not span one ulp: it spans 1.25.";
    let text = report_on_cast("{to: e2m1, bits: 16}", too_wide);
    assert!(text.contains(&format!("{cause}\n")), "{text}");

    let with_overflow = |x: f64, u| if x > 8.0 { 0x6 } else { too_wide(x, u) };
    let text = report_on_cast("{to: e2m1, bits: 16}", with_overflow);
    assert!(text.contains(cause) && text.contains("but not the whole log"), "{text}");
}

#[test]
fn a_bias_that_no_known_fault_has_gets_no_cause() {
    let cut = Reference::new(&spec("{to: e4m3, rule: rtz, overflow: saturate}"));
    let text = report_on_cast("{to: e4m3, bits: 16, overflow: saturate}", |x, u| {
        let ulp = x.abs().log2().floor().max(-6.0).exp2() / 8.0;
        cut.respond_to_f64(x + (u * u * ulp).copysign(x)).toward().y.low_u32()
    });
    assert!(text.starts_with("FAIL") && !text.contains("Cause"), "{text}");
}

#[test]
fn a_lost_sign_of_zero_is_not_blamed_on_a_signed_floor() {
    let keys = "{to: e5m2, bits: 16, overflow: saturate}";
    let right = Reference::new(&spec(keys));
    let text = report_on_cast(keys, |x, u| {
        let code = right.respond_to_f64(x).at(((u * 65536.0) as u32).into()).y.low_u32();
        if code == 0x80 { 0 } else { code }
    });
    assert!(text.starts_with("FAIL") && !text.contains("floor(x + u)"), "{text}");
}

#[test]
fn each_miswiring_that_moves_a_probability_fails() {
    let spec = spec("{to: e4m3, bits: 8, operand-bits: 16, lanes: ['r[7:0]', 'r[15:8]']}");
    let (run, unit) = (run_of(&spec, 500, 6), Datapath::new(&spec));
    assert!(verdict(&spec, &run).passed);
    // Each takes a column of the run, and what becomes of its cells.
    let (x, r, y) = (0, 2, 3);
    type Change = fn(u32) -> u32;
    let miswirings: [(&str, usize, Change); 8] = [
        ("the top random bit is stuck", r, |r| r | 0x80),
        ("one random bit is a copy of another", r, |r| r & !0x40 | r >> 1 & 0x40),
        ("the low random bits are stuck", r, |r| r & 0xffe0),
        ("a lane has another's word", r, |r| (r & 0xff) * 0x101),
        ("an input bit is stuck", x, |x| x & !(1 << 18)),
        ("the low input bits are ignored", x, |x| x & !0x1ffff),
        ("a result bit is inverted", y, |y| y ^ 1),
        ("two result bits are swapped", y, |y| y & !6 | (y & 2) << 1 | (y & 4) >> 1),
    ];
    for (name, column, change) in miswirings {
        let mut faulty = run.clone();
        faulty.columns_mut()[column].iter_mut().for_each(|cell| *cell = change(*cell));
        if column != y {
            unit.fill(&mut faulty);
            faulty.columns_mut()[column].clone_from(&run.columns()[column]);
        }
        assert!(!verdict(&spec, &faulty).passed, "{name}");
    }
    let mut crossed = run.clone();
    crossed.columns_mut().swap(y, y + 1);
    assert!(!verdict(&spec, &crossed).passed, "the results' lanes are swapped");
}

#[test]
fn long_run_each_fault_of_an_adder_or_a_multiplier_fails() {
    // Each changes the exact result, in binary64, or the word. A value comes with its operands.
    type Design = fn([f64; 2], &mut f64, &mut u32);
    fn ulp(value: f64) -> f64 {
        (value.abs().log2().floor().max(-14.0) - 10.0).exp2()
    }
    let faults: [(&str, &str, Design, &str); 8] = [
        (
            "borrow-lost",
            "op: add, bits: 8",
            |[a, b], sum, _| {
                let (larger, smaller) = if a.abs() > b.abs() { (a, b) } else { (b, a) };
                let last = ulp(larger) / 256.0;
                *sum = larger + (smaller / last).trunc() * last;
            },
            "`window: 19`",
        ),
        (
            "sticky-before-word",
            "op: add, bits: 8",
            |_, sum, _| {
                let eighths = sum.abs() / ulp(*sum) * 8.0;
                let kept = (eighths as u64 | u64::from(eighths.fract() > 0.0)) as f64;
                *sum = (kept * ulp(*sum) / 8.0).copysign(*sum);
            },
            "a bias of",
        ),
        (
            "comparison-inverted",
            "op: add, bits: 8",
            |_, sum, _| {
                let steps = sum.abs() / ulp(*sum);
                *sum =
                    ((steps.floor() + (0.999 - steps.fract()).max(0.0)) * ulp(*sum)).copysign(*sum);
            },
            "FAIL",
        ),
        (
            "exact-values-move",
            "op: add, bits: 8",
            |_, sum, word| {
                if *word == 255 {
                    *sum += (ulp(*sum) / 256.0).copysign(*sum);
                }
            },
            "need no rounding",
        ),
        (
            "wrong-cancellation",
            "op: add, bits: 8",
            |[a, b], sum, _| {
                if a == -b && a != 0.0 {
                    *sum = -0.0;
                }
            },
            "right, except for the sign of zero",
        ),
        (
            "returns a if b is larger",
            "op: add, bits: 8",
            |[a, b], sum, _| {
                if b.abs() > a.abs() {
                    *sum = a;
                }
            },
            "results that no random word gives",
        ),
        (
            "flushed-sign-counts",
            "op: add, bits: 8, flush: inputs",
            |operands, sum, _| {
                if operands.iter().any(|&x| x < 0.0 && x > -ulp(0.0) * 1024.0) {
                    *sum = -*sum;
                }
            },
            "except for results that need no rounding",
        ),
        (
            "product-loses-minus-zero",
            "op: mul, bits: 8",
            |_, product, _| *product += 0.0,
            "the sign of zero",
        ),
    ];
    let mut runs = HashMap::new();
    for (name, keys, design, words) in faults {
        let spec = spec(&format!("{{to: fp16, {keys}}}"));
        let (reference, mut run) = (
            Reference::new(&spec),
            runs.entry(keys).or_insert_with(|| default_run(&spec, 2)).clone(),
        );
        let (inputs, outputs) = run.split();
        for (row, y) in outputs[0].iter_mut().enumerate() {
            let codes = [inputs[0][row], inputs[1][row]];
            let (mut value, mut word) =
                (reference.exact_value(&codes.map(u64::from)), inputs[2][row]);
            if value.is_finite() {
                design(codes.map(|code| spec.target().decode(code)), &mut value, &mut word);
                *y = reference.respond_to_f64(value).at(word.into()).y.low_u32();
            }
        }
        let text = verdict(&spec, &run).to_string();
        assert!(text.starts_with("FAIL") && text.contains(words), "{name}: {text}");
    }
}

#[test]
fn each_fault_of_a_block_fails() {
    const MX: &str = "to: e2m1, block: 4, bits: 8";
    let (mx, given) = (spec(&format!("{{{MX}}}")), spec(&format!("{{{MX}, scaling: given}}")));
    let (run, given_unit) = (default_run(&mx, 3), Datapath::new(&given));
    assert!(verdict(&mx, &run).passed);

    let elements = |row: &Row| [0, 1, 2, 3].map(|lane| f32::from_bits(row.lane(0, lane).low_u32()));
    // The elements are rounded rightly, under the scale that `code` gives the greatest magnitude.
    let with_scale = |code: fn(f32) -> i32| {
        through(&run, |row| {
            if elements(row).iter().all(|x| x.is_finite()) {
                let code = code(elements(row).iter().fold(0.0, |b, x| x.abs().max(b))).clamp(0, 254)
                    as u32;
                let mut own = Row::new(given_unit.signature());
                for (field, value) in
                    [row.word(0), (code << 23).into(), row.word(1)].into_iter().enumerate()
                {
                    own.set_word(field, value);
                }
                row.set_word(2, given_unit.complete(&own).word(3));
                row.set_word(3, code.into());
            }
        })
    };
    let at_scale = |code: u32, change: fn(&mut Row)| {
        through(&run, |row| {
            if row.word(3).low_u32() == code {
                change(row);
            }
        })
    };
    let mut other_rule = run.clone();
    Datapath::new(&mx.with("scaling", "rceil").unwrap()).fill(&mut other_rule);
    let faults = [
        (other_rule, "Cause: the unit matches `scaling: rceil`"),
        (
            with_scale(|b| ((f64::from(b) / 6.0).log2().floor() + 127.0) as i32),
            "right, except for the scale",
        ),
        (
            with_scale(|b| ((b.to_bits() + 0x7fff + (b.to_bits() >> 16 & 1)) >> 23) as i32 - 2),
            "except for the scale",
        ),
        (at_scale(0, |row| row.set_word(2, row.word(2) & 0x8888u32.into())), "FAIL"),
        (at_scale(0xff, |row| row.set_word(3, 0xfeu32.into())), "the scale"),
        (
            at_scale(0xff, |row| row.set_word(2, 0x1234u32.into())),
            "except for the codes beside a NaN scale",
        ),
        (through(&run, |row| row.set_lane(2, 1, row.lane(2, 0))), "lane 1"),
    ];
    for (results, words) in faults {
        let text = verdict(&mx, &results).to_string();
        assert!(text.starts_with("FAIL") && text.contains(words), "{words}: {text}");
    }

    let mut run = default_run(&given, 4);
    assert!(verdict(&given, &run).passed);
    run = through(&run, |row| {
        if row.word(1).low_u32() >> 23 & 0xff == 0xfe {
            row.set_word(3, row.word(3) & 0x8888u32.into());
        }
    });
    assert!(!verdict(&given, &run).passed, "the reciprocal of the scale fe vanishes");

    let recipe = spec(&format!("{{{MX}, scaling: modelopt}}"));
    let overflowed = through(&default_run(&recipe, 5), |row| {
        let amax = f32::from_bits(row.word(1).low_u32()).abs();
        if amax > 0.0 && elements(row).iter().any(|x| x.abs() > amax * 464.0 / 448.0) {
            row.set_word(4, 0x7fu32.into());
        }
    });
    let text = verdict(&recipe, &overflowed).to_string();
    assert!(text.starts_with("FAIL") && text.contains("the scale NaN (0x7f)"), "{text}");
}
