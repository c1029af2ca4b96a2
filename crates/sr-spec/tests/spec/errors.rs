//! Each error names the place, the cause and what to write instead.

use proptest::{prelude::*, sample::select, test_runner::RngSeed};
use sr_spec::{Draft, Profile};

fn error(yaml: &str) -> String {
    Draft::from_yaml(yaml, "a.yaml").and_then(|draft| draft.finish()).unwrap_err().to_string()
}

#[test]
fn errors_give_the_line_and_the_choices() {
    let cases = [
        ("to: e4m3\nrounding: sr", "a.yaml:2: unknown key `rounding`; choose from to, from, rule,"),
        ("to: e4m3\nbits: 8\nBits: 9", "a.yaml:3: duplicate key `bits`"),
        ("\n\nto: e9", "a.yaml:3: to: unknown format `e9`; choose from"),
        (
            "to: e4m3\noverflow: clamp",
            "a.yaml:2: overflow: unknown overflow mode `clamp`; choose from ieee, saturate, propagate",
        ),
        (
            "to: e4m3\nbits: 0",
            "a.yaml:2: bits: `0` is no number of random bits; choose exact, full, or 1 to 256",
        ),
        ("to: e4m3\nbits: 257", "a.yaml:2: bits: `257` is no number"),
        ("to: e4m3\nbits:", "a.yaml:2: bits: `` is no number"),
        ("to: e4m3\nbits: [1]", "a.yaml:2: bits: invalid type: sequence, expected a single value"),
        ("to: e4m3\nnan: 80", "a.yaml:2: nan: unknown NaN result `80`"),
        ("to: e2m1\nnan: 0xff", "a.yaml:2: the NaN code 0xff is wider than e2m1's 4 bits"),
        ("from: bf16\nto: fp16\nblock: 4", "a.yaml:2: bf16 to fp16 does not narrow"),
        ("to: e4m3\nfrom: int8\nblock: 4", "a.yaml:2: a unit with a scale takes floating-point"),
        ("to: int64", "a.yaml:1: to: int64 can only be a source or an operand"),
        ("to: sfix8_En-2", "a.yaml:1: to: `sfix8_En-2` is no fixed-point format"),
        ("to: int1", "a.yaml:1: to: `int1` is no fixed-point format"),
        ("to: int8", "a.yaml:1: stochastic rounding from floating point to int8 has no default r"),
        ("to: e4m3\noverflow: wrap", "a.yaml:2: e4m3 has no `overflow: wrap`"),
        ("to: int8\nbits: 4\noverflow: nan", "a.yaml:3: int8 has no `overflow: nan`"),
        ("to: e4m3\nround-on: value", "a.yaml:2: `round-on: value` is for a fixed-point target"),
        ("to: e4m3\nnarrow-range: true", "a.yaml:2: `narrow-range: true` is for a fixed-point"),
        ("to: int8\nbits: 4\nnan: signed", "a.yaml:3: int8 has no NaN"),
        ("op: dot\nto: fp16", "a.yaml:1: `op: dot` needs the number of its products"),
        ("op: dot\nto: fp16\nterms: 65", "a.yaml:3: terms: `65` is no number of products"),
        ("op: add\nto: fp16\nterms: 2", "a.yaml:3: `op: add` takes no `terms`"),
        ("op: fma\nto: fp16\nc: none", "a.yaml:3: an FMA needs its addend"),
        (
            "op: dot\nto: fp16\nterms: 2\nvia-rule: sr",
            "a.yaml:4: via-rule: unknown rule without a random",
        ),
        ("op: dot\nto: int32\na: int8\nterms: 2\nwindow: 9", "a.yaml:5: a window starts at"),
        (
            "op: dot\nto: fp16\na: binary16p1se\nterms: 2",
            "a.yaml:1: the exact sum takes 65534 bits, and the limit is 700",
        ),
        ("bits: 3\nto: binary64", "a.yaml:2: to: binary64 can only be a source"),
        ("to: fp16\nop: add", "a.yaml:2: a stochastic `op: add` has no default r"),
        ("to: bf16\nop: fma\nbits: exact", "a.yaml:3: `bits: exact` comes to 386 here"),
        ("to: fp16\nop: mul\nfrom: bf16", "a.yaml:3: `op: mul` takes no `from`"),
        ("to: fp16\nop: mul\nc: bf16", "a.yaml:3: `op: mul` takes no `c`"),
        ("to: fp16\nwindow: 8", "a.yaml:2: `op: convert` takes no `window`"),
        ("to: fp16\nop: mul\nlanes: ['r[0]', 'r[1]']", "a.yaml:3: `op: mul` has one lane"),
        (
            "to: e4m3\nlanes: ['r[7-:bits]']",
            "a.yaml:2: lane 0 is wired to 8 random bits but r is 20",
        ),
        ("to: e4m3\nlanes: ['r[9:7-:bits]']", "a.yaml:2: lanes: lane `r[9:7-:bits]`: write"),
        ("bits: 3", "a.yaml: the spec has no target"),
        (
            "to:\n  exponent-bits: 0\n  fraction-bits: 3",
            "a.yaml:2: to: impossible format: exponent-bits runs from 1 to 16",
        ),
        ("to:\n  exponent-bits: 4\n  mantissa: 3", "a.yaml:3: to: unknown key `mantissa`"),
        (
            "to: {exponent-bits: 1, fraction-bits: 3}",
            "a.yaml:1: to: impossible format: its special values leave no normal",
        ),
        ("to: {exponent-bits: 4, fraction-bits: 3, bias: 999}", "a.yaml:1: {exponent-bits: 4,"),
        (
            "to: e4m3\nbits: 8\nlanes: ['r[15:0]']",
            "a.yaml:3: lane 0 is wired to 16 random bits but r is 8",
        ),
        (
            "to: e4m3\nlanes: ['r[3:0] r[1]']",
            "a.yaml:2: lanes: lane `r[3:0] r[1]`: it uses r[1] twice",
        ),
        (
            "to: e4m3\nlanes: ['r[8:1]']\noperand-bits: 8",
            "a.yaml:2: a lane uses r[8], but operand-bits is 8",
        ),
        ("to: e4m3\nlanes: []", "a.yaml:2: lanes: 0 lanes; list 1 to 8"),
        ("to: e4m3\nlane-bits: 6", "a.yaml:2: lane-bits is 6; for e4m3, choose 8 to 32"),
        ("to: e4m3\n---\nto: e5m2", "a.yaml"),
        ("just text", "a.yaml:1: invalid type: string"),
    ];
    for (yaml, start) in cases {
        assert!(error(yaml).starts_with(start), "{yaml:?} gave {}", error(yaml));
    }
}

#[test]
fn what_is_past_the_limits_is_refused() {
    assert!(error(&format!("to: {}", "[".repeat(100_000))).contains("a.yaml:1: nested too deeply"));
    assert!(error(&"# note\n".repeat(200_000)).contains("the limit for YAML is 1 MiB"));
    let aliases = format!(
        "name: &a {}\nevidence:\n  sources: [{}]",
        "x".repeat(100_000),
        "*a,".repeat(100_000)
    );
    assert!(error(&aliases).contains("the limit is 32 items"));
    assert!(error(&"z".repeat(100_000)).len() < 200);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_damaged_spec_is_refused_or_reads_back(profile in select(Profile::all()), at: usize, cut in 0..4usize, junk in "[ -~\né]{0,3}") {
        let mut yaml = format!("{:#}", profile.spec());
        let at = at % yaml.len();
        yaml.replace_range(at..yaml.len().min(at + cut), &junk);
        match Draft::from_yaml(&yaml, "a.yaml").and_then(|draft| draft.finish()) {
            Ok(spec) => prop_assert_eq!(spec.to_string().parse(), Ok(spec)),
            Err(error) => prop_assert!(error.to_string().starts_with("a.yaml"), "{}", error),
        }
    }
}
