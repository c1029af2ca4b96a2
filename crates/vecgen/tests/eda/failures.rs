//! Failures that a simulator's exit status hides, and files that a run must not lose or leave stale.

use std::{process::Stdio, thread, time::Duration};

use crate::bench::{Bench, E4M3, PORTS};

const RIGHT: &str = "assign y = good_y, flags = good_flags;";
const FEW: &str = "--suite random --count 50";

#[test]
#[ignore = "needs iverilog"]
fn the_designs_own_errors_fail_it_in_icarus() {
    let bench = Bench::new();
    bench.wrap(PORTS, RIGHT);
    bench.e4m3(&format!("testbench -o tb top.sv {FEW}")).gives(0, "");
    for (check, code) in [
        ("always @(x) if (x[31]) $warning(\"negative\");", 0),
        ("always_comb assert (!$isunknown(x));", 0),
        ("always @(x) if (x[31]) $error(\"negative\");", 1),
        ("always @(x) assert (!x[31]);", 1),
        ("always @(x) if (x[31]) $fatal(1, \"negative\");", 1),
        ("initial $error(\"bad parameter\");", 1),
    ] {
        bench.wrap(PORTS, &format!("{RIGHT} {check}"));
        let words = if code == 0 { "PASS" } else { "the design reported" };
        for run in [bench.e4m3(&format!("sim top.sv {FEW}")), bench.run("sh tb/run.sh")] {
            run.gives(code, words);
            assert_eq!(run.stdout.contains("PASS"), code == 0, "{run:?}");
        }
    }
    bench.e4m3(&format!("sim top.sv {FEW} --allow-errors")).gives(0, "excuses the design's ERROR");
}

#[test]
#[ignore = "needs ghdl"]
fn the_designs_own_errors_fail_it_in_ghdl() {
    let bench = Bench::new();
    let right = bench.read("e4m3_sr.vhd");
    bench.e4m3(&format!("testbench --lang vhdl -o tb e4m3_sr.vhd {FEW}")).gives(0, "");
    for (check, code) in [
        ("assert not is_x(x);", 0),
        ("assert x(31) = '0' severity warning;", 0),
        ("assert x(31) = '0';", 1),
        ("assert x(31) = '0' severity failure;", 1),
    ] {
        bench.write("e4m3_sr.vhd", right.replace("end architecture;", &format!("{check} end;")));
        let words = if code == 0 { "PASS" } else { "the design reported" };
        bench.e4m3(&format!("sim e4m3_sr.vhd {FEW}")).gives(code, words);
        bench.run("sh tb/run.sh").gives(code, words);
    }
}

