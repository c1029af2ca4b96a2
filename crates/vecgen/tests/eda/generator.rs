//! Designs that keep their generator inside, and `init`.

use crate::bench::Bench;

const FILE: &str = "e4m3_sr_lfsr.sv";
const WIRING: &str = "e4m3_sr_lfsr.sv e4m3_sr.sv --clock clk_i --reset-low rst_ni --port x=operand_i \
                      --port y=result_o";

#[test]
#[ignore = "needs iverilog"]
fn a_forced_word_is_judged_bit_for_bit_in_whichever_stage_it_is_used() {
    let bench = Bench::new();
    let sim = |flags: &str| bench.e4m3(&format!("sim {WIRING} --suite random --count 200 {flags}"));
    sim("--port r=lfsr --latency 2").gives(0, "PASS: 200 vectors");
    sim("--port r=lfsr --latency 1").gives(1, "try --latency 2");
    sim("--port r=lfsr --latency 3").gives(1, "try --latency 2");
    sim("--latency 2").gives(2, "has no port `r`");
    bench.replace(FILE, ".r(lfsr)", ".r(lfsr | 16'd1)");
    sim("--port r=lfsr --latency 2").gives(1, "FAIL");
    bench.replace(
        FILE,
        ".x(operand), .r(lfsr | 16'd1)",
        ".x({operand_i[31], operand[30:0]}), .r(lfsr)",
    );
    sim("--port r=lfsr --latency 2").gives(1, "FAIL");
}

#[test]
#[ignore = "needs iverilog"]
fn long_run_statistics_judge_design_and_generator_together() {
    let bench = Bench::new();
    let right = bench.read(FILE);
    let line = format!("sim {WIRING} --latency 2 --statistical --repeat 200");
    bench.e4m3(&line).gives(0, "PASS");
    bench.e4m3(&line.replace("200", "2")).gives(2, "too short to decide");
    for (was, is, flags, words) in [
        (".r(lfsr)", ".r(lfsr >> 1)", "", "FAIL"),
        ("<= advance(lfsr)", "<= advance(lfsr) | 16'd1", "--port r=lfsr", "bit 0 is stuck at 1"),
        (
            "advance[15] ^ advance[14] ^ advance[12] ^ advance[3]",
            "advance[10] ^ advance[8]",
            "--port r=lfsr",
            "repeat after 2047 draws",
        ),
        ("16'hace1", "'x", "--port r=lfsr", "X or Z"),
    ] {
        bench.write(FILE, &right);
        bench.replace(FILE, was, is);
        bench.e4m3(&format!("{line} {flags}")).gives(1, words);
    }
    bench.e4m3("sim e4m3_sr.sv --statistical --port r=r").gives(2, "draws no word of its own");
}

#[test]
#[ignore = "needs iverilog"]
fn the_watched_word_may_be_a_stage_register_with_no_reset() {
    let bench = Bench::new();
    bench.replace(FILE, "  reg  [31:0] operand;", "  reg  [31:0] operand;\n  reg  [15:0] r_q;");
    bench.replace(FILE, "operand <= operand_i;", "{operand, r_q} <= {operand_i, lfsr};");
    bench.replace(FILE, ".r(lfsr)", ".r(r_q)");
    let line = format!("sim {WIRING} --latency 2 --statistical --repeat 200 --port r=r_q");
    bench.e4m3(&line).gives(0, "The generator, at full rate");
}

#[test]
#[ignore = "needs iverilog"]
fn long_run_a_generator_that_is_reseeded_when_idle_fails() {
    let bench = Bench::new();
    bench.replace(
        FILE,
        "    input  wire        rst_ni,",
        "    input  wire        rst_ni, in_valid,\n    output reg         out_valid,",
    );
    bench.replace(FILE, "  reg  [31:0] operand;", "  reg  [31:0] operand;\n  reg busy;\n  always @(posedge clk_i) {out_valid, busy} <= rst_ni ? {busy, in_valid} : 2'd0;");
    let line = format!(
        "sim {WIRING} --port in_valid=in_valid --port out_valid=out_valid --statistical --repeat 200"
    );
    bench.e4m3(&line).gives(0, "PASS");
    bench.replace(FILE, "<= advance(lfsr)", "<= in_valid ? advance(lfsr) : 16'hace1");
    bench.e4m3(&line).gives(1, "FAIL");
}

