//! `--assume` in `gen`, `check` and `coverage`.

mod support;

use std::collections::HashSet;

use sr_spec::{Row, Spec};
use support::Folder;
use vecgen::suite::{Assumptions, Generator, Request, Suite};

const E4M3: &str = "--to e4m3 --bits 16";

fn rows(spec: &Spec, request: Request) -> Vec<Row> {
    Generator::new(spec, request).unwrap().rows().map(Result::unwrap).collect()
}

#[test]
fn long_run_narrow_assumptions_leave_a_suite_worth_running() {
    for (keys, clauses) in [
        ("{from: fp16, to: e4m3, bits: 4}", "1..1.2"),
        ("{to: e2m1, bits: 4}", "no-overflow,no-underflow,no-zero,finite"),
        ("{from: bf16, to: e4m3, lanes: ['r[3:0]', 'r[7:4]']}", "no-negative,0.25..1e3"),
        ("{op: mul, to: e3m2, bits: 2}", "a:0.25..4,b:no-negative,no-underflow"),
        (
            "{from: bf16, to: e2m1, block: 8, bits: 2}",
            "no-negative,no-subnormal,no-underflow,finite",
        ),
    ] {
        let spec: Spec = keys.parse().unwrap();
        let assumptions = Assumptions::new(&spec, [clauses]).unwrap();
        for request in [Request::new(Suite::Directed), Request::new(Suite::Random).count(400)] {
            let rows = rows(&spec, request.assume(assumptions.clone()));
            assert!(rows.iter().all(|row| assumptions.admits_row(row)), "{keys}");
            let distinct: HashSet<_> = rows.iter().collect();
            assert!(distinct.len() >= 200, "{keys}: {} vectors", distinct.len());
        }
    }
}

#[test]
fn long_run_counts_and_shards_are_of_the_admitted_vectors() {
    let spec: Spec = "{from: fp16, to: e4m3, bits: 4}".parse().unwrap();
    let assumptions = Assumptions::new(&spec, ["no-negative, 0.01..100"]).unwrap();
    for suite in [Suite::Directed, Suite::Random, Suite::Exhaustive, Suite::Probe] {
        let request = || Request::new(suite).count(9001).assume(assumptions.clone());
        let shard = |part| rows(&spec, request().shard(format!("{part}/3").parse().unwrap()));
        assert_eq!((1..=3).flat_map(shard).collect::<Vec<_>>(), rows(&spec, request()), "{suite}");
    }

    let mut admitted = rows(&spec, Request::new(Suite::Exhaustive));
    let all = admitted.len();
    admitted.retain(|row| assumptions.admits_row(row));
    let filtered = || Request::new(Suite::Exhaustive).assume(assumptions.clone());
    assert_eq!(rows(&spec, filtered()), admitted);
    assert_eq!(rows(&spec, filtered().count(5000)), admitted[..5000]);
    let left_out = Generator::new(&spec, filtered()).unwrap().domain().left_out;
    assert_eq!(left_out as usize, all - admitted.len());
}

#[test]
fn assumptions_that_leave_no_vector_are_exit_2() {
    let folder = Folder::new();
    for suite in ["directed", "random", "exhaustive", "probe"] {
        let command = format!("gen --from fp16 --to e4m3 --bits 4 --suite {suite} -o none.memh");
        folder
            .refuses(&format!("{command} --assume 500..1e4 --assume no-overflow"), &["no vector"]);
    }
    assert!(folder.names().is_empty());
    folder.write("nan.log", "7fc00000 0000 7f\n");
    folder.refuses(&format!("check {E4M3} --assume no-nan nan.log"), &["leave no vector"]);
    folder.refuses(&format!("check {E4M3} --assume -1..1 nan.log"), &["magnitude"]);
}

#[test]
fn every_form_of_the_verdict_has_the_scope() {
    let folder = Folder::new();
    folder.write("sim.log", "7fc00000 0000 00\n80000000 0000 00\n");
    let check = format!("check {E4M3} sim.log --assume no-nan --any-zero");
    folder
        .vecgen(&format!("{check} --html page.html"), "")
        .gives(0, "assumed: no-nan (1 vector left");
    let page = String::from_utf8(folder.read("page.html")).unwrap();
    assert!(page.contains("assumed: no-nan") && page.contains("--any-zero"));

    let scope = &folder.vecgen(&format!("{check} --json"), "").json()["scope"];
    assert_eq!(scope["domain"]["assumptions"][0], "no-nan");
    assert_eq!(scope["domain"]["left_out"], 1);
    assert_eq!(scope["comparison"]["any_zero"], true);
}

