//! `prove` on users' designs.

use crate::bench::{Bench, PORTS};

const TOP: &str = "prove top.sv --top top";
const FLAGS: &str = "assign flags = good_flags;";

/// The example pipeline, with its handshake held open.
pub const OPEN_PIPELINE: &str = "e4m3_sr.sv e4m3_sr_pipeline.sv --top e4m3_sr_pipeline \
    --clock clk_i --reset-low rst_ni --tie valid_i=1 --tie ready_i=1 \
    --port x=data_i --port r=random_i --port y=data_o --port flags=status_o";

#[test]
#[ignore = "needs yosys"]
fn the_worked_example_is_proved_and_its_faulty_copy_is_not() {
    let bench = Bench::new();
    bench
        .e4m3("prove e4m3_sr.sv --top e4m3_sr")
        .gives(0, "PROVED: e4m3_sr equals the model on all 2^48");
    let wrong = bench.e4m3("prove e4m3_sr_faulty.sv --top e4m3_sr_faulty --trace");
    for words in ["A counterexample", "expected  y", "got       y", "truncate"] {
        wrong.gives(1, words);
    }
}

#[test]
#[ignore = "needs yosys"]
fn a_fault_at_one_pair_is_found() {
    let bench = Bench::new();
    let hit = "wire hit = x == 32'h3e9d70a4 && r == 16'hbeef;";
    for outputs in ["y = good_y ^ hit, flags = good_flags", "y = good_y, flags = good_flags ^ hit"]
    {
        bench.wrap(PORTS, &format!("{hit} assign {outputs};"));
        let run = bench.e4m3(&format!("{TOP} --json"));
        run.gives(1, "\"passed\": false");
        let found = &run.json()["counterexample"];
        assert_eq!((&found["x"], &found["r"]), (&"0x3e9d70a4".into(), &"0xbeef".into()));
    }
    bench.e4m3(&format!("{TOP} --no-flags")).gives(0, "flags were not checked");
}

#[test]
#[ignore = "needs yosys"]
fn any_nan_excuses_only_a_nan() {
    let bench = Bench::new();
    bench.wrap(PORTS, &format!("{FLAGS} assign y = good_y == 8'h7f ? 8'hff : good_y;"));
    bench.e4m3(TOP).gives(1, "got       y = 0xff");
    bench.e4m3(&format!("{TOP} --any-nan")).gives(0, "PROVED");
    bench.replace("top.sv", "8'hff", "8'hfe");
    bench.e4m3(&format!("{TOP} --any-nan")).gives(1, "got       y = 0xfe");
}

/// Each of these is right wherever it is defined, so a careless flow would prove it.
#[test]
#[ignore = "needs yosys"]
fn what_a_proof_cannot_cover_is_refused() {
    let bench = Bench::new();
    for (body, message) in [
        ("assign y[6:0] = good_y[6:0];", "undriven"),
        ("assign y = good_y; assign y = x[7:0];", "more than one driver"),
        ("assign y = good_y; assign y[0] = 1'b0;", "more than one driver"),
        ("assign y = good_y; wire w; assign w = x[0]; assign w = x[1];", "more than one driver"),
        ("assign y = good_y; assign r = 0;", "more than one driver"),
        ("assign y = x == 0 ? 8'bx : good_y;", "y is undefined at x = 0x0"),
        ("assign y = x == 0 ? 8'bz : good_y;", "y is undefined at x = 0x0"),
        ("wire [3:0] few = 0; assign y = good_y | few[x[2:0]];", "y is undefined"),
        ("wire w = x[0] ? 1'bx : 1'b0; assign y = good_y ^ (w === 1'b1);", "y is undefined"),
        ("wire w = x[0] & !w; assign y = good_y ^ w;", "a logic loop"),
        ("reg [7:0] q; always @* if (x != 0) q = good_y; assign y = q;", "a latch at"),
        ("reg q = 0; always @(posedge x[0]) q <= 1; assign y = good_y ^ q;", "a register at"),
        ("assign y = good_y; missing m(x);", "missing"),
        (
            "box b(good_y, y); endmodule (* blackbox *) module box(input [7:0] a, output [7:0] b);",
            "box",
        ),
        ("assign y = ;", "syntax error"),
    ] {
        bench.wrap(PORTS, &format!("{FLAGS} {body}"));
        let run = bench.e4m3(TOP);
        run.gives(2, message);
        assert_eq!(run.stdout, "");
    }
    bench.wrap(&format!("{PORTS}, input spare"), &format!("{FLAGS} assign y = good_y;"));
    bench.e4m3(TOP).gives(2, "--tie spare=0");
    bench.e4m3(&format!("{TOP} --tie spare=0 --timeout 0.001")).gives(2, "timed out");
}