/// Each fault reads as the right result wherever an unknown bit is taken for 0.
#[test]
#[ignore = "needs verilator"]
fn verilator_sees_errors_and_unknown_bits() {
    let bench = Bench::new();
    bench.wrap(
        &format!("{PORTS}, input clk, input rst"),
        "integer fault = 0, file, found;
         initial begin file = $fopen(\"fault\", \"r\"); found = $fscanf(file, \"%d\", fault); end
         wire undriven; reg unset; wire [1:0] unknown = 'x;
         wire noise = fault == 1 ? unknown[0] : fault == 2 ? undriven : fault == 3 ? unset
             : fault == 4 && unknown[0] != unknown[1];
         assign flags = good_flags;
         assign y = fault == 5 && good_y == 0 ? 8'bz : good_y ^ noise;
         always @(posedge clk) if (!rst) assert (fault != 6 || !x[31]);
         // Before its reset, this state is none of the cases.
         reg [1:0] state; reg other;
         always @(posedge clk) state <= rst ? 2'b01 : ~state;
         always_comb unique case (state) 2'b01: other = 0; 2'b10: other = 1; endcase",
    );
    let line = format!("top.sv --reset rst --latency 0 {FEW}");
    bench.write("fault", "1");
    bench.e4m3(&format!("sim {line} --simulator verilator")).gives(1, "depends on an X or Z");

    // The script's own build, once; and then its runs alone.
    bench.e4m3(&format!("testbench -o tb {line}")).gives(0, "");
    bench.write("tb/fault", "0");
    bench.run("env SIMULATOR=verilator sh tb/run.sh").gives(0, "PASS: 50 vectors");
    bench.replace("tb/run.sh", "    verilator --", "    : --");
    for (fault, words) in [
        (1, "are wrong"),
        (2, "are wrong"),
        (3, "are wrong"),
        (4, "are wrong"),
        (5, "is Z"),
        (6, "the design reported"),
    ] {
        bench.write("tb/fault", fault.to_string());
        bench.run("env SIMULATOR=verilator sh tb/run.sh").gives(1, words);
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn a_z_inside_the_design_does_not_pass_in_verilator() {
    let bench = Bench::new();
    bench.wrap(PORTS, "wire floats = 1'bz; assign y = good_y ^ floats, flags = good_flags;");
    bench.e4m3(&format!("sim top.sv --simulator verilator {FEW}")).gives(1, "depends on an X or Z");
}

#[test]
#[ignore = "needs cocotb and iverilog"]
fn long_run_cocotb_sees_errors_and_needs_no_assert() {
    let bench = Bench::new();
    bench.wrap(PORTS, RIGHT);
    bench.e4m3(&format!("testbench --lang cocotb -o tb top.sv {FEW}")).gives(0, "");
    assert!(!bench.read("tb/test_sr.py").lines().any(|it| it.trim_start().starts_with("assert ")));
    for (body, code, words) in [
        (RIGHT, 0, "PASS: 50 vectors"),
        ("assign y = good_y | 1, flags = good_flags;", 1, "vectors are wrong"),
        (&format!("{RIGHT} always @(x) assert (!x[31]);"), 1, "the design reported an error"),
    ] {
        bench.wrap(PORTS, body);
        bench.run("env PYTHONOPTIMIZE=1 sh tb/run.sh").gives(code, words);
    }
}

#[test]
#[ignore = "needs ghdl"]
fn the_script_takes_vhdl_files_in_any_order_and_keeps_no_old_unit() {
    let bench = Bench::with_designs();
    bench
        .e4m3(&format!(
            "testbench --lang vhdl -o tb --design forms.yaml forms.vhd e4m3_sr.vhd {FEW}"
        ))
        .gives(0, "");
    bench.run("sh tb/run.sh forms.vhd e4m3_sr.vhd").gives(0, "PASS");
    bench.run("sh tb/run.sh forms.vhd").gives(1, "e4m3_sr");
    bench.write(
        "other.vhd",
        "architecture other of e4m3_sr is begin y <= x\"00\"; flags <= \"00000\"; end;",
    );
    bench.run("sh tb/run.sh e4m3_sr.vhd other.vhd forms.vhd").gives(1, "vectors are wrong");
}

#[test]
fn a_testbench_replaces_only_what_it_wrote() {
    let bench = Bench::new();
    let write = |flags: &str| bench.without_tools(&format!("testbench {E4M3} -o tb {FEW} {flags}"));
    let mine = bench.e4m3("gen --suite random --count 3").stdout;
    for name in ["run.sh", "vectors.memh", "sr_testbench.sv", "model/sr_convert.sv"] {
        let path = format!("tb/{name}");
        bench.write(&path, &mine);
        write("").gives(2, &format!("{path} is not a"));
        assert_eq!(bench.read(&path), mine);
        assert_eq!(crate::support::names_in(&bench.path("tb")).len(), 1);

        write("--force").gives(0, "");
        write("").gives(0, "");
        bench.write(&path, bench.read(&path) + "\n");
        write("").gives(2, "since it has been edited");
        std::fs::remove_dir_all(bench.path("tb")).unwrap();
    }

    write("").gives(0, "");
    bench.write("tb/notes.txt", "mine");
    write("--lang cocotb").gives(0, "");
    assert!(bench.path("tb/notes.txt").exists() && !bench.path("tb/sr_testbench.sv").exists());
}

#[test]
fn no_old_report_outlives_a_run_with_a_wrong_flag() {
    let bench = Bench::new();
    for flags in
        ["--junit r.xml --no-such-flag", "--timeout 0 --junit=r.xml", "--junit r.xml gone.sv"]
    {
        bench.write("r.xml", "<testsuites failures=\"0\" errors=\"0\"/>");
        bench.e4m3(&format!("sim {flags}")).gives(2, "");
        assert!(bench.read("r.xml").contains("errors=\"1\""), "{flags}");
    }
    let source = bench.read("e4m3_sr.sv");
    bench.e4m3("sim --junit e4m3_sr.sv").gives(2, "is no report");
    assert_eq!(bench.read("e4m3_sr.sv"), source);
}

#[test]
#[ignore = "needs iverilog"]
fn no_old_report_outlives_a_run_that_is_killed() {
    let bench = Bench::new();
    bench.wrap(PORTS, RIGHT);
    let line = format!("sim {E4M3} top.sv {FEW} --junit r.xml");
    bench.run(&format!("vecgen {line}")).gives(0, "PASS");
    bench.wrap(
        PORTS,
        &format!("{RIGHT} integer f; initial begin f = $fopen(\"begun\"); forever f = f + 1; end"),
    );
    let mut run = bench.command(&line).stderr(Stdio::null()).spawn().unwrap();
    while !bench.path("begun").exists() {
        assert!(run.try_wait().unwrap().is_none());
        thread::sleep(Duration::from_millis(10));
    }
    run.kill().and_then(|()| run.wait()).unwrap();
    assert!(bench.read("r.xml").contains("did not finish"));
}
