//! The text of the RTL. `sr-eda` lints, simulates and synthesizes it.

use sr_hw::Converter;
use sr_spec::Profile;

use crate::converter;

#[test]
fn the_rtl_reads_as_reviewed() {
    insta::assert_snapshot!("plain", converter("to: e4m3, bits: 16, overflow: saturate").rtl());
    let options = "rule: sr-c, bits: 12, tininess: after, flush: both, nan: payload, relu: true";
    insta::assert_snapshot!(
        "options",
        converter(&format!("from: fp16, to: e5m2, {options}")).rtl()
    );
    insta::assert_snapshot!("unsigned", converter("to: binary8p1ue, rule: rup").rtl());
    insta::assert_snapshot!("comparator", converter("to: e2m1, rule: sr-compare, bits: 3").rtl());
    let pair = converter("to: e2m1, rule: rtz, lanes: ['r[0]', 'r[0]']").rtl();
    assert!(pair.contains(".y(y[7:4])") && !pair.contains(".r(") && !pair.contains("assign y["));
    let lanes = "operand-bits: 8, lane-bits: 8, lanes: ['r[5:4] r[1:0]', 'r[0:3]']";
    insta::assert_snapshot!(
        "packed",
        converter(&format!("to: e3m2, align: source, {lanes}")).rtl()
    );
}

#[test]
fn the_rtl_and_the_trace_name_the_same_wires() {
    for profile in Profile::all() {
        let converter = Converter::new(&profile.spec().lane());
        let rtl = converter.rtl();
        let driven =
            rtl.lines().filter_map(|line| line.split_once(" = ")?.0.split(' ').next_back());
        let trace = converter.trace(0u32, 0u32).unwrap();
        let traced =
            trace.lanes().flatten().filter(|wire| wire.stage() != "inputs").map(|wire| wire.name());
        assert_eq!(
            driven.filter(|&name| name != "unused").collect::<Vec<_>>(),
            traced.collect::<Vec<_>>()
        );
    }
}

#[test]
fn a_module_name_must_be_an_identifier() {
    let converter = converter("to: e4m3");
    assert!(converter.rtl_named("_gold2").unwrap().contains("module _gold2 ("));
    for name in ["", "2x", "a b", "a;endmodule", "é"] {
        assert!(converter.rtl_named(name).is_err(), "{name}");
    }
}
