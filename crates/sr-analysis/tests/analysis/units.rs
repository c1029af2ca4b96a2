//! The keys of arithmetic and of the wide and narrow sources.

use std::fs;

use assert_cmd::Command;
use rand_chacha::rand_core::RngCore;
use serde_json::Value;
use sr_analysis::{Arithmetic, Operation, bias::Costs};
use sr_ref::Reference;
use sr_spec::Word;

use crate::{rng, spec, sr};

/// The digit-by-digit comparison against the count of words, on both sides of each threshold.
#[test]
fn arithmetic_gives_what_the_spec_of_its_operation_defines() {
    let mut rng = rng(1);
    for keys in [
        "to: fp16, bits: 13, via: binary32",
        "to: e5m2, rule: rdn, via: fp16, nan: payload",
        "to: e5m2, rule: rto, overflow: nan",
        "to: e4m3, bits: 5, flush: both, flush-at: before",
        "to: binary32, rule: sr-c, bits: 16, tininess: after",
        "to: binary32, rule: sr-b, bits: 17",
        "to: bf16, rule: sr-compare, bits: 200, align: source",
        "to: binary16p1se, rule: sr-c, bits: 33",
    ] {
        for op in ["add", "sub", "mul"] {
            let spec = spec(&format!("op: {op}, {keys}"));
            let (arithmetic, reference) = (Arithmetic::from(&spec), Reference::new(&spec));
            for _ in 0..400 {
                let [a, b] = [0; 2].map(|_| rng.next_u32() >> (32 - spec.target().width()));
                let operation = match op {
                    "add" => Operation::Add(a, b),
                    "sub" => Operation::Sub(a, b),
                    _ => Operation::Mul(a, b),
                };
                let response = reference.respond(&[a.into(), b.into()]);
                let edges = response.thresholds().flat_map(|it| [it - Word::ONE, it]);
                for word in edges.chain([Word::ZERO, Word::ones(spec.bits())]) {
                    let found = arithmetic.apply_with_word(operation, word).unwrap();
                    let wanted = response.at(word);
                    assert_eq!(
                        (found.code, found.flags),
                        (wanted.y.low_u32(), wanted.flags),
                        "{keys}: {operation:x?} at {word:#x}"
                    );
                }
            }
        }
    }
}

#[test]
fn bias_takes_a_binary64_source_whole() {
    let tiny = 2f64.powi(-40);
    let keys = spec("from: binary64, to: binary32");
    let costs = Costs::new(&keys, &[1.0 + tiny], &[sr(16), sr(17)]).unwrap();
    assert_eq!(
        (costs.rounded_to_source, costs.rows[0].bias, costs.rows[1].bias),
        (0.0, -tiny, 0.0)
    );
    let refused = Costs::new(&spec("op: mul, to: fp16"), &[1.0], &[sr(1)]).unwrap_err();
    assert!(refused.to_string().contains("converts no tensor"));
}

fn advise(keys: &str, flags: &str) -> assert_cmd::assert::Assert {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("spec.yaml"), format!("{{{keys}}}")).unwrap();
    let line = format!("advise --spec spec.yaml --n 2 --runs 2 --json {flags}");
    let mut command = Command::new(env!("CARGO_BIN_EXE_sr-analysis"));
    command.args(line.split_whitespace()).current_dir(&folder).assert()
}

fn report(keys: &str, flags: &str) -> Value {
    serde_json::from_slice(&advise(keys, flags).success().get_output().stdout).unwrap()
}

#[test]
fn advise_takes_an_adders_spec_and_refuses_what_it_does_not_measure() {
    let adder = "op: add, to: fp16, bits: 13";
    assert_eq!(report(adder, "--no-cells --op dot")["op"], "dot");
    assert_eq!(report(adder, "--no-cells"), report("to: fp16", "--no-cells --op sum"));
    for (keys, cause) in [
        ("op: mul, to: fp16", "the spec has `op: mul`"),
        ("op: add, to: fp16, bits: 4, window: 9", "--window none"),
        ("op: add, to: fp16, bits: 4, b: e4m3", "set --a and --b to fp16"),
    ] {
        let message = advise(keys, "").code(2).get_output().stderr.clone();
        assert!(String::from_utf8_lossy(&message).contains(cause), "{keys}");
    }
}

#[test]
#[ignore = "needs yosys"]
fn advise_counts_the_cells_of_the_adder() {
    let nearest = sr_eda::yosys::cell_count(&spec("op: add, to: e2m1, rule: rne")).unwrap();
    assert_eq!(report("to: e2m1, bits: 2", "")["rows"][0]["cells"], nearest);
}