#[test]
#[ignore = "needs iverilog"]
fn a_block_with_a_generator_of_its_own_is_judged_and_identified() {
    let bench = Bench::new();
    bench.write(
        "top.sv",
        "module top(input clk, input [63:0] x, output reg [15:0] y, output reg [7:0] scale);
           reg [63:0] state = 64'h123456789abcdef1; wire [15:0] codes; wire [7:0] shared;
           mxfp4_sr block (.x(x), .r(state[63:32]), .y(codes), .scale(shared));
           always @(posedge clk) {state, y, scale} <= {state * 64'd6364136223846793005 + 64'd1, codes, shared};
         endmodule",
    );
    let unit = "--to e2m1 --from bf16 --block 4";
    let sim =
        format!("vecgen sim {unit} --bits 8 top.sv mxfp4_sr.sv --top top --clock clk --latency 1");
    bench.run(&format!("{sim} --statistical --repeat 200")).gives(0, "PASS");
    bench
        .run(&format!("vecgen identify {unit} mxfp4_sr.sv"))
        .gives(0, "scaling: floor\nrule: sr\nbits: 8\n");
}

#[test]
#[ignore = "needs iverilog and ghdl"]
fn what_init_writes_is_a_design_file_that_passes() {
    let bench = Bench::new();
    bench.write("out/.keep", "");
    for files in ["e4m3_sr_pipeline.sv e4m3_sr.sv", "e4m3_sr.vhd"] {
        bench
            .run(&format!("vecgen init {files} -o out/d.yaml --force"))
            .gives(0, "check its guesses");
        bench.e4m3("sim --design out/d.yaml --count 100").gives(0, "PASS: 100 vectors");
    }
    bench.run("vecgen init e4m3_sr.sv -o out/d.yaml").gives(2, "add --force");
    bench.run("vecgen init").gives(2, "name the design's files");
}

#[test]
#[ignore = "needs iverilog"]
fn init_guesses_split_ports_and_marks_its_guesses() {
    let bench = Bench::new();
    bench.write(
        "cvt.v",
        "module cvt(input CLK, input nRST, input inVld, output stall, input in_sign, input [7:0] in_exp,
             input [22:0] in_man, input [2:0] rnd_mode, input en, output outVld, output [7:0] q, output ovf,
             output busy2);
           reg [15:0] lfsr_q; wire [15:0] lfsr_next = lfsr_q + 1; always @(posedge CLK) lfsr_q <= lfsr_next;
         endmodule",
    );
    let text = bench.run("vecgen init cvt.v").stdout;
    for guess in [
        "clock: CLK",
        "reset-low: nRST",
        "in_valid: inVld",
        "in_ready: '!stall'",
        "x: '{in_sign,in_exp,in_man}'",
        "r: lfsr_q",
        "y: q",
        "flags.overflow: ovf",
        "rnd_mode: 0",
        "en: 1",
    ] {
        let is_marked =
            |line: &str| line.trim_start().starts_with(guess) && line.contains("# guess");
        assert!(text.lines().any(is_marked), "{guess}\n{text}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn identify_takes_a_design() {
    let bench = Bench::new();
    for design in ["e4m3_sr.sv --top e4m3_sr", &format!("{WIRING} --latency 2 --port r=lfsr")] {
        let run = bench.run(&format!("vecgen identify --to e4m3 {design}"));
        for key in ["bits: 16", "overflow: saturate"] {
            run.gives(0, key);
        }
    }
    // The closest spec is the one under which `sim` finds the cause.
    let closest = "rule: sr, bits: 16, overflow: saturate";
    bench.run("vecgen identify --to e4m3 e4m3_sr_faulty.sv").gives(1, closest);
    bench
        .run("vecgen identify --to e4m3 e4m3_sr_faulty.sv --assume 1..400")
        .gives(0, "# assumed: 1..400");
    bench.run("vecgen identify e4m3_sr.sv").gives(2, "--to e4m3");
}

#[test]
#[ignore = "needs iverilog"]
fn identify_gives_a_design_every_probe_and_knows_its_columns() {
    let bench = Bench::new();
    for keys in ["--from binary64 --rule rtz", "--from binary32 --rule rne --flush outputs"] {
        bench.run(&format!("vecgen rtl --to bf16 {keys} -o cvt.sv")).gives(0, "");
        let [_, from, _, rule, ..] = keys.split(' ').collect::<Vec<_>>()[..] else { panic!() };
        let probes = format!("vecgen gen --to bf16 --from {from} --rule rne --suite probe");
        let count = bench.run(&format!("{probes} --format testfloat")).stdout.lines().count();
        let identify = format!("vecgen identify --to bf16 --from {from} cvt.sv");
        let run = bench.run(&format!("{identify} --port flags.overflow=flags[2]"));
        run.gives(0, &format!("rule: {rule}"));
        run.gives(0, &format!("all {count} lines"));
    }
}
