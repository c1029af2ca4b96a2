//! Proofs from reset: pipelines that need one, handshakes, start and done, and inner generators.

use crate::bench::{Bench, PORTS};

const PIPELINE: &str = "--design e4m3_sr_pipeline.yaml";
const TOP: &str = "top.sv --top top";
const HANDSHAKE: &str = "input clk, rst, in_valid, out_ready, output in_ready, out_valid";

/// Plants each fault in turn, and takes it out again.
#[track_caller]
fn faults(bench: &Bench, file: &str, line: &str, faults: &[(&str, &str, i32, &str)]) {
    let right = bench.read(file);
    bench.solve(line).gives(0, "PROVED");
    for &(old, new, code, words) in faults {
        bench.replace(file, old, new);
        let run = bench.solve(line);
        run.gives(code, words);
        assert!(!run.stdout.contains("PROVED"));
        bench.write(file, &right);
    }
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn a_handshake_is_proved_under_any_stalls() {
    let bench = Bench::new();
    bench.e4m3(&format!("prove {PIPELINE}")).gives(0, "cross-checked: icarus passes");
    let rare = "if (load3 || stage1 == 48'h123456789abc) stage3";
    faults(
        &bench,
        "e4m3_sr_pipeline.sv",
        PIPELINE,
        &[
            ("if (load3) stage3", rare, 1, "From reset to the fault"),
            ("if (load3) valid[3] <= valid[2]", "valid[3] <= valid[2]", 1, "FAIL"),
            (
                "valid[1] <= valid_i",
                "valid[1] <= valid_i && data_i != 77",
                1,
                "a result never comes",
            ),
            ("valid[1] <= valid_i", "valid[1] <= valid_i || data_i == 77", 1, "no input left"),
            ("ready_o = load1", "ready_o = 1", 1, "FAIL"),
            ("load1 = !valid[1] || load2", "load1 = 0", 1, "an input is never taken"),
            ("valid <= 0", "valid[2:1] <= 0", 2, "`valid` at"),
        ],
    );
}

#[test]
#[ignore = "needs yosys"]
fn a_fifo_is_proved_and_a_fault_at_its_full_depth_is_found() {
    let bench = Bench::new();
    bench.wrap(
        &format!("{PORTS}, {HANDSHAKE}"),
        "reg [12:0] slots[0:4]; reg [2:0] head, tail, count;
         wire push = in_valid && in_ready, pop = out_valid && out_ready;
         assign in_ready = count < 5, out_valid = count != 0, {flags, y} = slots[head];
         always @(posedge clk) begin
           if (push) begin slots[tail] <= {good_flags, good_y}; tail <= tail == 4 ? 0 : tail + 1; end
           if (pop) head <= head == 4 ? 0 : head + 1;
           count <= count + push - pop;
           if (rst) {head, tail, count} <= 0;
         end",
    );
    let line = format!("{TOP} --handshake --reset rst");
    faults(&bench, "top.sv", &line, &[("count < 5", "count < 6", 1, "differs from the model")]);
}

#[test]
#[ignore = "needs yosys"]
fn start_and_done_are_proved_with_a_latency_that_depends_on_the_data() {
    let bench = Bench::new();
    bench.wrap(
        &format!("{PORTS}, input clk, rst, start, output reg done"),
        "reg busy; reg [2:0] left; reg [12:0] q; assign {flags, y} = q;
         always @(posedge clk) begin
           done <= 0;
           if (start) begin busy <= 1; left <= x[2:0]; q <= {good_flags, good_y}; end
           else if (busy && left == 0) begin busy <= 0; done <= 1; end
           else if (busy) left <= left - 1;
           if (rst) {busy, done} <= 0;
         end",
    );
    let line = format!("{TOP} --port start=start --port done=done --reset rst");
    faults(
        &bench,
        "top.sv",
        &line,
        &[
            ("left <= left - 1", "left <= left - (left != 7)", 1, "never"),
            ("left <= left - 1", "{left, q[0]} <= {left - 3'd1, q[0] ^ (left == 7)}", 1, "differs"),
        ],
    );
}

#[test]
#[ignore = "needs yosys"]
fn a_pipeline_starts_from_reset_where_it_needs_to() {
    let bench = Bench::new();
    bench.wrap(
        &format!("{PORTS}, input clk, rst"),
        "reg [7:0] mask; reg [2:0] turn; reg [12:0] q; assign {flags, y} = q;
         always @(posedge clk) begin
           turn <= turn == 5 ? 0 : turn + 1;
           q <= {good_flags, good_y ^ mask} ^ (turn > 5);
           if (rst) {mask, turn} <= 0;
         end",
    );
    faults(
        &bench,
        "top.sv",
        &format!("{TOP} --latency 1 --reset rst"),
        &[
            ("turn > 5", "turn == 2 && x == 9", 1, "after reset"),
            (
                "{mask, turn} <= 0",
                "{mask, turn} <= {mask, 3'd0}",
                2,
                "top.sv:4, which reset leaves undefined",
            ),
        ],
    );
    bench.solve(&format!("{TOP} --latency 1 --tie rst=0")).gives(2, "give that with --reset");
}

#[test]
#[ignore = "needs yosys"]
fn long_run_a_bounded_result_says_so_and_is_no_proof() {
    let bench = Bench::new();
    bench.wrap(
        &format!("{PORTS}, {HANDSHAKE}"),
        "reg [23:0] served; assign in_ready = out_ready, out_valid = in_valid;
         assign {flags, y} = {good_flags, good_y} ^ (&served);
         always @(posedge clk) served <= rst ? 0 : served + (in_valid && in_ready && x[0]);",
    );
    let run = bench.solve(&format!("{TOP} --handshake --reset rst"));
    run.gives(2, "nothing is proved: the result is bounded");
    assert_eq!(run.stdout, "");
}

#[test]
#[ignore = "needs yosys"]
fn an_inner_generator_is_cut_free() {
    let bench = Bench::new();
    bench.wrap(
        "input clk, rst, input [31:0] x, output [7:0] y, output [4:0] flags",
        "reg [12:0] q; assign {flags, y} = q;
         always @(posedge clk) q <= {good_flags, good_y};
         lfsr u_rng(clk, rst, r);
         endmodule
         module lfsr(input clk, rst, output [15:0] word);
           reg [20:1] q; assign word = q[16:1];
           always @(posedge clk) q <= rst ? 1 : {q[19:1], q[20] ^ q[17]};",
    );
    bench.replace("top.sv", "wire [7:0] good_y;", "wire [15:0] r; wire [7:0] good_y;");
    let line = format!("{TOP} --latency 1 --reset rst --port");
    for (place, code, words) in [
        ("r=u_rng.word", 0, "`u_rng.word` was cut free"),
        ("r=u_rng.q[16:1]", 0, "PROVED"),
        ("r=u_rng.q[17:2]", 1, "FAIL"),
        ("r=u_rng.q", 2, "`u_rng.q` is 20 bits wide, but r has 16"),
        ("r=u_rng.noise", 2, "no port or inner signal `u_rng.noise`"),
    ] {
        bench.solve(&format!("{line} {place}")).gives(code, words);
    }
    // An LFSR never gives 0, but another generator might.
    bench.replace("top.sv", "{good_flags, good_y};", "{good_flags, good_y} ^ (r == 0);");
    bench.solve(&format!("{line} r=r")).gives(1, "FAIL");
}
