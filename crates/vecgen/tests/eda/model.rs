//! The model's own RTL, in each tool.

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_spec::{Profile, Spec};

use crate::bench::{Bench, published_specs};

#[test]
fn rtl_goes_to_standard_output_or_a_file() {
    let bench = Bench::new();
    let printed = bench.e4m3("rtl");
    printed.gives(0, "module sr_convert");
    bench.e4m3("rtl -o a.sv").gives(0, "");
    assert_eq!(bench.read("a.sv"), printed.stdout);
    bench.e4m3("rtl --module narrow").gives(0, "module narrow");
    bench.e4m3("rtl --module a;b").gives(2, "--module");
}

#[test]
#[ignore = "needs iverilog"]
fn long_run_the_published_specs_pass_in_icarus() {
    let bench = Bench::new();
    for spec in published_specs() {
        bench.run(&format!("vecgen sim --simulator icarus {spec}")).gives(0, "PASS");
    }
}

#[test]
#[ignore = "needs verilator"]
fn long_run_three_published_specs_pass_in_verilator() {
    let bench = Bench::new();
    for spec in ["--to e4m3 --bits 16", "--to fp16 --bits exact", "--to e2m1 --bits exact"] {
        bench.run(&format!("vecgen sim --simulator verilator {spec}")).gives(0, "PASS");
    }
}

#[test]
#[ignore = "needs verilator"]
fn the_rtl_and_the_example_are_lint_clean() {
    let bench = Bench::new();
    let others = ["--profile blackwell-e2m1x4", "--to fp16 --rule rne", "--to e2m1 --bits full"];
    for spec in published_specs().chain(others.map(String::from)) {
        bench.run(&format!("vecgen rtl {spec} -o sr_convert.sv")).gives(0, "");
        bench.run("verilator --lint-only -Wall sr_convert.sv").gives(0, "");
    }
    bench.run("verilator --lint-only -Wall e4m3_sr_pipeline.sv e4m3_sr.sv").gives(0, "");
}

#[test]
#[ignore = "needs yosys"]
fn long_run_yosys_synthesizes_the_published_specs() {
    for flags in published_specs() {
        let yaml = flags.replace("--to", "to:").replace(" --bits", "\nbits:");
        let cells = sr_eda::yosys::cell_count(&yaml.parse().unwrap()).unwrap();
        assert!((50..5000).contains(&cells), "{flags}: {cells} cells");
    }
}

#[test]
#[ignore = "needs yosys"]
fn the_lemma_holds_for_the_published_specs() {
    let bench = Bench::new();
    for spec in published_specs().chain(["--profile blackwell-e4m3x4".to_owned()]) {
        bench.run(&format!("vecgen prove {spec}")).gives(0, "PROVED: the lemma");
    }
}

fn random_spec(rng: &mut ChaCha8Rng) -> Option<Spec> {
    let choices = [
        ("to", "fp16 bf16 e5m2 e4m3 e3m2 e2m1 e4m3fnuz binary8p1se binary6p3uf binary8p4ue"),
        ("from", "binary32 binary32 fp16 bf16"),
        ("rule", "sr sr sr-b sr-c sr-compare sr-equal rne rna rtz rup rdn"),
        ("bits", "1 2 7 16 33 exact full 256"),
        ("overflow", "ieee saturate propagate"),
        ("nan", "canonical signed payload"),
        ("flush", "none inputs outputs both"),
        ("align", "target source"),
        ("tininess", "before after"),
        ("relu", "false false true"),
    ];
    let mut pick = |values: &'static str| {
        let values: Vec<_> = values.split(' ').collect();
        values[rng.next_u32() as usize % values.len()]
    };
    let keys = choices.map(|(key, values)| (key, pick(values)));
    let is_stochastic = keys[2].1.starts_with("sr");
    let keys = keys.iter().filter(|(key, _)| is_stochastic || !matches!(*key, "bits" | "align"));
    keys.map(|(key, value)| format!("{key}: {value}\n")).collect::<String>().parse().ok()
}

#[test]
#[ignore = "needs iverilog"]
fn long_run_random_specs_and_every_profile_pass_in_icarus() {
    let bench = Bench::new();
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let random = std::iter::repeat_with(|| random_spec(&mut rng)).flatten().take(48);
    for spec in random.chain(Profile::all().iter().map(|profile| profile.spec().clone())) {
        bench.write("spec.yaml", spec.to_string());
        let run = bench.run("vecgen sim --spec spec.yaml --suite random --count 1000 --json");
        assert_eq!(run.code, 0, "{spec}: {run:?}");
        assert_eq!(run.json()["vectors"], 1000, "{spec}");
    }
}
