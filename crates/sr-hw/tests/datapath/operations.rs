//! The traces and the RTL of operations, fixed point and dot products, as snapshots to review by eye.

use sr_hw::Datapath;
use sr_spec::{Row, Unit, Word};

fn datapath(keys: &str) -> Datapath {
    Datapath::new(&format!("{{{keys}}}").parse().unwrap())
}

/// Each case is a whole vector, so a snapshot cannot accept a wrong result.
fn traces(keys: &str, cases: &[(&str, &str)]) -> String {
    let datapath = datapath(keys);
    let traces = cases.iter().map(|(case, vector)| {
        let mut row = Row::new(datapath.signature());
        for (field, digits) in vector.split(' ').enumerate() {
            row.set_word(field, Word::from_hex(digits).unwrap());
        }
        let (trace, y) = (datapath.trace(&row), datapath.signature().inputs().len());
        let outcome = (trace.outcome().y, trace.outcome().flags.bits().into());
        assert_eq!(outcome, (row.word(y), row.word(y + 1)), "{case}");
        format!("==== {case}: {vector} ====\n{trace}")
    });
    traces.collect::<Vec<_>>().join("\n")
}

#[test]
fn each_operation_has_a_snapshot_of_each_case() {
    let add = [
        ("cancellation", "3c00 bbff f 1000 00"),
        ("a borrow from beyond the word", "3c00 8001 0 3bff 01"),
        ("a carry out", "3fff 3c00 8 4200 01"),
        ("a subnormal result", "0401 8400 f 0001 00"),
    ];
    insta::assert_snapshot!("add", traces("op: add, to: fp16, bits: 4", &add));
    let mul = [("a carry out", "3f 3f f 47 01"), ("a subnormal result", "09 30 8 05 03")];
    insta::assert_snapshot!("mul", traces("op: mul, to: e4m3, bits: 4", &mul));
    let fma = [
        ("cancellation", "39 39 bd00 0 2400 00"),
        ("a borrow from beyond the word", "38 38 8001 0 3bff 01"),
        ("a subnormal result", "01 01 0001 f 0041 00"),
    ];
    insta::assert_snapshot!("fma", traces("op: fma, to: fp16, a: e4m3, b: e4m3, bits: 4", &fma));
}

#[test]
fn fixed_point_has_a_snapshot_of_each_case() {
    let narrow = "from: sfix12_En4, to: int4";
    let on_value = [
        ("-1.75 moves up", "fe4 c f 01"),
        ("rounding itself overflows, and is clamped", "078 8 7 05"),
    ];
    let snapshots = [
        traces(narrow, &on_value),
        traces(
            &format!("{narrow}, round-on: magnitude"),
            &[("-1.75 moves away from zero", "fe4 4 e 01")],
        ),
        traces(&format!("{narrow}, overflow: wrap"), &[("19.5 wraps", "138 0 3 05")]),
        traces("from: fp16, to: int4, bits: 4", &[("-2.5, from floating point", "c100 8 d 01")]),
    ];
    insta::assert_snapshot!("fixed_point", snapshots.join("\n"));
}

#[test]
fn a_dot_product_shows_its_terms_in_the_window() {
    // 1.5 x 1.5 - 0.21875 x 1.75 + 0.75. The window takes the second product's last bits.
    let cases = [("a cut product", "b33e 3f3e 3a00 0 4140 00")];
    let keys = "op: dot, terms: 2, a: e5m2, to: fp16, window: 6, bits: 4";
    insta::assert_snapshot!("dot", traces(keys, &cases));
}

#[test]
fn the_rtl_reads_as_reviewed() {
    insta::assert_snapshot!("fixed_point_rtl", datapath("from: sfix32_En15, to: sfix16_En7").rtl());
    insta::assert_snapshot!("add_rtl", datapath("op: add, to: fp16, bits: 13").rtl());
}

#[test]
fn the_rtl_and_the_trace_name_the_same_wires_once_each() {
    for keys in [
        "op: sub, to: fp16, b: e4m3, bits: 4, window: 15, nan: payload",
        "op: fma, to: e5m2, via: bf16, bits: 5, tininess: after",
        "from: binary64, to: e4m3, via: binary32, flush: both",
    ] {
        let datapath = datapath(keys);
        let (rtl, trace) = (datapath.rtl(), datapath.trace(&Row::new(datapath.signature())));
        let driven =
            rtl.lines().filter_map(|line| line.split_once(" = ")?.0.split(' ').next_back());
        let wires = trace.lanes().flatten().filter(|wire| wire.stage() != "inputs");
        let traced: Vec<_> = wires.map(|wire| wire.name()).collect();
        assert_eq!(driven.filter(|&name| name != "unused").collect::<Vec<_>>(), traced);
        assert_eq!(traced.iter().collect::<std::collections::BTreeSet<_>>().len(), traced.len());
    }
}
