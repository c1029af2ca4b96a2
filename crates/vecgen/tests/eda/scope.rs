//! What a verdict on a design says that it rests on, and the assumptions that narrow it.

use std::{process::Stdio, thread, time::Duration};

use crate::bench::{Bench, E4M3, PORTS};

const FEW: &str = "--suite random --count 300";
const RIGHT: &str = "assign y = good_y, flags = good_flags;";

#[test]
#[ignore = "needs iverilog and yosys"]
fn every_form_of_a_verdict_names_the_configuration() {
    let bench = Bench::new();
    bench.wrap(&format!("{PORTS}, input [1:0] spare"), &format!("parameter K = 0; {RIGHT}"));
    let line = "top.sv --tie spare=2 -P K=5 -D FAST=3 --any-zero --assume no-nan";
    let lines =
        ["ties: spare=2", "parameters: K=5", "defines: FAST=3", "assumed: no-nan", "--any-zero"];
    for command in [format!("sim {FEW}"), "prove".to_owned()] {
        let run = bench.e4m3(&format!("{command} {line} --junit report.xml --html page.html"));
        for text in [&run.stdout, &bench.read("report.xml"), &bench.read("page.html")] {
            assert!(lines.iter().all(|line| text.contains(line)), "{text}");
        }
        let scope = &bench.e4m3(&format!("{command} {line} --json")).json()["scope"];
        assert_eq!(scope["configuration"]["ties"]["spare"], "2");
        assert_eq!(scope["configuration"]["top"], "top");
        assert_eq!(scope["domain"]["assumptions"][0], "no-nan");
    }
    bench.e4m3(&format!("testbench -o tb {line} {FEW}")).gives(0, "");
    let run = bench.run("sh tb/run.sh");
    lines.iter().for_each(|line| run.gives(0, line));

    assert_eq!(bench.e4m3(&format!("sim e4m3_sr.sv {FEW}")).stdout.lines().count(), 2);
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn long_run_a_design_passes_under_just_the_clause_that_leaves_its_fault_out() {
    let bench = Bench::new();
    let magnitude = "x[30:0]";
    for (is_wrong, clause, too_weak) in [
        (format!("{magnitude} > 31'h7f800000"), "no-nan", "no-infinity"),
        (format!("{magnitude} >= 31'h7f800000"), "finite", "no-nan"),
        ("x[30:23] == 0 && x[22:0] != 0".to_owned(), "x:no-subnormal", "no-zero"),
        ("x[31]".to_owned(), "no-negative", "no-zero"),
        (
            format!("{magnitude} < 31'h3e800000 || {magnitude} > 31'h447a0000"),
            "0.25..1e3",
            "0.24..1e3",
        ),
        (format!("{magnitude} > 31'h43e00000 && x[30:23] != 255"), "no-overflow", "no-underflow"),
        (format!("{magnitude} < 31'h3c800000 && {magnitude} != 0"), "no-underflow", "no-subnormal"),
    ] {
        bench.wrap(PORTS, &format!("assign y = good_y ^ ({is_wrong}), flags = good_flags;"));
        bench.e4m3(&format!("sim top.sv --count 1000 --assume {clause}")).gives(0, clause);
        bench.solve(&format!("top.sv --assume {clause}")).gives(0, "that meet the assumptions");
        bench.solve(&format!("top.sv --assume {too_weak}")).gives(1, "FAIL");
    }
    bench.e4m3("sim top.sv").gives(1, "would pass under --assume no-underflow");

    // The last code that a clause admits is proved too.
    bench.wrap(PORTS, "assign y = good_y ^ (x == 32'hc3e00000), flags = good_flags;");
    bench.solve("top.sv --assume no-overflow").gives(1, "0xc3e00000");
    bench.solve("top.sv --assume 1..448").gives(1, "0xc3e00000");
}

#[test]
#[ignore = "needs iverilog"]
fn a_file_that_was_made_under_assumptions_says_so() {
    let bench = Bench::new();
    bench.e4m3(&format!("gen {FEW} --assume finite -o finite.memh")).gives(0, "");
    let run = bench.e4m3("sim e4m3_sr.sv --vectors finite.memh");
    run.gives(0, "assumed when the vectors were made: finite");
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn assumptions_that_leave_no_vector_are_no_pass() {
    let bench = Bench::new();
    for clauses in ["--assume 1..2 --assume 3..4", "--assume 1e3..1e4 --assume no-overflow"] {
        bench.solve(&format!("e4m3_sr.sv {clauses}")).gives(2, "leave");
        bench.e4m3(&format!("sim e4m3_sr.sv {FEW} {clauses}")).gives(2, "leave");
    }
}

#[test]
#[ignore = "needs iverilog, cocotb and yosys"]
fn long_run_a_design_never_sees_an_input_that_its_file_rules_out() {
    let bench = Bench::new();
    // A zero or a NaN on the port, even between vectors, spoils every later result.
    bench.wrap(
        &format!("{PORTS}, input clk, in_valid, output reg out_valid"),
        "reg spoiled = 0; reg [12:0] q; assign {flags, y} = q;
         always @(posedge clk) begin
           if (x[30:0] == 0 || x[30:0] > 31'h7f800000) spoiled <= 1;
           {out_valid, q} <= {in_valid, good_flags, good_y ^ spoiled};
         end",
    );
    bench.write("top.yaml", "files: top.sv\nhandshake: true\nassume: [no-zero]\n");
    for (clause, code) in [("no-nan", 0), ("no-infinity", 1)] {
        let line = format!("--design top.yaml --assume {clause}");
        bench.e4m3(&format!("sim {line} --count 1000")).gives(code, "assumed: no-zero, no-");
        bench.solve(&line).gives(code, "assumed: no-zero, no-");
    }
    let line = format!("testbench --lang cocotb -o tb --design top.yaml --assume no-nan {FEW}");
    bench.e4m3(&line).gives(0, "");
    bench.run("sh tb/run.sh").gives(0, "assumed: no-zero, no-nan");
}

#[test]
#[ignore = "needs iverilog, ghdl, cocotb and yosys"]
fn long_run_any_zero_overlooks_the_sign_of_a_zero_and_nothing_else() {
    let bench = Bench::new();
    for (result, flag, code) in [
        ("good_y == 8'h80 ? 0 : good_y", "--any-zero", 0),
        ("good_y == 8'h80 ? 0 : good_y", "--any-nan", 1),
        ("good_y == 8'h81 ? 1 : good_y", "--any-zero", 1),
        ("good_y == 8'h01 ? 8'h80 : good_y", "--any-zero", 1),
    ] {
        bench.wrap(PORTS, &format!("assign y = {result}, flags = good_flags;"));
        bench.e4m3(&format!("sim top.sv --count 2000 {flag}")).gives(code, "");
        bench.solve(&format!("top.sv {flag}")).gives(code, "");
        bench
            .e4m3(&format!("testbench --lang cocotb -o tb top.sv --count 2000 {flag}"))
            .gives(0, "");
        bench.run("sh tb/run.sh").gives(code, "");
    }
    bench.write(
        "top.vhd",
        "library ieee; use ieee.std_logic_1164.all;
         entity top is port (x : in std_logic_vector(31 downto 0); r : in std_logic_vector(15 downto 0);
                             y : out std_logic_vector(7 downto 0)); end;
         architecture rtl of top is signal good : std_logic_vector(7 downto 0); begin
           converter : entity work.e4m3_sr port map (x, r, good, open);
           y <= x\"00\" when good = x\"80\" else good;
         end;",
    );
    bench.e4m3("sim top.vhd e4m3_sr.vhd --count 2000").gives(1, "FAIL");
    bench.e4m3("sim top.vhd e4m3_sr.vhd --count 2000 --any-zero").gives(0, "PASS");
}

#[test]
#[ignore = "needs iverilog and cocotb"]
fn an_error_counts_wherever_it_stands_in_its_line() {
    let bench = Bench::new();
    for (task, code) in [("$error", 1), ("$info", 0)] {
        bench.wrap(
            PORTS,
            &format!("{RIGHT} always @(x) if (x[31]) begin $write(\".\"); {task}(\"odd\"); end"),
        );
        let words = ["PASS", "the design reported"][code as usize];
        bench.e4m3(&format!("sim top.sv {FEW}")).gives(code, words);
        for language in ["sv", "cocotb"] {
            bench.e4m3(&format!("testbench --lang {language} -o tb top.sv {FEW}")).gives(0, "");
            bench.run("sh tb/run.sh").gives(code, words);
        }
    }
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn long_run_messages_say_only_what_is_so() {
    let bench = Bench::new();
    bench.wrap(PORTS, "assign y = good_y ^ (x == 32'h3f912345 && r == 77), flags = good_flags;");
    bench.e4m3("prove top.sv").gives(1, "in a simulator: none of 10000 vectors wrong");

    let run = bench.e4m3(&format!("sim top.sv {FEW} --port flags=none"));
    run.gives(0, "flags were not checked: --port flags=none");
    assert!(!format!("{run:?}").contains("has no port"), "{run:?}");

    // It is a cycle late, and also loses the sign of a small result.
    bench.wrap(
        &format!("{PORTS}, input clk"),
        "reg [12:0] a, b; assign {flags, y} = b;
         always @(posedge clk) {b, a} <= {a, good_flags, good_y[7] && good_y[6], good_y[6:0]};",
    );
    bench.e4m3(&format!("sim top.sv {FEW} --latency 1")).gives(1, "try --latency 2");
    let run = bench.e4m3(&format!("sim top.sv {FEW} --latency 2"));
    assert!(run.code == 1 && !run.stdout.contains("--latency"), "{run:?}");

    bench.wrap(PORTS, &format!("{RIGHT} reg loop = 0; always @(x) while (x[31]) loop = !loop;"));
    bench.e4m3(&format!("sim top.sv {FEW} --timeout 3")).gives(2, "try --simulator verilator");
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn a_proof_that_times_out_gives_the_simulations_verdict() {
    let bench = Bench::new();
    let prove = || bench.e4m3("prove top.sv --timeout 0.001");
    bench.wrap(PORTS, RIGHT);
    let run = prove();
    for words in ["nothing is proved", "timed out", "which is no proof:\nPASS: 10000 vectors"] {
        run.gives(2, words);
    }
    bench.wrap(PORTS, "assign y = good_y | 1, flags = good_flags;");
    prove().gives(1, "FAIL");
}

#[test]
#[ignore = "needs iverilog"]
fn a_run_that_is_killed_leaves_no_working_folder() {
    let bench = Bench::new();
    bench.wrap(PORTS, &format!("{RIGHT} reg loop = 0; always @(x) while (x[31]) loop = !loop;"));
    let mut command = bench.command(&format!("sim top.sv {FEW} {E4M3}"));
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let is_running = |name: &String| bench.path(name).join("simulation.log").exists();
    while !bench.names().iter().any(is_running) {
        assert!(child.try_wait().unwrap().is_none());
        thread::sleep(Duration::from_millis(20));
    }
    bench.script(&format!("kill -TERM {}", child.id())).gives(0, "");
    // The guard shares the pipe, so this waits for it too.
    assert!(!child.wait_with_output().unwrap().status.success());
    assert!(!bench.names().iter().any(|name| name.starts_with("vecgen-")), "{:?}", bench.names());
}