#[test]
fn expect_asks_for_just_the_admitted_inputs() {
    let folder = Folder::new();
    folder.write("due.txt", "7fc00000 0000\n3f800000 0000\n40000000 0000\n");
    let check = format!("check {E4M3} --expect due.txt --assume no-nan");
    folder.vecgen(&check, "40000000 0000 40\n3f800000 0000 38\n").gives(0, "PASS: 2 vectors");
    folder.vecgen(&check, "7fc00000 0000 7f\n3f800000 0000 38\n").gives(1, "some are missing");
}

#[test]
fn a_testbench_takes_a_file_of_inputs_alone() {
    let folder = Folder::new();
    folder.write("inputs.txt", "3f880000 7fff\n3f880000 8000\n");
    folder.run(&format!("testbench {E4M3} --vectors inputs.txt -o bench"));
    folder.vecgen("check bench/vectors.memh", "").gives(0, "PASS: 2 vectors");
}

#[test]
fn a_new_junit_report_is_there_before_the_run_starts() {
    let folder = Folder::new();
    folder.refuses("sim --junit new.xml --no-such-flag", &[]);
    assert!(String::from_utf8(folder.read("new.xml")).unwrap().contains("did not finish"));
    folder.refuses("sim --junit --keep", &[]);
    assert_eq!(folder.names(), ["new.xml"]);
}

#[test]
fn long_run_coverage_asks_only_for_bins_that_admitted_vectors_can_hit() {
    let (folder, assume) = (Folder::new(), "--assume finite,no-negative");
    folder.run(&format!("gen --from fp16 --to e4m3 --bits 4 {assume} -o assumed.memh"));
    let grade = |line: &str| folder.vecgen(&format!("coverage {line} --json"), "").json();
    let (whole, assumed) = (grade("assumed.memh"), grade(&format!("assumed.memh {assume}")));
    assert!(whole["percent"].as_f64().unwrap() < 100.0);
    assert_eq!(whole["scope"]["domain"]["made_under"][1], "no-negative");
    assert_eq!(assumed["percent"], 100.0);
    assert_eq!(assumed["excluded"], whole["holes"].as_array().unwrap().len());

    // The exhaustive suite shows that next to no bin is left out which an admitted vector can hit.
    folder
        .run(&format!("gen --from fp16 --to e4m3 --bits 4 {assume} --suite exhaustive -o all.bin"));
    let count = |report: &serde_json::Value| report["reachable"].as_u64().unwrap();
    assert!(100 * count(&assumed) >= 99 * count(&grade(&format!("all.bin {assume}"))));

    folder.write("few.txt", "3c40 8\n7e00 0\n");
    let few = grade(&format!("--from fp16 --to e4m3 --bits 4 few.txt {assume}"));
    assert_eq!((&few["vectors"], &few["scope"]["domain"]["left_out"]), (&1.into(), &1.into()));
    for hole in few["holes"].as_array().unwrap() {
        assert!(hole["x"].as_str().unwrap() < "0x7c00", "{hole}");
    }
    folder.refuses("coverage --from fp16 --to e4m3 --bits 4 few.txt --assume 2..3", &["no vector"]);
}

#[test]
fn a_header_names_its_assumptions_and_leaves_no_vector_out() {
    let folder = Folder::new();
    folder.run(&format!("gen {E4M3} --assume no-nan --suite random --count 1 -o made.memh"));
    let words = "assumed when the vectors were made: no-nan";
    folder.vecgen("check made.memh", "").gives(0, words);
    let log =
        String::from_utf8(folder.run(&format!(
            "gen {E4M3} --assume no-nan --suite random --count 1 --format testfloat"
        )))
        .unwrap();
    folder.vecgen("check --expect made.memh", &log).gives(0, words);
    folder
        .vecgen("check --expect made.memh", log + "7fc00000 0000 00 00\n")
        .gives(1, "1 of 2 vectors");
}
