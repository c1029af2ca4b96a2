//! Ports as designs have them: split, inverted, in structs and in arrays.
//!
//! Each design holds several forms, and has a fault for each, so that Verilator builds it once.

use std::{fs, path::Path};

use crate::{
    bench::{Bench, PORTS},
    support::{Run, in_crate},
};

const TWO_LANES: &str = "--operand-bits 32 --lanes r[15:0];r[31:16]";

/// A design's name, its flags, and how many faults it has.
const DESIGNS: [(&str, &str, u32); 2] = [("forms", "", 8), ("lanes", TWO_LANES, 4)];

fn line(name: &str, extension: &str, flags: &str) -> String {
    format!(
        "--design {name}.yaml {name}.{extension} e4m3_sr.{extension} {flags} --suite random --count 150"
    )
}

fn passes_and_fails_each_form(extension: &str, simulator: &str) {
    let bench = Bench::with_designs();
    for (name, flags, faults) in DESIGNS {
        let line = format!("sim {} --simulator {simulator}", line(name, extension, flags));
        bench.e4m3(&line).gives(0, "PASS: 150 vectors");
        for fault in 1..=faults {
            bench.e4m3(&format!("{line} -P FAULT={fault}")).gives(1, "FAIL");
        }
    }
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn icarus_passes_and_fails_each_form() {
    passes_and_fails_each_form("sv", "icarus");
}

#[test]
#[ignore = "needs ghdl"]
fn long_run_ghdl_passes_and_fails_each_form() {
    passes_and_fails_each_form("vhd", "ghdl");
}

#[test]
#[ignore = "needs verilator"]
fn long_run_verilator_passes_and_fails_each_form() {
    let bench = Bench::with_designs();
    for (name, flags, faults) in DESIGNS {
        let line = line(name, "sv", flags);
        let run = bench.e4m3(&format!("sim {line} --simulator verilator --keep --json"));
        run.gives(0, "\"passed\": true");
        let folder = Path::new(run.json()["folder"].as_str().unwrap()).to_owned();
        for fault in 1..=faults {
            let mut program = bench.program("./verilated/Vsr_testbench");
            program.current_dir(&folder).args([&format!("+fault={fault}"), "+no_fatal"]);
            Run::of(&mut program).gives(0, "sr_testbench: FAIL");
        }
    }
}

#[test]
#[ignore = "needs cocotb, iverilog and verilator"]
fn long_run_cocotb_passes_and_fails_the_forms() {
    let bench = Bench::with_designs();
    for (name, flags, _) in DESIGNS {
        for (fault, code, words) in [(0, 0, "PASS: 150 vectors"), (4, 1, "FAIL")] {
            let line = line(name, "sv", flags);
            bench
                .e4m3(&format!("testbench --lang cocotb -o tb {line} -P FAULT={fault}"))
                .gives(0, "");
            bench.run("sh tb/run.sh").gives(code, words);
        }
    }
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn the_verdict_says_which_flags_were_compared() {
    let run = Bench::with_designs().e4m3(&format!("sim {}", line("forms", "sv", "")));
    run.gives(0, "only these flags were checked: inexact overflow");
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn a_place_that_does_not_fit_is_named() {
    let bench = Bench::with_designs();
    for (name, flags, message) in [
        ("forms", "--port r=noise[15:0]", "is declared [20:1], so it has no bit 0"),
        ("forms", "--port y={y_sign,y_rest[6:0]}", "is declared [0:7], so write [0:6]"),
        ("forms", "--port r=noise", "--port 'r=noise[16:1]'"),
        ("forms", "--port x={sign,request.exp}", "9 bits wide together, but x has 32"),
        ("forms", "--port x={sign,request.e}", "its members are: mode, exp, man"),
        ("forms", "--port x={1'b0,request[30:0]}", "would keep those bits from the design"),
        ("forms", "--port flags=y_rest[0:4]", "both flags and flags.inexact"),
        ("forms", "--port flags.zero=ovf", "there is no flag `zero`"),
        ("forms", "--tie request.exp=0", "two roles"),
        ("lanes", "", "`data` is an array of 2 elements of 32 bits, but x has 32 bits"),
        ("lanes", "--latency 2", "take the place of --latency"),
        ("lanes", &format!("{TWO_LANES} --port r=u_rng.p"), "no port `u_rng.p`, and no such inner"),
        ("lanes", &format!("{TWO_LANES} --port r=u_rng.q"), "is 20 bits wide, but r has 32"),
    ] {
        bench.e4m3(&format!("sim {}", line(name, "sv", flags))).gives(2, message);
    }
}

#[test]
#[ignore = "needs ghdl"]
fn a_vhdl_enumeration_is_tied_by_its_package() {
    let bench = Bench::with_designs();
    bench.replace("forms.vhd", "type request_t", "type mode_t is (idle, round); type request_t");
    bench.replace("forms.vhd", "integer range 0 to 3", "mode_t");
    bench.replace("forms.vhd", "mode = 2", "mode = round");
    let line = format!("sim {} --tie request.mode=", line("forms", "vhd", ""));
    bench.e4m3(&format!("{line}requests::round")).gives(0, "PASS: 150 vectors");
    bench.e4m3(&format!("{line}round")).gives(2, "as in my_pkg::round");
}

#[test]
#[ignore = "needs iverilog"]
fn done_may_stay_high_or_come_at_once() {
    let bench = Bench::new();
    for body in [
        "reg [12:0] q; reg d = 1; assign {done, flags, y} = {d, q}; reg was = 0;
         always @(posedge clk) begin was <= start; d <= !start && (d || was); if (was) q <= {good_flags, good_y}; end",
        "assign {done, flags, y} = {start, good_flags, good_y};",
    ] {
        bench.wrap(&format!("{PORTS}, input clk, input start, output done"), body);
        bench.e4m3("sim top.sv --start-done --simulator icarus --suite random --count 100").gives(0, "PASS");
    }
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn verilator_takes_over_what_icarus_cannot_read() {
    let bench = Bench::new();
    let check = "assert property (@(posedge clk) x[30:23] == 8'hff |=> 1'b1);";
    bench.wrap(
        &format!("{PORTS}, input clk"),
        &format!("assign y = good_y, flags = good_flags; {check}"),
    );
    let line = "sim top.sv --clock clk --latency 0 --count 100";
    let run = bench.e4m3(line);
    run.gives(0, "icarus cannot read the design, so verilator is next");
    run.gives(0, "PASS: 100 vectors");
    bench.e4m3(&format!("{line} --simulator icarus")).gives(2, "try --simulator verilator");
}

impl Bench {
    /// With the files of `designs/` beside the examples.
    pub fn with_designs() -> Self {
        let bench = Self::new();
        for file in in_crate("tests/eda/designs").read_dir().unwrap().map(Result::unwrap) {
            fs::copy(file.path(), bench.path("").join(file.file_name())).unwrap();
        }
        bench
    }
}
