//! `sim` on pipelines and handshakes.

use crate::bench::{Bench, PORTS};

const PIPELINE: &str = "sim --design e4m3_sr_pipeline.yaml --suite random --count 1000";
const FILE: &str = "e4m3_sr_pipeline.sv";

/// The middle stage loads while it is stalled, which shows only under back-pressure.
pub const OVERWRITE: (&str, &str) = ("if (load2) stage2", "stage2");

/// An empty last stage loads only while it is stalled.
pub const NEEDS_A_STALL: (&str, &str) = ("!valid[3] || ready_i", "!valid[3] ^ ready_i");

fn passes_and_fails_the_pipeline(simulator: &str) {
    let bench = Bench::new();
    let line = format!("{PIPELINE} --simulator {simulator}");
    bench.e4m3(&line).gives(0, "PASS: 1000 vectors");
    bench.replace(FILE, OVERWRITE.0, OVERWRITE.1);
    bench.e4m3(&line).gives(1, "The first wrong vector");
}

#[test]
#[ignore = "needs iverilog"]
fn icarus_judges_a_pipeline_with_back_pressure() {
    passes_and_fails_the_pipeline("icarus");
}

#[test]
#[ignore = "needs verilator"]
fn long_run_verilator_judges_a_pipeline_with_back_pressure() {
    passes_and_fails_the_pipeline("verilator");
}

#[test]
#[ignore = "needs iverilog"]
fn each_breach_of_the_handshake_fails() {
    for (right, wrong, message) in [
        ("ready_o = load1", "ready_o = 0", "a result came with no input left"),
        ("valid_o = valid[3]", "valid_o = 0", "timed out: no result for 10000 cycles"),
        ("ready_o = load1", "ready_o = 1", "timed out"),
        (NEEDS_A_STALL.0, NEEDS_A_STALL.1, "timed out"),
        ("valid[1] <= valid_i", "valid[1] <= 1", "a result came with no input left"),
        ("if (!rst_ni) valid <= 0;", "if (!rst_ni) valid <= 'x;", "X or Z"),
    ] {
        let bench = Bench::new();
        bench.replace(FILE, right, wrong);
        bench.e4m3(PIPELINE).gives(1, message);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_design_may_have_valid_signals_and_no_ready() {
    let bench = Bench::new();
    bench.wrap(
        &format!("{PORTS}, input clk, input in_valid, output reg out_valid"),
        "reg [12:0] q; assign {flags, y} = q;
         always @(posedge clk) {out_valid, q} <= {in_valid, good_flags, good_y};",
    );
    bench.e4m3("sim top.sv --top top --handshake --suite random --count 300").gives(0, "PASS");
}

#[test]
#[ignore = "needs iverilog"]
fn latency_and_reset_polarity_must_be_right() {
    let bench = Bench::new();
    bench.wrap(
        &format!("{PORTS}, input ck, input rst"),
        "reg [12:0] a, b; assign {flags, y} = b;
         always @(posedge ck) {b, a} <= #1 rst ? 0 : {a, good_flags, good_y};",
    );
    for (flags, code, words) in [
        ("--reset rst --latency 2", 0, "PASS"),
        ("--reset rst --latency 1", 1, "try --latency 2"),
        ("--reset rst --latency 3", 1, "try --latency 2"),
        ("--reset-low rst --latency 2", 1, "FAIL"),
        ("--latency 2", 2, "nothing drives these inputs of `top`: rst"),
    ] {
        let line = format!("sim top.sv --top top --suite random --count 200 --clock ck {flags}");
        bench.e4m3(&line).gives(code, words);
    }
}

#[test]
#[ignore = "needs verilator"]
fn verilator_takes_a_pipeline_that_is_one_array() {
    let bench = Bench::new();
    bench.wrap(
        &format!("{PORTS}, input clk"),
        "logic [0:1][12:0] stage; assign stage[0] = {good_flags, good_y};
         always_ff @(posedge clk) stage[1] <= stage[0];
         assign {flags, y} = stage[1];",
    );
    bench
        .e4m3("sim top.sv --top top --latency 1 --simulator verilator --count 300")
        .gives(0, "PASS");
}
