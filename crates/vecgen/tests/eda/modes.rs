//! Designs that choose their rule, operation or format by a port.

use crate::bench::Bench;

const FEW: &str = "--suite random --count 300";
const RULES: &str = "files: [top.sv, e4m3_sr.sv, nearest.sv]\ntop: top\nlatency: 1\nmodes:
  - {tie: {rm: 0}, spec: {rule: rne}}
  - {tie: {rm: 1}}\n";

/// A converter with two rules, whose second stage chooses between them by `mode`.
fn two_rules(mode: &str) -> Bench {
    let bench = Bench::new();
    bench.e4m3("rtl --rule rne --module nearest -o nearest.sv").gives(0, "");
    bench.write("top.yaml", RULES);
    bench.write(
        "top.sv",
        format!(
            "module top(input clk, rm, input [31:0] x, input [15:0] r, output [7:0] y, output [4:0] flags);
               reg [31:0] x_q; reg [15:0] r_q; reg rm_q; wire [12:0] even, random;
               always @(posedge clk) {{x_q, r_q, rm_q}} <= {{x, r, rm}};
               nearest first(x_q, even[7:0], even[12:8]);
               e4m3_sr second(x_q, r_q, random[7:0], random[12:8]);
               assign {{flags, y}} = {mode} ? random : even;
             endmodule"
        ),
    );
    bench
}

