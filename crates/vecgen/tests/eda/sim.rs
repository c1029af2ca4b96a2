//! `sim` on combinational Verilog designs.

use std::path::Path;

use crate::bench::{Bench, E4M3, PORTS};
use crate::support::Run;

const TOP: &str = "sim top.sv --top top --suite random --count 200";
const RIGHT: &str = "assign y = good_y, flags = good_flags;";

#[test]
#[ignore = "needs iverilog"]
fn the_worked_example_passes_and_its_faulty_copy_fails() {
    let bench = Bench::new();
    let right = bench.e4m3("sim e4m3_sr.sv --top e4m3_sr");
    right.gives(0, "PASS");
    assert!(!right.stderr.contains("files are in"), "{right:?}");

    let wrong = bench.e4m3("sim e4m3_sr_faulty.sv --top e4m3_sr_faulty --trace");
    for words in ["The first wrong vector", "expected  y = 0x7e", "got       y = 0x7f", "truncate"]
    {
        wrong.gives(1, words);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_failing_run_leaves_reports_and_files_that_run_again() {
    let bench = Bench::new();
    bench.wrap(PORTS, "assign y = good_y | 1, flags = good_flags;");
    let json = bench.e4m3(&format!("{TOP} --json --waves --junit report.xml")).json();
    assert_eq!((&json["passed"], &json["vectors"]), (&false.into(), &200.into()));
    assert!(bench.read("report.xml").contains("<failure message=\"FAIL: "));

    let folder = Path::new(json["folder"].as_str().unwrap());
    assert!(std::fs::read_to_string(folder.join("waves.vcd")).unwrap().contains("good_y"));
    Run::of(bench.program("sh").arg(folder.join("run.sh"))).gives(1, "FAIL (results)");

    bench.e4m3("sim --top top --junit report.xml").gives(2, "no source files");
    assert!(bench.read("report.xml").contains("errors=\"1\""));
}

#[test]
#[ignore = "needs iverilog"]
fn x_z_and_flags_are_judged() {
    let bench = Bench::new();
    for body in ["assign y = {good_y[7:1], 1'bx}, flags = good_flags;", "assign y = good_y;"] {
        bench.wrap(PORTS, body);
        bench.e4m3(TOP).gives(1, "X or Z");
    }
    bench.e4m3(&format!("{TOP} --no-flags")).gives(0, "flags were not checked");

    bench.wrap("input [31:0] x, input [15:0] r, output [7:0] y", "assign y = good_y;");
    bench.e4m3(TOP).gives(0, "flags were not checked");
    bench.e4m3(&format!("{TOP} --port flags=status")).gives(2, "no port `status`");
}

#[test]
#[ignore = "needs iverilog"]
fn any_nan_excuses_only_a_nan() {
    let bench = Bench::new();
    let line = "sim top.sv --top top --suite random --count 2000";
    bench.wrap(PORTS, "assign y = good_y == 8'h7f ? 8'hff : good_y, flags = good_flags;");
    bench.e4m3(line).gives(1, "FAIL");
    bench.e4m3(&format!("{line} --any-nan")).gives(0, "PASS");
    bench.replace("top.sv", "8'hff", "8'hfe");
    bench.e4m3(&format!("{line} --any-nan")).gives(1, "FAIL");
}

#[test]
#[ignore = "needs iverilog"]
fn long_run_a_design_that_ends_the_run_or_hangs_has_not_passed() {
    let bench = Bench::new();
    bench.wrap(PORTS, &format!("{RIGHT} initial #1050 $finish;"));
    bench.e4m3(TOP).gives(2, "ended before the testbench did");
    bench.wrap(PORTS, &format!("{RIGHT} reg spin = 0; initial #1050 forever spin = !spin;"));
    bench.e4m3(&format!("{TOP} --timeout 3")).gives(2, "timed out");
}

#[test]
#[ignore = "needs iverilog"]
fn ports_that_do_not_fit_are_named() {
    let bench = Bench::new();
    for (ports, flags, message) in [
        (PORTS.replace("[15:0] r", "[12:0] r"), "", "port `r` is 13 bits wide, but r has 16"),
        (PORTS.replace("[7:0] y", "[15:0] y"), "", "--port 'y=y[7:0]'"),
        (format!("{PORTS}, input mode"), "", "--tie mode=0"),
        (format!("{PORTS}, input mode"), "--tie mode=2", "cannot hold 2"),
        (PORTS.to_owned(), "--port x=data_i", "Its ports are: x, r, y, flags"),
        (PORTS.to_owned(), "--port r=x[15:0]", "two roles"),
        (PORTS.to_owned(), "--port y=x[7:0]", "must be an output"),
        (PORTS.to_owned(), "--tie r=0", "cannot be tied as well"),
        (PORTS.to_owned(), "--param WIDTH=8", "no parameter `WIDTH`"),
    ] {
        bench.wrap(&ports, RIGHT);
        bench.e4m3(&format!("{TOP} {flags}")).gives(2, message);
    }
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn long_run_lists_includes_defines_parameters_ties_and_slices_reach_the_design() {
    let bench = Bench::new();
    bench.write("my rtl/inc dir/key.svh", "`define KEY 3'd5\n");
    bench.write("my rtl/lib/e4m3_sr.v", bench.read("e4m3_sr.sv"));
    bench.write("my rtl/all.f", "+incdir+\"inc dir\"\n-y lib\n\"it's.sv\"\n");
    bench.write(
        "my rtl/it's.sv",
        "`include \"key.svh\"
         module top #(parameter W = 8, parameter KIND = \"slow\") (
             input [63:0] operands, input [2:0] mode, output [W-1:0] result);
           wire [12:0] good;
           e4m3_sr converter(operands[31:0], operands[55:40], good[7:0], good[12:8]);
           wire is_set_up = mode == `KEY && `LEVEL == 2 && KIND == \"fast\" && operands[63];
           assign result = is_set_up ? good : 0;
         endmodule",
    );
    bench.write(
        "my rtl/design.yaml",
        "file-list: all.f\ntop: top\ndefine: {LEVEL: 2}\nparam: {W: 16, KIND: fast}\n\
         tie: {mode: 3'b101, operands: 0x8000000000000000}\n\
         port:\n  x: operands[31:0]\n  r: operands[55:40]\n  y: result[7:0]\n  flags: result[12:8]\n",
    );
    for command in ["sim --suite random --count 200", "prove"] {
        for (flags, code) in [("", 0), ("--tie mode=4", 1), ("-D LEVEL=1", 1), ("-P KIND=slow", 1)]
        {
            let line = format!("{command} {E4M3} {flags} --design");
            let mut vecgen = bench.program(env!("CARGO_BIN_EXE_vecgen"));
            Run::of(vecgen.args(line.split_whitespace()).arg("my rtl/design.yaml")).gives(code, "");
        }
    }
}

#[test]
#[ignore = "needs iverilog"]
fn vectors_may_come_from_a_file_or_a_tensor() {
    let bench = Bench::new();
    bench.e4m3("gen --suite random --count 50 -o v.bin").gives(0, "");
    bench.run("vecgen sim e4m3_sr.sv --top e4m3_sr --vectors v.bin").gives(0, "50 vectors");

    bench.write("v.txt", "3F880000 8000 39 01\n3F880000 7FFF 38 01\n");
    bench.e4m3("sim --vectors v.txt").gives(0, "2 vectors");
    bench.replace("v.txt", " 38 ", " 39 ");
    bench.e4m3("sim --vectors v.txt").gives(2, "v.txt:2: 1 of the file's results");

    bench.write("weights.raw", [1.0625f32, -0.003, 500.0].map(f32::to_le_bytes).concat());
    bench.e4m3("sim e4m3_sr.sv --top e4m3_sr --inputs weights.raw").gives(0, "PASS");
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn long_run_swapped_lanes_of_a_packed_instruction_are_found() {
    let bench = Bench::new();
    let profile = "--profile blackwell-e4m3x4";
    bench.run(&format!("vecgen rtl {profile} -o packed.sv")).gives(0, "");
    bench.write(
        "top.sv",
        "module top(input [127:0] x, input [31:0] r, output [31:0] y, output [4:0] flags);
           sr_convert inner(x, {r[15:0], r[31:16]}, y, flags);
         endmodule",
    );
    for command in ["sim --suite random --count 200", "prove"] {
        bench.run(&format!("vecgen {command} {profile} packed.sv")).gives(0, "P");
        bench
            .run(&format!("vecgen {command} {profile} packed.sv top.sv --top top"))
            .gives(1, "lane");
    }
}
