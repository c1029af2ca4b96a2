//! The directed suite and the probes of adders, multipliers and FMAs.

use std::collections::{HashMap, HashSet};

use sr_hw::Datapath;
use sr_spec::{Batch, Role, Spec, Unit};
use vecgen::{
    coverage::Coverage,
    suite::{Generator, Request, Suite},
};

use crate::{batch, spec, support::Folder, whole};

/// The codes that a unit built to `spec` gives, where `r` drives as many of its word's top bits as
/// it has.
fn results(spec: &Spec, vectors: &Batch) -> Vec<u32> {
    let mut own = Batch::new(&spec.signature(), vectors.len());
    for (index, field) in spec.signature().inputs().iter().enumerate() {
        let excess = vectors.signature()[index].bits() - field.bits();
        let cells = own.field_mut(index)[0].iter_mut().zip(vectors.field(index)[0].iter());
        cells.for_each(|(cell, given)| *cell = given >> excess);
    }
    Datapath::new(spec).fill(&mut own);
    own.field(own.signature().with_role(Role::Result).unwrap())[0].to_vec()
}

fn assert_closes(yaml: &str) {
    let spec = spec(yaml);
    let generator = Generator::new(&spec, Request::new(Suite::Directed)).unwrap();
    let vectors = whole(&generator);
    assert!(vectors.len() <= 50_000, "{} vectors for {spec}", vectors.len());
    assert_eq!(vectors.rows().collect::<HashSet<_>>().len(), vectors.len(), "a vector repeats");
    for purpose in (0..generator.len()).map(|index| generator.purpose(index).unwrap()) {
        assert!(!purpose.is_empty() && !purpose.contains([',', '"']), "{purpose}");
    }
    let mut coverage = Coverage::new(&spec);
    coverage.record_batch(&vectors);
    let report = coverage.report();
    assert!(report.is_closed() && report.reachable > 300, "{report}");
}

#[test]
fn long_run_the_directed_suite_closes_every_bin_within_its_budget() {
    assert_closes("op: sub, a: bf16, to: fp16, bits: 7, via: binary32, window: 17");
    assert_closes("op: mul, to: bf16, rule: rne, tininess: after, flush: both");
    assert_closes("op: fma, a: e2m1, b: binary6p3uf, to: e4m3fnuz, lanes: ['r[2:6]'], relu: true");
}

/// binary16p1se has 32,767 exponents. The suite takes those at which faults gather.
#[test]
fn it_does_so_for_a_format_with_more_exponents_than_it_has_vectors() {
    assert_closes("op: add, to: binary16p1se, bits: 4");
}

#[test]
#[ignore = "needs half a minute"]
fn long_run_the_directed_suite_closes_the_widest_unit() {
    assert_closes("op: fma, to: binary32, rule: sr-c, bits: 256");
}

#[test]
fn a_smoke_test_exposes_an_adder_built_to_another_spec() {
    let right = spec("op: add, to: fp16, bits: 8");
    let vectors = batch(&right, Request::new(Suite::Directed).count(1000));
    let changes = [
        ("rule", "sr-b sr-c sr-compare sr-equal rne rtz rto"),
        ("op", "sub"),
        ("bits", "7"),
        ("via", "binary32 tf32"),
        ("window", "11 19 20 24"),
        ("overflow", "saturate propagate nan"),
        ("flush", "inputs outputs"),
        ("nan", "signed payload"),
    ];
    for (key, values) in changes {
        for other in values.split(' ').map(|value| right.with(key, value).unwrap()) {
            assert!(results(&other, &vectors) != results(&right, &vectors), "{other}");
        }
    }
}

/// Two adders that the probes cannot tell apart must agree on a long random suite too.
#[test]
fn the_probes_tell_r_the_rule_via_and_the_window_of_an_adder() {
    let black_box = spec("op: add, to: fp16, bits: 16");
    let probes = batch(&black_box, Request::new(Suite::Probe));
    let others = batch(&black_box, Request::new(Suite::Random).count(20_000));
    assert!(probes.len() <= 20_000);
    let mut seen: HashMap<Vec<u32>, Spec> = HashMap::new();
    for rule in ["sr", "sr-b", "sr-c", "sr-compare", "rne"] {
        for bits in [1, 4, 12, 13, 14] {
            for via in ["none", "binary32", "{exponent-bits: 8, fraction-bits: 17}"] {
                for window in ["none", "12", "15", "24", "25", "26", "34"] {
                    // Under `sr-c`, a window just wider than `via` shows only at words in between.
                    if rule == "sr-c" && via != "none" && window != "none" {
                        continue;
                    }
                    let keys = format!("rule: {rule}, bits: {bits}, via: {via}, window: {window}");
                    let hidden = spec(format!("op: add, to: fp16, {keys}"));
                    let twin = seen.entry(results(&hidden, &probes)).or_insert(hidden.clone());
                    let agree = || results(twin, &others) == results(&hidden, &others);
                    assert!(*twin == hidden || agree(), "{twin} and {hidden}");
                }
            }
        }
    }
    assert!(seen.len() > 120, "only {} adders were told apart", seen.len());
}

#[test]
fn the_probes_do_not_depend_on_the_keys_that_they_are_to_find() {
    for op in ["add", "mul", "fma"] {
        let operands = |keys: &str| {
            let spec = spec(format!("op: {op}, to: bf16, bits: 9, {keys}"));
            batch(&spec, Request::new(Suite::Probe)).split().0.to_vec()
        };
        assert!(operands("rule: sr") == operands("rule: sr-c, via: binary32, flush: both"), "{op}");
    }
}

#[test]
fn the_command_names_each_field_of_a_hole_and_its_vector_fills_it() {
    let folder = Folder::new();
    folder.run("gen --op add --to e3m2 --bits 3 --suite random --count 300 -o few.memh");
    let before = folder.vecgen("coverage few.memh --json --html map.html", "").json();
    let page = String::from_utf8(folder.read("map.html")).unwrap();
    assert!(page.contains("Gap × class") && page.contains("(a b r y flags)"));
    folder.vecgen("coverage few.memh --fail-under 100", "").gives(1, "(a b r y flags)");

    let holes = before["holes"].as_array().unwrap().iter();
    let line = |hole: &serde_json::Value| {
        ["a", "b", "r", "y", "flags"].map(|name| hole[name].as_str().unwrap()).join(" ") + "\n"
    };
    let few =
        folder.run("gen --op add --to e3m2 --bits 3 --suite random --count 300 --format testfloat");
    let log =
        String::from_utf8(few).unwrap() + &holes.map(line).collect::<String>().replace("0x", "");
    folder
        .vecgen("coverage --op add --to e3m2 --bits 3 --fail-under 100", log)
        .gives(0, "no holes");
}