#[test]
#[ignore = "needs iverilog, cocotb and yosys"]
fn a_mode_must_be_carried_down_the_pipeline() {
    for (mode, code) in [("rm_q", 0), ("rm", 1)] {
        let bench = two_rules(mode);
        let words = ["PASS: 600 vectors checked in 2 modes", "only when the mode changes"];
        bench.e4m3(&format!("sim --design top.yaml {FEW}")).gives(code, words[code as usize]);
        let words = ["on all inputs of 2 modes, in any order", "differs from the model in mode"];
        bench.solve("--design top.yaml").gives(code, words[code as usize]);
        for language in ["sv", "cocotb"] {
            let line = format!("testbench --lang {language} -o {language} --design top.yaml {FEW}");
            bench.e4m3(&line).gives(0, "600 vectors");
            let words = ["mode 1 (rm=1): {to: e4m3", "vectors are wrong"];
            bench.run(&format!("sh {language}/run.sh")).gives(code, words[code as usize]);
        }
    }
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn the_report_names_the_mode_that_fails() {
    let bench = two_rules("rm_q");
    bench.replace("top.yaml", "{tie: {rm: 1}}", "{tie: {rm: 1}, spec: {overflow: nan}}");
    let line = format!("sim --design top.yaml {FEW}");
    bench.e4m3(&line).gives(1, "FAIL: mode 1 (rm=1): ");
    let json = bench.e4m3(&format!("{line} --json")).json();
    assert_eq!((&json["mode"], &json["vectors"]), (&1.into(), &600.into()));
    assert_eq!(
        (&json["modes"][0]["passed"], &json["modes"][1]["passed"]),
        (&true.into(), &false.into())
    );
    assert_eq!(json["scope"]["configuration"]["modes"][1]["spec"], json["spec"]);
    bench.solve("--design top.yaml").gives(1, "differs from the model in mode 1 (rm=1)");

    bench.replace("top.yaml", "{overflow: nan}", "{overflow: nan}, assume: [finite, no-overflow]");
    bench.e4m3(&line).gives(0, "assuming finite, no-overflow");
    bench.solve("--design top.yaml").gives(0, "in any order, that meet the assumptions");
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn a_port_that_a_mode_does_not_use_carries_noise() {
    let bench = two_rules("rm_q");
    bench.replace("top.sv", "random : even", "random : even ^ r_q[15]");
    bench.e4m3(&format!("sim --design top.yaml {FEW}")).gives(1, "FAIL: mode 0 (rm=0): ");
    bench.solve("--design top.yaml").gives(1, "in mode 0");
    bench.replace("top.yaml", "{rm: 0}", "{rm: 0, r: 0}");
    bench.solve("--design top.yaml").gives(0, "mode 0 (r=0, rm=0)");
}

#[test]
#[ignore = "needs iverilog, verilator and yosys"]
fn long_run_modes_may_differ_in_operation_format_and_ports() {
    let bench = Bench::new();
    for (module, spec) in [
        ("narrow", "--from fp16 --to e5m2"),
        ("add", "--op add --to e4m3"),
        ("fused", "--op fma --to e2m1 --c e3m2"),
    ] {
        bench
            .run(&format!("vecgen rtl {spec} --rule rne --module {module} -o {module}.sv"))
            .gives(0, "");
    }
    bench.write(
        "top.sv",
        "package ops; typedef enum logic [1:0] {NARROW, ADD, FUSED} op_e; endpackage
         module top(input clk, rst, in_valid, input [1:0] op, input [15:0] left, right, input [5:0] c,
                    output reg out_valid, output reg [7:0] result);
           wire [7:0] narrowed, sum; wire [3:0] fused_sum;
           narrow u0(.x(left), .y(narrowed), .flags());
           add u1(.a(left[7:0]), .b(right[7:0]), .y(sum), .flags());
           fused u2(.a(left[3:0]), .b(right[3:0]), .c(c), .y(fused_sum), .flags());
           always @(posedge clk) begin
             out_valid <= in_valid && !rst;
             result <= op == 0 ? narrowed : op == 1 ? sum : {left[3:0], fused_sum};
           end
         endmodule",
    );
    bench.write(
        "top.yaml",
        "files: [top.sv, narrow.sv, add.sv, fused.sv]\ntop: top\nreset: rst\nhandshake: true
port: {y: result}\nassume: ['c:no-zero']\nmodes:
  - {tie: {op: 0}, spec: {op: convert, from: fp16, to: e5m2}, port: {x: left}}
  - {tie: {op: 1, left: 0, right: 0}, spec: {op: add, to: e4m3}, port: {a: 'left[7:0]', b: 'right[7:0]'}}
  - tie: {op: 2, left: 0, right: 0}
    port: {a: 'left[3:0]', b: 'right[3:0]', y: 'result[3:0]'}\n",
    );
    // The run's `c` is for the one mode that has a use for it.
    let subject = "--op fma --to e2m1 --c e3m2 --rule rne --design top.yaml";
    let sim = |flags: &str| bench.run(&format!("vecgen sim {subject} {FEW} {flags}"));
    sim("").gives(0, "PASS: 900 vectors checked in 3 modes");
    bench.with_only("yosys", &format!("prove {subject}")).gives(0, "assuming c:no-zero");
    bench.replace("top.yaml", "op: 2,", "op: ops::FUSED,");
    sim("--simulator verilator").gives(0, "PASS: 900 vectors");

    bench.replace("top.yaml", "ops::FUSED", "2");
    bench.replace("top.sv", ".x(left)", ".x(right)");
    sim("").gives(1, "FAIL: mode 0 (op=0): ");
}

#[test]
#[ignore = "needs ghdl and yosys"]
fn long_run_vhdl_modes_may_be_bits_integers_or_an_enumeration() {
    let bench = Bench::new();
    bench.write(
        "top.vhd",
        "package kinds is type sign_t is (PLAIN, RECTIFIED); end;
         library ieee; use ieee.std_logic_1164.all; use work.kinds.all;
         entity top is
           port (clk, start : in std_logic; ready, done : out std_logic;
                 sign : in sign_t; level : in integer range 0 to 1; half : in std_logic;
                 x : in std_logic_vector(31 downto 0); r : in std_logic_vector(15 downto 0);
                 y : out std_logic_vector(7 downto 0));
         end;
         architecture rtl of top is
           signal word : std_logic_vector(15 downto 0); signal good : std_logic_vector(7 downto 0);
           signal busy : std_logic := '0';
         begin
           word <= x\"0000\" when level = 1 else x\"8000\" when half = '1' else r;
           converter : entity work.e4m3_sr port map (x, word, good, open);
           ready <= '1';
           done <= busy;
           process (clk) begin
             if rising_edge(clk) then
               busy <= start;
               y <= x\"00\" when sign = RECTIFIED and good(7) = '1' else good;
             end if;
           end process;
         end;",
    );
    bench.write(
        "top.yaml",
        "files: [top.vhd, e4m3_sr.vhd]\ntop: top\nport: {start: start, in_ready: ready}
tie: {sign: kinds::PLAIN, level: 0, half: 0}\nmodes:
  - {tie: {sign: kinds::RECTIFIED}, spec: {relu: true}}
  - {tie: {level: 1}, spec: {rule: rtz}}
  - {tie: {half: 1}, spec: {rule: rna}}\n",
    );
    bench.e4m3(&format!("sim --design top.yaml {FEW}")).gives(0, "PASS: 900 vectors");
    bench.replace("top.yaml", "rule: rna", "rule: rup");
    bench.e4m3(&format!("sim --design top.yaml {FEW}")).gives(1, "FAIL: mode 2 (half=1");
    bench.e4m3("prove --design top.yaml").gives(1, "differs from the model in mode 2");
}

#[test]
fn a_mode_that_is_not_understood_is_refused_with_its_place() {
    let bench = Bench::new();
    for (modes, words) in [
        ("modes: []", "d.yaml:2: modes: the list is empty"),
        ("modes: {tie: {rm: 0}}", "a list of modes"),
        ("modes:\n  - tie: {rm: 0}\n    param: {K: 1}", "d.yaml:4"),
        ("modes:\n  - spec: {rule: nearest-ish}", "d.yaml:3"),
        (
            "modes: [{spec: {op: add}}, {spec: {op: mul, from: fp16}}]",
            "mode 1: `op: mul` takes no `from`",
        ),
        ("modes: [{port: {clk: other}}]", "clk is the same port in every mode"),
        ("modes: [{tie: {rm: 0}}, {}]", "mode 1: nothing drives these inputs of `top`: rm"),
        ("modes: [{assume: ['c:finite']}]", "mode 0"),
    ] {
        bench.write("d.yaml", format!("top: top\n{modes}\n"));
        bench.without_tools("testbench -o tb --to e4m3 --bits 4 --design d.yaml").gives(2, words);
    }
}

#[test]
#[ignore = "needs yosys"]
fn a_modes_tie_may_name_a_package_that_the_design_never_mentions() {
    let bench = two_rules("rm_q");
    bench.write("rules.sv", "package rules; localparam logic SR = 1'b1; endpackage");
    bench.replace("top.yaml", "[top.sv", "[rules.sv, top.sv");
    bench.replace("top.yaml", "{rm: 1}", "{rm: \"rules::SR\"}");
    bench.solve("--design top.yaml").gives(0, "on all inputs of 2 modes");
}
