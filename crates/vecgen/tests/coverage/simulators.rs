//! The model's own adder and FMA against their directed suites, in both simulators.

use crate::support::Folder;

fn assert_both_pass(simulator: &str) {
    let folder = Folder::new();
    for spec in ["--op add --to fp16 --bits 13", "--op fma --a e4m3 --b e4m3 --to fp16 --bits 13"] {
        let run = folder.vecgen(&format!("sim --simulator {simulator} {spec} --json"), "");
        assert_eq!((run.code, &run.json()["vectors"]), (0, &50_000.into()), "{spec}: {run:?}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn long_run_the_adder_and_the_fma_pass_in_icarus() {
    assert_both_pass("icarus");
}

#[test]
#[ignore = "needs verilator"]
fn long_run_the_adder_and_the_fma_pass_in_verilator() {
    assert_both_pass("verilator");
}