#[test]
#[ignore = "needs yosys"]
fn sound_idioms_are_not_refused() {
    let bench = Bench::new();
    bench.wrap(
        PORTS,
        &format!(
            "{FLAGS}
             wire [8:0] carry = {{good_y & carry[7:0], 1'b0}};
             reg [1:0] rom[0:3];
             initial begin rom[0] = 0; rom[1] = 1; rom[2] = 2; rom[3] = 3; end
             reg [7:0] result, scratch;
             always @* begin
               result = 'x;
               casez (x[1:0])
                 2'b?1: begin scratch = good_y; result = scratch; end
                 2'b?0: result = {{good_y[7:2], rom[good_y[1:0]]}};
               endcase
             end
             assign y = result ^ carry[8];"
        ),
    );
    bench.e4m3(TOP).gives(0, "PROVED");
}

#[test]
#[ignore = "needs yosys"]
fn a_pipeline_is_proved_only_at_its_latency() {
    let bench = Bench::new();
    let at = |latency: u32| bench.e4m3(&format!("prove {OPEN_PIPELINE} --latency {latency}"));
    at(3).gives(0, "PROVED");
    at(2).gives(2, "state older than --latency 2");
    at(4).gives(1, "on the cycles that followed");
    bench.replace(
        "e4m3_sr_pipeline.sv",
        "always @(posedge clk_i) begin",
        "always @(negedge clk_i) begin",
    );
    at(3).gives(2, "the rising edge of the clock does not drive");
}

#[test]
#[ignore = "needs yosys"]
fn long_run_a_fault_that_waits_many_cycles_is_not_proved_away() {
    let bench = Bench::new();
    bench.wrap(
        &format!("{PORTS}, input clk"),
        "reg [19:0] age = 0; reg [12:0] q = 0; assign {flags, y} = q;
         always @(posedge clk) begin age <= age + 1; q <= {good_flags, good_y} ^ (&age); end",
    );
    bench.e4m3(&format!("{TOP} --latency 1")).gives(2, "nothing is proved");
}

#[test]
#[ignore = "needs yosys"]
fn the_lemma_says_which_solver_it_rests_on() {
    let bench = Bench::new();
    let easy = bench.with_only("yosys yosys-abc", "prove --to e4m3 --bits 4 --json");
    easy.gives(0, "\"outside_solver\": null");
}

/// The fault is in the last flag that is compared, so the sum's hard bits go to ABC before it.
#[test]
#[ignore = "needs yosys and yosys-abc"]
fn long_run_abc_proves_the_example_adder_and_finds_a_fault_at_one_input() {
    let bench = Bench::new();
    let prove = |files: &str| {
        bench.with_only("yosys yosys-abc", &format!("prove --op add --to fp16 --bits 13 {files}"))
    };
    let proved = prove("fp16_add_sr.sv");
    proved.gives(0, "on all 2^45 inputs");
    proved.gives(0, "solver: yosys-abc");

    bench.write(
        "top.sv",
        "module top(input [15:0] a, b, input [12:0] r, output [15:0] y, output [4:0] flags);
           wire [4:0] good_flags;
           fp16_add_sr good(a, b, r, y, good_flags);
           assign flags = good_flags ^ {{a, b, r} == {16'h6a31, 16'hd207, 13'h0b5e}, 4'b0};
         endmodule",
    );
    let refuted = prove("fp16_add_sr.sv top.sv --json");
    refuted.gives(1, "\"outside_solver\": \"yosys-abc\"");
    let found = refuted.json()["counterexample"].to_string();
    assert!(["0x6a31", "0xd207", "0x0b5e"].iter().all(|code| found.contains(code)), "{found}");
}
