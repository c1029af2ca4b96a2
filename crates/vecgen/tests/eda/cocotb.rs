//! The cocotb test, under Icarus.

use crate::{
    bench::Bench,
    timing::{NEEDS_A_STALL, OVERWRITE},
};

const WRITE: &str = "testbench --lang cocotb -o tb --suite random --count 300";

#[test]
#[ignore = "needs cocotb, pytest and iverilog"]
fn a_combinational_design_passes_or_fails_as_it_deserves() {
    let bench = Bench::new();
    bench.e4m3(&format!("{WRITE} e4m3_sr.sv --top e4m3_sr --any-nan")).gives(0, "");
    bench.run("python3 -m pytest tb").gives(0, "1 passed");

    bench.write("wrong.sv", bench.read("e4m3_sr.sv").replace("{11'd0, r}", "{12'd0, r[15:1]}"));
    bench.run("sh tb/run.sh wrong.sv").gives(1, "vectors are wrong");

    let vectors = bench.read("tb/vectors.memh");
    bench.write("tb/vectors.memh", &vectors[..=vectors.trim_end().rfind('\n').unwrap()]);
    bench.run("sh tb/run.sh").gives(1, "holds 299 of 300 vectors");
}

#[test]
#[ignore = "needs cocotb and iverilog"]
fn long_run_a_pipeline_passes_or_fails_as_it_deserves() {
    let bench = Bench::new();
    bench.e4m3(&format!("{WRITE} --design e4m3_sr_pipeline.yaml")).gives(0, "");
    bench.run("python3 tb/test_sr.py").gives(0, "PASS: 300 vectors");
    bench.replace("e4m3_sr_pipeline.sv", OVERWRITE.0, OVERWRITE.1);
    bench.run("python3 tb/test_sr.py").gives(1, "vectors are wrong");

    // With no stalls, that fault is harmless.
    bench.e4m3(&format!("{WRITE} {} --latency 3", crate::prove::OPEN_PIPELINE)).gives(0, "");
    bench.run("python3 tb/test_sr.py").gives(0, "PASS: 300 vectors");
}

#[test]
#[ignore = "needs cocotb and iverilog"]
fn a_pipeline_that_moves_only_while_it_is_stalled_fails() {
    let bench = Bench::new();
    bench.replace("e4m3_sr_pipeline.sv", NEEDS_A_STALL.0, NEEDS_A_STALL.1);
    bench.e4m3(&format!("{WRITE} --design e4m3_sr_pipeline.yaml")).gives(0, "");
    bench.run("python3 tb/test_sr.py").gives(1, "timed out");
}

#[test]
#[ignore = "needs ruff"]
fn the_python_is_lint_clean() {
    let bench = Bench::new();
    for flags in ["--any-nan", "--handshake --reset rst --no-flags"] {
        bench.e4m3(&format!("{WRITE} {flags}")).gives(0, "");
        bench.run("ruff check tb").gives(0, "");
    }
}
