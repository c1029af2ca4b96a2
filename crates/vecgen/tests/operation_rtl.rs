//! The RTL of random operations, sources and keys: it is lint-clean, and equals the model.

mod support;

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_spec::Spec;
use support::Folder;

const FORMATS: &str =
    "fp16 bf16 binary32 tf32 e5m2 e4m3 e3m4 e2m1 e4m3fnuz binary8p1se binary6p3uf binary8p4ue";
const WITH_FIXED_POINT: &str = "int2 uint4 int8 sfix16_En7 ufix9_En12 int32 fp16 e4m3";

fn random_spec(rng: &mut ChaCha8Rng) -> Option<Spec> {
    let mut pick = |values: &'static str| {
        let values: Vec<_> = values.split(' ').collect();
        values[rng.next_u32() as usize % values.len()]
    };
    let op = pick("convert add add sub mul fma dot");
    let formats = if pick("float float fixed") == "fixed" { WITH_FIXED_POINT } else { FORMATS };
    let mut keys = vec![("op", op), ("to", pick(formats))];
    match (op, pick("same mixed")) {
        ("convert", "same") => keys.push(("from", "binary64")),
        ("convert", _) => keys.push(("from", pick(formats))),
        ("fma", "mixed") => keys.extend(["a", "b", "c"].map(|key| (key, pick(formats)))),
        (_, "mixed") => keys.extend(["a", "b"].map(|key| (key, pick(formats)))),
        _ => {}
    }
    if matches!(op, "add" | "sub" | "dot") && formats == FORMATS {
        keys.push(("window", pick("none none 1 7 15 60")));
    }
    if op == "dot" {
        keys.extend([("terms", pick("2 3")), ("group", pick("1 2"))]);
        keys.push(("product", pick("none none e4m3")));
    }
    if keys[1].1.contains("int") || keys[1].1.contains("fix") {
        keys.push(("rule", pick("sr sr sr-c sr-compare rne rnu rnz rtz rdn")));
        keys.extend([("bits", pick("1 7 33")), ("overflow", pick("saturate wrap ieee"))]);
        return spec_of(&keys);
    }
    let choices = [
        ("via", "none none none none binary32 bf16 e4m3"),
        ("rule", "sr sr sr-b sr-c sr-compare sr-equal rne rna rtz rup rdn rto"),
        ("bits", "1 2 7 16 33 256"),
        ("overflow", "ieee saturate propagate nan"),
        ("nan", "canonical signed payload"),
        ("flush", "none none inputs outputs both"),
        ("flush-at", "after before"),
        ("align", "target source"),
        ("tininess", "before after"),
        ("relu", "false false true"),
    ];
    keys.extend(choices.map(|(key, values)| (key, pick(values))));
    spec_of(&keys)
}

fn spec_of(keys: &[(&str, &str)]) -> Option<Spec> {
    keys.iter().map(|(key, value)| format!("{key}: {value}\n")).collect::<String>().parse().ok()
}

fn for_random_specs(count: usize, check: impl Fn(&Folder, &Spec)) {
    let (folder, mut rng) = (Folder::new(), ChaCha8Rng::seed_from_u64(1));
    for spec in std::iter::repeat_with(|| random_spec(&mut rng)).flatten().take(count) {
        folder.write("spec.yaml", spec.to_string());
        check(&folder, &spec);
    }
}

#[test]
#[ignore = "needs verilator"]
fn it_is_lint_clean() {
    for_random_specs(60, |folder, spec| {
        let run =
            folder.script("vecgen rtl --spec spec.yaml -o m.sv; verilator --lint-only -Wall m.sv");
        assert_eq!(run.code, 0, "{spec}: {}", run.stderr);
    });
}

#[test]
#[ignore = "needs iverilog"]
fn long_run_it_passes_in_icarus() {
    for_random_specs(40, |folder, spec| {
        let run = folder.vecgen("sim --spec spec.yaml --suite random --count 1000 --json", "");
        assert_eq!(run.code, 0, "{spec}: {run:?}");
        assert_eq!(run.json()["vectors"], 1000, "{spec}");
    });
}
